"""Reading the files that the user names."""

import sys

from lang.limits import Limits
from lang.report import Diagnostic, located
from lang.session import Rejected
from lang.syntax.source import Source, Undecodable, decode
from subtyping import LimitReached

_BYTES_PER_CHARACTER = 4


def read_source(path: str, max_bytes: int = Limits().source_size * _BYTES_PER_CHARACTER) -> Source:
    """`-` is standard input. Raises `Rejected` if the file cannot be read."""
    name = "<stdin>" if path == "-" else path
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            data = file.read(max_bytes + 1)
        if len(data) <= max_bytes:
            return Source(decode(data), name)
        code, message, readable = "limit", f"no answer: {LimitReached('bytes in one file', max_bytes)}", ""
    except (OSError, ValueError, AttributeError) as error:  # a closed standard input is None
        code, message, readable = (
            "unreadable",
            f"cannot read `{name}`: {getattr(error, 'strerror', None) or error}",
            "",
        )
    except Undecodable as error:
        code, message, readable = "encoding", str(error), error.readable
    source = Source(readable, name)
    raise Rejected([located(code, message, source, (len(source.text), len(source.text)))])


def read_sources(paths: list[str]) -> list[Source]:
    sources, diagnostics = [], list[Diagnostic]()
    for path in paths:
        try:
            sources.append(read_source(path))
        except Rejected as rejected:
            diagnostics += rejected.diagnostics
    if diagnostics:
        raise Rejected(diagnostics)
    return sources
