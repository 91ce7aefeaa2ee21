"""A type between the bounds of an unknown, which may mention it: a recursive type that perhaps nobody wrote.

A state is a set of lower bounds and a set of upper bounds. Its constructor is the join of the lower ones', or where
it is wanted large, the meet of the upper ones'; failing that, another that lies between them. A child's state is
what the bounds then ask of that child, with each unknown replaced by its own bounds. Unless bounds grow, there are
finitely many states.
"""

from collections.abc import Iterable, Sequence, Set
from functools import reduce
from itertools import starmap

from subtyping.beyond.budget import Way
from subtyping.beyond.context import fresh_variable
from subtyping.beyond.growth import unfold_regular
from subtyping.errors import LimitReached
from subtyping.rules import CONTRAVARIANT, Mismatch, premises, shape_of
from subtyping.solver.choices import Choices
from subtyping.solver.constraints import Constraints, NoSolution
from subtyping.syntax.definitions import solve_equations
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import BOT, TOP, Application, Applied, Binder, Combination, Named, Type, Var, Variance

_Bounds = tuple[Sequence[Type], Sequence[Type]]  # the lower ones and the upper ones


class BoundsAutomaton:
    """If `uniform`, every state takes the join. That choice grows with the lower bounds and shrinks with the upper
    ones, so it keeps every constraint between unknowns, and is a solution wherever constructors have joins.
    """

    def __init__(self, constraints: Constraints, choices: Choices, *, uniform: bool) -> None:
        self._constraints, self._decider, self._choices = constraints, constraints.decider, choices
        self._uniform = uniform
        self._met: set[Type] = set()
        self._names: dict[object, Var] = {}
        self._pending: list[tuple[str, _Bounds, bool, Way]] = []

    def read(self, unknown: str, small: bool) -> Type:
        root = self._state(self._bounds_of(unknown), small, Way())
        bodies = {state[0]: self._body(*state[1:]) for state in self._pending}  # which grows while it is read
        leaves = {name: body for name, body in bodies.items() if not body.parts()}
        others = {name: substitute(body, leaves) for name, body in bodies.items() if name not in leaves}
        return substitute(root, leaves | solve_equations(others, keep_names=False)[0])

    def _state(self, sides: _Bounds, small: bool, way: Way) -> Type:
        if new := [bound for side in sides for bound in side if bound not in self._met and self._may_grow(bound)]:
            if onward := self._constraints.budget.onward(way, list(map(unfold_regular, new))):
                way = onward
                self._met.update(new)
            else:  # the other bounds may still lead to a type that fits these
                small = not any(bound in new for bound in sides[0])
                sides = [x for x in sides[0] if x not in new], [x for x in sides[1] if x not in new]
        own = sides[not small]
        if not self._uniform and own and all(map(self._constraints.is_plain, own)):
            for combined in self._constraints.allowed(self._constraints.combine(own, up=small)):
                others = filter(self._constraints.is_plain, sides[small])
                pairs = [(combined, other) if small else (other, combined) for other in others]
                if (len(own) == 1 and combined is own[0]) or all(starmap(self._decider.is_subtype, pairs)):
                    return combined
        key = frozenset(sides[0]), frozenset(sides[1]), small
        if key not in self._names:
            if len(self._names) >= self._decider.max_states:
                raise LimitReached("states", self._decider.max_states)
            self._names[key] = fresh_variable("R")
            self._pending.append((self._names[key].name, sides, small, way))
        return self._names[key]

    def _may_grow(self, bound: Type) -> bool:
        head = unfold_regular(bound)
        return isinstance(head, Named | Application) or self._decider.context.hierarchy.may_grow(head)

    def _bounds_of(self, unknown: str, without: Set[str] = frozenset()) -> _Bounds:
        lowers, uppers = (
            [bound for bound in self._side_of(unknown, lower=lower) if without.isdisjoint(bound.free)]
            for lower in (True, False)
        )
        return lowers, uppers

    def _side_of(self, unknown: str, *, lower: bool) -> list[Type]:
        """A hidden variable is promoted where it is a lower bound, and demoted where it is an upper one."""
        constraints, found = self._constraints, dict[Type, None]()
        pending, seen = constraints.bounds_of(unknown, lower=lower)[::-1], {unknown}
        while pending:
            head = unfold(type_ := pending.pop())
            if not (isinstance(head, Var) and (head.name in constraints.lowers or head.name in constraints.hidden)):
                found[type_] = None
            elif head.name not in seen:
                seen.add(head.name)
                if head.name in constraints.lowers:
                    pending += constraints.bounds_of(head.name, lower=lower)[::-1]
                else:
                    pending.append(self._decider.context.bound_of(head.name) if lower else BOT)
        return list(found)

    def _body(self, sides: _Bounds, small: bool, way: Way) -> Type:
        for head in self._heads(sides, small):
            if (children := self._children(head, sides)) is not None and self._choices.take():
                if not children:
                    return head
                flips = [not self._uniform and variance is CONTRAVARIANT for variance in self._variances(head)]
                return head.with_parts([self._state(x, small != y, way) for x, y in zip(children, flips, strict=True)])
        return TOP if small else BOT

    def _variances(self, head: Type) -> Sequence[Variance]:
        if isinstance(head, Applied):
            return head.constructor.variances
        own = premises(shape_of(head), shape_of(head), self._decider.rule)
        assert not isinstance(own, Mismatch)
        return [premise.variance for premise in own]

    def _heads(self, sides: _Bounds, small: bool) -> Iterable[Type]:
        """The constructors to try, each once, and with Top for its parts."""
        decider, below, above = self._decider, self._atoms(sides[0]), self._atoms(sides[1])
        lowers = [_outline(decider.expose(x) if isinstance(unfold(x), Application) else x, TOP) for x in below]
        least = unfold(reduce(decider.join, lowers or [BOT]))
        greatest = unfold(reduce(decider.meet, [_outline(bound, BOT) for bound in above] or [TOP]))
        first = self._atoms([decider.expose(each) for each in self._atoms(sides[0][:1])])
        between = [each for lower in first for each in decider.ancestors(_outline(lower, TOP))]
        heads = [least, *between, greatest] if small else [greatest, least, *between]
        return dict.fromkeys(_outline(head, TOP) for head in (*heads, *[x for x in above if x not in sides[1]]))

    def _atoms(self, bounds: Sequence[Type]) -> list[Type]:
        """With the members of each union and intersection in its place. An unknown among them says nothing."""
        atoms, pending, seen = [], list(bounds), set(bounds)
        for bound in pending:
            if isinstance(head := unfold(bound), Combination):
                new = [x for x in head.members if x not in seen and self._constraints.is_plain(_outline(x, TOP))]
                seen.update(new)
                pending += new
            else:
                atoms.append(bound)
        return atoms

    def _children(self, head: Type, sides: _Bounds) -> list[_Bounds] | None:
        """The bounds of each part, if a type with this constructor can lie between the two sides."""
        constraints, parts = self._constraints, [fresh_variable("R") for _ in head.parts()]
        mark, middle, names = constraints.mark(), head.with_parts(parts) if parts else head, {x.name for x in parts}
        for name in names:
            constraints.add_unknown(name)
        try:
            for sub, sup in [*[(lower, middle) for lower in sides[0]], *[(middle, upper) for upper in sides[1]]]:
                constraints.add(sub, sup)
            constraints.choose(self._choices)
            return [self._bounds_of(part.name, without=names) for part in parts]
        except NoSolution:
            return None
        finally:
            constraints.undo(mark)


def _outline(bound: Type, otherwise: Type) -> Type:
    """The constructor alone. A quantifier and an applied variable are given up."""
    if isinstance(head := unfold(bound), Binder | Application | Combination):
        return otherwise
    return head.with_parts([TOP] * len(head.parts())) if head.parts() else head
