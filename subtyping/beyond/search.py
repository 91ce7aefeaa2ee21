"""The general search. Its "yes" and "no" are always right; where types grow without end it may find neither.

It is breadth first, so that a mismatch is found even beside a branch that never ends. A goal that repeats up to a
renaming of its variables, with their bounds, is closed: the two stand or fall together.

Arguments that grow never repeat, so `F S <: G T` is not unfolded. `F α <: G β` is asked in its place, once, for
*parameters* α and β. A goal in it that only the parameters can settle is one of its *needs*, and each goal that
asked it takes the needs on, with its own arguments. If a parameter only ever meets a parameter or a fixed type,
there are finitely many. With F and G the same, they are the ways in which the parameter occurs.
"""

import heapq
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from subtyping.beyond.budget import COST_OF_A_COPY, COST_OF_A_GOAL, Budget, name_of, size
from subtyping.beyond.growth import unfold_regular
from subtyping.beyond.hierarchy import Hierarchy
from subtyping.beyond.matching import Goal, Match, Matcher
from subtyping.beyond.promotion import head_variable
from subtyping.beyond.renaming import Renaming
from subtyping.errors import LimitReached, Unknown
from subtyping.questions import Questions
from subtyping.rules import Edge, Mismatch
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import Application, Kind, Named, Operator, Type, Var, operator_of

_LARGE = 24  # nodes. A smaller operator may yet settle down, which a variable in its place would hide.

_Trail: TypeAlias = "Edge | tuple[_Trail, _Trail] | None"


class Path(NamedTuple):
    """The way to a goal. Paths are joined without copying, as one can be exponential in the goals searched."""

    length: int = 0
    trail: _Trail = None

    def then(self, rest: "Path") -> "Path":
        return Path(self.length + rest.length, (self.trail, rest.trail))

    def edges(self) -> list[Edge]:
        edges, pending = [], [self.trail]
        while pending:
            if isinstance(trail := pending.pop(), Edge):
                edges.append(trail)
            elif trail:
                pending += reversed(trail)
        return edges


class _Question:
    """The root, or a question about parameters. Its goals' paths start from it."""

    def __init__(self, goal: Goal | None, path: Path, variables: Sequence[str] = (), grows: str = "") -> None:
        self.goal = goal
        self.variables = dict.fromkeys(variables)
        self.path = path  # a shortest one, to a goal that asks it
        self.grows = grows
        self.seen: set[Hashable] = set()
        self.needs: dict[Hashable, tuple[Goal, Path, Sequence[str]]] = {}  # each with the variables opened for it
        self.askers: list[tuple[_Question, Path, Mapping[str, Type]]] = []


