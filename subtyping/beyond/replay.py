"""A failing path becomes a counterexample, by following it through the two types."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from subtyping.beyond.hierarchy import Hierarchy
from subtyping.beyond.matching import Goal, Matcher, constructor_of
from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.questions import Questions
from subtyping.rules import COVARIANT, INVARIANT, Edge, Mismatch
from subtyping.syntax.types import Type


def explain(decider: Questions, hierarchy: Hierarchy, goal: Goal, path: Iterable[Edge]) -> Counterexample:
    matcher = Matcher(decider, hierarchy)
    steps, variance = [], COVARIANT if goal.rule else INVARIANT
    for edge in path:
        match = matcher.match(goal)
        premise, part = next(each for each in matcher.descend(goal, match) if each[0].edge == edge)
        change = premise.variance if goal.rule else COVARIANT
        variance = variance.then(change)
        steps.append(Step(*edge, change, variance, constructor_of(goal), _promotions(match.promoted)))
        goal = part
    promoted, outcome = matcher.match(goal)
    assert isinstance(outcome, Mismatch), "the path was found to fail"
    return Counterexample(tuple(steps), goal.sub, goal.sup, variance, *outcome, _promotions(promoted))


def _promotions(chain: Sequence[Type]) -> tuple[Promotion, ...]:
    return tuple(Promotion(low, high) for low, high in pairwise(chain))
