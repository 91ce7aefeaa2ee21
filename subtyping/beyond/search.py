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
from subtyping.beyond.cases import NORMAL_FORMS
from subtyping.beyond.growth import culprit_of, name_of, shortest, source_of
from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Choice, Goal, Match, Need, Outcome, Part, Split, fails
from subtyping.beyond.parameters import Generalisation, Generality, Question, copies
from subtyping.beyond.refutation import Path, Refutation
from subtyping.beyond.renaming import Renaming
from subtyping.errors import LimitReached, Unknown
from subtyping.rules import Edge, Rule
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import Intersection, Record, Type, Var


class BoundsMatter(Exception):
    """An equality has come to subtyping, at variables whose bounds the search had left out."""


class _Node:
    """A goal that has been visited, or one alternative of a choice. `path` leads to it from its question."""

    __slots__ = ("children", "choice", "culprit", "parents", "path", "refutation", "summary", "undecided")

    def __init__(self, summary: "_Summary", path: Path, culprit: str) -> None:
        self.summary = summary
        self.path = path
        self.culprit = culprit  # what may have grown on the way here, if anything
        self.parents: list[tuple[_Node, Path]] = []
        self.children: list[_Node] = []
        self.choice: tuple[Iterator[Part], list[Refutation]] | None = None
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
        self,
        root: Goal,
        matcher: Matcher,
        known: Callable[[Goal], bool | None],
        max_pairs: int,
        level: Generality,
        equality_has_bounds: bool,
    ) -> None:
        self.has_growing_operators = False
        self._matcher, self._context, self._budget = matcher, matcher.context, matcher.budget
        self._known, self._max_pairs, self._level = known, max_pairs, level
        self._equality_has_bounds = equality_has_bounds
        self._closed: list[tuple[Goal, _Node]] = []
        self._classes_met: set[Hashable] = set()
        self._is_exact = True
        self._renaming = Renaming(self._context.opened)
        self._root = _Summary(Question(), 0, "").node
        self._nodes: dict[Hashable, _Node] = {}
        self._summaries: dict[Hashable, _Summary | None] = {}
        # A goal that a node needs, with the path to it; or None, for the node's next alternative. The latest
        # choice is taken first, so that one case is followed to its end before the next is begun.
        self._queue: list[tuple[int, int, _Node, Path, Goal | None]] = []
        self._order = count()
        self._budget.allow(None, root[:2])
        self._add(self._root, Path(), root)

    @property
    def refutation(self) -> Refutation | None:
        return self._root.refutation

    def settled(self) -> Iterator[tuple[Goal, bool]]:
        """Once it has ended. What was not refuted was only assumed, and holds if the root does and rests on it."""
        needed = {} if self._root.refutation else self._needed()
        for goal, node in self._closed:
            if node in needed or (node.refutation and node.refutation.is_certain):
                yield goal, not node.refutation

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
        heapq.heappush(self._queue, (distance, number if goal else -number, parent, path, goal))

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
        if not mentioned:
            self._closed.append((goal, node))
        if verdict is False:
            self._refute(node, Refutation())
            return
        found = node.summary.question.match(self._matcher, goal, mentioned)
        self._require_bounds(goal, found, mentioned)
        if isinstance(found, Need):
            self._note_need(node, Goal(shortest(found.promoted[-1]), shortest(goal.sup), goal.rule))
        else:
            self._follow(node, goal, found, opened)

    def _require_bounds(self, goal: Goal, found: Outcome, mentioned: Sequence[str]) -> None:
        if mentioned and not (goal.rule or self._equality_has_bounds) and isinstance(found, Match) and found.members:
            raise BoundsMatter

    def _follow(self, node: _Node, goal: Goal, found: Outcome, opened: Sequence[str]) -> None:
        def may_grow(class_type: Type) -> bool:
            """The first meeting of two classes is cheaper as it is, and there are only so many."""
            if not (class_type.parts() and isinstance(found, Match)):
                return False
            names, count = (name_of(class_type), name_of(goal.sup)), len(self._classes_met)
            self._classes_met.add(names)
            return len(self._classes_met) == count and self._context.hierarchy.may_grow(class_type, found.sup)

        if isinstance(found, Match) and (fails(found) or not found.outcome):
            self._expand(node, goal, found)
            return
        sources = source_of(found.promoted, may_grow), source_of([goal.sup])
        if source := sources[0] or sources[1]:
            node.culprit = culprit_of(source)
        elif not node.culprit and isinstance(goal.sub, Intersection) and isinstance(unfold(goal.sup), Record):
            node.culprit = NORMAL_FORMS  # any set of fields may come to be intersected
        in_bounds = [name for name in opened if name not in goal.sub.free and name not in goal.sup.free]
        if in_bounds and (goal.rule is Rule.FULL or not node.culprit):
            node.culprit = f"the bounds of `{stem(in_bounds[0])}`"
        if node.culprit and isinstance(found, Match):
            names = name_of(goal.sub), name_of(goal.sup), goal.rule
            self._budget.allow(names, (found.sub, found.sup), (*goal.sub.parts(), *goal.sup.parts()) if source else ())
        if not (source and isinstance(found, Match) and self._ask_in_general(node, goal, found, sources)):
            self._expand(node, goal, found)

    def _key(self, goal: Goal, question: Question) -> tuple[Hashable, list[str], list[str]]:
        """Also the variables opened within the question, and all of the search's."""
        own, rule = question.variables, goal.rule
        key, opened = self._renaming.key(goal[:2], lambda name: name not in own, lambda _: self._has_bounds(rule))
        return (rule, key), opened, [*opened, *[each for each in key if isinstance(each, str)]]

    def _has_bounds(self, rule: Rule | None) -> bool:
        return bool(rule) or self._equality_has_bounds

    def _expand(self, node: _Node, goal: Goal, found: Outcome) -> None:
        pending = [(node, goal, found)]
        while pending:
            node, goal, found = pending.pop()
            if fails(found):
                self._refute(node, Refutation())
            elif isinstance(found, Match):
                for premise, part in self._matcher.descend(found, goal.rule):
                    self._add(node, Path.along(premise.edge), part)
            elif isinstance(found, Choice):
                node.choice = found.alternatives, []
                self._add(node, Path(), None)
            else:
                assert isinstance(found, Split), "a choice that mentions a parameter is a need as a whole"
                node.culprit = node.culprit or NORMAL_FORMS
                pending += reversed(self._split(node, found))

    def _split(self, node: _Node, split: Split) -> list[tuple[_Node, Goal, Outcome]]:
        parts = []
        for number, (goal, found) in enumerate(split.parts, 1):
            self._renaming.work += COST_OF_A_GOAL
            parts.append((part := _Node(node.summary, node.path, node.culprit), goal, found))
            self._link(node, Path.along(Edge("member", str(number))), part)
            if fails(found):
                return parts[-1:]
        return parts

    def _try_another(self, node: _Node, alternative: _Node) -> None:
        assert node.choice
        alternatives, failed = node.choice
        for goal, found in alternatives:
            if not fails(found):
                self._link(node, Path(), alternative)
                self._expand(alternative, goal, found)
                return
            failed.append(Refutation())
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
                (failed := node.choice[1]).append(refutation)
                # But for the cases of a split, it comes later each time, so that a choice without end starves nothing.
                self._add(node, Path(0 if node.culprit == NORMAL_FORMS else len(failed)), None)
            elif not node.refutation:
                node.refutation = refutation
                pending += [(parent, refutation.after(path, self._is_exact)) for parent, path in reversed(node.parents)]

    # Questions about parameters

    def _ask_in_general(self, node: _Node, goal: Goal, match: Match, sources: Sequence[Type | None]) -> bool:
        """Whether the goal was made an instance of a question about parameters."""
        general = Generalisation(self._context, self._renaming, node.summary.question, goal.rule)
        if self._level is Generality.ABBREVIATIONS and (alike := general.by_variances(*sources)):
            self._is_exact &= general.is_exact
            self._expand(node, goal, alike)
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
        self._require_bounds(goal, match, list(question.variables))
        self._expand(summary.node, goal, match)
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
        meanings = {**meanings, **copies(self._context, opened, opened if self._has_bounds(rule) else (), meanings)}
        goal = Goal(substitute(sub, meanings), substitute(sup, meanings), rule)
        if not self._renaming.are_alike(goal.sub, goal.sup):
            self._add(asker, path, goal)
        self._renaming.work += COST_OF_A_GOAL
