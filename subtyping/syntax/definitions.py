"""Groups of abbreviations that mention each other, and the check that they stand for trees."""

from collections.abc import Mapping

from subtyping.errors import NotContractive
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Definition, Named, Rec, Type, Var, nodes
from subtyping.trampoline import Recursion, run


def equations(bodies: Mapping[str, Type]) -> dict[str, Type]:
    """Solve mutually recursive equations, in which a `Var` with an equation's name stands for its solution.

    Nothing is unfolded, so the solutions are no larger than the equations.
    """
    return solve_equations(bodies, keep_names=True)


def solve_equations(bodies: Mapping[str, Type], *, keep_names: bool) -> dict[str, Type]:
    """Without their names, the solutions are printed in full."""
    free = sorted({name for body in bodies.values() for name in body.free} - bodies.keys())
    variables = [Var(name) for name in free]
    solutions = {name: Definition(name * keep_names, free, implicit=True)(*variables) for name in bodies}
    define({solutions[name].definition: substitute(body, solutions) for name, body in bodies.items()})
    return dict(solutions)


def define(group: Mapping[Definition, Type]) -> None:
    """Give definitions their bodies. Raises `NotContractive`; the group is then unusable."""
    for definition, body in group.items():
        definition.body = body
    heads = _Heads(group)
    for definition in group:
        run(heads.settle(definition))
    if any(definition.head is not None for definition in group):
        # A `Rec` around a member of the group was built before that member's head was known.
        for node in nodes(*group.values()):
            if isinstance(node, Rec):
                run(heads.of(node))


class _Heads:
    """Finds the variable, if any, that each body is once unfolded."""

    def __init__(self, group: Mapping[Definition, Type]) -> None:
        self._unsettled = set(group)
        self._unfolding: set[Definition] = set()

    def settle(self, definition: Definition) -> Recursion[None]:
        if definition in self._unsettled:
            if definition in self._unfolding:
                raise NotContractive(definition.name)
            self._unfolding.add(definition)
            head = yield self.of(definition.body)
            if head in definition.parameters:
                definition.head = definition.parameters.index(head)
            self._unsettled.remove(definition)

    def of(self, node: Type) -> Recursion[str | None]:
        head: str | None = None
        match node:
            case Var(name):
                head = name
            case Rec(name, body):
                head = yield self.of(body)
                if head == name:
                    raise NotContractive(name)
            case Named(definition, arguments):
                yield self.settle(definition)
                if definition.head is not None:
                    head = yield self.of(arguments[definition.head])
        return head
