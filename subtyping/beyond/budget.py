"""The one place where growth is cut off. Work that no growth has caused is finite, and costs nothing here.

Running out never changes a verdict: a question gets `Unknown`, and a join or a solution is less precise.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

import attrs

from subtyping.beyond.growth import name_of
from subtyping.errors import Unknown
from subtyping.syntax.types import Type, nodes
from subtyping.trampoline import Recursion, each, run

FULL_BUDGET = 500_000
MAX_INSTANCES = 1000  # of one ancestor, in a host's table

# A step is about the time that one variable of a goal takes.
COST_OF_A_NODE = 4
COST_OF_A_GOAL = 16
COST_OF_A_PAIR = 30
COST_OF_A_TURN = 500
_ALLOWANCE_FOR_A_NODE = 60
_TURNS_ON_A_WAY = 3
_QUANTIFIERS_ON_A_WAY = 12


class Way(NamedTuple):
    """What a join or the solver has passed on the way to a pair of types."""

    turns: Mapping[Hashable, tuple[int, int]] = {}  # for names that met: how high they were, and how often they grew
    quantifiers: int = 0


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

    def affords(self, steps: int) -> bool:
        """For work that can be left out. If there is enough for it, it is paid for."""
        is_covered = self.covers(steps)
        self.spending.spent += steps * is_covered
        return is_covered

    def onward(self, way: Way, sources: Sequence[Type]) -> Way | None:
        """The way past types whose arguments may grow; or None, if they have come back higher too often."""
        if not sources:
            return way
        names, height = frozenset(map(name_of, sources)), max([run(self._height(source)) for source in sources])
        last, turns = way.turns.get(names, (height, 0))
        if height > last and ((turns := turns + 1) >= _TURNS_ON_A_WAY or not self.affords(COST_OF_A_TURN)):
            return None
        return way._replace(turns={**way.turns, names: (height, turns)})

    def inward(self, way: Way) -> Way | None:
        """The way into quantifiers that mention a variable that it has opened. Those may loop out of phase."""
        is_allowed = way.quantifiers < _QUANTIFIERS_ON_A_WAY and self.affords(COST_OF_A_PAIR)
        return way._replace(quantifiers=way.quantifiers + 1) if is_allowed else None

    def _height(self, node: Type) -> Recursion[int]:
        if id(node) not in self._heights:
            self._heights[id(node)] = 1 + max((yield from each(map(self._height, node.parts()))), default=0), node
        return self._heights[id(node)][0]


def size(*types: Type) -> int:
    return sum(1 for _ in nodes(*types))
