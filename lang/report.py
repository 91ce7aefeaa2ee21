"""What an interpreter gives back."""

import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import attrs

import checker
from lang.runtime.printing import show_value
from lang.runtime.values import Value
from lang.syntax.source import Offsets, Source
from subtyping import Counterexample, Type

NO_ANSWER_CODES = frozenset({"limit", "unknown", "not-regular"})
RUN_TIME_CODES = frozenset({"error", "division-by-zero", "no-value", "host-error"})


class _Immutable:
    """A copy loses nothing, whereas a pickle leaves out what cannot leave the process."""

    __slots__ = ()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def _pickled(produce: Callable[[], object]) -> bytes | None:
    try:
        return pickle.dumps(produce())
    except Exception:  # too deep, or a handle, or a host's object, which may raise anything
        return None


@attrs.frozen
class Edit:
    """Text to put in place of a span, in a diagnostic's file. `title` is a few words for a menu."""

    line: int
    column: int
    end_line: int
    end_column: int
    replacement: str
    title: str


class Rewrite(NamedTuple):
    """An edit, by offsets."""

    span: Offsets
    replacement: str
    title: str


class Advised(NamedTuple):
    """An error with its final help, before it has a place in a file."""

    error: checker.Diagnostic
    rewrite: Rewrite | None = None


@attrs.frozen
class Diagnostic(_Immutable):
    """An error and its place. Lines and columns count from 1, and the end is just past the last character.

    The first line of `message` says what is wrong; further lines say why, and what may help. With `edit`
    applied, the command gets past this error.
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
    edit: Edit | None = None

    @property
    def source_line(self) -> str:
        return self._source.line(self.line) if self._source else ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.severity}[{self.code}]: {self.message}"

    def __reduce__(self) -> tuple[Any, ...]:
        """A counterexample that is too deep for `pickle` is left out. The message still explains it."""
        sent = self if _pickled(lambda: self.counterexample) else attrs.evolve(self, counterexample=None)
        return type(self), attrs.astuple(sent, recurse=False)


def located(
    code: str,
    message: str,
    source: Source,
    span: Offsets,
    counterexample: Counterexample | None = None,
    rewrite: Rewrite | None = None,
) -> Diagnostic:
    start, end = map(source.position, span)
    edit = None
    if rewrite:
        first, last = map(source.position, rewrite.span)
        edit = Edit(*first, *last, rewrite.replacement, rewrite.title)
    return Diagnostic(code, message, source.name, *start, *end, counterexample=counterexample, source=source, edit=edit)


def misspelt_rule(source: Source) -> Diagnostic | None:
    """Not an error, since the line may be meant as a comment and no more."""
    if not (word := source.rule_word) or source.rule:
        return None
    end = len(source.line(1).rstrip())
    message = f"`{word}` is not a rule, so this line is ignored\nhelp: the rules are kernel, top and full"
    return attrs.evolve(located("unknown-rule", message, source, (end - len(word), end)), severity="warning")


class Evaluated:
    """A value, which is printed or converted for the host only if that is asked for."""

    def __init__(self, raw: Value, type_: Type, convert: Callable[[Value, Type], object]) -> None:
        self.raw = raw
        self._type = type_
        self._convert = convert
        self._converted: tuple[object] | None = None

    @property
    def text(self) -> str:
        return show_value(self.raw)

    def value(self) -> object:
        self._converted = self._converted or (self._convert(self.raw, self._type),)
        return self._converted[0]


@attrs.frozen
class _Sent:
    """What is left of a value in another process."""

    text: str
    pickled: bytes | None

    def value(self) -> object:
        if self.pickled is None:
            raise ToylangError("no-value", "this value could not be pickled; `text` has its printed form")
        return pickle.loads(self.pickled)


@attrs.frozen
class Result(_Immutable):
    """A term or a binding. `line` is where its command starts, and `name` is None for a term."""

    file: str
    line: int
    name: str | None
    type: str
    _evaluated: Evaluated | _Sent | None = attrs.field(default=None, repr=False, eq=False)

    @property
    def value(self) -> object:
        """The value as a Python value. None also if there is no value; `text` tells the two apart."""
        return self._evaluated.value() if self._evaluated else None

    @property
    def text(self) -> str | None:
        """The printed form of the value, or None if it was not evaluated."""
        return self._evaluated.text if self._evaluated else None

    def __reduce__(self) -> tuple[Any, ...]:
        sent = self._evaluated
        if isinstance(sent, Evaluated):
            sent = _Sent(sent.text, _pickled(sent.value))
        return type(self), (self.file, self.line, self.name, self.type, sent)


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

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self)), vars(self)
