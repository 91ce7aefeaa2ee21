"""Phases 2 and 3 of section 4.2: do the bound variables that meet always have corresponding binders?

The paper pushes every fact about the correspondence forwards, in O(n⁴). This takes one variable y at a time, in O(n³).
The *uses* of y are the pairs in which it is the supertype. Walking backwards from them, the pairs that open y are its
*entries*, and the pairs passed are its *region*. An entry opens y with a *partner* x on the other side. It is sound if

1. every use that it leads to within the region has a subtype that is x, or promotes to x, and
2. no pair on the way opens, on x's side, a variable as shallow as x: that would be a new x, or outside x's scope.

Regions are walked only among the *shared* pairs: those that more than one path leads to from the closed pairs.
Every other pair has one correspondence, which a depth-first walk knows.
"""

from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple, TypeAlias

from subtyping.engine.chains import number_chains
from subtyping.engine.pairs import KERNEL, Pairs
from subtyping.engine.states import POLL_INTERVAL, State
from subtyping.errors import LimitReached

# A pair, and whether y is on its subtype's side. The state alone does not say, as the two sides share states.
Place: TypeAlias = tuple[int, bool]
Region: TypeAlias = dict[Place, list[Place]]  # each place, with those that have an edge to it


class Demand(NamedTuple):
    """What all the uses that a place leads to ask of y's partner."""

    first: int  # of their subtypes, as `number_chains` counts. To be above these two is to be above all.
    last: int
    least_depth: int  # a subtype that may not promote must be the partner itself, so no deeper than it
    opened_depth: float  # of the shallowest variable that is opened on the partner's side on the way


class _Undo(NamedTuple):
    """On leaving a pair of quantifiers, the walk restores where their variables were last opened."""

    side: bool
    variable: State
    entry: Place | None


