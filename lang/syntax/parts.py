"""The parts of a rule, as the parser hands them to the builder: nodes and tokens."""

from typing import Any, TypeAlias

from checker.internals import Node
from lang.syntax.lexer import Token
from lang.syntax.source import Offsets

Parts: TypeAlias = list[Any]


class Malformed(Exception):
    """Text that fits the grammar, but means nothing."""

    def __init__(self, message: str, span: Offsets) -> None:
        super().__init__(message)
        self.span = span


def span_of(parts: Parts) -> Offsets:
    return parts[0].span[0], parts[-1].span[1]


def nodes_in(parts: Parts) -> Parts:
    return [part for part in parts if isinstance(part, Node)]


def label_of(token: Token) -> str:
    return token.text if token.kind == "NAME" else token.text.lstrip("0") or "0"


def labelled(parts: Parts, build: Any) -> Parts:
    """The entries of a record. One with no label is labelled by its position."""
    return [
        build(label_of(entry[-3]) if len(entry) > 1 else str(position), entry[-1], len(entry) == 4, span=span_of(entry))
        for position, entry in enumerate(parts[1:-1:2], 1)
    ]
