"""Finds the extent of a command that did not parse, from its brackets and its layout."""

from collections.abc import Callable, Iterator
from itertools import pairwise, takewhile

from checker import Diagnostic
from lang.syntax import complaints
from lang.syntax.lexer import GAP, SOFT_KEYWORDS, WORD, Lexer, Naming, Token, named
from lang.syntax.source import Source

# How far past a likely end to look for the closing of a bracket.
_PATIENCE = 200
CONTINUATIONS = frozenset({")", "}", "]", "|", "in", "then", "else", "of", "with", "as", "and", "|>"})
# No term goes on like this, outside of brackets for the second.
_DECLARATION = rf"(?:class|interface|type)\b{SOFT_KEYWORDS['class']}|import{GAP}\x22"
_BINDING = rf"{WORD}{GAP}=(?![=>])"
_BEFORE_A_DECLARED_NAME = frozenset({"and", "let", "letrec", "type", "<-"})


class Outline:
    """The tokens of the command that starts with `first` and went wrong at the offset `fault`.

    Those past the fault are read only by `finish`: where no command has its `;`, they are the rest of the file.
    `body_end` gives the end of each class body that has been read, which is passed over.
    """

    def __init__(
        self, source: Source, first: Token, fault: int, naming: Naming | None, body_end: Callable[[Token], int | None]
    ) -> None:
        self.end = len(source.text)
        self._source = source
        self._fault = fault
        self._margin = source.position(first.span[0])[1]
        self._tokens: list[tuple[Token, int]] = []  # each with the number of brackets open before it
        self._unclosed: Token | None = None
        self._has_a_class = False
        self._rest = self._scan(first, naming, body_end)
        next(self._rest, None)

    def finish(self) -> None:
        list(self._rest)

    def _scan(self, first: Token, naming: Naming | None, body_end: Callable[[Token], int | None]) -> Iterator[None]:
        lexer = Lexer(self._source.text, first.span[0])
        likely_end, brackets, depth = None, None, 0
        tokens = lexer.skipping(body_end)
        for token in named(tokens, naming) if naming else tokens:
            if likely_end is None and self._tokens and self._starts_command(len(self._tokens), token):
                previous = self._tokens[-1][0]
                is_sure = previous.text not in _BEFORE_A_DECLARED_NAME and lexer.follows(
                    _DECLARATION if depth else f"{_DECLARATION}|{_BINDING}", token.span[0]
                )
                ends_in_a_brace = previous.kind == "}" and not depth and (self._has_a_class or len(self._tokens) == 1)
                if previous.kind == ";" or ends_in_a_brace or is_sure:
                    likely_end, brackets = len(self._tokens), lexer.open[:depth]
                    if is_sure or not depth:
                        break
            if token.text in ("class", "interface") and not depth:
                self._has_a_class |= not self._tokens or self._tokens[-1][0].text == "and"
            self._tokens.append((token, depth))
            depth = len(lexer.open)
            if token.kind == "STRAY" and token.text == '"' and likely_end is None:
                # The `;` may well be inside what was meant as the string.
                line_end = self._source.text.find("\n", token.span[0])
                if (
                    line_end >= 0
                    and self._source.text[token.span[0] : line_end].rstrip().endswith(";")
                    and not self._has_a_class
                ):
                    self.end = line_end
                    return
            if token.kind == ";" and not depth:
                self.end = token.span[1]
                return
            if likely_end and len(self._tokens) > likely_end + _PATIENCE:
                break
            if likely_end is None and token.span[0] > self._fault:
                yield
        if likely_end:
            self.end = self._tokens[likely_end - 1][0].span[1]
            self._unclosed = brackets[-1] if brackets else None
            del self._tokens[likely_end:]

    def possible_ends(self) -> Iterator[tuple[Token, int]]:
        """Where a `;` may have been left out: the token before, and the offset of what follows."""
        passed = [index for index, (token, _) in enumerate(self._tokens) if token.span[0] <= self._fault]
        last = self._tokens[-1][0]
        if last.span[1] <= self._fault:
            yield last, self.end
        starts = [i for i in passed[1:] if not self._tokens[i][1] and self._starts_command(i, self._tokens[i][0])]
        for index in starts[:-3:-1]:
            yield self._tokens[index - 1][0], self._tokens[index][0].span[0]

    def unclosed_bracket(self) -> Diagnostic | None:
        """The parser notices one only well after it."""
        return complaints.unclosed(self._unclosed) if self._unclosed and self._fault >= self.end else None

    def declared_names(self) -> list[str]:
        tokens = [token for token, depth in self._tokens if not depth]
        kinds = [token.kind for token in tokens[:2]]
        names = [tokens[0].text] if kinds[0] == "TYPE_NAME" or kinds in (["NAME", "="], ["NAME", ":"]) else []
        for before, token in pairwise(tokens):
            introduces = before.text in ("type", "class", "interface", "and") and token.kind == "TYPE_NAME"
            defines = before is tokens[0] or (before.text == "and" and kinds[0] == "letrec")
            if introduces or (defines and kinds[0] in ("let", "letrec") and token.kind == "NAME"):
                names.append(token.text)
        return names + (self._opened_names() or self._pattern_names())

    def _pattern_names(self) -> list[str]:
        """The names of `let {a, x=b} = t;`."""
        if [token.kind for token, _ in self._tokens[:2]] != ["let", "{"]:
            return []
        inside = [token for token, _ in takewhile(lambda each: each[1], self._tokens[2:])]
        return [token.text for token, after in pairwise(inside) if token.kind == "NAME" and after.kind != "="]

    def _opened_names(self) -> list[str]:
        """The two names of `{X, x} = t;`, which may have been written with a `let`."""
        tokens = [token for token, _ in self._tokens[:5]]
        tokens = tokens[1:] if tokens[0].kind == "let" else tokens[:4]
        is_pattern = [token.kind for token in tokens] == ["{", "TYPE_NAME", ",", "NAME"]
        return [tokens[1].text, tokens[3].text] if is_pattern else []

    def _starts_command(self, index: int, token: Token) -> bool:
        """Whether a token is first on its line, and indented no further than the command."""
        line, column = self._source.position(token.span[0])
        is_first = self._source.position(self._tokens[index - 1][0].span[1])[0] < line
        return is_first and column <= self._margin and token.text not in CONTINUATIONS
