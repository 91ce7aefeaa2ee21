"""Subtyping under the full rule, for which no decision procedure is known.

A variable's bound now depends on the path that opened it, so goals need not repeat. The search is breadth
first, so that a failure is found even beside a branch that never ends. It skips a goal that it has already
met up to a renaming of variables, as the two stand or fall together.
"""

from collections import deque

from subtyping.engine.goals import Closure, Environment, Goal, Opened, descend, match
from subtyping.engine.states import Graph, State
from subtyping.errors import LimitReached, Unknown
from subtyping.rules import Edge, Mismatch
from subtyping.trampoline import Recursion, run

_Trail = tuple[Edge, "_Trail"] | None


class FullSearch:
    """`budget` caps the variables in scope, summed over all goals: the part that can grow without end."""

    def __init__(self, graph: Graph, budget: int, max_pairs: int) -> None:
        self._graph = graph
        self._budget = budget
        self._max_pairs = max_pairs
        self._spent = 0
        self._live: dict[State, list[State]] = {}

    def failing_path(self, root: Goal) -> list[Edge] | None:
        """A shortest path to a mismatch, or None if every branch closes. Raises `Unknown` otherwise."""
        queue: deque[tuple[Goal, _Trail]] = deque([(root, None)])
        seen = set()
        while queue:
            goal, trail = queue.popleft()
            promoted, outcome = match(self._graph, goal)
            if isinstance(outcome, Mismatch):
                path = []
                while trail:
                    edge, trail = trail
                    path.append(edge)
                return path[::-1]
            for premise in outcome:
                sub, sup, rule = descend(self._graph, goal, promoted[-1], premise)
                child = Goal(self._trimmed(sub), self._trimmed(sup), rule)
                if child.sub == child.sup:
                    continue
                key = self._up_to_renaming(child)
                if key not in seen:
                    seen.add(key)
                    queue.append((child, (premise.edge, trail)))
            if len(seen) > self._max_pairs:
                raise LimitReached("pairs", self._max_pairs)
        return None

    def _trimmed(self, closure: Closure) -> Closure:
        state = self._graph.resolve(closure.state)
        meanings = {variable: closure.meaning(variable) for variable in self._variables_of(state)}
        return Closure(state, Environment(meanings, None) if meanings else None)

    def _up_to_renaming(self, goal: Goal) -> tuple[object, ...]:
        """The goal with the bounds that it can reach, its variables numbered as they are met."""
        key: list[object] = [goal.rule]
        numbers: dict[Opened, int] = {}
        closures: list[Closure | None] = [goal.sub, goal.sup]
        for closure in closures:
            key.append(closure and closure.state)
            for opened in map(closure.meaning, self._variables_of(closure.state)) if closure else ():
                if opened not in numbers:
                    numbers[opened] = len(numbers)
                    closures.append(opened.bound)
                key.append(numbers[opened])
                self._spent += 1
        if self._spent > self._budget:
            raise Unknown("steps under the full rule", self._budget)
        return tuple(key)

    def _variables_of(self, state: State) -> list[State]:
        """The bound variables that are free in a state."""
        return self._live[state] if state in self._live else run(self._find_variables(state))

    def _find_variables(self, state: State) -> Recursion[list[State]]:
        if state not in self._live:
            found = {state: None} if state.is_bound_variable else {}
            for meaning in state.bindings().values() if state.open else ():
                found |= dict.fromkeys((yield self._find_variables(meaning)))
            self._live[state] = list(found)
        return self._live[state]
