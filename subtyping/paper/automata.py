"""Binding-tree automata (section 4), and the ways between them and types (Theorems 3 and 6)."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import cycle
from types import MappingProxyType
from typing import Literal, TypeAlias

import attrs

from subtyping.errors import IllFormed, LimitReached, Meter, NotCovered
from subtyping.regular import require_regular
from subtyping.rules import Shape, shape_of
from subtyping.syntax.claims import uncovered_kind
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Binder, Rec, Type, Var
from subtyping.trampoline import Recursion, each, run

MAX_WORK = 2_000_000

State: TypeAlias = Hashable


@attrs.frozen
class Free:
    """The label fv(n), with a name for n."""

    name: str


@attrs.frozen
class Bound:
    """The label bv(q, ℓ): the variable of the state `binder`, seen from its bound (L) or its body (R)."""

    binder: State
    side: Literal["L", "R"] = "R"


Label: TypeAlias = Free | Bound | Shape


class Automaton:
    """(Q, i, δ, lf). `transitions` lists each state's successors in the order of its shape's edges.

    Raises `IllFormed` unless every path to bv(q, ℓ) passes q, and last left it along ℓ. States that cannot
    be reached are dropped.
    """

    def __init__(
        self, initial: State, labels: Mapping[State, Label], transitions: Mapping[State, Sequence[State]]
    ) -> None:
        successors = {initial: tuple(transitions.get(initial, ()))}
        reached = [initial]
        for state in reached:
            label = labels.get(state)
            if not isinstance(label, Free | Bound | Shape):
                raise IllFormed(f"state {state!r} has no label")
            if isinstance(label, Shape) and (what := uncovered_kind(label.kind, label.symbol)):
                raise NotCovered(what)
            wanted = len(label.edges()) if isinstance(label, Shape) else 0
            if len(successors[state]) != wanted:
                raise IllFormed(f"state {state!r} needs {wanted} transitions, not {len(successors[state])}")
            for successor in successors[state]:
                if successor not in successors:
                    successors[successor] = tuple(transitions.get(successor, ()))
                    reached.append(successor)
        self.initial = initial
        self.labels: Mapping[State, Label] = MappingProxyType({state: labels[state] for state in reached})
        self.transitions: Mapping[State, tuple[State, ...]] = MappingProxyType(successors)
        self._live = self._live_variables()

    def __len__(self) -> int:
        return len(self.labels)

    def open_binders(self, state: State) -> set[State]:
        """The binders whose variables are free in the subtree at `state`."""
        return {variable.binder for variable in self._live[state]}

    def _live_variables(self) -> dict[State, set[Bound]]:
        """Walks back from each variable to its binder, which checks the well-formedness condition."""
        predecessors: dict[State, list[tuple[State, str]]] = {state: [] for state in self.labels}
        for state, successors in self.transitions.items():
            for index, successor in enumerate(successors):
                predecessors[successor].append((state, _side(index, len(successors))))
        live: dict[State, set[Bound]] = {state: set() for state in self.labels}
        pending = [(state, label) for state, label in self.labels.items() if isinstance(label, Bound)]
        for state, variable in pending:
            binder = self.labels.get(variable.binder)
            if not (isinstance(binder, Shape) and binder.binds):
                raise IllFormed(
                    f"state {state!r} is the variable of {variable.binder!r}, which is no quantifier on the way"
                )
        for _ in range(MAX_WORK):
            if not pending:
                return live
            state, variable = pending.pop()
            if variable in live[state]:
                continue
            live[state].add(variable)
            if state == self.initial:
                raise IllFormed(f"the variable of state {variable.binder!r} can be reached without passing that state")
            for predecessor, side in predecessors[state]:
                if predecessor != variable.binder:
                    pending.append((predecessor, variable))
                elif side != variable.side:
                    raise IllFormed(
                        f"bv({predecessor!r}, {variable.side}) can be reached along its binder's {side} edge"
                    )
        raise LimitReached("steps in building an automaton", MAX_WORK)


def _side(index: int, count: int) -> Literal["L", "R"]:
    return "R" if index == count - 1 else "L"


def automaton_of(type_: Type) -> Automaton:
    """The paper's *automataof*, with states numbered from 0. `engine/states.py` is the tuned version."""
    require_regular("there are finite automata", type_)
    numbers: dict[object, int] = {}
    found: list[tuple[Type, dict[str, Bound]]] = []
    work = Meter("steps in building an automaton", MAX_WORK)

    def state_for(node: Type, scope: dict[str, Bound]) -> int:
        node = unfold(node)
        scope = {name: scope[name] for name in node.free if name in scope}
        work.spend(10 + len(scope))
        key = (node, frozenset(scope.items()))
        if key not in numbers:
            numbers[key] = len(found)
            found.append((node, scope))
        return numbers[key]

    labels: dict[State, Label] = {}
    transitions: dict[State, list[State]] = {}
    state_for(type_, {})
    for state, (node, scope) in enumerate(found):
        labels[state] = scope.get(node.name, Free(node.name)) if isinstance(node, Var) else shape_of(node)
        transitions[state] = []
        for index, part in enumerate(parts := node.parts()):
            own = {node.name: Bound(state, _side(index, len(parts)))} if isinstance(node, Binder) else {}
            transitions[state].append(state_for(part, scope | own))
    return Automaton(0, labels, transitions)


def type_of(automaton: Automaton) -> Type:
    """A type with the automaton's tree: a path that comes back to a state puts a `Rec` on that state."""
    letters = cycle("XYZUVW")
    names: dict[tuple[str, State], str] = {}
    on_path: set[State] = set()
    finished: dict[State, Type] = {}
    work = Meter("steps in writing an automaton as a type", MAX_WORK)

    def variable(sort: str, state: State) -> str:
        if (sort, state) not in names:
            names[sort, state] = f"{next(letters)}{FRESH_MARK}a{len(names)}"
        return names[sort, state]

    def read(state: State) -> Recursion[tuple[Type, set[State]]]:
        """The type, and the states on the path that it loops back to."""
        label = automaton.labels[state]
        if not isinstance(label, Shape):
            return Var(label.name if isinstance(label, Free) else variable("bound", label.binder)), set()
        if state in finished:
            return finished[state], set()
        if state in on_path:
            return Var(variable("rec", state)), {state}
        work.spend(10)
        name = variable("bound", state) if label.binds else ""
        on_path.add(state)
        inside = yield from each(map(read, automaton.transitions[state]))
        on_path.remove(state)
        type_, loops = label.around([part for part, _ in inside], name), {q for _, back in inside for q in back}
        if state in loops:
            type_ = Rec(variable("rec", state), type_)
        if loops <= {state}:
            finished[state] = type_
        return type_, loops - {state}

    return run(read(automaton.initial))[0]
