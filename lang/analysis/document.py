"""A text that is being edited, checked again only from the first command that an edit can have changed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs

from checker import Diagnostic as Complaint
from checker import commands as c
from checker.internals import Fact, Link, RecordingChecker
from lang.analysis.names import name_at
from lang.imports import Loader, Mark
from lang.limits import Limits
from lang.report import Advised, Diagnostic
from lang.session import Program, Session, locate_all
from lang.syntax.parser import Parsed, parse_from
from lang.syntax.source import Offsets, Source
from subtyping import Rule
from subtyping.internals import Recursion, run

Reading = tuple[str | None, str | None]
"""What the loader gave, or else what it raised."""


class State(NamedTuple):
    """The session between two commands."""

    imports: Mark
    sizes: Sequence[int]
    scope: Link | None
    spent_on_advice: int


@attrs.frozen(eq=False)
class Step:
    """A command that has been checked. It holds no part of the text's `Source`, which each edit replaces."""

    parsed: Parsed
    errors: Sequence[Advised]
    facts: Sequence[Fact]
    imported_errors: Sequence[Diagnostic]
    readings: Mapping[str, Reading]
    after: State


class Document(Session):
    checker: RecordingChecker

    def __init__(self, name: str, loader: Loader | None, canonical: Callable[[str], str], rule: Rule | None) -> None:
        super().__init__(rule, Limits(), lambda text: None, loader and self._load, canonical, RecordingChecker)
        self.source = Source("", name)
        self.steps: list[Step] = []
        self.diagnostics: list[Diagnostic] = []
        self._loader = loader
        self._readings: dict[str, Reading] = {}  # of the command in hand
        self._poll: Callable[[], object] | None = None
        self._start = self._state()
        self._rule = self.decider.rule

    def update(self, text: str, poll: Callable[[], object]) -> None:
        """If `poll` raises an exception, the commands that were finished are kept, and the rest are not known."""
        source = Source(text, self.source.name)
        rule, refusal = self.rule_for(source), self.too_long(source)
        del self.steps[self._unchanged(source) if rule is self._rule and not refusal else 0 :]
        self.source, self._rule, self.named_rule = source, rule, source.rule
        self._rewind()
        try:
            self._poll_with(poll)
            if not refusal:
                run(self.imports.outermost(source, self._check_the_rest(poll)))
        except BaseException:
            self._rewind()
            raise
        finally:
            self._poll_with(None)
            self.checking = None
            self.diagnostics = [refusal] if refusal else list(self._located())

    def index_at(self, offset: int) -> int:
        """Of the last command that starts at or before an offset, or -1."""
        return bisect_right(self.steps, offset, key=lambda step: step.parsed.start) - 1

    def state_before(self, index: int) -> State:
        return self.steps[index - 1].after if index else self._start

    def parse(self, source: Source) -> Iterator[Parsed]:
        return self.parse_from(source, 0, source)

    def parse_from(self, source: Source, start: int, home: Source | None = None) -> Iterator[Parsed]:
        def naming(text: str, span: Offsets) -> str:
            if self._poll:
                self._poll()
            return name_at(home, text, span)

        return parse_from(source, start, self.limits.nesting, naming)

    def record(self, parsed: Parsed) -> tuple[Sequence[Complaint], Sequence[Fact]]:
        self.checker.quote_with(self.source.quote)
        with self.checker.recording() as facts:
            return self.checker.check(parsed.command, opaque_names=self.source.is_tapl).diagnostics, facts

    def _check_the_rest(self, poll: Callable[[], object]) -> Recursion[None]:
        for parsed in self.parse_from(self.source, self.steps[-1].parsed.end if self.steps else 0):
            poll()
            imported, self._readings = Program([], []), {}
            facts: Sequence[Fact] = ()
            if self.imports.is_import(self.source, parsed):
                errors = self.advised((yield self.check_import(self.source, parsed, imported)), self.source, parsed)
            else:
                mark = self.checker.scope.mark()
                complaints, facts = self.record(parsed)
                errors = self.advised(complaints, self.source, parsed, mark)
            self.steps.append(Step(parsed, errors, facts, imported.diagnostics, self._readings, self._state()))
        self._readings = {}

    def _located(self) -> Iterator[Diagnostic]:
        for step in self.steps:
            if step.errors or step.imported_errors:
                yield from step.imported_errors
                yield from locate_all(step.errors, self.source, step.parsed)

    def _state(self) -> State:
        return State(self.imports.mark(), self.checker.sizes(), self.checker.scope.here, self.spent_on_advice)

    def _rewind(self) -> None:
        state = self.state_before(len(self.steps))
        self.imports.undo(state.imports)
        self.checker.scope.go_to(state.scope)
        self.checker.shrink(state.sizes)
        self.decider.rule, self.spent_on_advice = self._rule, state.spent_on_advice

    def _poll_with(self, poll: Callable[[], object] | None) -> None:
        self._poll = poll
        self.checker.poll_with(poll)

    # What an edit leaves as it was

    def _unchanged(self, source: Source) -> int:
        """How many commands read as they did, and import what they did."""
        edit = _common_prefix(self.source.text, source.text)
        steps = self.steps[: bisect_right(self.steps, edit, key=lambda step: step.parsed.end)]
        for index, step in enumerate(steps):
            # Only a `;` is sure to end a command. An `and` may follow a class, and recovery looks far ahead.
            is_open_ended = isinstance(step.parsed.command, c.Classes) and (
                index + 1 == len(steps) or steps[index + 1].parsed.error
            )
            if (is_open_ended or step.parsed.error) and not self._reads_the_same(step, source):
                return index
            if step.readings and any(self._read(path) != reading for path, reading in step.readings.items()):
                return index
        return len(steps)

    def _reads_the_same(self, before: Step, source: Source) -> bool:
        now = next(self.parse_from(source, before.parsed.start), None)
        return now is not None and _summary(now) == _summary(before.parsed)

    def _read(self, path: str) -> Reading:
        assert self._loader
        try:
            return self._loader(path), None
        except Exception as error:  # a host's loader may raise anything
            return None, repr(error)

    def _load(self, path: str) -> str | None:
        assert self._loader
        try:
            text = self._loader(path)
        except Exception as error:
            self._readings[path] = None, repr(error)
            raise
        self._readings[path] = text, None
        return text


def _summary(parsed: Parsed) -> object:
    names = list(parsed.command.names) if isinstance(parsed.command, c.Unreadable) else None
    return parsed.start, parsed.end, parsed.errors, parsed.broken_members, names


def _common_prefix(old: str, new: str) -> int:
    return bisect_left(range(1, len(old) + 1), True, key=lambda length: not new.startswith(old[:length]))
