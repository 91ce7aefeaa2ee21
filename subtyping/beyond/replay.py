"""A refutation becomes a counterexample, by following it through the two types."""

from collections.abc import Hashable, Sequence
from itertools import islice, pairwise

from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Choice, Goal, Match, Outcome, Split
from subtyping.beyond.parameters import Generality
from subtyping.beyond.refutation import Refutation
from subtyping.beyond.verdicts import Asker, refute
from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.errors import Meter
from subtyping.rules import COVARIANT, INVARIANT, Edge, Mismatch
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Application, Combination, Type, Variance
from subtyping.trampoline import Recursion, run


def explain(goal: Goal, matcher: Matcher, asker: Asker) -> Counterexample | None:
    # Only the search knows the way to a mismatch, so it is not told of those that are known.
    known = asker.known
    asker = asker._replace(known=lambda each: known(each) or None)
    if not (refutation := refute(goal, matcher, asker)):
        return None
    matcher.budget.renew()
    replay = _Replay(matcher, asker)
    return run(replay.follow(goal, matcher.match(goal), refutation, COVARIANT if goal.rule else INVARIANT))


class _Replay:
    def __init__(self, matcher: Matcher, asker: Asker) -> None:
        self._matcher, self._asker = matcher, asker
        self._steps = Meter("steps in a counterexample", asker.max_pairs)
        self._choices: dict[Hashable, tuple[tuple[Counterexample, ...], object]] = {}  # many ways may lead to one

    def follow(
        self, goal: Goal, found: Outcome, refutation: Refutation, variance: Variance
    ) -> Recursion[Counterexample]:
        """Where it goes through an operator, the rest is searched for again, at less generality."""
        steps, most, edges = list[Step](), int(max(Generality)), self._edges(refutation)
        # The mismatch may come before the path ends: a parameter hides the kind of a bound from equality.
        while not (isinstance(found, Match) and isinstance(found.outcome, Mismatch)):
            if edges:
                step, goal, found = self._step(edges.pop(), goal, found, variance)
                steps.append(step)
                variance = step.variance
                continue
            if not refutation.path.is_whole:
                rest = refute(goal, self._matcher, self._asker, most := most - 1)
                assert rest, "the goal was found to fail"
                refutation = rest
            elif index := self._only_way(goal, found, refutation):
                assert isinstance(found, Choice)
                refutation, (_, found) = (
                    refutation.alternatives[index - 1],
                    next(islice(found.alternatives, index - 1, None)),
                )
            else:
                alternatives = yield from self._alternatives(goal, found, refutation, variance)
                return Counterexample(tuple(steps), *goal[:2], variance, "alternatives", alternatives=alternatives)
            edges = self._edges(refutation)
        return Counterexample(tuple(steps), *goal[:2], variance, *found.outcome, _promotions(found.promoted))

    def _edges(self, refutation: Refutation) -> list[Edge]:
        self._steps.spend(1 + refutation.path.length)
        return refutation.path.edges()[::-1]

    def _step(self, edge: Edge, goal: Goal, found: Outcome, variance: Variance) -> tuple[Step, Goal, Outcome]:
        assert isinstance(found, Match | Split), "the path goes on"
        if isinstance(found, Split):
            change, (part, outcome) = COVARIANT, next(islice(found.parts, int(edge.label) - 1, None))
        else:
            premise, part = next(each for each in self._matcher.descend(found, goal.rule) if each[0].edge == edge)
            change, outcome = premise.variance if goal.rule or part.rule else COVARIANT, self._matcher.match(part)
        variance = variance.then(change) if goal.rule or not part.rule else change
        return Step(*edge, change, variance, found.constructor, _promotions(found.promoted)), part, outcome

    def _only_way(self, goal: Goal, found: Outcome, refutation: Refutation) -> int:
        """From 1, the alternative that stands for all: the only one, or the furthest of an operator variable's."""
        lengths = [each.path.length for each in refutation.alternatives]
        is_of_operators = isinstance(unfold(goal.sup), Application) and not any(
            isinstance(unfold(each), Combination) for each in found.promoted
        )
        return 1 + lengths.index(max(lengths)) if is_of_operators or len(lengths) == 1 else 0

    def _alternatives(
        self, goal: Goal, found: Outcome, refutation: Refutation, variance: Variance
    ) -> Recursion[tuple[Counterexample, ...]]:
        assert isinstance(found, Choice), "the path was found to fail"
        if (key := (id(refutation.alternatives), goal, variance)) not in self._choices:
            each = []
            for (part, outcome), why in zip(found.alternatives, refutation.alternatives, strict=False):
                each.append((yield self.follow(part, outcome, why, variance)))
            self._choices[key] = tuple(each), refutation
        return self._choices[key][0]


def _promotions(chain: Sequence[Type]) -> tuple[Promotion, ...]:
    return tuple(Promotion(low, high) for low, high in pairwise(chain))
