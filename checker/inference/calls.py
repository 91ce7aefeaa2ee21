"""A whole call, `f a b c`, taken at once with its expected type."""

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from checker.core.context import Context, Typed, demands_nothing
from checker.core.error_type import has_error
from checker.inference.lambdas import Lambdas
from checker.inference.problem import Constraint, Problem, Solved
from checker.inference.wording import Place
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import Forall, Fun, Type, Var, Variance, substitute, unfold
from subtyping.internals import Recursion, kind_of, occurrences

if TYPE_CHECKING:
    from checker.inference.typer import InferringTyper

_MAX_UNFOLDINGS = 100  # `Rec R. All X. R` has quantifiers without end
_MAX_CALLS_SOLVED_TOGETHER = 16  # the closure is quadratic in a chain of unknowns

Unknowns = list[tuple[Var, Type]]  # each with its bound


class Argument(NamedTuple):
    term: Term
    expected: Type
    description: str


class Call(NamedTuple):
    """`build` makes the core term, given the solution and the core terms of the arguments."""

    unknowns: Unknowns
    arguments: Sequence[Argument]
    result: Type
    span: Span
    build: Callable[[Solved, Sequence[Term]], Typed]


class Calls:
    def __init__(self, typer: "InferringTyper") -> None:
        self.lambdas = Lambdas(typer)
        self._typer = typer
        self._context = typer.context

    def call(self, term: Term, expected: Type | None) -> Recursion[Typed]:
        applications: list[t.Apply] = []  # the next is last
        while isinstance(term, t.Apply):
            applications.append(term)
            term = term.function
        function = yield from self._typer.infer(term)
        count = len(applications)
        while applications:
            left = len(applications)
            is_polymorphic = isinstance(self._context.expose(function.type), Forall)
            if is_polymorphic and has_error(function.type):
                function = self._failed(function.term)
            elif is_polymorphic and not self._lacks_an_operator(function.type):
                call = self._take(function, applications, count, _name_of(term))
                function = yield from self.solve(call, None if applications else expected)
            if len(applications) == left:
                function = yield from self._typer.apply(function, applications.pop())
        return function

    def _lacks_an_operator(self, type_: Type) -> bool:
        """Whether one of the leading quantifiers binds an operator."""
        while isinstance(type_, Forall) and not kind_of(type_.bound):
            type_ = type_.body
        return isinstance(type_, Forall)

    def _take(self, function: Typed, applications: list[t.Apply], count: int, name: str) -> Call:
        """As many applications as the type shows parameters for."""
        unknowns, arguments, type_, span = Unknowns(), list[Argument](), function.type, applications[0].span
        steps: list[tuple[Unknowns, Span, t.Apply | None]] = []
        while applications:
            new, type_ = instantiation(self._context, type_)
            unknowns += new
            after = applications[-1].function.span
            if not isinstance(arrow := self._context.expose(type_), Fun):
                steps.append((new, after, None))
                break
            steps.append((new, after, application := applications.pop()))
            arguments.append(
                Argument(application.argument, arrow.argument, f"argument {count - len(applications)}{name}")
            )
            type_ = arrow.result

        def build(solved: Solved, cores: Sequence[Term]) -> Typed:
            typed = function
            for (new, after, application), core in zip(steps, [*cores, None], strict=False):
                typed = self._instantiate(typed, new, solved, span, after)
                if application and core and isinstance(arrow := self._context.expose(typed.type), Fun):
                    typed = Typed(t.Apply(typed.term, core, span=application.span), arrow.result)
            return typed

        return Call(unknowns, arguments, type_, span, build)

    def instance(self, typed: Typed, count: int, expected: Type, span: Span) -> Typed | None:
        """A polymorphic term, instantiated so as to fit `expected`. None if no instance has the right shape."""
        unknowns, body = instantiation(self._context, typed.type, count)
        problem, attempt = Problem(self._context, body, span), self._context.attempt()
        problem.add_unknowns(unknowns, span)
        self._typer.fit(problem, Constraint(body, expected, Place("result", "", span)))
        if problem.failure and problem.failure.unknown is None:
            attempt.undo()
            return None
        solved = problem.solve()
        return self._instantiate(typed, unknowns, solved, span, span) if solved else self._failed(typed.term)

    def _instantiate(self, typed: Typed, unknowns: Unknowns, solved: Solved, span: Span, after: Span) -> Typed:
        arguments = [solved(variable) for variable, _ in unknowns]
        self._typer.inferred(after, arguments)
        return self._typer.quantifiers.instantiate(
            typed, [(a, t.TypeApply(typed.term, a, span=span)) for a in arguments]
        )

    def solve(self, call: Call, expected: Type | None) -> Recursion[Typed]:
        typer = self._typer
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
        if not (solved := problem.solve()):
            return self._failed(t.Error())
        for step in problem.last_steps:
            step(solved)
        return call.build(solved, cores)

    def _joins(self, call: Call, outer: Problem) -> bool:
        """A call whose result has a least type is solved by itself. Any other leaves the choice to the outer one."""
        rule = self._context.decider.rule
        has_least = all(
            occurrences(variable.name, call.result, rule) <= {Variance.COVARIANT} and variable.name not in bound.free
            for variable, bound in call.unknowns
        )
        return not (has_least or outer.calls_open >= _MAX_CALLS_SOLVED_TOGETHER or outer.hide_local_variables())

    def _arguments(self, call: Call, problem: Problem) -> Recursion[list[Term]]:
        problem.add_unknowns(call.unknowns, call.span)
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


def _name_of(function: Term) -> str:
    while isinstance(function, t.TypeApply):
        function = function.function
    name = getattr(function, "label", None) or (function.name if isinstance(function, t.Variable) else None)
    return f" of `{name}`" if name else ""
