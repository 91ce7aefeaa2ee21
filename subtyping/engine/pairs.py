"""Phase 1 of section 4.2: find the reachable triples, and check those that need no correspondence.

The paper's triple (q1, −, q2) is kept as (q2, +, q1), so a triple is a *pair* of a subtype and a supertype
with a mode: equality, or subtyping under a rule. Pairs are numbered in the breadth-first order in which
they are found.
"""

from collections.abc import Iterator
from typing import NamedTuple

from subtyping.engine.states import POLL_INTERVAL, Graph, Label, State
from subtyping.errors import LimitReached
from subtyping.rules import CONTRAVARIANT, INVARIANT, Edge, Mismatch, Rule, premises
from subtyping.syntax.types import Application, Bot, Operator, Top

EQUAL, KERNEL, TOP_RULE = range(3)
_RULES = (None, Rule.KERNEL, Rule.TOP)


class Move(NamedTuple):
    """A premise, laid out for the inner loop."""

    in_sub: int
    in_sup: int
    swapped: bool
    mode: int
    edge: Edge


class Answers:
    """What earlier questions settled. Only closed pairs are here: an open one depends on its path."""

    def __init__(self) -> None:
        self.proved: set[int] = set()
        self.refuted: set[int] = set()
        self.beyond: set[int] = set()


