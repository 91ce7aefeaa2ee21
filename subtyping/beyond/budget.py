"""The one place where growth is cut off. Work that no growth has caused is finite, and costs nothing here.

Running out never changes a verdict: a question gets `Unknown`, and a join or a solution is less precise.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import attrs

from subtyping.errors import Unknown
from subtyping.syntax.types import Type, nodes
from subtyping.trampoline import Recursion, run

FULL_BUDGET = 500_000

# A step is about the time that one variable of a goal takes.
COST_OF_A_NODE = 4
COST_OF_A_GOAL = 16
COST_OF_A_PAIR = 30
_COST_OF_A_TURN = 500
_ALLOWANCE_FOR_A_NODE = 60
_TURNS_ON_A_WAY = 3


class Way(NamedTuple):
    """The names that have met on the way to a pair of types, the latest first."""

    names: Hashable
    height: int
    turns: int  # how often these names have come back larger
    earlier: "Way | None"


@attrs.define
class Spending:
    """All that a decider has spent. `poll` may raise, to end a long question."""

    spent: int = 0
    poll: Callable[[], object] = lambda: None


class Budget:
    """For one question. The questions that a join or a solver asks have their own, and also draw on the asker's."""

    def __init__(self, steps: int, spending: Spending) -> None:
        self.steps = steps
        self.spending = spending
        self._end = spending.spent + steps
        self._blame: Counter[str] = Counter()
        self._met: set[Hashable] = set()
        self._unclaimed: list[tuple[Sequence[Type], Sequence[Type]]] = []
        self._heights: dict[int, tuple[int, Type]] = {}  # the node keeps its identity alive

    def renew(self) -> None:
        self._end = max(self._end, self.spending.spent + self.steps)

    def allow(self, names: Hashable, written: Sequence[Type], given: Sequence[Type] = ()) -> None:
        """Size alone is no reason to give up: when names first meet, what is written under them adds to the budget."""
        if names not in self._met:
            self._met.add(names)
            self._unclaimed.append((written, given))

    def covers(self, steps: int) -> bool:
        while self.spending.spent + steps > self._end and self._unclaimed:
            written, given = self._unclaimed.pop()
            self._end += _ALLOWANCE_FOR_A_NODE * (size(*written, *given) - size(*given))
        return self.spending.spent + steps <= self._end

    def spend(self, steps: int, culprit: str, keep: int = 0) -> None:
        """`culprit` says what grows. Raises `Unknown` unless `keep` steps are left afterwards."""
        self.spending.poll()
        self.spending.spent += steps
        self._blame[culprit] += steps
        if not self.covers(keep):
            [(culprit, _)] = self._blame.most_common(1)
            raise Unknown("steps in the search", self.steps, f"{culprit} keep growing")

    def covers_a_turn(self, steps: int = 0) -> bool:
        """For work that can be left out. If there is enough for it, it is paid for."""
        is_covered = self.covers(steps := max(steps, _COST_OF_A_TURN))
        self.spending.spent += steps * is_covered
        return is_covered

    def onward(self, way: Way | None, names: Hashable, types: Sequence[Type], is_new: bool = False) -> Way | None:
        """The way with these types on it; or None, if they have come round too often.

        Names come round if their types are higher than last time, or are as high and may have variables that are new.
        """
        height, last = max([run(self._height(type_)) for type_ in types]), way
        while last and last.names != names:
            last = last.earlier
        turns = last.turns if last else 0
        if last and height + is_new > last.height:
            turns += 1
            if turns >= _TURNS_ON_A_WAY or not self.covers_a_turn():
                return None
        return Way(names, height, turns, way)

    def _height(self, node: Type) -> Recursion[int]:
        if id(node) not in self._heights:
            height = 0
            for part in node.parts():
                height = max(height, (yield self._height(part)))
            self._heights[id(node)] = height + 1, node
        return self._heights[id(node)][0]


def size(*types: Type) -> int:
    return sum(1 for _ in nodes(*types))
