"""A refutation becomes a counterexample, by following it through the two types."""

from collections.abc import Callable, Sequence
from itertools import islice, pairwise

from subtyping.beyond.matching import Choice, Goal, Match, Matcher
from subtyping.beyond.refutation import Refutation
from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.rules import COVARIANT, INVARIANT, Mismatch
from subtyping.syntax.types import Type


def explain(
    goal: Goal, refutation: Refutation, matcher: Matcher, again: Callable[[Goal], Refutation | None]
) -> Counterexample:
    """Where the refutation goes through an operator, the rest is searched for `again`, with the operator in place."""
    steps, variance = [], COVARIANT if goal.rule else INVARIANT
    match = matcher.match(goal)
    while True:
        for edge in refutation.path.edges():
            assert isinstance(match, Match)
            premise, part = next(each for each in matcher.descend(match, goal.rule) if each[0].edge == edge)
            change = premise.variance if goal.rule else COVARIANT
            variance = variance.then(change)
            steps.append(Step(*edge, change, variance, match.constructor, _promotions(match.promoted)))
            goal, match = part, matcher.match(part)
        if not refutation.path.is_whole:
            rest = again(goal)
            assert rest, "the goal was found to fail"
            refutation = rest
        elif isinstance(match, Choice):
            index, refutation = max(enumerate(refutation.alternatives), key=lambda each: each[1].path.length)
            match = next(islice(match.alternatives, index, None))
        else:
            assert isinstance(match, Match) and isinstance(match.outcome, Mismatch), "the path was found to fail"
            return Counterexample(tuple(steps), *goal[:2], variance, *match.outcome, _promotions(match.promoted))


def _promotions(chain: Sequence[Type]) -> tuple[Promotion, ...]:
    return tuple(Promotion(low, high) for low, high in pairwise(chain))
