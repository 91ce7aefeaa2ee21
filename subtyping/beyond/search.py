"""The general search. Its "yes" and "no" are always right; where types grow without end it may find neither.

A goal holds unless it is refuted. It is refuted when no rule fits it, when a premise is, or when every alternative
of a choice is. A goal that repeats up to a renaming of its variables, with their bounds, is one node of the graph.
The search is breadth first, so that a mismatch is found even beside a branch that never ends, and by a shortest path.
"""

import heapq
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from subtyping.beyond.budget import COST_OF_A_GOAL
from subtyping.beyond.growth import culprit_of, name_of, shortest, source_of
from subtyping.beyond.matching import Choice, Goal, Match, Matcher, Need
from subtyping.beyond.parameters import Generalisation, Generality, Question, copies
from subtyping.beyond.refutation import Path, Refutation
from subtyping.beyond.renaming import Renaming
from subtyping.errors import LimitReached, Unknown
from subtyping.rules import Mismatch, Rule
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Type, Var


class _Node:
    """A goal that has been visited, or one alternative of a choice. `path` leads to it from its question."""

    __slots__ = ("children", "choice", "culprit", "parents", "path", "refutation", "summary", "undecided")

    def __init__(self, summary: "_Summary", path: Path, culprit: str) -> None:
        self.summary = summary
        self.path = path
        self.culprit = culprit  # what may have grown on the way here, if anything
        self.parents: list[tuple[_Node, Path]] = []
        self.children: list[_Node] = []
        self.choice: tuple[Iterator[Match], Rule | None, list[Refutation]] | None = None
        self.refutation: Refutation | None = None
        self.undecided: Unknown | None = None


class _Need(NamedTuple):
    goal: Goal
    path: Path
    opened: Sequence[str]


class _Summary:
    """What is known so far of a question: the root, or one about parameters."""

    def __init__(self, question: Question, distance: int, culprit: str) -> None:
        self.question = question
        self.distance = distance  # from the root, to the first goal that asked it
        self.node = _Node(self, Path(), culprit)
        self.needs: dict[Hashable, _Need] = {}
        self.askers: list[tuple[_Node, Mapping[str, Type]]] = []