class Pairs:
    """The pairs reachable from one question, up to the first that fails outright."""

    def __init__(self, graph: Graph, sub: State, sup: State, mode: int) -> None:
        self.graph = graph
        self.subs, self.sups, self.modes, self.parents = [sub], [sup], [mode], [-1]
        self.closed = {sub.row + sup.column + mode}
        self.failed: int | None = None
        self.is_beyond = False  # the pair at which the search stopped is not one of the paper's types
        # For the later phases. No variable is free in a closed pair, so edges into those are not kept.
        self.edges: dict[int, list[tuple[int, Move]]] = {}
        self.opens: dict[int, tuple[State, State]] = {}
        self.dependent: list[int] = []  # the binder-correspondence-dependent pairs

    def explore(self, proved: set[int], refuted: set[int], max_pairs: int) -> None:
        """The lists of pairs are the queue: they grow while they are read."""
        subs, sups, modes, parents = self.subs, self.sups, self.modes, self.parents
        closed, resolve = self.closed, self.graph.resolve
        numbers: dict[int, int] = {}  # of the open pairs
        pause = min(POLL_INTERVAL, max_pairs)
        for number, (sub, sup, mode) in enumerate(zip(subs, sups, modes, strict=True)):
            moves = sub.label.plans[mode].get(sup.label)
            if moves is None:
                sub, moves = self._match(number, sub, sup, mode)
                if moves is None:
                    self.failed = number
                    return
            if not moves:
                continue
            sub_parts, sup_parts = sub.children, sup.children
            for move in moves:
                in_sub, in_sup, swapped, mode, _ = move
                left = sub_parts[in_sub].target or resolve(sub_parts[in_sub])
                right = sup_parts[in_sup].target or resolve(sup_parts[in_sup])
                if swapped:
                    left, right = right, left
                key = left.row + right.column + mode
                if left.depth or right.depth:
                    child = numbers.setdefault(key, len(subs))
                    self._add_edge(number, child, move, sub, sup)
                    if child < len(subs):
                        continue
                elif left is right or key in closed or key in proved:
                    continue
                elif key in refuted:
                    self.failed = number
                    return
                else:
                    closed.add(key)
                if len(subs) >= pause:
                    if pause == max_pairs:
                        raise LimitReached("pairs", max_pairs)
                    self.graph.poll()
                    pause = min(pause + POLL_INTERVAL, max_pairs)
                subs.append(left)
                sups.append(right)
                modes.append(mode)
                parents.append(number)

    def _add_edge(self, parent: int, child: int, move: Move, sub: State, sup: State) -> None:
        edges = self.edges.get(parent)
        if edges is None:
            edges = self.edges[parent] = []
            if sub.label.binds:
                self.opens[parent] = sub.variable, sup.variable
        edges.append((child, move))

    def _match(self, number: int, sub: State, sup: State, mode: int) -> tuple[State, list[Move] | None]:
        """The paper's *promote* and *matches*: the promoted subtype, and its moves, or None if it fails."""
        variable = self.graph.variable_label
        chain = self._promotions(sub, mode)
        promoted = chain[-1]
        if sup in chain and not sup.depth:
            return sub, []
        is_beyond = self.graph.beyond_label in (promoted.label, sup.label)
        if promoted.label is not variable and sup.label is not variable and not is_beyond:
            return promoted, _plan(promoted, sup, mode)
        if mode != EQUAL and (promoted.label.shape.kind is Bot or sup.label.shape.kind is Top):
            # The two may be the bounds of quantifiers, whose kinds must agree.
            *_, above = self.graph.promotions(sub if sup.label.shape.kind is Top else sup)
            if not (is_beyond := isinstance(above.type, Operator | Application)):
                return sub, []
        if is_beyond:
            self.is_beyond = True
            return sub, None
        if sub.label is variable and sup.label is variable and sub.depth and sup.depth:
            self.dependent.append(number)
            return sub, []
        return sub, None

    def _promotions(self, sub: State, mode: int) -> list[State]:
        """Equality promotes nothing, and the top rule only free variables."""
        promotes = mode == KERNEL or (mode == TOP_RULE and not sub.depth)
        return list(self.graph.promotions(sub)) if promotes and sub.label is self.graph.variable_label else [sub]

    def moves_from(self, number: int) -> Iterator[tuple[Move, State, State]]:
        """The moves of a pair, and where they lead. `explore` does this inline."""
        sup, mode = self.sups[number], self.modes[number]
        sub = self._promotions(self.subs[number], mode)[-1]
        for move in sub.label.plans[mode].get(sup.label, ()):
            left, right = map(self.graph.resolve, (sub.children[move.in_sub], sup.children[move.in_sup]))
            yield (move, right, left) if move.swapped else (move, left, right)

    def opened_at(self, number: int, in_sub: bool) -> tuple[State, State]:
        """The variable that a pair of quantifiers opens on one side, and its partner on the other."""
        of_sub, of_sup = self.opens[number]
        return (of_sub, of_sup) if in_sub else (of_sup, of_sub)

    def ancestry(self, number: int) -> Iterator[int]:
        """A pair and those on a shortest path back from it to the question."""
        while number >= 0:
            yield number
            number = self.parents[number]

    def path_to(self, number: int) -> list[Edge]:
        path = []
        for child in list(self.ancestry(number))[:-1]:
            wanted = self.subs[child], self.sups[child], self.modes[child]
            moves = self.moves_from(self.parents[child])
            path.append(next(move.edge for move, sub, sup in moves if (sub, sup, move.mode) == wanted))
        return path[::-1]

    def remember(self, answers: Answers, failed: int | None) -> None:
        """Keep the outcome. Pairs were assumed while they were explored, so they hold only if all do."""
        if failed is None:
            smaller, answers.proved = sorted((self.closed, answers.proved), key=len)
            answers.proved |= smaller
            return
        for number in self.ancestry(failed):
            sub, sup = self.subs[number], self.sups[number]
            if not (sub.depth or sup.depth):
                (answers.beyond if self.is_beyond else answers.refuted).add(sub.row + sup.column + self.modes[number])


def _plan(sub: State, sup: State, mode: int) -> list[Move] | None:
    """The moves for two constructors, worked out once from the rules."""
    plans: dict[Label, list[Move]] = sub.label.plans[mode]
    if sup.label not in plans:
        needed = premises(sub.label.shape, sup.label.shape, _RULES[mode])
        if isinstance(needed, Mismatch):
            return None
        plans[sup.label] = [
            Move(p.in_sub, p.in_sup, p.variance is CONTRAVARIANT, EQUAL if p.variance is INVARIANT else mode, p.edge)
            for p in needed
        ]
    return plans[sup.label]
