"""Text becomes tokens. A keyword's or a sign's token has its standard spelling as its kind."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeAlias

from lang.syntax.source import Offsets

# TAPL's keywords are reserved. Each word that we add is a keyword only where the parser can take it, and
# where what follows matches its pattern; elsewhere it is a name.
KEYWORDS = frozenset(
    [
        "lambda",
        "let",
        "letrec",
        "in",
        "if",
        "then",
        "else",
        "case",
        "of",
        "as",
        "try",
        "with",
        "error",
        "fix",
        "ref",
        "true",
        "false",
        "unit",
        "All",
        "Some",
        "Rec",
    ]
)
BUILT_IN_TYPES = frozenset({"Top", "Bot", "Ref", "Source", "Sink"})

_BLANK = r"[\s\u200b-\u200f\u2060\ufeff\xad\x1a]"
GAP = rf"(?:{_BLANK}|//[^\n]*|/\*(?s:.*?)\*/)*+"
_BINDER_LETTERS = "λΛμµ𝜆𝜇"
WORD = rf"[^\W\d{_BINDER_LETTERS}][\w'′’\u0300-\u036f]*+"
_TYPE_NEXT = rf"{GAP}(?![a-z_]){WORD}"
SOFT_KEYWORDS = {
    **dict.fromkeys(["type", "class", "interface", "Self"], _TYPE_NEXT),
    "and": rf"(?:{GAP}(?:class|interface|type)\b)?{_TYPE_NEXT}",
    "new": rf"(?:{GAP}exact\b)?{_TYPE_NEXT}",
    **dict.fromkeys(["assert", "not", "exact", "extends", "readonly", "field", "method"], ""),
    **dict.fromkeys(["rec", "self"], GAP + WORD),
}
ANOTHER_IN_GROUP = rf"{GAP}and\b{SOFT_KEYWORDS['and']}"

_SPELLINGS = {
    **dict.fromkeys("λΛ𝜆\\", "lambda"),
    **dict.fromkeys("μµ𝜇", "Rec"),
    **dict.fromkeys("≤⩽≦", "<:"),
    **dict.fromkeys("→⟶", "->"),
    "∀": "All",
    "∃": "Some",
    "⊤": "Top",
    "⊥": "Bot",
    "−": "-",
}
_TOKEN = re.compile(
    rf"{_BLANK}*+(?:({WORD})"
    r"|(==>|->|<:|<#|<-|:=|::|=>|==|&&|\|\||\|>|\+\+|/(?![/*])|!(?!=)|[-+*%=:;,.#|(){}\[\]])"
    r"|([0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)"
    r'|("(?:[^"\\\n]|\\.)*+")'
    r"|(//[^\n]*|/\*)"
    r"|(<=|>=|!=|[<>])"
    r"|(.))"
)
_WORD_GROUP, _SIGN, _NUMBER, _STRING, _COMMENT, _ANGLE = range(1, 7)
_VARIANT_NEXT = rf"{GAP}(?:>|\w[\w'′]*+{GAP}(?::(?!=)|(=)(?!=)))"
_BARE_LABEL_NEXT = rf"{GAP}\w[\w'′]*+{GAP}(,|>=(?!=)|>)"
_CLOSERS = {"(": ")", "{": "}", "[": "]", "OPEN_PACKAGE": "}"}


class Token:
    __slots__ = ("kind", "span", "text")

    def __init__(self, kind: str, text: str, span: Offsets) -> None:
        self.kind = kind
        self.text = text
        self.span = span


Naming: TypeAlias = Callable[[str, Offsets], str]
"""Gives the string that stands for a name in the syntax, which may be one that knows its place."""


def in_plain_letters(text: str) -> str:
    """Of what was pasted from a PDF: ligatures, mathematical italics, subscripts and primes."""
    return unicodedata.normalize("NFKC", text.replace("′", "'").replace("’", "'"))


def named(tokens: Iterable[Token], naming: Naming) -> Iterator[Token]:
    for token in tokens:
        if token.kind in ("NAME", "TYPE_NAME", "BUILT_IN_TYPE"):
            token.text = naming(token.text, token.span)
        yield token


class Lexer:
    """Reads from `start` to `end`. `acceptable` says whether the parser could take a kind of token now."""

    def __init__(
        self,
        text: str,
        start: int = 0,
        acceptable: Callable[[str], bool] = lambda kind: False,
        *,
        end: int | None = None,
        prefers_variants: bool = False,
    ) -> None:
        self.open: list[Token] = []  # the brackets that are not yet closed
        self.passed_over_a_variant = False  # a `<` was taken to compare, and could have opened one
        self._prefers_variants = prefers_variants
        self._text = text
        self._position = start
        self._end = len(text) if end is None else end
        self._acceptable = acceptable

    def __iter__(self) -> Iterator[Token]:
        text, position, end, brackets, scan = self._text, self._position, self._end, self.open, _TOKEN.match
        while found := scan(text, position, end):
            group = found.lastindex or 0
            start, position = span = found.span(group)
            kind = written = found[group]
            if group == _WORD_GROUP:
                kind = ""
                if written in _NOT_ALWAYS_NAMES or not written.isascii():
                    kind, written = self._special_word(written, position)
                kind = kind or ("TYPE_NAME" if written[0].isupper() else "NAME")
            elif group == _SIGN:
                if kind in ")}]":
                    self._close(kind)
                elif start == self._position and kind == "{" and self._opens_package(position):
                    kind = "OPEN_PACKAGE"
            elif group == _COMMENT:
                position = position if written != "/*" else _comment_end(text, position)
                if position >= 0:
                    continue
                kind, position = "UNCLOSED_COMMENT", len(text)
            else:
                kind, written = self._rare(group, written, position)
                position = start + len(written)
                span, written = (start, position), _SPELLINGS.get(written, written)
            token = Token(kind, written, span)
            if kind in _OPENERS:
                brackets.append(token)
            yield token

    def skipping(self, end_of: Callable[[Token], int | None]) -> Iterator[Token]:
        """The tokens, less those after each `{` that `end_of` gives an end for. It is asked once the `{` is taken."""
        tokens = iter(self)
        while token := next(tokens, None):
            yield token
            if token.kind == "{" and (end := end_of(token)) is not None:
                self.open.pop()
                self._position, tokens = end, iter(self)
                yield Token("}", "}", (end - 1, end))

    def follows(self, pattern: str, position: int) -> bool:
        return bool(re.compile(pattern).match(self._text, position))

    def _opens_package(self, end: int) -> bool:
        """Only `{X,` starts `{X, x} = t;`, so that `{A=1};` is still reported as a record with a bad label."""
        ahead = (token.kind for token in islice(Lexer(self._text, end), 2))
        return self._acceptable("OPEN_PACKAGE") and list(ahead) == ["TYPE_NAME", ","]

    def _starts_definition(self, start: int) -> bool:
        """Whether `f [A] (x:` or `f [A]:` comes next, as it cannot where `and` is a variable."""
        ahead = Lexer(self._text, start)
        tokens = iter(ahead)
        if [token.kind for token in islice(tokens, 1)] != ["NAME"]:
            return False
        for token in tokens:
            if token.kind != "]" and not (ahead.open and ahead.open[0].kind == "["):
                if token.kind == "(":
                    return [each.kind for each in islice(tokens, 2)] == ["NAME", ":"]
                return token.kind == ":"
        return False

    def _bare_variant(self, end: int) -> str | None:
        """The kind of a `<` that opens `<a>` or `<a, ...`."""
        if not (found := re.compile(_BARE_LABEL_NEXT).match(self._text, end)):
            return None
        if self._acceptable("OPEN_VARIANT_TYPE"):
            kind = "OPEN_VARIANT_TYPE"
        elif found[1] == ">" and self._acceptable("OPEN_VARIANT"):
            kind = "OPEN_VARIANT"
        else:
            return None
        # Comparisons do not chain, so this is one only if what follows the label belongs to the enclosing bracket.
        is_enclosed = self.open and self.open[-1].text == ("{" if found[1] == "," else "<")
        if is_enclosed and self._acceptable("COMPARISON") and not self._prefers_variants:
            self.passed_over_a_variant = True
            return None
        return kind

    def _special_word(self, word: str, end: int) -> tuple[str, str]:
        """Its kind, or "" if it is a name like any other here; and its standard spelling."""
        if not word.isascii():
            word = in_plain_letters(word)
            if not re.fullmatch(WORD, word):
                return "STRAY", word
            if "α" <= word[0] <= "ω":
                return "TYPE_NAME", word
        if word in _RESERVED:
            return _RESERVED[word], word
        if word in SOFT_KEYWORDS and self._acceptable(word) and self.follows(SOFT_KEYWORDS[word], end):
            return word, word
        if word == "and" and self._acceptable("AND_DEFINITION") and self._starts_definition(end):
            return "AND_DEFINITION", word
        if word == "_" and self._acceptable("OTHERWISE"):
            return "OTHERWISE", word
        return "", word

    def _rare(self, group: int, written: str, end: int) -> tuple[str, str]:
        """The kind of a token, and as much of `written` as belongs to it."""
        if group == _STRING:
            return "STRING", written
        if group == _NUMBER:
            is_label = not written.isdigit() and self._acceptable("INTEGER") and not self._acceptable("FLOAT")
            written = re.split("[.eE]", written)[0] if is_label else written  # as in `pair.1.2`
            return "INTEGER" if written.isdigit() else "FLOAT", written
        if group == _ANGLE:
            if written[0] == ">" and self.open and self.open[-1].text == "<":
                self.open.pop()
                return "CLOSE_VARIANT", ">"
            if written == "<" and (variant := re.compile(_VARIANT_NEXT).match(self._text, end)):
                return "OPEN_VARIANT" if variant[1] else "OPEN_VARIANT_TYPE", written
            return (written == "<" and self._bare_variant(end)) or "COMPARISON", written
        if written in _SPELLINGS:
            return _RESERVED.get(_SPELLINGS[written], _SPELLINGS[written]), written
        return "STRAY", written

    def _close(self, closer: str) -> None:
        """In text that is in error, this also closes the variants that were left open."""
        while self.open and self.open[-1].text == "<":
            self.open.pop()
        if self.open and _CLOSERS[self.open[-1].kind] == closer:
            self.open.pop()


_RESERVED = {word: word for word in KEYWORDS} | dict.fromkeys(BUILT_IN_TYPES, "BUILT_IN_TYPE")
_NOT_ALWAYS_NAMES = frozenset({*_RESERVED, *SOFT_KEYWORDS, "_"})
_OPENERS = frozenset({*_CLOSERS, "OPEN_VARIANT", "OPEN_VARIANT_TYPE"})


def _comment_end(text: str, position: int) -> int:
    """Where the nesting comment that was just opened ends, or -1."""
    depth = 1
    for mark in re.compile(r"/\*|\*/").finditer(text, position):
        depth += 1 if mark[0] == "/*" else -1
        if not depth:
            return mark.end()
    return -1
