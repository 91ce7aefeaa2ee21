"""Parts of a core term that can be written only once the unknowns are known."""

from collections.abc import Sequence

from checker.syntax.node import Node
from checker.syntax.terms import Term


class Hole(Term):
    __slots__ = ("term",)
    term: Term


def fill_holes(roots: Sequence[Node]) -> bool:
    """Put each hole's term in its place; nobody else has seen these nodes yet. Whether each of them has one."""
    pending = list(roots)
    while pending:
        if isinstance(node := pending.pop(), Hole):
            return False
        for name in getattr(node, "__match_args__", ()):
            part = getattr(node, name)
            if isinstance(part, list):
                part[:] = map(_contents, part)
                pending += [item for item in part if isinstance(item, Node)]
            elif isinstance(part, Node):
                setattr(node, name, part := _contents(part))
                pending.append(part)
    return True


def _contents(node: Node) -> Node:
    while isinstance(node, Hole) and hasattr(node, "term"):
        node = node.term
    return node
