"""Reads entries, from a terminal or from a pipe, and hands them to the REPL."""

import codecs
import sys
from collections.abc import Iterable, Iterator

from lang.repl.commands import Repl
from lang.repl.entry import is_complete
from lang.report import located
from lang.shell import console
from lang.shell.console import Status
from lang.syntax.source import Source, Undecodable, decode
from lang.version import __version__
from subtyping import Rule


def start(paths: list[str], rule: Rule | None) -> Status:
    repl = Repl(rule)
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        from lang.repl.terminal import entries

        console.say(f"toylang {__version__}. Type :help for the commands.")
        texts = entries(repl)
    else:
        texts = _gathered(_piped_lines())
    repl.load(paths)
    for text in texts:
        repl.handle(text)
        if repl.is_finished:
            break
    return Status.FINE


def _piped_lines() -> Iterator[str]:
    """Each line as it arrives, so that another program can hold a conversation."""
    stream = sys.stdin.buffer if sys.stdin else None
    while stream and (data := stream.readline()):
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)):
            data += stream.read()  # its line ends are not single bytes
        try:
            yield from Source(decode(data), "").text.removesuffix("\n").split("\n")
        except Undecodable as error:
            end = len(error.readable)
            console.report([located("encoding", str(error), Source(error.readable, "<repl>"), (end, end))])


def _gathered(lines: Iterable[str]) -> Iterator[str]:
    pending: list[str] = []
    may_go_on = False  # a class is complete at its brace, unless the next line starts with `and`
    for line in lines:
        if pending and ((may_go_on and not line.lstrip().startswith("and ")) or _is_repl_command(line)):
            yield "\n".join(pending)
            pending = []
        pending.append(line)
        code = line.partition("//")[0].rstrip()
        # Only a line that can end a command is worth parsing the whole entry for.
        is_ready = (len(pending) == 1 or ";" in line or code.endswith("}")) and is_complete("\n".join(pending))
        may_go_on = (
            is_ready and code.endswith("}") and pending[0].lstrip().startswith(("class ", "interface ", "type "))
        )
        if is_ready and not may_go_on:
            yield "\n".join(pending)
            pending = []
    if pending:
        yield "\n".join(pending)


def _is_repl_command(line: str) -> bool:
    return line.startswith(":") and line[1:2].islower()
