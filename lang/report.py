"""What an interpreter gives back."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs

from lang.runtime.printing import show_value
from lang.runtime.values import Value
from lang.syntax.source import Offsets, Source
from subtyping import Counterexample

NO_ANSWER_CODES = frozenset({"limit", "unknown"})
RUN_TIME_CODES = frozenset({"error", "division-by-zero", "no-value", "host-error"})


@attrs.frozen
class Diagnostic:
    """An error and its place. Lines and columns count from 1, and the end is just past the last character.

    The first line of `message` says what is wrong; further lines say why, and what may help.
    """

    code: str
    message: str
    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    severity: str = "error"
    counterexample: Counterexample | None = attrs.field(default=None, repr=False)
    _source: Source | None = attrs.field(default=None, repr=False, eq=False)

    @property
    def source_line(self) -> str:
        return self._source.line(self.line) if self._source else ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.severity}[{self.code}]: {self.message}"


def located(
    code: str, message: str, source: Source, span: Offsets, counterexample: Counterexample | None = None
) -> Diagnostic:
    start, end = map(source.position, span)
    return Diagnostic(code, message, source.name, *start, *end, counterexample=counterexample, source=source)


@attrs.frozen
class Result:
    """A term or a binding. `line` is where its command starts, and `name` is None for a term."""

    file: str
    line: int
    name: str | None
    type: str
    _evaluated: tuple[Value, Callable[[], object]] | None = attrs.field(default=None, repr=False, eq=False)

    @property
    def value(self) -> object:
        """The value as a Python value. None also if there is no value; `text` tells the two apart."""
        return self._evaluated[1]() if self._evaluated else None

    @property
    def text(self) -> str | None:
        """The printed form of the value, or None if it was not evaluated."""
        return show_value(self._evaluated[0]) if self._evaluated else None


@attrs.frozen
class Report:
    """`output` is what the program printed, unless the interpreter was given somewhere else to put that."""

    results: Sequence[Result]
    diagnostics: Sequence[Diagnostic]
    output: str = ""

    @property
    def ok(self) -> bool:
        return not self.diagnostics


class Tagged(NamedTuple):
    """A variant, as Python sees it. A host may also pass in a plain pair."""

    label: str
    value: object


class ToylangError(Exception):
    """A call from the host failed: a definition with a bad type, or a function that met a run-time error."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
