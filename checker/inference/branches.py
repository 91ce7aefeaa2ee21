"""A polymorphic branch takes its instance from the branches beside it."""

from collections.abc import Sequence
from functools import reduce

from checker.core.context import Context, Typed
from checker.core.error_type import has_error
from checker.inference.calls import Calls, quantifiers_of
from subtyping import BOT, TOP, Type


def instances_beside(calls: Calls, context: Context, branches: Sequence[Typed]) -> list[Typed] | None:
    """Each branch with as few quantifiers as any other has. None if that changes nothing."""
    counts = {i: quantifiers_of(context, b.type) for i, b in enumerate(branches) if context.expose(b.type) != BOT}
    fewest = min(counts.values(), default=0)
    guide = reduce(context.decider.join, [BOT, *[branches[i].type for i in counts if counts[i] == fewest]])
    if context.expose(guide) == TOP:
        return None
    found = {i: _instance(calls, context, branches[i], n - fewest, guide) for i, n in counts.items() if n > fewest}
    settled = [found.get(index) or branch for index, branch in enumerate(branches)]
    is_better = found and all(each and quantifiers_of(context, each.type) == fewest for each in found.values())
    return settled if is_better else None


def _instance(calls: Calls, context: Context, branch: Typed, count: int, guide: Type) -> Typed | None:
    """One below the guide, or else one above it, or else the least."""
    for other, above in (guide, False), (guide, True), (TOP, False):
        attempt = context.attempt()
        typed = calls.instance(branch, count, other, branch.term.span, above=above)
        if typed and not (attempt.reported or has_error(typed.type)):
            return typed
        attempt.undo()
    return None
