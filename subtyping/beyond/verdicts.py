"""A question is put to the search in each way that could settle it, and the searches take turns on one budget.

Operators that grow are searched at each level of generality. The full rule admits all that the other two do, and
their bounds do not grow.
"""

from collections.abc import Callable, Iterator

from subtyping.beyond.matching import Goal, Matcher
from subtyping.beyond.parameters import Generality
from subtyping.beyond.refutation import Refutation
from subtyping.beyond.search import Search
from subtyping.errors import LimitReached
from subtyping.rules import Rule

_TURNS = 100


def refute(
    goal: Goal, matcher: Matcher, known: Callable[[Goal], bool | None], max_pairs: int, most: int = max(Generality)
) -> Refutation | None:
    """None if the goal holds. Raises `Unknown`, or another limit, if no search can tell."""
    budget, limits = matcher.budget, list[LimitReached]()
    begun: dict[tuple[Rule | None, Generality], tuple[Search, Iterator[None]]] = {}
    spent = {(goal.rule, Generality.TYPES): 0}  # by those that are still running
    while spent:
        rule, level = way = min(spent, key=spent.__getitem__)
        if way not in begun:
            search = Search(goal._replace(rule=rule), matcher, known, max_pairs, level)
            begun[way] = search, search.steps()
        (search, steps), before = begun[way], budget.spending.spent
        try:
            if any(budget.spending.spent - before > budget.steps // _TURNS for _ in steps):
                spent[way] += budget.spending.spent - before
            elif not search.refutation or (rule is goal.rule and search.refutation.is_certain):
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
