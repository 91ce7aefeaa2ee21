"""What both proof checkers do with types: compare them up to bound names and the order of fields, and substitute.

Nothing is unfolded. Unlike the library's, substitution and β count every step, as a file can make them endless.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from subtyping.errors import IllFormed, Meter
from subtyping.syntax.names import primed
from subtyping.syntax.types import Application, Binder, Bot, Operator, Top, Type, Var
from subtyping.trampoline import Recursion, each, run


class Outline(NamedTuple):
    """A number for a type with its free variables left out, and those variables in the order of their first use.

    Two types are written alike if their outlines are equal, and differ by a renaming if their numbers are.
    """

    number: int
    variables: tuple[str, ...]


class CountedTypes:
    def __init__(self, what: str, budget: int) -> None:
        self.spend = Meter(what, budget).spend
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[int, tuple[Outline, Type]] = {}  # the node keeps its identity alive
        self._copies: dict[Hashable, tuple[Type, Type]] = {}  # and so does the original

    def alike(self, one: Type, other: Type) -> bool:
        return self.outline(one) == self.outline(other)

    def outline(self, type_: Type) -> Outline:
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

    def substitute(self, type_: Type, replacements: Mapping[str, Type]) -> Type:
        return run(self._copy(type_, replacements))

    def instantiate(self, binder: Binder, argument: Type) -> list[Type]:
        return [self.substitute(part, {binder.name: argument}) for part in binder.parts()]

    def apply(self, operator: Type, arguments: Sequence[Type]) -> Type:
        return run(self._applied(operator, arguments))

    def _copy(self, node: Type, replacements: Mapping[str, Type]) -> Recursion[Type]:
        self.spend(1 + len(replacements))
        replacements = {name: new for name, new in replacements.items() if name in node.free}
        if not replacements or isinstance(node, Var):
            return next(iter(replacements.values()), node)
        key = id(node), *[(name, self.outline(new)) for name, new in replacements.items()]
        if key not in self._copies:
            if isinstance(node, Binder):  # renamed, if it would capture a variable of a replacement
                name = primed(node.name, node.free, *[new.free for new in replacements.values()])
                replacements |= {node.name: Var(name)} if name != node.name else {}
            parts = yield from each(self._copy(part, replacements) for part in node.parts())
            if isinstance(node, Application):
                copy = yield self._applied(parts[0], parts[1:])
            else:
                copy = node.renamed(name, parts) if isinstance(node, Binder) else node.with_parts(parts)
            self._copies[key] = copy, node
        return self._copies[key][0]

    def _applied(self, operator: Type, arguments: Sequence[Type]) -> Recursion[Type]:
        self.spend(len(arguments))
        for argument in arguments:
            match operator:
                case Operator(name, body):
                    operator = yield self._copy(body, {name: argument})
                case Var() | Application():
                    self.spend(len(operator.parts()))
                    variable, *earlier = operator.parts() or [operator]
                    assert isinstance(variable, Var)
                    operator = variable(*earlier, argument)
                case _ if not isinstance(operator, Top | Bot):  # which are operators of every kind
                    raise IllFormed("a type that is no operator is given an argument")
        return operator
