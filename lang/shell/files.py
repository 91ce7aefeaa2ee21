"""Reading the files that the user names, and those that they import."""

import os
import sys
from collections.abc import Callable

from lang.imports import unreadable
from lang.limits import Limits
from lang.report import Diagnostic, located
from lang.session import Rejected, Session
from lang.syntax.source import Source, Undecodable, decode
from subtyping import LimitReached, Rule

_BYTES_PER_CHARACTER = 4
_MAX_BYTES = Limits().source_size * _BYTES_PER_CHARACTER


def session_with_files(rule: Rule | None, limits: Limits, write: Callable[[str], object]) -> Session:
    return Session(rule, limits, write, read_text, os.path.realpath)


def read_text(file: str | int, max_bytes: int = _MAX_BYTES) -> str:
    with open(file, "rb", closefd=isinstance(file, str)) as stream:
        data = stream.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise LimitReached("bytes in one file", max_bytes)
    return decode(data)


def read_source(path: str, max_bytes: int = _MAX_BYTES) -> Source:
    """`-` is standard input. Raises `Rejected` if the file cannot be read."""
    name = "<stdin>" if path == "-" else path
    try:
        return Source(read_text(sys.stdin.fileno() if path == "-" else path, max_bytes), name)
    except (OSError, ValueError, AttributeError, LimitReached) as error:  # a closed standard input is None
        (code, message), readable = unreadable(name, error), ""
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
