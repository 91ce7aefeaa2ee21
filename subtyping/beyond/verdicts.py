"""A question is put to the search in each way that could settle it, and the searches take turns on one budget.

A parameter for an operator ends some searches, but hides from others that the operator has stopped growing. And the
full rule admits all that the other two do, whose bounds do not grow.
"""

from collections.abc import Callable, Iterator

from subtyping.beyond.matching import Goal, Matcher
from subtyping.beyond.refutation import Refutation
from subtyping.beyond.search import Search
from subtyping.errors import LimitReached
from subtyping.rules import Rule

_TURNS = 100


def refute(
    goal: Goal, matcher: Matcher, known: Callable[[Goal], bool | None], max_pairs: int, *, operators_too: bool = True
) -> Refutation | None:
    """None if the goal holds. Raises `Unknown`, or another limit, if no search can tell."""
    budget, limits = matcher.budget, list[LimitReached]()
    begun: dict[tuple[Rule | None, bool], tuple[Search, Iterator[None]]] = {}
    spent = {(goal.rule, False): 0}  # by those that are still running
    while spent:
        rule, has_parameters = way = min(spent, key=spent.__getitem__)
        if way not in begun:
            search = Search(goal._replace(rule=rule), matcher, known, max_pairs, has_parameters)
            begun[way] = search, search.steps()
        (search, steps), before = begun[way], budget.spent
        try:
            if any(budget.spent - before > budget.steps // _TURNS for _ in steps):
                spent[way] += budget.spent - before
            elif not search.refutation or (rule is goal.rule and search.refutation.is_certain):
                return search.refutation
            else:
                del spent[way]
        except LimitReached as limit:
            limits.append(limit)
            del spent[way]
        others = [(rule, True)] * (operators_too and search.has_growing_operators)
        others += [(Rule.KERNEL, False), (Rule.TOP, False)] * (rule is Rule.FULL)
        spent |= {other: 0 for other in others if other not in begun}
    raise limits[0]
