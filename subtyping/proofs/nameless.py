"""Types up to the names of bound variables and the order of fields, as Figure 2 takes them.

Each such type gets a number, so that "the same type" is `==`. Bound variables are de Bruijn indices and
free ones keep their names. This module is part of the proof checker, and uses only the type syntax.
"""

from collections.abc import Hashable
from typing import NamedTuple

from subtyping.errors import LimitReached
from subtyping.syntax.types import Applied, Base, Binder, Named, Record, Type, Var, Variant
from subtyping.trampoline import Recursion, run

_MAX_WORK = 2_000_000


class Node(NamedTuple):
    """`kind` is a class of type, or `int` for a bound variable. `data` is whatever is not a part."""

    kind: type
    data: Hashable
    parts: tuple[int, ...] = ()


class Nameless:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.free: list[frozenset[str]] = []
        self._reach: list[int] = []  # how many binders outside the node its indices need
        self._numbers: dict[Node, int] = {}
        self._converted: dict[int, tuple[int, Type]] = {}
        self._replaced: dict[tuple[int, int, object], int] = {}
        self._work = 0

    def of(self, type_: Type) -> int:
        known = self._converted.get(id(type_))
        return known[0] if known else run(self._convert(type_))

    def variable(self, name: str) -> int:
        return self._number(Node(Var, name))

    def opened(self, part: int, argument: int) -> int:
        """A part of a binder, with `argument` for the bound variable."""
        return run(self._replace(part, 0, argument))

    def substituted(self, number: int, name: str, argument: int) -> int:
        return self.opened(run(self._replace(number, 0, name)), argument)

    def _convert(self, type_: Type) -> Recursion[int]:
        if id(type_) not in self._converted:
            data: Hashable = None
            parts = type_.parts()
            match type_:
                case Var(name):
                    data = name
                case Record(row) | Variant(row):
                    labels = sorted(row)
                    data = tuple((label, isinstance(type_, Record) and label in type_.updatable) for label in labels)
                    parts = [row[label] for label in labels]
                case Applied(constructor):
                    data = constructor
                case Base():
                    data = type_
                case Named():
                    raise TypeError("the rules know no abbreviations")
            numbers = []
            for part in parts:
                number = yield self._convert(part)
                numbers.append((yield self._replace(number, 0, type_.name)) if isinstance(type_, Binder) else number)
            self._converted[id(type_)] = self._number(Node(type(type_), data, tuple(numbers))), type_
        return self._converted[id(type_)][0]

    def _replace(self, number: int, index: int, change: str | int) -> Recursion[int]:
        """Given a name, turn that free variable into `index`. Given a type, put it in place of `index`."""
        if change not in self.free[number] if isinstance(change, str) else self._reach[number] <= index:
            return number
        kind, data, parts = self.nodes[number]
        if not parts:
            return self._number(Node(int, index)) if isinstance(change, str) else change
        if (number, index, change) not in self._replaced:
            replaced = []
            for part in parts:
                replaced.append((yield self._replace(part, index + issubclass(kind, Binder), change)))
            self._replaced[number, index, change] = self._number(Node(kind, data, tuple(replaced)))
        return self._replaced[number, index, change]

    def _number(self, node: Node) -> int:
        self._work += 1
        if node not in self._numbers:
            kind, data, parts = node
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            self.free.append(frozenset([str(data)] if kind is Var else []).union(*[self.free[p] for p in parts]))
            reach = max([self._reach[part] for part in parts], default=0) - issubclass(kind, Binder)
            self._reach.append(data + 1 if isinstance(data, int) else max(reach, 0))
            self._work += len(self.free[-1]) // 4
        if self._work > _MAX_WORK:
            raise LimitReached("nodes in the types of a derivation", _MAX_WORK)
        return self._numbers[node]
