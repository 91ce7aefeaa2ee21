"""Parts of a core term that can be written only once the unknowns are known."""

from collections.abc import Sequence

from checker.syntax.node import Node
from checker.syntax.terms import Error, Term


class Hole(Term):
    __slots__ = ("term",)
    term: Term

    def fill(self, term: Term) -> None:
        self.term = term


def remove_holes(roots: Sequence[Node]) -> None:
    """Put each hole's term in its place. Nobody else has seen these nodes yet."""
    pending = list(roots)
    while pending:
        node = pending.pop()
        for name in getattr(node, "__match_args__", ()):
            part = getattr(node, name)
            if isinstance(part, list):
                part[:] = map(_contents, part)
                pending += [item for item in part if isinstance(item, Node)]
            elif isinstance(part, Node):
                setattr(node, name, part := _contents(part))
                pending.append(part)


def _contents(node: Node) -> Node:
    while isinstance(node, Hole):
        node = getattr(node, "term", None) or Error()  # unfilled, if it follows from an earlier command's error
    return node
