"""Groups of abbreviations that mention each other, and the checks that they stand for regular trees."""

from collections.abc import Iterator, Mapping

from subtyping.errors import IllFormed, NotContractive
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Binder, Definition, Named, Rec, Type, Var, nodes
from subtyping.trampoline import Recursion, run


class NotRegular(IllFormed):
    """A recursion whose arguments grow each time round, so that it has infinitely many subtrees."""

    def __init__(self, name: str) -> None:
        super().__init__(f"`{name}` is no regular tree: its arguments grow each time it recurs")
        self.name = name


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
    """Give definitions their bodies. Raises `NotContractive` or `NotRegular`; the group is then unusable."""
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
    _check_regular(group)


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


_Parameter = tuple[Definition, str]


def _check_regular(group: Mapping[Definition, Type]) -> None:
    """A group has finitely many instances unless some parameter flows back to itself and grows on the way."""
    flows = [flow for definition in group for flow in _flows(definition, group)]
    onward: dict[_Parameter, set[_Parameter]] = {}
    for source, target, _ in flows:
        onward.setdefault(source, set()).add(target)
    for source, target, grows in flows:
        if grows:
            reached, pending = {target}, [target]
            while pending:
                new = onward.get(pending.pop(), set()) - reached
                reached |= new
                pending += new
            if source in reached:
                raise NotRegular(source[0].name)


def _flows(owner: Definition, group: Mapping[Definition, Type]) -> Iterator[tuple[_Parameter, _Parameter, bool]]:
    """Where each parameter of `owner` is passed, and whether as a part of something larger.

    A bound variable is new in each instance, so it counts as built from all the parameters.
    """
    if not owner.parameters or owner.implicit:
        return
    inside = list(nodes(owner.body))
    bound = {node.name for node in inside if isinstance(node, Binder)}
    for use in inside:
        if isinstance(use, Named) and use.definition in group:
            for parameter, argument in zip(use.definition.parameters, use.arguments, strict=True):
                is_new = not bound.isdisjoint(argument.free)
                for source in owner.parameters:
                    if is_new or source in argument.free:
                        yield ((owner, source), (use.definition, parameter), is_new or not isinstance(argument, Var))
