"""Goals up to a renaming of the variables that a search has made."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from subtyping.beyond.budget import COST_OF_A_NODE
from subtyping.syntax.types import Binder, Type, Var
from subtyping.trampoline import Recursion, run


class _Outline(NamedTuple):
    """A number for a type with its variables left out, and those variables in the order in which they first occur."""

    number: int
    variables: Sequence[str]


class Renaming:
    """`work` is the cost of the nodes and the variables that were looked at. Every type that a search makes is one.

    With `lists_all`, every variable is left out, so that the names of bound variables make no difference either.
    """

    def __init__(self, opened: Mapping[str, Type], *, lists_all: bool = False) -> None:
        self.work = 0
        self._opened, self._lists_all = opened, lists_all
        self._numbers: dict[Hashable, int] = {}
        self._outlines: dict[int, tuple[_Outline, Type]] = {}  # the node keeps its identity alive

    def key(
        self, types: Sequence[Type], is_renamed: Callable[[str], bool], bound_matters: Callable[[str], bool]
    ) -> tuple[tuple[Hashable, ...], list[str]]:
        """What two lists of types share if they differ by such a renaming; and the variables that it renames."""
        key: list[Hashable] = []
        positions: dict[str, int] = {}
        pending = list(types)
        for type_ in pending:
            number, variables = self.outline(type_)
            key.append(number)
            self.work += len(variables)
            for name in variables:
                if name not in positions and is_renamed(name):
                    positions[name] = len(positions)
                    if bound_matters(name):
                        key.append(None)
                        pending.append(self._opened[name])
                key.append(positions.get(name, name))
        return tuple(key), list(positions)

    def are_alike(self, one: Type, other: Type) -> bool:
        return self.outline(one) == self.outline(other)

    def outline(self, type_: Type) -> _Outline:
        known = self._outlines.get(id(type_))
        return known[0] if known else run(self._find(type_))

    def _find(self, node: Type) -> Recursion[_Outline]:
        positions: dict[str, int] = {}
        written: Hashable
        bound = 0
        if isinstance(node, Var) and (self._lists_all or node.name in self._opened):
            written, positions = None, {node.name: 0}
        else:  # by the numbers of its parts, as comparing whole types would take longer the more they have grown
            tag, parts = node._written()
            if isinstance(node, Binder) and (self._lists_all or node.name in self._opened):
                tag, positions, bound = getattr(node, "kind", None), {node.name: 0}, 1
            inside = []
            for part in parts:
                known = self._outlines.get(id(part))
                number, variables = known[0] if known else (yield self._find(part))
                inside.append((number, *[positions.setdefault(name, len(positions)) for name in variables]))
            written = type(node), tag, bound, *inside
            self.work += COST_OF_A_NODE + (len(parts) + len(positions)) // 4
        outline = _Outline(self._numbers.setdefault(written, len(self._numbers)), list(positions)[bound:])
        self._outlines[id(node)] = outline, node
        return outline