class Search:
    """`known` gives the verdict on a goal with no variables of the search's in it, or None."""

    def __init__(
        self, root: Goal, matcher: Matcher, known: Callable[[Goal], bool | None], max_pairs: int, level: Generality
    ) -> None:
        self.has_growing_operators = False
        self._matcher, self._context, self._budget = matcher, matcher.context, matcher.budget
        self._known, self._max_pairs, self._level = known, max_pairs, level
        self._is_exact = True
        self._renaming = Renaming(self._context.opened)
        self._root = _Summary(Question(), 0, "").node
        self._nodes: dict[Hashable, _Node] = {}
        self._summaries: dict[Hashable, _Summary | None] = {}
        # A goal that a node needs, with the path to it; or None, for the node's next alternative.
        self._queue: list[tuple[int, int, _Node, Path, Goal | None]] = []
        self._order = count()
        self._budget.allow(None, root[:2])
        self._add(self._root, Path(), root)

    @property
    def refutation(self) -> Refutation | None:
        return self._root.refutation

    def steps(self) -> Iterator[None]:
        """Ends when the root is refuted, or all that it rests on is closed. Raises `Unknown` if it can do neither."""
        parked: list[tuple[int, int, _Node, Path, Goal | None]] = []
        while True:
            # What only a failed alternative needed may never end, and waits until something else needs it.
            needed = self._needed()
            waiting = self._queue + parked
            self._queue = sorted(each for each in waiting if each[2] in needed)
            parked = [each for each in waiting if each[2] not in needed and not each[2].refutation]
            if not self._queue:
                break
            for _ in range(4 * (len(needed) + len(waiting))):
                self._step(*heapq.heappop(self._queue)[2:])
                if self._root.refutation:
                    return
                if not self._queue:
                    break
                yield
        if undecided := next((node.undecided for node in needed if node.undecided), None):
            raise undecided

    def _needed(self) -> dict[_Node, None]:
        found, pending = {self._root: None}, [self._root]
        while pending:
            for child in pending.pop().children:
                if child not in found and not child.refutation:
                    found[child] = None
                    pending.append(child)
        return found

    def _add(self, parent: _Node, path: Path, goal: Goal | None) -> None:
        self._budget.spending.poll()
        if (number := next(self._order)) > self._max_pairs:
            raise LimitReached("pairs", self._max_pairs)
        distance = parent.summary.distance + parent.path.length + path.length
        heapq.heappush(self._queue, (distance, number, parent, path, goal))

    def _step(self, parent: _Node, path: Path, goal: Goal | None) -> None:
        if parent.refutation:
            return
        node = _Node(parent.summary, parent.path.then(path), parent.culprit)
        try:
            self._visit(parent, path, node, goal) if goal else self._try_another(parent, node)
        except Unknown as reason:  # there may still be a mismatch elsewhere
            (node if goal else parent).undecided = reason
        steps, self._renaming.work = COST_OF_A_GOAL + self._renaming.work, 0
        if node.culprit:
            self._budget.spend(steps, node.culprit, keep=steps)  # the next may be larger still

    def _visit(self, parent: _Node, path: Path, node: _Node, goal: Goal) -> None:
        if self._renaming.are_alike(goal.sub, goal.sup):
            return
        key, opened, mentioned = self._key(goal, node.summary.question)
        self._link(parent, path, self._nodes.setdefault(key, node))
        if self._nodes[key] is not node or (verdict := None if mentioned else self._known(goal)):
            return
        if verdict is False:
            self._refute(node, Refutation())
        elif isinstance(found := node.summary.question.match(self._matcher, goal, mentioned), Need):
            self._note_need(node, Goal(shortest(found.promoted[-1]), shortest(goal.sup), goal.rule))
        else:
            self._follow(node, goal, found, opened)

    def _follow(self, node: _Node, goal: Goal, found: Match | Choice, opened: Sequence[str]) -> None:
        sources = source_of(found.promoted, self._context.hierarchy), source_of([goal.sup])
        if source := sources[0] or sources[1]:
            node.culprit = culprit_of(source)
        if isinstance(found, Choice):
            node.choice = found.alternatives, goal.rule, []
            self._add(node, Path(), None)
            return
        in_bounds = [name for name in opened if name not in goal.sub.free and name not in goal.sup.free]
        if in_bounds and (goal.rule is Rule.FULL or not node.culprit):
            node.culprit = f"the bounds of `{stem(in_bounds[0])}`"
        if node.culprit:
            names = name_of(goal.sub), name_of(goal.sup), goal.rule
            self._budget.allow(names, (found.sub, found.sup), (*goal.sub.parts(), *goal.sup.parts()) if source else ())
        has_premises = found.outcome and not isinstance(found.outcome, Mismatch)
        if not (source and has_premises and self._ask_in_general(node, goal, found, sources)):
            self._expand(node, found, goal.rule)

    def _key(self, goal: Goal, question: Question) -> tuple[Hashable, list[str], list[str]]:
        """Also the variables opened within the question, and all of the search's. Bounds do not matter to equality."""
        own, rule = question.variables, goal.rule
        key, opened = self._renaming.key(goal[:2], lambda name: name not in own, lambda _: bool(rule))
        return (rule, key), opened, [*opened, *[each for each in key if isinstance(each, str)]]

    def _expand(self, node: _Node, match: Match, rule: Rule | None) -> None:
        if isinstance(match.outcome, Mismatch):
            self._refute(node, Refutation())
        else:
            for premise, part in self._matcher.descend(match, rule):
                self._add(node, Path.along(premise.edge), part)

    def _try_another(self, node: _Node, alternative: _Node) -> None:
        assert node.choice
        alternatives, rule, failed = node.choice
        if match := next(alternatives, None):
            self._link(node, Path(), alternative)
            self._expand(alternative, match, rule)
        else:
            node.choice = None
            self._refute(node, Refutation(Path(), failed, all(each.is_certain for each in failed)))

    def _link(self, parent: _Node, path: Path, child: _Node) -> None:
        parent.children.append(child)
        child.parents.append((parent, path))
        if child.refutation:
            self._refute(parent, child.refutation.after(path, self._is_exact))

    def _refute(self, node: _Node, refutation: Refutation) -> None:
        """Upwards, and by the first parents first, since those are on a shortest path."""
        pending = [(node, refutation)]
        while pending and not self._root.refutation:
            node, refutation = pending.pop()
            if node.choice:
                node.choice[2].append(refutation)
                self._add(node, Path(len(node.choice[2])), None)  # later each time, so that endless ones starve nothing
            elif not node.refutation:
                node.refutation = refutation
                pending += [(parent, refutation.after(path, self._is_exact)) for parent, path in reversed(node.parents)]

    # Questions about parameters

    def _ask_in_general(self, node: _Node, goal: Goal, match: Match, sources: Sequence[Type | None]) -> bool:
        """Whether the goal was made an instance of a question about parameters."""
        general = Generalisation(self._context, self._renaming, node.summary.question, goal.rule)
        if self._level is Generality.ABBREVIATIONS and (alike := general.by_variances(*sources)):
            self._is_exact &= general.is_exact
            self._expand(node, alike, goal.rule)
            return True
        sub, sup = (
            general.of(source, self._level > Generality.TYPES) if source else whole
            for source, whole in zip(sources, (match.promoted[-1], goal.sup), strict=True)
        )
        self._is_exact &= general.is_exact
        self.has_growing_operators |= general.has_operators
        key, variances = general.key(sub, sup)
        if key not in self._summaries:
            new = copies(self._context, list(variances), [name for name in variances if variances[name] != ()], {})
            parameters = {new[name].name: ways for name, ways in variances.items() if ways is not None}
            question = Question(dict.fromkeys(each.name for each in new.values()), parameters)
            goal = Goal(substitute(sub, new), substitute(sup, new), goal.rule)
            self._summaries[key] = self._begin(question, goal, node)
        if (summary := self._summaries[key]) is None:
            return False
        given = [general.arguments.get(name) or Var(name) for name in variances]
        summary.askers.append(asker := (node, dict(zip(summary.question.variables, given, strict=True))))
        self._link(node, Path(), summary.node)
        for need in summary.needs.values():
            self._take_on(need, *asker)
        return True

    def _begin(self, question: Question, goal: Goal, asker: _Node) -> _Summary | None:
        """None unless a rule applies whatever the parameters are. So no question can be its own need."""
        match = question.match(self._matcher, goal, list(question.variables))
        if not isinstance(match, Match):
            return None
        summary = _Summary(question, asker.summary.distance + asker.path.length, asker.culprit)
        self._expand(summary.node, match, goal.rule)
        return summary

    def _note_need(self, node: _Node, goal: Goal) -> None:
        assert node.path.length, "a need lies under a constructor"
        key, opened, _ = self._key(goal, node.summary.question)
        if key not in node.summary.needs:
            need = node.summary.needs[key] = _Need(goal, node.path, opened)
            for asker in node.summary.askers:
                self._take_on(need, *asker)

    def _take_on(self, need: _Need, asker: _Node, meanings: Mapping[str, Type]) -> None:
        (sub, sup, rule), path, opened = need
        meanings = {**meanings, **copies(self._context, opened, opened if rule else (), meanings)}
        goal = Goal(substitute(sub, meanings), substitute(sup, meanings), rule)
        if not self._renaming.are_alike(goal.sub, goal.sup):
            self._add(asker, path, goal)
        self._renaming.work += COST_OF_A_GOAL
