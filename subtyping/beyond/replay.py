"""A refutation becomes a counterexample, by following it through the two types."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice, pairwise

from subtyping.beyond.matching import Choice, Goal, Match, Matcher
from subtyping.beyond.parameters import Generality
from subtyping.beyond.verdicts import refute
from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.errors import LimitReached
from subtyping.rules import COVARIANT, INVARIANT, Mismatch
from subtyping.syntax.types import Type


def explain(
    goal: Goal, matcher: Matcher, known: Callable[[Goal], bool | None], max_pairs: int
) -> Counterexample | None:
    """Where a refutation goes through an operator, the rest is searched for again, at less generality."""
    # Only the search knows the way to a mismatch, so it is not told of those that are known.
    search = partial(refute, matcher=matcher, known=lambda each: known(each) or None, max_pairs=max_pairs)
    if not (refutation := search(goal, most=(most := int(max(Generality))))):
        return None
    if refutation.path.length > max_pairs:
        raise LimitReached("steps in a counterexample", max_pairs)
    matcher.budget.renew()
    steps, variance = [], COVARIANT if goal.rule else INVARIANT
    match, edges = matcher.match(goal), iter(refutation.path.edges())
    # The mismatch may come before the path ends: a parameter hides the kind of a bound from equality.
    while not (isinstance(match, Match) and isinstance(match.outcome, Mismatch)):
        if edge := next(edges, None):
            assert isinstance(match, Match)
            premise, part = next(each for each in matcher.descend(match, goal.rule) if each[0].edge == edge)
            change = premise.variance if goal.rule else COVARIANT
            variance = variance.then(change)
            steps.append(Step(*edge, change, variance, match.constructor, _promotions(match.promoted)))
            goal, match = part, matcher.match(part)
            continue
        if refutation.path.is_whole:
            assert isinstance(match, Choice), "the path was found to fail"
            index, refutation = max(enumerate(refutation.alternatives), key=lambda each: each[1].path.length)
            match = next(islice(match.alternatives, index, None))
        else:
            refutation = search(goal, most=(most := most - 1))
            assert refutation, "the goal was found to fail"
        edges = iter(refutation.path.edges())
    return Counterexample(tuple(steps), *goal[:2], variance, *match.outcome, _promotions(match.promoted))


def _promotions(chain: Sequence[Type]) -> tuple[Promotion, ...]:
    return tuple(Promotion(low, high) for low, high in pairwise(chain))