class Correspondence:
    """The dataflow problem of one question."""

    def __init__(self, pairs: Pairs, max_pairs: int) -> None:
        self.steps = 0
        self._pairs = pairs
        self._max_pairs = max_pairs
        self._below = number_chains(pairs.graph, [pairs.subs[use] for use in pairs.dependent])
        # For the walk: at a pair, each variable, whether it is on the subtype's side, and what is asked of its partner.
        self._demands = {use: [(pairs.sups[use], False, self._demand_of(use))] for use in pairs.dependent}

    def violations(self) -> Iterator[Place]:
        """The entries that are not sound."""
        shared = self._shared_pairs()
        yield from self._check_regions(shared)
        yield from self._walk(shared)

    def _demand_of(self, use: int) -> Demand:
        sub = self._pairs.subs[use]
        number = self._below[sub].start
        return Demand(number, number, 0 if self._pairs.modes[use] == KERNEL else sub.depth, inf)

    def _meets(self, partner: State, demand: Demand) -> bool:
        below = self._below.get(partner, ())
        first, last, least_depth, opened_depth = demand
        return first in below and last in below and least_depth <= partner.depth < opened_depth

    def _shared_pairs(self) -> set[int]:
        edges = self._pairs.edges
        reached: set[int] = set()
        pending = []
        for children in edges.values():
            for child, _ in children:
                if child in reached:
                    pending.append(child)
                reached.add(child)
        shared: set[int] = set()
        while pending:
            number = pending.pop()
            if number not in shared:
                shared.add(number)
                pending += [child for child, _ in edges.get(number, ())]
        return shared

    def _check_regions(self, shared: set[int]) -> Iterator[Place]:
        """Phase 2. Checks the shared entries, and leaves demands where the walk will come in."""
        pairs = self._pairs
        parents: dict[int, list[tuple[int, bool]]] = {}
        walked_to: set[int] = set()
        for parent, children in pairs.edges.items():
            for child, move in children:
                if parent in shared:
                    parents.setdefault(child, []).append((parent, move.swapped))
                elif child in shared and child in pairs.edges:
                    walked_to.add(child)
        uses: dict[State, list[int]] = {}
        for use in pairs.dependent:
            if use in parents:
                uses.setdefault(pairs.sups[use], []).append(use)

        for variable, its_uses in uses.items():
            region, entries, opened = self._region(variable, its_uses, parents)
            asked = [(self._demand_of(use), (use, False)) for use in its_uses]
            first = _flood(region, sorted((own.first, use) for own, use in asked))
            last = _flood(region, sorted(((own.last, use) for own, use in asked), reverse=True))
            exact = [(own.least_depth, use) for own, use in asked if own.least_depth]
            least_depth = _flood(region, sorted(exact, reverse=True))
            opened_depth = _flood(region, sorted(opened))
            for place in region:
                number, in_sub = place
                if place in entries or number in walked_to:
                    demand = Demand(first[place], last[place], least_depth.get(place, 0), opened_depth.get(place, inf))
                    if place not in entries:
                        self._demands.setdefault(number, []).append((variable, in_sub, demand))
                    elif not self._meets(entries[place], demand):
                        yield place

    def _region(
        self, variable: State, uses: list[int], parents: dict[int, list[tuple[int, bool]]]
    ) -> tuple[Region, dict[Place, State], list[tuple[int, Place]]]:
        """A variable's region; its entries, with their partners; and the depth that each other quantifier opens."""
        region: Region = {}
        entries, opened = {}, []
        pending = [(use, False) for use in uses]
        while pending:
            if (place := pending.pop()) in region:
                continue
            self.steps += 1
            if self.steps > self._max_pairs:
                raise LimitReached("pairs", self._max_pairs)
            if not self.steps % POLL_INTERVAL:
                self._pairs.graph.poll()
            number, in_sub = place
            before = region[place] = []
            if number in self._pairs.opens:
                own, other = self._pairs.opened_at(number, in_sub)
                if own is variable:
                    entries[place] = other
                    continue
                opened.append((other.depth, place))
            for parent, swapped in parents.get(number, ()):
                before.append((parent, in_sub != swapped))
            pending += before
        return region, entries, opened

    def _walk(self, shared: set[int]) -> Iterator[Place]:
        """Phase 3, depth first from each closed pair. `flipped` says whether the subtype is now on the right."""
        pairs = self._pairs
        entries: tuple[dict[State, Place | None], ...] = ({}, {})  # the last of each variable, on the left and right
        pending: list[tuple[int, bool] | _Undo] = [
            (root, False) for root in pairs.edges if not (pairs.subs[root].depth or pairs.sups[root].depth)
        ]
        while pending:
            step = pending.pop()
            if isinstance(step, _Undo):
                entries[step.side][step.variable] = step.entry
                continue
            number, flipped = step
            if not number % POLL_INTERVAL:
                pairs.graph.poll()
            for in_sub in (True, False) if number in pairs.opens else ():
                variable, _ = pairs.opened_at(number, in_sub)
                side = flipped == in_sub
                pending.append(_Undo(side, variable, entries[side].get(variable)))
                entries[side][variable] = number, in_sub
            for child, move in pairs.edges[number]:
                if child in pairs.edges and child not in shared:
                    pending.append((child, flipped != move.swapped))
                    continue
                for variable, in_sub, demand in self._demands.get(child, ()):
                    side = (flipped != move.swapped) == in_sub
                    entry = entries[side][variable]
                    assert entry, "a variable is only reached through its binder"
                    _, partner = pairs.opened_at(*entry)
                    is_current = entries[not side][partner] == (entry[0], not entry[1])
                    if not (is_current and self._meets(partner, demand)):
                        yield entry


def _flood(region: Region, sources: Iterable[tuple[int, Place]]) -> dict[Place, int]:
    """For each place, the value of the earliest source that it leads to. No place is passed twice."""
    values: dict[Place, int] = {}
    for value, source in sources:
        pending = [source]
        while pending:
            if (place := pending.pop()) not in values:
                values[place] = value
                pending += region[place]
    return values
