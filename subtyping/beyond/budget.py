"""How long the search may go on, and which type is to blame when it may not."""

from collections import Counter
from collections.abc import Sequence

from subtyping.beyond.growth import unfold_regular
from subtyping.beyond.hierarchy import Hierarchy, key_of
from subtyping.beyond.matching import Goal, Match
from subtyping.errors import Unknown
from subtyping.rules import shape_of
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Application, Named, Type, is_higher_order, nodes

# A step is one variable in one goal. These cost about as much time as so many steps.
COST_OF_A_GOAL = 10
COST_OF_A_COPY = 4
_COST_OF_A_CLASS = 30
_MAX_UNDECIDED_GOALS = 25
_ALLOWANCE_FOR_A_NODE = 40


class Budget:
    """Size alone is no reason to give up, so the question, and each new pair of names, adds to what may be spent."""

    def __init__(self, steps: int, hierarchy: Hierarchy) -> None:
        self.undecided: Unknown | None = None
        self._steps = self._left = steps
        self._hierarchy = hierarchy
        self._met: set[object] = set()
        self._blame: Counter[str] = Counter()

    def spend(self, steps: int, goal: Goal, match: Match, grows: str, opened: Sequence[str]) -> None:
        """`grows` names the type whose parameters the goal is about. Raises `Unknown` when nothing is left."""
        names = self._written_name(goal.sub), self._written_name(goal.sup), goal.rule
        if names not in self._met:
            self._met.add(names)
            self._left += _ALLOWANCE_FOR_A_NODE * size(unfold(match.promoted[-1]), unfold(goal.sup))
        why = f"the arguments of `{grows}`" if grows else f"the bounds of `{stem(opened[0])}`" if opened else ""
        for head in map(unfold_regular, (goal.sup, *match.promoted)):
            if isinstance(head, Application | Named) or self._hierarchy.inherits(head):
                steps += COST_OF_A_GOAL if isinstance(head, Application | Named) else _COST_OF_A_CLASS
                why = f"the arguments of `{name_of(head)}`"
                if is_higher_order(head):  # applying an operator copies it
                    steps += COST_OF_A_COPY * size(unfold(head))
        self._left -= steps
        if why:
            self._blame[why] += steps
            if self._left < 0:
                [(culprit, _)] = self._blame.most_common(1)
                raise self.undecided or Unknown("steps in the search", self._steps, f"{culprit} keep growing")

    def leave_undecided(self, reason: Unknown) -> None:
        """One goal was given up. There may still be a mismatch elsewhere."""
        self.undecided = self.undecided or reason
        self._left -= self._steps // _MAX_UNDECIDED_GOALS
        if self._left <= 0:
            raise self.undecided

    def _written_name(self, type_: Type) -> object:
        if isinstance(type_, Named):
            return type_.definition
        return key_of(type_) if self._hierarchy.inherits(type_) else None


def size(*types: Type) -> int:
    return sum(1 for _ in nodes(*types))


def name_of(head: Type) -> str:
    if isinstance(head, Named):
        return head.definition.name
    return stem(head.operator.name) if isinstance(head, Application) else str(shape_of(head))
