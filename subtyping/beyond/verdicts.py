"""A question is put to the search in each way that could settle it, and the searches take turns on one budget.

Operators that grow are searched at each level of generality. The full rule admits all that the other two do, and
their bounds do not grow.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Goal
from subtyping.beyond.parameters import Generality
from subtyping.beyond.refutation import Refutation
from subtyping.beyond.search import BoundsMatter, Search
from subtyping.errors import LimitReached
from subtyping.rules import Rule

_TURNS = 100


class Asker(NamedTuple):
    """`known` gives the verdict on a closed goal, or None; `learn` is told those that a search has settled."""

    known: Callable[[Goal], bool | None]
    learn: Callable[[Iterator[tuple[Goal, bool]]], object]
    max_pairs: int


def refute(goal: Goal, matcher: Matcher, asker: Asker, most: int = max(Generality)) -> Refutation | None:
    """None if the goal holds. Raises `Unknown`, or another limit, if no search can tell."""
    try:
        return _in_turns(goal, matcher, asker, most, equality_has_bounds=False)  # as bounds may grow for ever
    except BoundsMatter:
        return _in_turns(goal, matcher, asker, most, equality_has_bounds=True)


def _in_turns(goal: Goal, matcher: Matcher, asker: Asker, most: int, equality_has_bounds: bool) -> Refutation | None:
    budget, limits = matcher.budget, list[LimitReached]()
    begun: dict[tuple[Rule | None, Generality], tuple[Search, Iterator[None]]] = {}
    spent = {(goal.rule, Generality.TYPES): 0}  # by those that are still running
    while spent:
        rule, level = way = min(spent, key=spent.__getitem__)
        if way not in begun:
            search = Search(goal._replace(rule=rule), matcher, asker.known, asker.max_pairs, level, equality_has_bounds)
            begun[way] = search, search.steps()
        (search, steps), before = begun[way], budget.spending.spent
        try:
            if any(budget.spending.spent - before > budget.steps // _TURNS for _ in steps):
                spent[way] += budget.spending.spent - before
            elif not search.refutation or (rule is goal.rule and search.refutation.is_certain):
                asker.learn(search.settled())
                return search.refutation
            else:
                del spent[way]
        except LimitReached as limit:
            limits.append(limit)
            del spent[way]
        others = [(rule, each) for each in Generality if each <= most and search.has_growing_operators]
        others += [(Rule.KERNEL, level), (Rule.TOP, level)] * (rule is Rule.FULL)
        spent |= {other: 0 for other in others if other not in begun}
    raise limits[0]
