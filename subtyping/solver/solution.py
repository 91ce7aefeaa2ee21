"""Step 2: give the unknowns of closed constraints their types, one at a time.

Each type that is proposed is added as an equation, so the closure checks it and passes it on to the rest. The
first proposals keep the user's names and make the result small. The uniform one makes the method complete.
"""

from collections.abc import Iterator, Set
from contextlib import suppress
from functools import cached_property

from subtyping.errors import NotContractive, Undetermined
from subtyping.rules import CONTRAVARIANT, COVARIANT
from subtyping.solver.automaton import BoundsAutomaton
from subtyping.solver.choices import Choices
from subtyping.solver.constraints import Constraints, NoSolution
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Intersection, Rec, Type, Union, Var, Variance
from subtyping.trampoline import Recursion, run
from subtyping.variances import occurrences


class Solution:
    """With `informative`, an unknown that has no bound on the side where it is wanted takes the other side's."""

    def __init__(self, constraints: Constraints, choices: Choices | None = None, *, informative: bool = False) -> None:
        self._choices = choices or Choices()
        self.types: dict[str, Type] = {}
        self._constraints = constraints
        self._decider = constraints.decider
        self._informative = informative
        self._begun: set[str] = set()

    def minimise(self, result: Type) -> Type:
        """Fix the unknowns of `result`. Raises `Undetermined` if no proposal for one fits."""
        run(self._fix_within(result, COVARIANT))
        return substitute(result, self.types)

    def complete(self) -> dict[str, Type]:
        for name in list(self._constraints.lowers):
            if name not in self._begun:
                run(self._fix(name, set()))
        return self.types

    def _fix_within(self, type_: Type, variance: Variance) -> Recursion[None]:
        names = sorted(name for name in type_.free if name in self._constraints.lowers and name not in self._begun)
        ways = {name: {variance.then(way) for way in occurrences(name, type_, self._decider.rule)} for name in names}
        for name in sorted(names, key=lambda name: ways[name] not in ({COVARIANT}, {CONTRAVARIANT})):
            if name not in self._begun:
                yield self._fix(name, ways[name])

    def _fix(self, name: str, ways: set[Variance]) -> Recursion[None]:
        constraints = self._constraints
        self._begun.add(name)
        lowers, uppers = constraints.bounds_of(name, lower=True), constraints.bounds_of(name, lower=False)
        if not (lowers or uppers or _has_a_best(ways)):
            # No type is best, and Top would forget all that is known of the unknowns below.
            for below in self._bounded_below(name):
                if below not in self._begun:
                    yield self._fix(below, ways)
            lowers = constraints.bounds_of(name, lower=True)
        if ways in ({COVARIANT}, {CONTRAVARIANT}) and not (self._informative and bool(lowers) != bool(uppers)):
            small = ways == {COVARIANT}
        else:
            small = bool(lowers) or not (uppers or ways)
        own, way = (lowers, COVARIANT) if small else (uppers, CONTRAVARIANT)
        plain = list(filter(constraints.is_plain, own))
        # Nothing can be better than the plain bounds allow, so the unknowns in the others are fitted to that.
        if ways == {way} and 0 < len(plain) < len(own) and self._accepts(name, constraints.combine(plain, up=small)):
            return
        vague = [bound for bound in own if self._would_take_top(bound)] if len(own) > 1 else []
        for bound in [each for each in filter(constraints.is_open, own) if each not in vague]:
            yield self._fix_within(bound, way)
        others = [substitute(bound, self.types) for bound in own if bound not in vague] if vague else []
        if (
            others
            and all(map(constraints.is_plain, others))
            and self._accepts(name, constraints.combine(others, up=small))
        ):
            return
        for bound in vague:
            yield self._fix_within(bound, way)
        is_last = len(self.types) + 1 == len(constraints.lowers)
        if is_last and small and lowers and not uppers and len(plain) == len(own) and self._choices.take():
            # The commonest case leaves nothing to check.
            self.types[name] = constraints.allowed(constraints.combine(plain, up=small))[0]
        elif not any(self._accepts(name, proposal) for proposal in self._proposals(name, small)):
            raise Undetermined(name, stem(name))

    def _would_take_top(self, bound: Type) -> bool:
        """Whether it has an unknown with no bounds and no best type, which the bounds beside it had better tell."""
        lowers, uppers = self._constraints.lowers, self._constraints.uppers
        free = (name for name in bound.free if name in lowers and not (lowers[name] or uppers[name]))
        return any(not _has_a_best(occurrences(name, bound, self._decider.rule)) for name in free)

    def _bounded_below(self, name: str) -> list[str]:
        """The nearest unknowns below this one that have an upper bound."""
        found, pending, seen = list[str](), [name], {name}
        for above in pending:
            for below in self._unknowns_below.get(above, ()):
                if below not in seen:
                    seen.add(below)
                    (found if self._constraints.bounds_of(below, lower=False) else pending).append(below)
        return found

    @cached_property
    def _unknowns_below(self) -> dict[str, list[str]]:
        below: dict[str, list[str]] = {}
        for name, uppers in self._constraints.uppers.items():
            for above in filter(None, map(self._constraints.unknown, uppers)):
                below.setdefault(above, []).append(name)
        return below

    def _accepts(self, name: str, proposal: Type) -> bool:
        constraints, mark = self._constraints, self._constraints.mark()
        for each in constraints.allowed(proposal):
            with suppress(NoSolution):
                constraints.add(each, Var(name))
                constraints.add(Var(name), each)
                constraints.choose(self._choices)
                if self._choices.take():
                    self.types[name] = each
                    return True
            constraints.undo(mark)
        return False

    def _proposals(self, name: str, small: bool) -> Iterator[Type]:
        constraints, decider = self._constraints, self._decider
        sides = [
            [substitute(bound, self.types) for bound in constraints.bounds_of(name, lower=lower)]
            for lower in (small, not small)
        ]
        plain = [[bound for bound in side if constraints.is_plain(bound)] for side in sides]
        if len(plain[0]) == len(sides[0]):
            yield constraints.combine(plain[0], up=small)
        elif constraints.unions:
            with suppress(NotContractive):
                if constraints.is_plain(loop := Rec(name, (Union if small else Intersection)(sides[0]))):
                    yield loop
        known = dict.fromkeys([*plain[0], *plain[1]])
        read = BoundsAutomaton(constraints, self._choices, uniform=False).read(name, small)
        yield next(
            (each for each in known if decider.is_equal(each, read)), read
        )  # under the user's name, if it has one
        yield from known
        yield BoundsAutomaton(constraints, self._choices, uniform=True).read(name, small=True)
        yield BoundsAutomaton(constraints, self._choices, uniform=False).read(name, not small)


def _has_a_best(ways: Set[Variance]) -> bool:
    return ways <= {COVARIANT} or ways == {CONTRAVARIANT}