class Search:
    """`by_the_paper` is the polynomial algorithm, which gives None for a goal that it does not cover."""

    def __init__(
        self,
        decider: Questions,
        hierarchy: Hierarchy,
        by_the_paper: Callable[..., bool | None],
        budget: int,
        poll: Callable[[], object],
    ) -> None:
        self._poll = poll  # may raise, to end a long search
        self._decider = decider
        self._by_the_paper = by_the_paper
        self._budget = Budget(budget, hierarchy)
        self._matcher = Matcher(decider, hierarchy)
        self._renaming = Renaming(self._matcher.opened)
        self._questions: dict[Hashable, _Question] = {}
        self._markers: list[Var] = []
        self._queue: list[tuple[int, int, Goal, _Question, Path]] = []
        self._order = count()

    def failing_path(self, root: Goal) -> Path | None:
        """A shortest path to a mismatch, or None if every branch closes. Raises `Unknown` otherwise."""
        self._add(root, _Question(None, Path()), Path())
        while self._queue:
            *_, goal, question, path = heapq.heappop(self._queue)
            key, opened = self._key(goal, question)
            if key in question.seen:
                continue
            question.seen.add(key)
            is_closed = not (opened or question.variables)
            is_trivial = self._renaming.outline(goal.sub) == self._renaming.outline(goal.sup)
            if is_trivial or (is_closed and self._by_the_paper(*goal)):
                continue
            try:
                match = self._matcher.match(goal)
            except Unknown as reason:
                self._budget.leave_undecided(reason)
                continue
            if isinstance(match.outcome, Mismatch):
                return question.path.then(path)
            if match.outcome is None:
                self._need(goal, match, question, path)
            elif match.outcome and not self._ask_in_general(goal, match, question, path):
                for premise, part in self._matcher.descend(goal, match):
                    self._add(part, question, path.then(Path(1, premise.edge)))
            steps, self._renaming.work = self._renaming.work, 0
            self._budget.spend(steps, goal, match, question.grows, opened)
        if self._budget.undecided:
            raise self._budget.undecided
        return None

    def _add(self, goal: Goal, question: _Question, path: Path) -> None:
        self._poll()
        number = next(self._order)
        if number > self._decider.max_pairs:
            raise LimitReached("pairs", self._decider.max_pairs)
        heapq.heappush(self._queue, (question.path.length + path.length, number, goal, question, path))

    def _key(self, goal: Goal, question: _Question) -> tuple[Hashable, list[str]]:
        """Bounds make no difference to equality."""
        key, opened = self._renaming.key(
            goal[:2], lambda name: name not in question.variables, lambda _: bool(goal.rule)
        )
        return (goal.rule, key), opened

    def _ask_in_general(self, goal: Goal, match: Match, asker: _Question, path: Path) -> bool:
        """Whether the goal has arguments that grow, and was made an instance of a question about parameters."""
        if goal is asker.goal:
            return False
        arguments: dict[str, Type] = {}
        last = match.promoted[-1]
        sub = match.promoted[-2] if len(match.promoted) > 1 else last
        # An operator variable that is promoted to a constructor unfolds just as an abbreviation does.
        unfolds = isinstance(unfold(sub), Application) and not head_variable(unfold(last))
        sub = self._with_markers(unfold(sub) if unfolds else last, arguments, unfolds)
        sup = self._with_markers(goal.sup, arguments, False)
        sub, sup = self._with_operator_markers(sub, sup, arguments)
        if not arguments:
            return False

        def is_operator(name: str) -> bool:
            return bool(self._matcher.kind(Var(name)))

        key, names = self._renaming.key((sub, sup), lambda _: True, is_operator)
        question = self._questions.get((goal.rule, key))
        if question is None:
            # An operator variable keeps its bound, and every other variable becomes a parameter.
            copies = self._copies(names, {}, is_operator)
            self._matcher.parameters.update(copies[name].name for name in names if not is_operator(name))
            grows = next(name_of(side) for side in (sub, sup) if any(marker in side.free for marker in arguments))
            general = Goal(substitute(sub, copies), substitute(sup, copies), goal.rule)
            question = _Question(general, asker.path.then(path), [copy.name for copy in copies.values()], grows)
            self._questions[goal.rule, key] = question
            self._add(general, question, Path())
        meanings = {own: arguments.get(name) or Var(name) for own, name in zip(question.variables, names, strict=True)}
        question.askers.append((asker, path, meanings))
        for need in list(question.needs.values()):
            self._take_on(need, asker, path, meanings)
        return True

    def _with_markers(self, type_: Type, arguments: dict[str, Type], is_promoted: bool) -> Type:
        """The type with a variable for each argument that may grow. `arguments` learns what they stand for."""
        type_ = unfold_regular(type_)
        growing: Sequence[int] = ()
        if isinstance(type_, Named):
            growing = [index for index in type_.definition.growing if not type_.definition.kinds[index]]
        elif isinstance(type_, Application) and is_promoted:
            growing = [1 + i for i, kind in enumerate(self._matcher.kind(type_.operator)) if not kind]
        parts = list(type_.parts())
        for index in growing:
            parts[index] = self._marker(parts[index], arguments)
        return type_.with_parts(parts) if growing else type_

    def _with_operator_markers(self, sub: Type, sup: Type, arguments: dict[str, Type]) -> tuple[Type, Type]:
        """An operator that has grown large, and is the same on both sides, gets one variable."""
        if isinstance(sub, Named) and isinstance(sup, Named):
            for operator in (sub.arguments[index] for index in sub.definition.growing):
                if isinstance(operator, Operator) and operator in sup.arguments and size(operator) > _LARGE:
                    marker = _expanded(self._marker(operator, arguments), self._matcher.kind(operator))
                    return _replaced(sub, operator, marker), _replaced(sup, operator, marker)
        return sub, sup

    def _marker(self, argument: Type, arguments: dict[str, Type]) -> Var:
        if len(arguments) == len(self._markers):
            self._markers.append(self._matcher.fresh("α"))
        marker = self._markers[len(arguments)]
        arguments[marker.name] = argument
        return marker

    def _need(self, goal: Goal, match: Match, question: _Question, path: Path) -> None:
        """The subtype is promoted past all that the supertype cannot be, so that a need is never just its question."""
        wanted = head_variable(unfold(goal.sup))
        for sub in match.promoted:
            variable = head_variable(unfold(sub))
            # A parameter may stand for any variable but one that was opened after it.
            is_earlier = variable and (variable.name in question.variables or variable.name not in self._matcher.opened)
            if variable == wanted or (is_earlier and wanted and wanted.name in self._matcher.parameters):
                break
        key, opened = self._key(goal := goal._replace(sub=sub), question)
        if key not in question.needs:
            question.needs[key] = need = goal, path, opened
            for asker in question.askers:
                self._take_on(need, *asker)

    def _take_on(
        self, need: tuple[Goal, Path, Sequence[str]], asker: _Question, start: Path, meanings: Mapping[str, Type]
    ) -> None:
        (sub, sup, rule), path, opened = need
        meanings = {**meanings, **self._copies(opened, meanings, lambda _: bool(rule))}
        self._add(Goal(substitute(sub, meanings), substitute(sup, meanings), rule), asker, start.then(path))
        self._renaming.work += COST_OF_A_GOAL + COST_OF_A_COPY * size(sub, sup)

    def _copies(
        self, names: Sequence[str], meanings: Mapping[str, Type], keeps_bound: Callable[[str], bool]
    ) -> dict[str, Var]:
        copies = {name: self._matcher.fresh(name) for name in names}
        opened, meanings = self._matcher.opened, {**meanings, **copies}
        opened.update({copies[name].name: substitute(opened[name], meanings) for name in names if keeps_bound(name)})
        return copies


def _expanded(variable: Var, kind: Kind) -> Type:
    """`lambda A. M A`, which shows its kind."""
    parameters = [Var(f"A{index}") for index in range(len(kind))]
    return operator_of(parameters, kind, variable(*parameters))


def _replaced(use: Type, old: Type, new: Type) -> Type:
    return use.with_parts([new if argument == old else argument for argument in use.parts()])
