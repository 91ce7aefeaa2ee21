"""Parses a program one command at a time, so that an error in one does not hide the rest."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from checker import Diagnostic
from checker import commands as c
from checker.internals import MAX_NESTING
from checker.internals import annotations as a
from lang.syntax import complaints
from lang.syntax.lexer import Lexer, Naming, Token
from lang.syntax.members import ClassBodies
from lang.syntax.reading import Failure, Reading
from lang.syntax.recovery import Outline
from lang.syntax.source import Offsets, Source

_READ_AHEAD = 200  # commands


class Parsed(NamedTuple):
    """`start` is the offset of the command's first token, and `end` is where the search for the next begins."""

    command: c.Command
    start: int
    end: int
    errors: Sequence[Diagnostic] = ()
    broken_members: Sequence[Offsets] = ()

    @property
    def error(self) -> Diagnostic | None:
        return self.errors[0] if self.errors else None

    def broken_member_at(self, offset: int) -> Offsets | None:
        index = bisect_right(self.broken_members, offset, key=lambda span: span[0]) - 1
        return self.broken_members[index] if index >= 0 and offset < self.broken_members[index][1] else None

    def errors_with(self, checked: Sequence[Diagnostic]) -> list[Diagnostic]:
        """A broken member may be half written, so what the checker says of it is left out."""
        return [*(each for each in checked if not (each.span and self.broken_member_at(each.span[0]))), *self.errors]


def parse_program(source: Source, max_nesting: int = MAX_NESTING) -> Iterator[Parsed]:
    """Reads ahead, as taking turns with the checker at each command makes poor use of the processor's caches."""
    commands = parse_from(source, 0, max_nesting)
    while batch := list(islice(commands, _READ_AHEAD)):
        yield from batch


def parse_from(source: Source, position: int, max_nesting: int, naming: Naming | None = None) -> Iterator[Parsed]:
    reading = Reading(source.text, max_nesting, naming)
    while first := next(iter(Lexer(source.text, position)), None):
        start = first.span[0]
        if first.kind == ";":
            position = first.span[1]
            continue
        try:
            command, position = reading.read("command", start)
            yield Parsed(command, start, position)
        except Failure as failure:
            parsed = _recover(source, reading, first, failure)
            position = parsed.end
            yield parsed


def parse_type(source: Source) -> a.TypeExpression | Diagnostic:
    parsed: a.TypeExpression | Diagnostic = _whole(source, "type")
    return parsed


def parse_question(source: Source) -> c.Assert | Diagnostic:
    """`S <: T` or `S == T`."""
    parsed: c.Assert | Diagnostic = _whole(source, "question")
    return parsed


def wanted_after(text: str, start: int, rule: str = "command") -> Collection[str] | None:
    """The kinds of token that could go on with what is at `start`. None if it is whole, and none if it is wrong."""
    try:
        Reading(text, MAX_NESTING).read(rule, start)
    except Failure as failure:
        return failure.wanted
    return None


def _whole(source: Source, rule: str) -> Any:
    try:
        return Reading(source.text, MAX_NESTING).read_all(rule)
    except Failure as failure:
        return failure.error


def _recover(source: Source, reading: Reading, first: Token, failure: Failure) -> Parsed:
    """What to make of a command that did not parse."""
    start, bodies = first.span[0], ClassBodies(source, reading, first)
    reading = reading._replace(skip_body=bodies.read)

    def parsed(command: c.Command, end: int, *errors: Diagnostic) -> Parsed:
        read = bodies.before(end)
        errors = *(error for body in read for error in body.errors), *errors
        return Parsed(bodies.put_into(command), start, end, errors, [span for body in read for span in body.broken])

    if first.text in ("class", "interface", "type") and failure.error.code != "limit":
        try:
            return parsed(*reading.read("command", start))
        except Failure as outside_the_members:
            failure = outside_the_members
    if failure.error.code == "limit":  # the rest is not read, so that the refusal is quick
        return Parsed(c.Unreadable([], span=first.span), start, len(source.text), [failure.error])
    outline = Outline(source, first, failure.offset, reading.naming, bodies.end_of)
    for before, resume in outline.possible_ends():
        try:
            command, _ = reading.read("command", start, resume, adds_semicolon=True)
            return parsed(command, resume, complaints.missing_semicolon(before))
        except Failure:
            continue
    outline.finish()
    if failure.offset >= outline.end:  # the parser went on into the next command
        try:
            reading.read("command", start, outline.end)
        except Failure as cut_short:
            failure = cut_short
    error = outline.unclosed_bracket() or failure.error
    return parsed(c.Unreadable(outline.declared_names(), span=first.span), outline.end, error)
