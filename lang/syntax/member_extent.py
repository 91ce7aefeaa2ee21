"""Finds where a member that did not parse ends: at the next member, or else with its class."""

import re
from typing import NamedTuple

from lang.syntax.lexer import ANOTHER_IN_GROUP, GAP, SOFT_KEYWORDS, WORD, Lexer, Token
from lang.syntax.recovery import CONTINUATIONS
from lang.syntax.source import Source

# The words are not reserved, but no term or type has this much of a member in it.
_HEAD = (
    rf"(?:readonly\b{GAP})?field\b{GAP}{WORD}{GAP}:(?!=)"
    rf"|method\b{GAP}{WORD}{GAP}(?:\[[^][]*+\]{GAP})*+(?:\({GAP}{WORD}{GAP})?:(?!=)"
)
_HEAD_IN_A_STRING = rf";\s*+(?={_HEAD})"
_NEXT_CLASS = rf"(?:class|interface)\b{SOFT_KEYWORDS['class']}|{ANOTHER_IN_GROUP}"
FIRST_WORDS = ("readonly", "field", "method")


class Extent(NamedTuple):
    """There are no tokens if what was taken for a member comes after the class, whose `}` is missing."""

    tokens: list[Token]
    leaves_class_open: bool = False


class MemberLayout:
    """For the body that `brace` opens, in the command that starts with `first`."""

    def __init__(self, source: Source, first: Token, brace: Token) -> None:
        self._source = source
        self._opening_line = source.position(brace.span[0])[0]
        line_start = first.span[0] - source.position(first.span[0])[1] + 1
        indent = re.compile(r"\s*").match(source.text, line_start)
        self._margin = source.position(indent.end() if indent else line_start)[1]

    def runs_past_its_class(self, start: int, end: int) -> bool:
        """Whether a member parses only because an open `{` in it took the class's `}`, and a command followed."""
        text = self._source.text
        at_the_margin = re.compile(rf"\n[^\S\n]{{0,{self._margin - 1}}}\}}")
        if self._source.position(start)[1] <= self._margin or not at_the_margin.search(text, start, end):
            return False
        following = next(iter(Lexer(text, end)), None)
        return following is None or following.text not in ("}", *FIRST_WORDS)

    def extent(self, after: int, first: Token, fault: int) -> Extent:
        """Of the member that starts with `first`, which went wrong at `fault`. What comes before it ends at `after`.

        Brackets cannot be trusted here, so a `}` ends the class only if no member is seen to follow it. The search
        stops at the next class, so the searches in a file together read it once.
        """
        text, position, margin = self._source.text, self._source.position, self._margin
        last_line, own_column = position(after)[0], position(first.span[0])[1]
        lexer, tokens, braces = Lexer(text, first.span[0]), list[Token](), 0
        previous, is_ended, is_enclosed = ";", False, False
        closer: int | None = None  # the index of the likeliest `}` so far
        command: int | None = None  # of the first token that is laid out as the start of one
        for token in lexer:
            start, (line, column) = token.span[0], position(token.span[0])
            if (
                token.kind == "NAME"
                and (line > last_line or previous in ("}", ";"))
                and lexer.follows(_NEXT_CLASS, start)
            ):
                break
            is_first_word = token.text in FIRST_WORDS and (previous, token.text) != ("readonly", "field")
            may_start = line > last_line and column <= max(own_column, margin) and token.text not in CONTINUATIONS
            if is_first_word:
                is_next = (may_start and column > margin) or (closer is None and (is_ended or may_start))
            else:
                is_stuck = start == fault and token.kind == "NAME" and not is_enclosed
                is_next = may_start and column > margin and closer is None and (is_ended or is_stuck)
            if tokens and ((is_next and command is None) or (is_first_word and lexer.follows(_HEAD, start))):
                return Extent(tokens)
            if token.kind == "STRING" and (found := re.compile(_HEAD_IN_A_STRING).search(text, *token.span)):
                # Its closing quote was meant to open a string in a later member.
                return Extent([*tokens, Token("STRAY", '"', (start, found.start() + 1))])
            if may_start and column <= margin and not is_first_word and (margin < own_column or previous in (";", "}")):
                if closer is not None:
                    break
                command = len(tokens) if command is None else command
            if token.kind == "}":
                if command is None and line > last_line and column <= margin < own_column:
                    return Extent(tokens)
                is_likely = previous == ";" or (line == self._opening_line and braces == 1 and start >= fault)
                if not braces or (is_likely and closer is None and command is None):
                    closer = len(tokens)
            tokens.append(token)
            braces = max(0, braces + (token.kind == "{") - (token.kind == "}"))
            previous, last_line, is_enclosed = token.text, line, bool(lexer.open)
            is_ended = previous == ";" and not is_enclosed
        return Extent(tokens[:command], True) if closer is None else Extent(tokens[:closer])
