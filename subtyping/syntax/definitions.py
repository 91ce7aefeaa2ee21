"""Groups of abbreviations that mention each other, and the check that they stand for trees."""

from collections.abc import Mapping

from subtyping.errors import NotContractive
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import apply, substitute
from subtyping.syntax.types import Combination, Definition, Named, Operator, Rec, Type, Var, kind_of, nodes, operator_of
from subtyping.trampoline import Recursion, each, run

_AMONG_OTHERS = FRESH_MARK  # in a set of variables: they are members of a union or an intersection


def solve_equations(bodies: Mapping[str, Type], *, keep_names: bool) -> tuple[dict[str, Type], list[Definition]]:
    """The solutions, and the definitions behind them. Without their names, they are printed in full."""
    free = sorted({name for body in bodies.values() for name in body.free} - bodies.keys())
    solutions, group = dict[str, Type](), {}
    for name, body in bodies.items():
        own, inner, kind = list[Var](), body, kind_of(body)
        while isinstance(inner, Operator):  # under names that no free variable has
            own.append(Var(f"{inner.name}{FRESH_MARK}e{len(own)}"))
            inner = inner.body
        parameters = [*free, *[parameter.name for parameter in own]]
        definition = Definition(name * keep_names, parameters, ((),) * len(free) + kind, implicit=bool(free or not own))
        definition.written = len(own)
        solutions[name] = operator_of(own, kind, definition(*map(Var, parameters)))
        group[definition] = apply(body, own)
    define({definition: substitute(body, solutions) for definition, body in group.items()})
    return solutions, list(group)


def define(group: Mapping[Definition, Type]) -> None:
    """Give definitions their bodies. Raises `NotContractive`; the group is then unusable."""
    for definition, body in group.items():
        definition.body = body
    heads = _Heads(group)
    for definition in group:
        run(heads.settle(definition))
    if any(definition.unguarded for definition in group):
        # A `Rec` around a member of the group was built before that member's head was known.
        for node in nodes(*group.values()):
            if isinstance(node, Rec):
                run(heads.of(node))


class _Heads:
    """Finds the variables that each body reaches without passing a constructor."""

    def __init__(self, group: Mapping[Definition, Type]) -> None:
        self._unsettled = set(group)
        self._unfolding: set[Definition] = set()
        self._combinations: dict[int, set[str]] = {}

    def settle(self, definition: Definition) -> Recursion[None]:
        if definition in self._unsettled:
            if definition in self._unfolding:
                raise NotContractive(definition.name)
            self._unfolding.add(definition)
            if heads := (yield self.of(definition.body)):
                definition.unguarded = tuple(i for i, name in enumerate(definition.parameters) if name in heads)
                definition.head = None if _AMONG_OTHERS in heads else next(iter(definition.unguarded), None)
            self._unsettled.remove(definition)

    def of(self, node: Type) -> Recursion[set[str]]:
        match node:
            case Var(name):
                return {name}
            case Rec(name, body):
                heads: set[str] = yield self.of(body)
                if name in heads:
                    raise NotContractive(name)
                return heads
            case Named(definition, arguments):
                yield self.settle(definition)
                found = yield from each(self.of(arguments[index]) for index in definition.unguarded)
                return set().union(*found, [_AMONG_OTHERS] * (bool(found) and definition.head is None))
            case Combination(members):
                if id(node) not in self._combinations:
                    self._combinations[id(node)] = {_AMONG_OTHERS}.union(*(yield from each(map(self.of, members))))
                return self._combinations[id(node)]
        return set()
