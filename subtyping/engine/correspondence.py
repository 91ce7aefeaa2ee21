"""Phases 2 and 3 of section 4.2: do the bound variables that meet always have corresponding binders?

The paper pushes every fact about the correspondence forwards. Here each pair of bound variables states
what it *requires*, and that travels backwards, and only among the *shared* pairs: those that more than one
path leads to from the closed pairs. Every other pair has one correspondence, which a depth-first walk knows.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from subtyping.engine.pairs import KERNEL, Move, Pairs
from subtyping.engine.states import POLL_INTERVAL, State
from subtyping.errors import LimitReached
from subtyping.rules import Edge


class Requirement(NamedTuple):
    """The binder of `variable` must be paired with that of `candidate`, or of a variable it promotes to."""

    variable: State
    in_sub: bool  # which side of the pair `variable` is on; `candidate` is on the other
    promotes: bool
    candidate: State
    distance: int = 0
    came_by: "tuple[Move, Requirement] | None" = None


class Violation(NamedTuple):
    """Going to `pair`, and from there back along the way that `requirement` came, ends in a mismatch."""

    pair: int
    requirement: Requirement

    def rest_of_path(self) -> Iterator[Edge]:
        step = self.requirement.came_by
        while step:
            yield step[0].edge
            step = step[1].came_by


class _Undo(NamedTuple):
    """On leaving a pair of quantifiers, the walk restores which pair had last opened their variables."""

    side: bool
    variable: State
    opener: int | None


class Correspondence:
    """The dataflow problem of one question.

    With `merge`, two requirements on one variable become one. That is enough for a verdict, but forgets
    the ways they came by, so the search for a shortest path goes without.
    """

    def __init__(self, pairs: Pairs, max_pairs: int, *, merge: bool) -> None:
        self.sent = 0
        self._pairs = pairs
        self._max_pairs = max_pairs
        self._merge = merge
        self._required: dict[int, dict[object, Requirement]] = {}
        self._opened_by: tuple[dict[State, int | None], ...] = ({}, {})  # on the left, and on the right
        self._common_tails: dict[tuple[State, State], State | None] = {}

    def violations(self) -> Iterator[Violation]:
        if self._pairs.dependent:
            shared = self._shared_pairs()
            yield from self._send_backwards(shared)
            yield from self._walk(shared)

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

    def _send_backwards(self, shared: set[int]) -> Iterator[Violation]:
        """Phase 2, breadth first."""
        pairs = self._pairs
        parents: dict[int, list[tuple[int, Move]]] = {}
        for parent in shared:
            for child, move in pairs.edges.get(parent, ()):
                parents.setdefault(child, []).append((parent, move))
        queue: deque[tuple[int, Requirement]] = deque()
        for number in pairs.dependent:
            own = Requirement(pairs.sups[number], False, pairs.modes[number] == KERNEL, pairs.subs[number])
            self._required[number] = {self._key(own): own}
            queue.append((number, own))
        while queue:
            number, requirement = queue.popleft()
            for parent, move in parents.get(number, ()):
                self.sent += 1
                if self.sent > self._max_pairs:
                    raise LimitReached("pairs", self._max_pairs)
                if not self.sent % POLL_INTERVAL:
                    pairs.graph.poll()
                sent = _carried(requirement, move)
                candidate: State | None = sent.candidate
                if opened := pairs.opens.get(parent):
                    own_side, other_side = opened if sent.in_sub else opened[::-1]
                    # Binders later in the chain enclose the candidate's, so they cannot be opened here.
                    if own_side is sent.variable:
                        if other_side is not candidate:
                            yield Violation(parent, sent)
                        continue
                    if other_side is candidate:
                        candidate = self._next_candidate(sent.candidate) if sent.promotes else None
                known = self._required.setdefault(parent, {})
                if candidate and (earlier := known.get(self._key(sent, candidate))):
                    candidate = self._common_tail(earlier.candidate, candidate, sent.promotes)
                    if candidate is earlier.candidate:
                        continue
                if candidate is None:
                    yield Violation(parent, sent)
                    continue
                if candidate is not sent.candidate:
                    sent = sent._replace(candidate=candidate)
                known[self._key(sent)] = sent
                queue.append((parent, sent))

    def _walk(self, shared: set[int]) -> Iterator[Violation]:
        """Phase 3, depth first from each closed pair. `flipped` says whether the subtype is now on the right."""
        pairs = self._pairs
        pending: list[tuple[int, bool] | _Undo] = [
            (root, False) for root in pairs.edges if not (pairs.subs[root].open or pairs.sups[root].open)
        ]
        while pending:
            entry = pending.pop()
            if isinstance(entry, _Undo):
                self._opened_by[entry.side][entry.variable] = entry.opener
                continue
            number, flipped = entry
            if not number % POLL_INTERVAL:
                pairs.graph.poll()
            for side, variable in zip((flipped, not flipped), pairs.opens.get(number, ()), strict=False):
                pending.append(_Undo(side, variable, self._opened_by[side].get(variable)))
                self._opened_by[side][variable] = number
            for child, move in pairs.edges[number]:
                if child in pairs.edges and child not in shared:
                    pending.append((child, flipped != move.swapped))
                    continue
                for requirement in self._required.get(child, {}).values():
                    if not self._is_met(requirement, flipped != move.swapped):
                        yield Violation(number, _carried(requirement, move))

    def _is_met(self, requirement: Requirement, flipped: bool) -> bool:
        """Two variables correspond when the same pair was the last to open each."""
        side = flipped == requirement.in_sub
        opener = self._opened_by[side].get(requirement.variable)
        candidate: State | None = requirement.candidate
        while candidate and self._opened_by[not side].get(candidate) != opener:
            candidate = self._next_candidate(candidate) if requirement.promotes else None
        return candidate is not None

    def _key(self, requirement: Requirement, candidate: State | None = None) -> object:
        return requirement[:3] if self._merge else (requirement[:3], candidate or requirement.candidate)

    def _next_candidate(self, variable: State) -> State | None:
        graph = self._pairs.graph
        bound = graph.resolve(graph.bound_of(variable))
        return bound if bound.is_bound_variable and bound is not variable else None

    def _common_tail(self, first: State, second: State, promotes: bool) -> State | None:
        """Where two promotion chains join: a binder on both is one from there on."""
        if first is second or not promotes:
            return first if first is second else None
        if (first, second) not in self._common_tails:
            promotions = self._pairs.graph.promotions
            chain = set(promotions(first))
            joint = next((state for state in promotions(second) if state in chain), None)
            self._common_tails[first, second] = joint if joint and joint.is_bound_variable else None
        return self._common_tails[first, second]


def _carried(requirement: Requirement, move: Move) -> Requirement:
    """A requirement as it reads from the pair that `move` comes from."""
    variable, in_sub, promotes, candidate, distance, _ = requirement
    return Requirement(variable, in_sub != move.swapped, promotes, candidate, distance + 1, (move, requirement))


def shortest_failure(pairs: Pairs, max_pairs: int) -> list[Edge] | None:
    """A shortest path to a mismatch, if there is one."""
    depths = [0]
    for parent in pairs.parents[1:]:
        depths.append(depths[parent] + 1)
    violations = Correspondence(pairs, max_pairs, merge=False).violations()
    nearest = min(violations, key=lambda found: depths[found.pair] + found.requirement.distance, default=None)
    if nearest and (
        pairs.failed is None or depths[nearest.pair] + nearest.requirement.distance <= depths[pairs.failed]
    ):
        return [*pairs.path_to(nearest.pair), *nearest.rest_of_path()]
    return None if pairs.failed is None else pairs.path_to(pairs.failed)
