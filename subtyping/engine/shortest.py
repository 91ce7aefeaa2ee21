"""A shortest path to a mismatch. Phase 2 says only which entries are unsound, so this searches forwards from those."""

import heapq
from collections.abc import Iterable
from itertools import count
from math import inf
from typing import NamedTuple

from subtyping.engine.correspondence import Correspondence, Place
from subtyping.engine.pairs import KERNEL, Pairs
from subtyping.engine.states import POLL_INTERVAL, State
from subtyping.errors import LimitReached
from subtyping.rules import Edge


class _Visit(NamedTuple):
    """A pair that an entry leads to. Visits are taken by the length of the path from the question, then in order."""

    length: int
    order: int
    pair: int
    in_sub: bool  # the side that the entry's variable is on
    partner: State | None  # None once its binder has been opened again
    came_by: "tuple[_Visit, Edge] | None"


def shortest_failure(pairs: Pairs, max_pairs: int) -> list[Edge] | None:
    """A shortest path to a mismatch, if there is one."""
    distances = [0]
    for parent in pairs.parents[1:]:
        distances.append(distances[parent] + 1)
    unsound: dict[State, set[Place]] = {}
    for entry in Correspondence(pairs, max_pairs).violations():
        unsound.setdefault(pairs.opened_at(*entry)[0], set()).add(entry)
    uses: dict[State, set[int]] = {}  # nearest first, as pairs are numbered breadth first
    for use in pairs.dependent:
        uses.setdefault(pairs.sups[use], set()).add(use)

    # In a tie the variables are blamed: unequal bounds explain a mismatch in what was promoted to them.
    best, to_beat = None, inf if pairs.failed is None else distances[pairs.failed] + 1
    for variable, its_uses in uses.items():
        if distances[min(its_uses)] >= to_beat:
            break
        starts = [(distances[number], (number, in_sub)) for number, in_sub in unsound.get(variable, ())]
        if found := _nearest_misuse(pairs, variable, its_uses, starts, to_beat, max_pairs):
            best, to_beat = found, found.length
    if best is None:
        return None if pairs.failed is None else pairs.path_to(pairs.failed)
    backwards = []
    while best.came_by:
        best, edge = best.came_by
        backwards.append(edge)
    return pairs.path_to(best.pair) + backwards[::-1]


def _nearest_misuse(
    pairs: Pairs, variable: State, uses: set[int], entries: Iterable[tuple[int, Place]], to_beat: float, max_pairs: int
) -> _Visit | None:
    """The nearest use of `variable` that does not meet its partner. Each entry comes with its own distance."""
    order = count()
    queue = [_Visit(length, next(order), *entry, pairs.opened_at(*entry)[1], None) for length, entry in sorted(entries)]
    seen = set()
    while queue and queue[0].length < to_beat:
        length, _, number, in_sub, partner, came_by = visit = heapq.heappop(queue)
        if number in uses and not in_sub:
            sub = pairs.subs[number]
            if partner not in (pairs.graph.promotions(sub) if pairs.modes[number] == KERNEL else [sub]):
                return visit
        if came_by and number in pairs.opens:
            own, other = pairs.opened_at(number, in_sub)
            if own.depth <= variable.depth:  # the variable is opened again, or its scope has been left
                continue
            if other is partner:
                partner = None
        for child, move in pairs.edges.get(number, ()):
            if (reached := (child, in_sub != move.swapped, partner)) not in seen:
                seen.add(reached)
                if len(seen) > max_pairs:
                    raise LimitReached("pairs", max_pairs)
                if not len(seen) % POLL_INTERVAL:
                    pairs.graph.poll()
                heapq.heappush(queue, _Visit(length + 1, next(order), *reached, (visit, move.edge)))
    return None
