"""The unknowns of one outermost call, and what has been asked of them."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from checker.core.context import Context
from checker.core.error_type import has_error
from checker.core.scope import Binding
from checker.inference.defaults import Default
from checker.inference.holes import Hole
from checker.inference.wording import Place, cannot_tell, no_solution
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, NoSolution, Type, Var, substitute, unfold
from subtyping.internals import Constraints, Solution, Undetermined

Solved: TypeAlias = Callable[[Type], Type]
"""Puts the solution into an open type."""

Unknowns: TypeAlias = list[tuple[Var, Type]]  # each with its bound


class Site(NamedTuple):
    """Type arguments that were left out after a piece of syntax. Written out, they need no parentheses if applied."""

    unknowns: Unknowns
    after: Span
    is_applied: bool = False


class Waiting(NamedTuple):
    """A term that has no type until more is known, with what was in scope around it."""

    term: Term
    expected: Type
    hole: Hole
    bindings: Sequence[Binding]
    argument: str


class Constraint(NamedTuple):
    sub: Type
    sup: Type
    place: Place


class Problem:
    def __init__(self, context: Context, result: Type, span: Span) -> None:
        self.result = result
        self.constraints = Constraints(context.decider)
        self.given: list[Constraint] = []
        self.postponed: list[Constraint] = []  # conversions that depend on the other bounds of an unknown
        self.waiting: list[Waiting] = []
        self.last_steps: list[Callable[[Solved], object]] = []
        self.argument = ""  # the one in hand
        self.calls_open = 0
        self.has_failed = False  # an error has been reported
        self.failure: NoSolution | None = None
        self._context = context
        self._span = span
        self._sites: list[Site] = []
        self.scope_mark = context.scope.mark()

    def add_unknowns(self, site: Site, span: Span) -> None:
        self._sites.append(site)
        for variable, _ in site.unknowns:
            self.constraints.add_unknown(variable.name)
        for variable, bound in site.unknowns:
            if bound is not TOP:
                self.require(variable, bound, Place("bound", variable.name, span))

    def hide_local_variables(self) -> bool:
        """Keep the type variables that the arguments have bound out of the solution. Whether there are any."""
        latest = None
        for latest in self._context.scope.variables_since(self.scope_mark):
            if latest.name in self.constraints.hidden:  # and so are those around it
                break
            self.constraints.hide(latest.name)
        return latest is not None

    def targets(self, expected: Type) -> list[Type]:
        """What a term might be converted to fit: the type, or for an unknown, its bounds."""
        name = self.constraints.unknown(unfold(expected))
        bounds = [self.constraints.bounds_of(name, lower=lower) for lower in (True, False)] if name else [[expected]]
        return [bound for side in bounds for bound in side if not name or unfold(bound) not in (TOP, BOT)]

    def require(self, sub: Type, sup: Type, place: Place) -> None:
        self.require_one_of([[(sub, sup)]], place)

    def require_one_of(self, ways: Iterable[Sequence[tuple[Type, Type]]], place: Place) -> None:
        """The first list of pairs that has a solution. If none has, the last one's clash is reported."""
        failure = None
        for pairs in ways:
            if self.has_failed or any(has_error(sub) or has_error(sup) for sub, sup in pairs):
                self.has_failed = True
                return
            asked = [Constraint(sub, sup, place) for sub, sup in pairs]
            if not (failure := self.clash(asked)):
                break
        self.given += asked
        if failure:
            self.has_failed, self.failure = True, failure
            no_solution(self._context.complain, failure, place)

    def clash(self, constraints: Iterable[Constraint]) -> NoSolution | None:
        """Add all of the constraints, or none."""
        mark = self.constraints.mark()
        try:
            for constraint in constraints:
                self.constraints.add(*constraint)
        except NoSolution as failure:
            self.constraints.undo(mark)
            return failure
        return None

    def guess(self, type_: Type, supposing: Iterable[Constraint] = ()) -> Type | None:
        """The least that an open type can be, as far as is known."""
        mark = self.constraints.mark()
        try:
            return None if self.clash(supposing) else Solution(self.constraints, informative=True).minimise(type_)
        except Undetermined:
            return None
        finally:
            self.constraints.undo(mark)

    def guess_again(self, type_: Type, known: int) -> Type | None:
        """As if no parameter's type had been guessed since so many constraints were given."""
        other = Problem(self._context, self.result, self._span)
        for name in self.constraints.lowers:
            other.constraints.add_unknown(name)
        other.constraints.hidden |= self.constraints.hidden
        needed = [each for each in self.given[known:] if each.place.role != "parameter"]
        return other.guess(type_, self.given[:known] + needed)

    def solve(self) -> Solved | None:
        """None if an error has been reported."""
        if self.has_failed:
            return None
        solution = Solution(self.constraints)
        try:
            solution.minimise(self.result)
            types = solution.complete()
        except Undetermined as failure:
            cannot_tell(self._context.complain, failure.unknown, self._span)
            return None
        return lambda type_: substitute(type_, types)

    def unconstrained(self) -> set[str]:
        """The unknowns that the result depends on, and that have no lower bound but from a guess at a parameter."""
        lowers = self.constraints.lowers
        names = [name for name in self.result.free if name in lowers]
        seen = set(names)
        for name in names:
            more = {other for bound in lowers[name] for other in bound.free if other in lowers} - seen
            names += more
            seen |= more
        return {name for name in names if all(x and x.role == "parameter" for x in lowers[name].values())}

    def default(self, unconstrained: set[str], solved: Solved) -> Default | None:
        """The first of them that nothing else has settled; a `Top` before a `Bot`."""
        for taken in TOP, BOT:
            for unknowns, after, is_applied in self._sites:
                for index, (variable, _) in enumerate(unknowns):
                    if variable.name in unconstrained and solved(variable) == taken:
                        earlier = [solved(each) for each, _ in unknowns[:index]]
                        return Default(variable.name, type(taken), after, earlier, is_applied)
        return None

    def snapshot(self) -> Callable[[], None]:
        """For `Attempt`: what brings all of this back. Within one, a list is only added to, or replaced by another."""
        mark, state = self.constraints.mark(), vars(self).copy()
        lengths = [(each, len(each)) for each in state.values() if isinstance(each, list)]

        def restore() -> None:
            self.constraints.undo(mark)
            vars(self).update(state)
            for each, length in lengths:
                del each[length:]

        return restore
