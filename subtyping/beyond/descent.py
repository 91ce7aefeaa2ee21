"""The search's own steps, depth first. Most of a host's questions need only a few, and no graph is set up for those.

It gives up at a binder, at an operator, and where it has gone far. What it has settled by then is kept.
"""

from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Choice, Goal, Match, Need, Outcome
from subtyping.errors import Unknown
from subtyping.rules import Mismatch
from subtyping.syntax.types import Application, Binder

_DEPTH = 40
_STEPS = 400
_STEPS_FOR_A_PREMISE = 4  # of the question itself, which may be about a wide union


class _TooFar(Exception):
    pass


class Descent:
    def __init__(self, matcher: Matcher) -> None:
        self.verdicts: dict[Goal, bool] = {}
        self._matcher = matcher

    def verdict(self, goal: Goal) -> bool | None:
        self._assumed: dict[Goal, None] = {}  # in hand, or proved from one that is
        self._steps, self._circles = _STEPS, 0
        self._matcher.budget.renew()
        try:
            verdict = self._holds(goal, 0)
        except (_TooFar, Unknown, RecursionError):
            return None
        if self._assumed:
            self.verdicts.update(dict.fromkeys(self._assumed, True))
        return verdict

    def _holds(self, goal: Goal, depth: int) -> bool:
        found, assumed = self._matcher.match(goal), self._assumed
        if type(found) is Match and (type(found.outcome) is Mismatch or not found.outcome):
            return not found.outcome
        if goal in assumed:
            self._circles += 1
            return True
        if not depth and type(found) is Match:
            self._steps += _STEPS_FOR_A_PREMISE * len(found.outcome)
        before, circles = len(assumed), self._circles
        assumed[goal] = None
        verdict = self._follow(goal, found, depth + 1)
        if not verdict or circles == self._circles:
            while len(assumed) > before:  # what was proved from an assumption is void once that fails
                assumed.popitem()
            self.verdicts[goal] = verdict
        return verdict

    def _follow(self, goal: Goal, found: Outcome, depth: int) -> bool:
        self._steps -= 1
        if depth > _DEPTH or self._steps < 0 or isinstance(found, Need):
            raise _TooFar
        if not isinstance(found, Match):
            is_choice = isinstance(found, Choice)
            for part, outcome in found.alternatives if isinstance(found, Choice) else found.parts:
                if self._follow(part, outcome, depth + 1) == is_choice:
                    return is_choice
            return not is_choice
        if type(found.outcome) is Mismatch:
            return False
        if isinstance(found.sup, (Binder, Application)):
            raise _TooFar
        for _, part in self._matcher.descend(found, goal.rule):
            if part.sub is not part.sup:
                verdict = self.verdicts.get(part)
                if not (self._holds(part, depth) if verdict is None else verdict):
                    return False
        return True
