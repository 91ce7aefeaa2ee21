"""Standard output and standard error, and the exit statuses."""

import json
import os
import sys
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import TextIO

import attrs

from lang.display.diagnostics import render
from lang.display.layout import fitted
from lang.report import NO_ANSWER_CODES, RUN_TIME_CODES, Diagnostic, Result
from subtyping.internals import ELLIPSIS

_DEFAULT_WIDTH = 80
_CHARACTERS_ON_A_TERMINAL = 4000


class Status(IntEnum):
    FINE = 0
    REJECTED = 1
    UNUSABLE = 2
    RUN_TIME_ERROR = 3
    NO_ANSWER = 4


def status_of(diagnostics: Sequence[Diagnostic], rejected: Status = Status.REJECTED) -> Status:
    codes = {diagnostic.code for diagnostic in diagnostics}
    if codes - NO_ANSWER_CODES - RUN_TIME_CODES:
        return rejected
    if codes & NO_ANSWER_CODES:
        return Status.NO_ANSWER
    return Status.RUN_TIME_ERROR if codes else Status.FINE


def width_of(stream: TextIO) -> int:
    """Off a terminal nothing is wrapped, so that tools can read whole lines."""
    try:
        return os.get_terminal_size(stream.fileno()).columns or _DEFAULT_WIDTH
    except (OSError, ValueError):
        return sys.maxsize


def write(text: str) -> None:
    sys.stdout.write(text)


def say(text: str) -> None:
    sys.stdout.write(text + "\n")


def say_fitted(*parts: str) -> None:
    """Parts that are joined by ` : `. On a terminal, a huge one is cut short."""
    if not sys.stdout.isatty():
        say(" : ".join(parts))
        return
    width = width_of(sys.stdout)
    cut = [text[:_CHARACTERS_ON_A_TERMINAL] + ELLIPSIS * (len(text) > _CHARACTERS_ON_A_TERMINAL) for text in parts]
    say(fitted(" : ".join(cut), width))


def say_result(result: Result) -> None:
    say_fitted(result.name or result.text or "-", result.type)


def say_json(data: object) -> None:
    say(json.dumps(data))


def complain(text: str) -> None:
    sys.stdout.flush()
    sys.stderr.write(text + "\n")


def report(diagnostics: Iterable[Diagnostic]) -> None:
    has_colour = sys.stderr.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"

    def paint(text: str, colour: str) -> str:
        if not has_colour:
            return text
        from typer import style

        return style(text, fg=colour, bold=True)

    for diagnostic in diagnostics:
        complain(render(diagnostic, width_of(sys.stderr), paint) + "\n")


def diagnostics_json(diagnostics: Iterable[Diagnostic]) -> list[dict[str, object]]:
    fields = ("severity", "code", "message", "file", "line", "column", "end_line", "end_column")
    return [
        {field: getattr(each, field) for field in fields} | {"edit": each.edit and attrs.asdict(each.edit)}
        for each in diagnostics
    ]
