"""A whole call, `f a b c`, solved at once with its expected type."""

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from checker.core.context import Context, Typed, demands_nothing
from checker.core.error_type import has_error
from checker.inference.lambdas import Lambdas
from checker.inference.problem import Constraint, Problem, Site, Solved, Unknowns
from checker.inference.wording import Place
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Forall, Type, Variance, substitute, unfold
from subtyping.internals import Recursion, kind_of, occurrences

if TYPE_CHECKING:
    from checker.inference.typer import InferringTyper

_MAX_UNFOLDINGS = 100  # `Rec R. All X. R` has quantifiers without end
_MAX_CALLS_SOLVED_TOGETHER = 16  # the closure is quadratic in a chain of unknowns


class Argument(NamedTuple):
    term: Term
    expected: Type
    description: str


class Call(NamedTuple):
    """`build` makes the core term, given the solution and the core terms of the arguments."""

    sites: Sequence[Site]
    arguments: Sequence[Argument]
    result: Type
    span: Span
    build: Callable[[Solved, Sequence[Term]], Typed]
    required: Sequence[Constraint] = ()  # by the type arguments that were written


class Calls:
    def __init__(self, typer: "InferringTyper") -> None:
        self.lambdas = Lambdas(typer)
        self._typer = typer
        self._context = typer.context
        self.count = 0  # of those that have been taken

    def instance(self, typed: Typed, count: int, expected: Type, span: Span, *, above: bool = False) -> Typed | None:
        """A polymorphic term, instantiated to lie below `expected`, or above. None if none has the right shape."""
        unknowns, body = instantiation(self._context, typed.type, count)
        problem, attempt, site = Problem(self._context, body, span), self._context.attempt(), Site(unknowns, span)
        problem.add_unknowns(site, span)
        sub, sup = (expected, body) if above else (body, expected)
        self._typer.fit(problem, Constraint(sub, sup, Place("result", "", span)))
        if problem.failure and problem.failure.unknown is None:
            attempt.undo()
            return None
        solved = problem.solve()
        return self.instantiate(typed, site, solved, span) if solved else self._failed(typed.term)

    def instantiate(self, typed: Typed, site: Site, solved: Solved, span: Span) -> Typed:
        arguments = [solved(variable) for variable, _ in site.unknowns]
        self._typer.inferred(site.after, arguments)
        return self._typer.quantifiers.instantiate(
            typed, [(a, t.TypeApply(typed.term, a, span=span)) for a in arguments]
        )

    def solve(self, call: Call, expected: Type | None) -> Recursion[Typed]:
        typer, self.count = self._typer, self.count + 1
        if (outer := typer.problem_of(expected)) and self._joins(call, outer):
            cores, hole = (yield from self._arguments(call, outer)), typer.hole()
            outer.last_steps.append(lambda solved: setattr(hole, "term", call.build(solved, cores).term))
            return Typed(hole, call.result)
        enclosing, problem = self._context.problem, Problem(self._context, call.result, call.span)
        self._context.problem = problem
        cores = yield from self._arguments(call, problem)
        if expected and not outer and not demands_nothing(expected):
            self._expect(problem, Constraint(call.result, expected, Place("result", "", call.span)))
        self.convert_postponed(problem)
        yield from self.lambdas.check_waiting(problem)
        self._context.problem = enclosing
        unconstrained = problem.unconstrained()
        if failure := problem.failure:
            typer.defaults.explain(failure.counterexample, [x.sub for x in problem.given if x.place in failure.places])
        if not (solved := problem.solve()):
            return self._failed(t.Error())
        for step in problem.last_steps:
            step(solved)
        typed = call.build(solved, cores)
        if outer and expected and typed.type == BOT and outer.constraints.unknown(unfold(expected)):
            return self._keeping_its_bound(typed, call, solved, outer)
        if unconstrained and (default := problem.default(unconstrained, solved)):
            return typer.defaults.made(typed, default, call.result, problem.constraints.has_unknowns)
        return typer.defaults.passed_on(typed, (each.sub for each in problem.given))

    def _keeping_its_bound(self, typed: Typed, call: Call, solved: Solved, outer: Problem) -> Typed:
        """`Bot` tells the outer call nothing, but the bound that it was chosen under may."""
        bounds = (bound for site in call.sites for each, bound in site.unknowns if each == unfold(call.result))
        if (bound := solved(next(bounds, TOP))) == TOP:
            return typed
        variable = self._context.decider.fresh_variable("A")
        outer.add_unknowns(Site([(variable, bound)], None), call.span)
        return Typed(typed.term, variable)

    def _joins(self, call: Call, outer: Problem) -> bool:
        """A call whose result has a least type is solved by itself. Any other leaves the choice to the outer one."""
        rule = self._context.decider.rule
        has_least = all(
            occurrences(variable.name, call.result, rule) <= {Variance.COVARIANT} and variable.name not in bound.free
            for site in call.sites
            for variable, bound in site.unknowns
        )
        return not (has_least or outer.calls_open >= _MAX_CALLS_SOLVED_TOGETHER or outer.hide_local_variables())

    def _arguments(self, call: Call, problem: Problem) -> Recursion[list[Term]]:
        for site in call.sites:
            problem.add_unknowns(site, call.span)
        for constraint in call.required:
            problem.require(*constraint)
        problem.calls_open += 1
        enclosing, cores = problem.argument, []
        for term, expected, problem.argument in call.arguments:
            typed = yield from self._typer.check(term, expected)
            problem.has_failed |= has_error(typed.type)
            cores.append(typed.term)
        problem.argument = enclosing
        problem.calls_open -= 1
        return cores

    def _expect(self, problem: Problem, constraint: Constraint) -> None:
        """A result that is an unknown may have to be converted after the call, and not constrained."""
        attempt, unknown = self._context.attempt(), problem.constraints.unknown(unfold(constraint.sub))
        postponed, problem.postponed = problem.postponed, []
        lowers = [
            *problem.constraints.lowers.get(unknown or "", ()),
            *[each.sub for each in postponed if unfold(each.sup) == constraint.sub],
        ]
        self._typer.fit(problem, constraint)
        problem.postponed = postponed
        self.convert_postponed(problem)
        if problem.has_failed and unknown and any(map(self._typer.may_convert, lowers)):
            attempt.undo()

    def convert_postponed(self, problem: Problem) -> None:
        """Those with a bound to go by are first, as they may give the others one."""
        postponed, problem.postponed = problem.postponed, []
        for constraint in sorted(postponed, key=lambda each: not problem.targets(each.sup)):
            self._typer.fit(problem, constraint)

    def _failed(self, term: Term) -> Typed:
        return Typed(term, self._context.complain.already_reported())


def instantiation(context: Context, type_: Type, most: int = sys.maxsize) -> tuple[Unknowns, Type]:
    """An unknown for each of the leading quantifiers, and the type under them."""
    unknowns, pending, unfoldings = Unknowns(), dict[str, Type](), 0
    while len(unknowns) < most:
        if not isinstance(type_, Forall):
            type_, pending, unfoldings = substitute(type_, pending), {}, unfoldings + 1
            if unfoldings > _MAX_UNFOLDINGS or not isinstance(exposed := context.expose(type_), Forall):
                break
            type_ = exposed
        if kind_of(type_.bound):  # an argument for an operator variable is always written
            break
        variable = pending[type_.name] = context.decider.fresh_variable(type_.name)
        unknowns.append((variable, substitute(type_.bound, pending)))
        type_ = type_.body
    return unknowns, substitute(type_, pending)


def quantifiers_of(context: Context, type_: Type) -> int:
    return len(instantiation(context, type_)[0])
