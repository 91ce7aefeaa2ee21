"""Parses a program one command at a time, so that an error in one does not hide the rest."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any, NamedTuple

from checker import Diagnostic
from checker.internals import MAX_NESTING, Assert, Command, TypeExpression, Unreadable
from lang.syntax import complaints
from lang.syntax.lexer import GAP, SOFT_KEYWORDS, Lexer, Naming, Token, named
from lang.syntax.parts import Malformed
from lang.syntax.recovery import Outline
from lang.syntax.source import Source
from lang.syntax.stack import END, Stack, Unexpected
from subtyping import LimitReached

_READ_AHEAD = 200  # commands
_CLOSER_AFTER = {"class": "}", "interface": "}", "=": ";"}  # a group ends as its last member does


class Parsed(NamedTuple):
    """`start` is the offset of the command's first token, and `end` is where the search for the next begins."""

    command: Command
    start: int
    end: int
    error: Diagnostic | None = None


class _Failure(Exception):
    def __init__(self, error: Diagnostic, offset: int, wanted: Collection[str] = ()) -> None:
        self.error = error
        self.wanted = wanted  # the kinds of token that could go on, if the text ended too soon
        self.offset = offset


def parse_program(source: Source, max_nesting: int = MAX_NESTING) -> Iterator[Parsed]:
    """Reads ahead, as taking turns with the checker at each command makes poor use of the processor's caches."""
    commands = parse_from(source, 0, max_nesting)
    while batch := list(islice(commands, _READ_AHEAD)):
        yield from batch


def parse_from(source: Source, position: int, max_nesting: int, naming: Naming | None = None) -> Iterator[Parsed]:
    while first := next(iter(Lexer(source.text, position)), None):
        start = first.span[0]
        if first.kind == ";":
            position = first.span[1]
            continue
        try:
            command, position = _command(source.text, first, naming, max_nesting=max_nesting)
            yield Parsed(command, start, position)
        except _Failure as failure:
            if failure.error.code == "limit":  # the rest is not read, so that the refusal is quick
                yield Parsed(Unreadable([], span=first.span), start, len(source.text), failure.error)
                return
            parsed = _recover(source, first, failure, naming)
            position = parsed.end
            yield parsed


def parse_type(source: Source) -> TypeExpression | Diagnostic:
    parsed: TypeExpression | Diagnostic = _whole(source, "type")
    return parsed


def parse_question(source: Source) -> Assert | Diagnostic:
    """`S <: T` or `S == T`."""
    parsed: Assert | Diagnostic = _whole(source, "question")
    return parsed


def wanted_after(text: str, start: int) -> Collection[str] | None:
    """The kinds of token that could go on with the command at `start`. None if it is whole, and none if it is wrong."""
    try:
        _command(text, next(iter(Lexer(text, start))), None)
    except _Failure as failure:
        return failure.wanted
    return None


def _whole(source: Source, rule: str) -> Any:
    try:
        return _Parse(source.text, 0, rule, prefers_variants=True).finish()[0]
    except _Failure as failure:
        return failure.error


def _command(
    text: str, first: Token, naming: Naming | None, cut: int | None = None, max_nesting: int = MAX_NESTING
) -> tuple[Command, int]:
    try:
        return _either_reading(text, first, "", cut, max_nesting, naming)
    except _Failure as as_keyword:
        if first.text != "assert":
            raise
        # `assert (x);` calls a function of that name, and no bounded look ahead tells the two apart.
        try:
            return _either_reading(text, first, "assert", cut, max_nesting, naming)
        except _Failure:
            raise as_keyword from None


def _either_reading(
    text: str, first: Token, not_keyword: str, cut: int | None, max_nesting: int, naming: Naming | None
) -> tuple[Command, int]:
    """A `<` that could compare does so, as in `<ok=a <b>`, unless the command then fails, as `<ok=f <b>>` does."""
    parse = _Parse(text, first.span[0], "command", not_keyword)
    try:
        return parse.finish(cut, max_nesting, naming)
    except _Failure as as_comparison:
        if not parse.lexer.passed_over_a_variant:
            raise
        try:
            return _Parse(text, first.span[0], "command", not_keyword, prefers_variants=True).finish(
                cut, max_nesting, naming
            )
        except _Failure as as_variant:
            raise max(as_variant, as_comparison, key=lambda failure: failure.offset) from None


def _recover(source: Source, first: Token, failure: _Failure, naming: Naming | None) -> Parsed:
    """What to make of a command that did not parse."""
    outline, start = Outline(source, first, failure.offset, naming), first.span[0]
    for before, resume in outline.possible_ends():
        try:
            command, _ = _command(source.text, first, naming, cut=resume)
            return Parsed(command, start, resume, complaints.missing_semicolon(before))
        except _Failure:
            continue
    outline.finish()
    error = outline.better_error() or failure.error
    return Parsed(Unreadable(outline.declared_names(), span=first.span), start, outline.end, error)


class _Parse:
    def __init__(
        self, text: str, start: int, rule: str, not_keyword: str = "", *, prefers_variants: bool = False
    ) -> None:
        stack = self._stack = Stack(rule)
        self.lexer = Lexer(
            text, start, lambda kind: kind != not_keyword and stack.has_action(kind), prefers_variants=prefers_variants
        )
        self._start = start
        self._is_command = rule == "command"

    def finish(
        self, cut: int | None = None, max_nesting: int = MAX_NESTING, naming: Naming | None = None
    ) -> tuple[Any, int]:
        """The syntax and where it ends. With `cut`, the text from there on is taken to be a `;`."""
        lexer, feed = self.lexer, self._stack.feed
        token = previous = Token("START", "", (self._start, self._start))
        closer = ";" if self._is_command else None
        tokens = lexer if cut is None else self._up_to(cut)
        try:
            for token in named(tokens, naming) if naming else tokens:
                kind = token.kind
                feed(token)
                previous = token
                if kind == closer and not lexer.open:
                    if kind == ";" or not lexer.follows(_ANOTHER_CLASS, token.span[1]):
                        break
                elif kind in _CLOSER_AFTER and not lexer.open:
                    closer = _CLOSER_AFTER[kind]
                elif len(lexer.open) > max_nesting:
                    message = f"no answer: {LimitReached('levels of nesting', max_nesting)}"
                    raise _Failure(Diagnostic("limit", message, token.span), token.span[0])
            token = Token(END, "", (previous.span[1], previous.span[1]))
            return feed(token), previous.span[1]
        except Malformed as malformed:
            raise _Failure(Diagnostic("syntax", str(malformed), malformed.span), malformed.span[0]) from None
        except Unexpected:
            expected = self._stack.expected()
            error = complaints.unexpected(token, previous, expected, lexer.open)
            raise _Failure(error, token.span[0], expected if token.kind == END else ()) from None

    def _up_to(self, cut: int) -> Iterator[Token]:
        for token in self.lexer:
            if token.span[0] >= cut:
                break
            yield token
        yield Token(";", ";", (cut, cut))


_ANOTHER_CLASS = rf"{GAP}and\b{SOFT_KEYWORDS['and']}"
