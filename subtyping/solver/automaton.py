"""A type between the bounds of an unknown, which may mention it: a recursive type that perhaps nobody wrote.

A state is a set of lower bounds and a set of upper bounds. Its constructor is the join of the lower ones', or where
it is wanted large, the meet of the upper ones'. A child's state is made of the children of both sets, with each
unknown replaced by its own bounds. There are finitely many states.
"""

from functools import reduce

from subtyping.beyond.growth import unfold_regular
from subtyping.errors import LimitReached
from subtyping.rules import CONTRAVARIANT, COVARIANT, Mismatch, premises, shape_of
from subtyping.solver.constraints import Constraints
from subtyping.syntax.definitions import solve_equations
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import BOT, TOP, Application, Binder, Named, Type, Var

_State = tuple[tuple[Type, ...], tuple[Type, ...], bool]


class BoundsAutomaton:
    """If `uniform`, every state takes the join. That choice grows with the lower bounds and shrinks with the upper
    ones, so it keeps every constraint between unknowns, and is a solution wherever constructors have joins.
    """

    def __init__(self, constraints: Constraints, *, uniform: bool) -> None:
        self._constraints = constraints
        self._decider = constraints.decider
        self._uniform = uniform
        self._names: dict[object, Var] = {}
        self._pending: list[tuple[str, _State]] = []

    def read(self, unknown: str, small: bool) -> Type:
        root = self._state([Var(unknown)], [Var(unknown)], small)
        bodies = {name: self._body(*state) for name, state in self._pending}  # which grows while it is read
        return substitute(root, solve_equations(bodies, keep_names=False))

    def _state(self, lowers: list[Type], uppers: list[Type], small: bool) -> Type:
        sides = self._without_unknowns(lowers, lower=True), self._without_unknowns(uppers, lower=False)
        own = sides[not small]
        if not self._uniform and own and all(map(self._constraints.is_plain, own)):
            return reduce(self._decider.join if small else self._decider.meet, own)
        key = frozenset(sides[0]), frozenset(sides[1]), small
        if key not in self._names:
            if len(self._names) >= self._decider.max_states:
                raise LimitReached("states", self._decider.max_states)
            self._names[key] = self._decider.fresh_variable("R")
            self._pending.append((self._names[key].name, (*sides, small)))
        return self._names[key]

    def _without_unknowns(self, types: list[Type], *, lower: bool) -> tuple[Type, ...]:
        """A hidden variable is promoted where it is a lower bound, and demoted where it is an upper one."""
        constraints, found = self._constraints, dict[Type, None]()
        pending, seen = types[::-1], set()
        while pending:
            head = unfold(type_ := pending.pop())
            if not (isinstance(head, Var) and (head.name in constraints.lowers or head.name in constraints.hidden)):
                found[type_] = None
            elif head.name in seen:
                continue
            elif head.name in constraints.lowers:
                pending += constraints.bounds_of(head.name, lower=lower)[::-1]
            else:
                pending.append(self._decider.bounds.get(head.name, TOP) if lower else BOT)
            seen.add(head.name if isinstance(head, Var) else None)
        return tuple(found)

    def _body(self, lowers: tuple[Type, ...], uppers: tuple[Type, ...], small: bool) -> Type:
        decider, own = self._decider, lowers if small else uppers
        outlines = [_outline(unfold_regular(bound), small) for bound in own]
        head = unfold(reduce(decider.join if small else decider.meet, outlines or [BOT if small else TOP]))
        if isinstance(head, Binder):
            return TOP if small else BOT
        if not head.parts():
            return head
        shape = shape_of(head)
        children: list[tuple[list[Type], list[Type]]] = [([], []) for _ in head.parts()]
        for is_upper, bounds in enumerate((lowers, uppers)):
            for bound in map(unfold if is_upper else decider.expose, bounds):
                shapes = (shape, shape_of(bound)) if is_upper else (shape_of(bound), shape)
                needed = premises(*shapes, decider.rule)
                for _, variance, in_sub, in_sup in () if isinstance(needed, Mismatch) else needed:
                    child, part = (in_sub, in_sup) if is_upper else (in_sup, in_sub)
                    if variance is not CONTRAVARIANT:
                        children[child][is_upper].append(bound.parts()[part])
                    if variance is not COVARIANT:
                        children[child][not is_upper].append(bound.parts()[part])
        own_premises = premises(shape, shape, decider.rule)
        assert not isinstance(own_premises, Mismatch)
        flips = [not self._uniform and premise.variance is CONTRAVARIANT for premise in own_premises]
        return shape.around([self._state(*child, small != flip) for child, flip in zip(children, flips, strict=True)])


def _outline(head: Type, small: bool) -> Type:
    """The constructor alone. A quantifier, an applied variable and a type that grows are given up."""
    if isinstance(head, Binder | Application | Named):
        return TOP if small else BOT
    return head.with_parts([TOP] * len(head.parts())) if head.parts() else head
