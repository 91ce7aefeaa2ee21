"""One try at reading a piece of text by a rule of the grammar."""

from collections.abc import Callable, Collection, Iterable
from itertools import chain
from typing import Any, NamedTuple

from checker import Diagnostic
from lang.syntax import complaints
from lang.syntax.lexer import ANOTHER_IN_GROUP, Lexer, Naming, Token, named
from lang.syntax.parts import Malformed
from lang.syntax.stack import END, Stack, Unexpected
from subtyping import LimitReached

_CLOSER_AFTER = {"class": "}", "interface": "}", "=": ";"}  # a group ends as its last member does


class Failure(Exception):
    def __init__(self, error: Diagnostic, offset: int, wanted: Collection[str] = ()) -> None:
        self.error = error
        self.wanted = wanted  # the kinds of token that could go on, if the text ended too soon
        self.offset = offset


class Reading(NamedTuple):
    """With `skip_body`, classes are read as empty: it is given the `{` of each, and says where that body ends."""

    text: str
    max_nesting: int
    naming: Naming | None = None
    skip_body: Callable[[Token], int] | None = None

    def read(self, rule: str, start: int, end: int | None = None, *, adds_semicolon: bool = False) -> tuple[Any, int]:
        """The syntax and where it ends. Raises `Failure`."""
        try:
            return self._either_way(rule, start, end, adds_semicolon, "")
        except Failure as as_keyword:
            if rule != "command" or next(iter(Lexer(self.text, start))).text != "assert":
                raise
            # `assert (x);` calls a function of that name, and no bounded look ahead tells the two apart.
            try:
                return self._either_way(rule, start, end, adds_semicolon, "assert")
            except Failure:
                raise as_keyword from None

    def read_all(self, rule: str) -> Any:
        return _Parse(self, rule, 0, None, "", prefers_variants=True).finish(False)[0]

    def _either_way(
        self, rule: str, start: int, end: int | None, adds_semicolon: bool, not_keyword: str
    ) -> tuple[Any, int]:
        """A `<` that could compare does so, as in `<ok=a <b>`, unless that then fails, as `<ok=f <b>>` does."""
        parse = _Parse(self, rule, start, end, not_keyword)
        try:
            return parse.finish(adds_semicolon)
        except Failure as as_comparison:
            if not parse.lexer.passed_over_a_variant:
                raise
            try:
                return _Parse(self, rule, start, end, not_keyword, prefers_variants=True).finish(adds_semicolon)
            except Failure as as_variant:
                raise max(as_variant, as_comparison, key=lambda failure: failure.offset) from None


class _Parse:
    def __init__(
        self, reading: Reading, rule: str, start: int, end: int | None, not_keyword: str, prefers_variants: bool = False
    ) -> None:
        stack = self._stack = Stack(rule)
        self._reading, self._rule, self._start = reading, rule, start
        self._end = len(reading.text) if end is None else end
        self.lexer = Lexer(
            reading.text,
            start,
            lambda kind: kind != not_keyword and stack.has_action(kind),
            end=end,
            prefers_variants=prefers_variants,
        )

    def finish(self, adds_semicolon: bool) -> tuple[Any, int]:
        lexer, feed, max_nesting = self.lexer, self._stack.feed, self._reading.max_nesting
        token = previous = Token("START", "", (self._start, self._start))
        closer = ";" if self._rule in ("command", "member") else None
        try:
            for token in self._tokens(adds_semicolon):
                kind = token.kind
                feed(token)
                previous = token
                if kind == closer and not lexer.open:
                    if kind == ";" or not lexer.follows(ANOTHER_IN_GROUP, token.span[1]):
                        break
                elif kind in _CLOSER_AFTER and not lexer.open:
                    closer = _CLOSER_AFTER[kind]
                elif len(lexer.open) > max_nesting:
                    message = f"no answer: {LimitReached('levels of nesting', max_nesting)}"
                    raise Failure(Diagnostic("limit", message, token.span), token.span[0])
            is_last = self._rule != "member" and self._end == len(self._reading.text)
            token = Token(END, "text" if is_last else self._rule, (previous.span[1], previous.span[1]))
            return feed(token), previous.span[1]
        except Malformed as malformed:
            raise Failure(Diagnostic("syntax", str(malformed), malformed.span), malformed.span[0]) from None
        except Unexpected:
            expected = self._stack.expected()
            error = complaints.unexpected(token, previous, expected, lexer.open)
            raise Failure(error, token.span[0], expected if token.kind == END else ()) from None

    def _tokens(self, adds_semicolon: bool) -> Iterable[Token]:
        tokens: Iterable[Token] = self.lexer
        if skip_body := self._reading.skip_body:
            tokens = self.lexer.skipping(lambda brace: skip_body(brace) if self._stack.has_action("method") else None)
        if adds_semicolon:
            tokens = chain(tokens, [Token(";", ";", (self._end, self._end))])
        return named(tokens, self._reading.naming) if self._reading.naming else tokens
