"""Arguments that have no type of their own: each `lambda` with no annotation is checked after the others."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from checker.core.error_type import has_error
from checker.inference.problem import Constraint, Problem, Waiting
from checker.inference.wording import Place, too_many_tries
from checker.syntax import terms as t
from checker.syntax.terms import Term
from subtyping import TOP, Fun, Type, Var, Variance, unfold
from subtyping.internals import Recursion, occurrences, stem

if TYPE_CHECKING:
    from checker.inference.typer import InferringTyper

# A body is checked again for each try. So that tries inside tries do not multiply, a `lambda` that is met again
# starts from what it needed before, and has only so many more tries in all.
_TRIES = 3
_RETRIES_IN_ALL = 6
_MAX_NESTED_TRIES = 64
_NODES_TO_SEARCH = 200


def must_wait(term: Term, expected: Type, problem: Problem) -> bool:
    wanted = unfold(expected)
    if isinstance(term, t.Lambda) and isinstance(wanted, Fun):
        return term.annotation is None and problem.constraints.has_unknowns(wanted.argument)
    if isinstance(term, t.Fix):
        return isinstance(term.function, t.Lambda) and term.function.annotation is None
    return problem.constraints.unknown(wanted) is not None and any(
        isinstance(part, t.Lambda) and part.annotation is None for part in literal_parts(term)
    )


def literal_parts(term: Term) -> Iterator[Term]:
    """The term, and the nearest of those that its constructors hold."""
    pending = [term]
    for part in islice(pending, _NODES_TO_SEARCH):
        yield part
        match part:
            case t.Lambda(body=inner) | t.TypeLambda(body=inner) | t.Tag(value=inner) | t.MakeCell(inner):
                pending.append(inner)
            case t.MakeRecord(fields):
                pending += [field.value for field in fields]


class Lambdas:
    def __init__(self, typer: "InferringTyper") -> None:
        self._typer = typer
        self._context = typer.context
        self.begin_command()

    def begin_command(self) -> None:
        self._depth = 0
        self._retries = Counter[int]()  # by the `id` of the term
        self._widened: dict[int, Type] = {}

    def check_waiting(self, problem: Problem, start: int = 0) -> Recursion[None]:
        """From left to right, except that a parameter of which nothing is known yet lets the others go first."""
        waiting = problem.waiting[start:]
        del problem.waiting[start:]
        while waiting:
            ready = (
                index
                for is_unknown in (_lacks_a_bound, self._unheard_of)
                for index, each in enumerate(waiting)
                if not is_unknown(problem, each)
            )
            yield self._check(
                problem, waiting.pop(next(ready, 0) if len(waiting) > 1 and not problem.has_failed else 0)
            )

    def _check(self, problem: Problem, waiting: Waiting) -> Recursion[None]:
        """The parameter gets the least type so far. If the body's result needs a larger one, that is tried."""
        parameter, rule = _parameter(waiting), self._context.decider.rule
        # A guess about an unknown that the caller is still to supply would only fail later.
        is_open_ended = any(
            occurrences(name, problem.result, rule) - {Variance.COVARIANT}
            for name in self._unheard_of(problem, waiting)
        )
        guess = None if is_open_ended else self._first_guess(problem, waiting)
        key = id(waiting.term)
        self._depth += 1
        for tries_left in reversed(range(_TRIES)):
            attempt, known, had_failed = self._context.attempt(), len(problem.given), problem.has_failed
            yield from self._check_at(problem, waiting, guess)
            if not (tries_left and problem.has_failed) or had_failed or guess is None:
                break
            wider = problem.guess_again(parameter, known)
            if wider is None or self._context.decider.is_equal(wider, guess):
                break
            attempt.undo()
            if self._depth > _MAX_NESTED_TRIES or self._retries[key] >= _RETRIES_IN_ALL:
                too_many_tries(self._context.complain, waiting.term)
                problem.has_failed = True
                break
            guess = self._widened[key] = wider
            self._retries[key] += 1
        self._depth -= 1

    def _first_guess(self, problem: Problem, waiting: Waiting) -> Type | None:
        parameter, before, types = _parameter(waiting), self._widened.get(id(waiting.term)), self._context.scope.types
        if before and all(types.get(stem(name)) == Var(name) for name in before.free):
            supposed = Constraint(before, parameter, Place("parameter", "", waiting.term.span))
            if guess := problem.guess(parameter, [supposed]):
                return guess
        return problem.guess(parameter)

    def _check_at(self, problem: Problem, waiting: Waiting, guess: Type | None) -> Recursion[None]:
        term, expected, typer, start = waiting.term, waiting.expected, self._typer, len(problem.waiting)
        problem.argument = waiting.argument
        with self._context.scope:
            self._context.scope.bind_again(waiting.bindings)
            if problem.has_failed:
                typed = yield from typer.check(term, self._context.complain.already_reported())
            elif guess is None:
                typed = typer.subsume((yield from typer.infer(term)), expected, term.span)
            elif isinstance(term, t.Lambda) and isinstance(function := unfold(expected), Fun):
                problem.require(function.argument, guess, place := Place("parameter", term.name, term.span))
                problem.last_steps.append(
                    lambda solved: typer.context.require(
                        solved(function.argument), guess, place.span, typer.complain.unexpected_type
                    )
                )
                typed = yield from typer.check(term, Fun(guess, function.result))
            else:
                assert isinstance(guess, Fun)
                typed = yield from typer.check(term, guess.argument)
                typed = typer.subsume(typed, expected, term.span)
        waiting.hole.term = typed.term
        problem.has_failed |= has_error(typed.type)
        typer.calls.convert_postponed(problem)
        yield from self.check_waiting(problem, start)

    def _unheard_of(self, problem: Problem, waiting: Waiting) -> list[str]:
        """The unknowns of the parameter that no constraint mentions."""
        names = [name for name in _parameter(waiting).free if problem.constraints.unknown(Var(name))]
        return [
            name for name in names if not any(name in sub.free or name in sup.free for sub, sup, _ in problem.given)
        ]


def _lacks_a_bound(problem: Problem, waiting: Waiting) -> bool:
    """Whether the parameter depends on an unknown that is so far related only to other unknowns."""
    constraints = problem.constraints
    names = [name for name in _parameter(waiting).free if name in constraints.lowers]
    seen = set(names)
    for name in names:
        bounds = constraints.bounds_of(name, lower=True) or constraints.bounds_of(name, lower=False)
        if not bounds:
            return True
        more = {other for bound in bounds for other in bound.free if other in constraints.lowers} - seen
        names += more
        seen |= more
    return False


def _parameter(waiting: Waiting) -> Type:
    """What must be guessed: a lambda's parameter, or else the whole type, which is wanted large."""
    function = unfold(waiting.expected)
    is_lambda = isinstance(waiting.term, t.Lambda) and isinstance(function, Fun)
    return function.argument if is_lambda and isinstance(function, Fun) else Fun(waiting.expected, TOP)
