"""Types up to the names of bound variables and the order of fields. Nothing is unfolded."""

from collections.abc import Hashable
from typing import NamedTuple

from subtyping.errors import LimitReached
from subtyping.syntax.types import Binder, Operator, Type, Var
from subtyping.trampoline import Recursion, run


class Outline(NamedTuple):
    """A number for a type with its free variables left out, and those variables in the order of their first use.

    Two types are written alike if their outlines are equal, and differ by a renaming if their numbers are.
    """

    number: int
    variables: tuple[str, ...]


class Outlines:
    """Every type that is made gets an outline, so this is also where work is counted."""

    def __init__(self, budget: int) -> None:
        self._budget = self._left = budget
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[int, tuple[Outline, Type]] = {}  # the node keeps its identity alive

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise LimitReached("steps for a certificate", self._budget)

    def alike(self, one: Type, other: Type) -> bool:
        return self.of(one) == self.of(other)

    def of(self, type_: Type) -> Outline:
        known = self._known.get(id(type_))
        outline = known[0] if known else run(self._find(type_))
        self.spend(1 + len(outline.variables) // 4)
        return outline

    def _find(self, node: Type) -> Recursion[Outline]:
        tag, parts = node._written()
        positions: dict[str, int] = {}
        if isinstance(node, Var | Binder):
            tag, positions = node.kind if isinstance(node, Operator) else None, {node.name: 0}
        inside = []
        for part in parts:
            known = self._known.get(id(part))
            number, variables = known[0] if known else (yield self._find(part))
            inside.append((number, *[positions.setdefault(name, len(positions)) for name in variables]))
            self.spend(4 + len(variables) // 4)
        number = self._numbers.setdefault((type(node), tag, *inside), len(self._numbers))
        outline = Outline(number, tuple(positions)[isinstance(node, Binder) :])
        self._known[id(node)] = outline, node
        return outline
