"""A Pygments lexer, which colours the tokens of the language's own lexer. Only Pygments imports this module."""

import re
from collections.abc import Iterator

import pygments.lexer
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Punctuation, String, Whitespace, _TokenType

from lang.syntax.lexer import KEYWORDS, SOFT_KEYWORDS, Lexer

_STYLES = {
    **dict.fromkeys([*KEYWORDS, *SOFT_KEYWORDS, "AND_DEFINITION"], Keyword),
    **dict.fromkeys(["true", "false", "unit"], Keyword.Constant),
    **dict.fromkeys([*"(){}[];,.:", "OPEN_VARIANT", "OPEN_VARIANT_TYPE", "CLOSE_VARIANT"], Punctuation),
    "BUILT_IN_TYPE": Keyword.Type,
    "TYPE_NAME": Name.Class,
    "NAME": Name,
    "INTEGER": Number.Integer,
    "FLOAT": Number.Float,
    "STRING": String.Double,
    "UNCLOSED_COMMENT": Comment,
    "STRAY": Error,
}
# There is no parser here to say where a soft keyword can stand. None stands before one of these signs.
_ENDS_A_NAME = re.compile(r"\s*[=:;,.)}]")


class ToylangLexer(pygments.lexer.Lexer):
    name = "toylang"
    aliases = ["toylang"]  # noqa: RUF012
    filenames = ["*.tl"]  # noqa: RUF012
    mimetypes = ["text/x-toylang"]  # noqa: RUF012

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        position = 0
        for token in Lexer(text, 0, lambda kind: kind in SOFT_KEYWORDS or kind == "AND_DEFINITION"):
            start, end = token.span if token.kind != "UNCLOSED_COMMENT" else (token.span[0], len(text))
            is_name = token.kind in SOFT_KEYWORDS and _ENDS_A_NAME.match(text, end)
            yield from _gap(text, position, start)
            yield start, Name if is_name else _STYLES.get(token.kind, Operator), text[start:end]
            position = end
        yield from _gap(text, position, len(text))


def _gap(text: str, start: int, end: int) -> Iterator[tuple[int, _TokenType, str]]:
    """Between tokens there are only blanks and comments."""
    for piece in re.compile(r"(/(?s:.*)\S)|[^/]+").finditer(text, start, end):
        yield piece.start(), Comment if piece[1] else Whitespace, piece[0]
