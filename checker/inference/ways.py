"""Whether the calls of a chain are solved apart or together.

Each is first solved by itself. If that fails, or gives up with `Top`, they are solved together. An argument that meets
a known type can do more than one that meets an unknown, so neither way accepts all that the other does.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from checker.core.attempt import Attempt
from checker.core.context import ANYTHING, Typed
from checker.core.scope import TermName
from checker.inference.chains import GIVEN_UP, Chain, Chains
from checker.inference.wording import too_many_tries
from checker.syntax import terms as t
from checker.syntax.terms import Term
from subtyping import Type
from subtyping.internals import Recursion

if TYPE_CHECKING:
    from checker.inference.typer import InferringTyper

_Error: TypeAlias = tuple[int, str]  # the `id` of its span, and its message

# A second way checks the arguments again. So that ways inside ways do not multiply, a chain that is met again and
# again keeps its way, and a command may check only so many chains again for each that it has.
_MAX_CHOICES = 2
_MAX_REPEATS, _MAX_REPEATS_FOR_EACH = 500, 10
_NEVER_MENDED = frozenset({"unknown-name", "unknown-type", "duplicate", "limit", "unknown"})


class _Outcome(NamedTuple):
    """Of a chain with no error, which holds again in the same scope. `expected` is None if it was open."""

    innermost: TermName | Type | None
    expected: Type | None
    typed: Typed
    facts: Sequence[object]


class Ways:
    def __init__(self, typer: "InferringTyper") -> None:
        self._typer, self._context, self._follow = typer, typer.context, Chains(typer).follow
        self.begin_command()

    def begin_command(self) -> None:
        self._taken: dict[int, list[bool]] = {}  # by the `id` of the term: whether it was solved together, each time
        self._outcomes: dict[int, _Outcome] = {}
        self._in_either_way: set[_Error] = set()
        self._allowance = _MAX_REPEATS

    def check(self, term: Term, expected: Type | None) -> Recursion[Typed]:
        chain = Chain(term, self._typer)
        if chain.has_a_call_for_receiver or self._taken:  # until there is a choice, nothing needs counting
            taken = self._taken.setdefault(id(term), [])
            self._allowance += -1 if taken else _MAX_REPEATS_FOR_EACH
            if chain.has_a_call_for_receiver:
                return self._unless_known(chain, expected, taken)
            taken[:] = [False]
        return self._follow(chain, expected, together=False)

    def _unless_known(self, chain: Chain, expected: Type | None, taken: list[bool]) -> Recursion[Typed]:
        """`t |> f |> #m` has all that comes before it for an argument, which a second way need not check again."""
        context, key, outer = self._context, id(chain.steps[-1]), self._typer.problem_of(expected)
        innermost, closed = context.scope.innermost(), None if outer else expected
        if (known := self._outcomes.get(key)) and known.innermost is innermost and known.expected == closed:
            context.facts += known.facts
            return known.typed
        errors, facts = len(context.complain.errors_given), len(context.facts)
        left_to_outer = outer and len(outer.last_steps)
        if len(taken) < _MAX_CHOICES:
            together, typed = yield from self._choose(chain, expected)
        else:
            typed = yield from self._follow(chain, expected, together=(together := taken[-1]))
        taken.append(together)
        is_final = not outer or (len(outer.last_steps) == left_to_outer and not self._typer.problem_of(typed.type))
        if is_final and len(context.complain.errors_given) == errors:
            self._outcomes[key] = _Outcome(innermost, closed, typed, context.facts[facts:])
        return typed

    def _choose(self, chain: Chain, expected: Type | None) -> Recursion[tuple[bool, Typed]]:
        attempt, count = self._context.attempt(), self._typer.calls.count
        typed = yield from self._follow(chain, expected, together=False, may_give_up=self._allowance > 0)
        has_given_up, errors = typed is GIVEN_UP, dict[bool, set[_Error]]()
        if not has_given_up:
            errors[False] = self._errors(chain, typed, expected, attempt) if count < self._typer.calls.count else set()
            if not errors[False]:
                return False, typed
        attempt.undo()
        if self._allowance <= 0 and not has_given_up:
            return False, Typed(t.Error(), too_many_tries(self._context.complain, chain.steps[-1]))
        for together in (True, False)[: 1 + has_given_up]:
            typed = yield from self._follow(chain, expected, together=together)
            errors[together] = self._errors(chain, typed, expected, attempt)
            if not errors[together]:
                if has_given_up and expected is None:
                    self._typer.branches.may_settle(chain.steps[-1], typed, is_told=together)
                return together, typed
            attempt.undo()
        self._in_either_way |= errors[True] & errors[False]
        together = has_given_up or len(errors[True]) < len(errors[False])  # an error about known types reads better
        return together, (yield from self._follow(chain, expected, together=together))

    def _errors(self, chain: Chain, typed: Typed, expected: Type | None, attempt: Attempt) -> set[_Error]:
        """Those that other type arguments might mend."""
        probe = self._context.attempt()
        if expected and expected is not ANYTHING:
            self._typer.subsume(typed, expected, chain.steps[-1].span)
        errors = {(id(each.span), each.message) for each in attempt.reported if each.code not in _NEVER_MENDED}
        probe.undo()
        return errors - self._in_either_way
