"""Types become the states of one binding-tree automaton, which all questions share.

A state is made once for each node of a type and each meaning of that node's free variables. An
abbreviation's states are made when a question first looks into it.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from subtyping.errors import LimitReached, NotContractive
from subtyping.rules import Shape, shape_of
from subtyping.syntax.names import ManyNames
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import TOP, Binder, Bounded, Named, Rec, Type, Var, is_higher_order

# A pair of states and its mode are the one number `sub.row + sup.column + mode`. The stride is odd and
# large, which keeps such numbers distinct and spreads them over a hash table.
_MODES = 4
_STRIDE = 0x9E3779B97F

POLL_INTERVAL = 1024  # states or pairs


class Label:
    """A shape, made once, with room for the search to keep what the rules say about it."""

    __slots__ = ("binds", "plans", "shape")

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.binds = shape.binds
        self.plans: list[dict[Label, Any]] = [{} for _ in range(_MODES)]


class Scope(NamedTuple):
    """What the names around a node stand for, innermost first."""

    name: str
    state: "State"
    outer: "Scope | None"
    depth: int  # the greatest among these states


class State:
    """A constructor, a variable, or (for `Rec` and abbreviations) a way to another state.

    A state is *open* if the variable of a quantifier may be free in it. The meaning of a closed state does
    not depend on the path that led to it. `depth` is 0 for a closed state, and otherwise no less than that of any
    variable free in it. A bound variable is one deeper than its binder.
    """

    __slots__ = ("binder", "children", "column", "depth", "label", "row", "scope", "target", "type", "variable")
    label: Label
    children: list["State"]
    variable: "State"  # of a quantifier: the state of every occurrence of its variable
    binder: "State"  # of a bound variable

    def __init__(self, number: int, node: Type, scope: Scope | None, depth: int) -> None:
        self.row = number * _STRIDE
        self.column = number * _MODES
        self.type = node
        self.scope = scope
        self.depth = depth
        self.target: State | None = self  # None until `Graph.resolve` has followed the way

    @property
    def is_bound_variable(self) -> bool:
        return hasattr(self, "binder")

    def bindings(self) -> dict[str, "State"]:
        """What the free names of this state's node stand for, globals aside."""
        found: dict[str, State] = {}
        scope, free = self.scope, self.type.free
        while scope and len(found) < len(free):
            if scope.name in free:
                found.setdefault(scope.name, scope.state)
            scope = scope.outer
        return found


class Graph:
    """All the states made so far. A node that `is_beyond` the paper's types gets a state that is not looked into."""

    def __init__(self, bound_of: Callable[[str], Type], max_states: int, is_beyond: Callable[[Type], bool]) -> None:
        self.poll: Callable[[], object] = lambda: None  # may raise, to end a long question
        self.size = 0
        self.beyond_label = Label(Shape(Type))
        self._is_beyond = is_beyond
        self.variable_label = Label(Shape(Var))
        self._bound_of = bound_of
        self._max_states = self._ceiling = max_states
        self._labels: dict[object, Label] = {}
        self._free: dict[str, State] = {}
        # Keys hold the identities of nodes, which their states keep alive.
        self._states: dict[object, State] = {}
        self._met_before: set[int] = set()

    def begin_question(self) -> None:
        self._ceiling = self.size + self._max_states

    def mentions(self, name: str) -> bool:
        return name in self._free

    def state_of(self, node: Type) -> State:
        return self._states.get(id(node)) or self._build(node, {}, None)

    def resolve(self, state: State) -> State:
        """The constructor or variable that `state` stands for."""
        passed = []
        while state.target is None:
            passed.append(state)
            if len(passed) > self.size:
                raise NotContractive(str(state.type))
            state = self._instance(state.type, state) if isinstance(state.type, Named) else state.children[0]
        for way in passed:
            way.target = state.target
        return state.target

    def bound_of(self, variable: State) -> State:
        """One step of promotion. A variable with no bound has Top."""
        if variable.depth:
            binder = variable.binder
            return binder.children[0] if isinstance(binder.type, Bounded) else self.state_of(TOP)
        assert isinstance(variable.type, Var)
        return self.state_of(self._bound_of(variable.type.name))

    def promotions(self, state: State) -> Iterator[State]:
        """`state` and all that it promotes to. Promotion is inductive, so a circle just ends."""
        passed = set()
        while state not in passed:
            yield state
            if state.label is not self.variable_label:
                return
            passed.add(state)
            state = self.resolve(self.bound_of(state))

    def _instance(self, use: Named, state: State) -> State:
        definition, arguments = use.definition, state.children
        if definition.head is not None:
            return arguments[definition.head]
        if is_higher_order(use):  # operators are applied by substitution
            return self._build(unfold_once(use), state.bindings(), state.scope)
        names, scope = dict(zip(definition.parameters, arguments, strict=True)), None
        for name, argument in names.items():
            scope = _extended(scope, name, argument)
        return self._build(definition.body, names, scope)

    def _build(self, root: Type, names: dict[str, State], scope: Scope | None) -> State:
        """The paper's *automataof*, depth first. `names` is always the scope of the node in hand."""
        result: dict[int, State] = {}
        pending: list[Any] = [(root, scope, result, 0)]  # a node, its scope, and where its state goes
        while pending:
            node, scope, siblings, position = pending.pop()
            if siblings is None:  # a binder's scope ends, and what it hid comes back
                names[node.name] = position
                continue
            if type(node) is Var:
                siblings[position] = names.get(node.name) or self._free_variable(node)
                continue
            key, depth = self._identify(node, names, scope)
            state = self._states.get(key)
            if state is None:
                state = self._states[key] = self._new(node, scope, depth)
                if self._is_beyond(node):
                    state.label, siblings[position] = self.beyond_label, state
                    continue
                parts = node.parts()
                children = state.children = [state] * len(parts)
                if isinstance(node, Rec | Named):
                    state.target = None
                else:
                    state.label = self._label(node)
                if isinstance(node, Binder):
                    pending.append((node, scope, None, names.get(node.name)))
                    names[node.name] = state if isinstance(node, Rec) else self._bound_variable(state, node)
                    scope = _extended(scope, node.name, names[node.name])
                pending += [(part, scope, children, index) for index, part in enumerate(parts)]
            siblings[position] = state
        return result[0]

    def _identify(self, node: Type, names: dict[str, State], scope: Scope | None) -> tuple[object, int]:
        """The key of a node's state, and its depth."""
        if scope is None:
            return id(node), 0
        if isinstance(node.free, ManyNames) and id(node) not in self._met_before:
            # Looking up every name at every node would be quadratic. It pays only for a shared node.
            self._met_before.add(id(node))
            return object(), scope.depth
        meanings = list(map(names.get, node.free))
        if not any(meanings):
            return id(node), 0
        depth = 0
        if scope.depth:
            for state in meanings:
                if state and state.depth > depth:
                    depth = state.depth
        return (id(node), *meanings), depth

    def _new(self, node: Type, scope: Scope | None, depth: int) -> State:
        if self.size >= self._ceiling:
            raise LimitReached("states", self._max_states)
        self.size += 1
        if not self.size % POLL_INTERVAL:
            self.poll()
        return State(self.size, node, scope, depth)

    def _label(self, node: Type) -> Label:
        label = self._labels.get(type(node))
        if label is None:
            shape = shape_of(node)
            label = self._labels.get(shape) or self._labels.setdefault(shape, Label(shape))
            if isinstance(node, Binder) or (node.parts() and not shape.labels):
                self._labels[type(node)] = label  # the class alone decides the shape
        return label

    def _bound_variable(self, binder: State, node: Binder) -> State:
        variable = binder.variable = self._new(node, None, binder.depth + 1)
        variable.label, variable.binder = self.variable_label, binder
        return variable

    def _free_variable(self, node: Var) -> State:
        state = self._free.get(node.name)
        if state is None:
            state = self._free[node.name] = self._new(node, None, 0)
            state.label = self.variable_label
        return state


def _extended(scope: Scope | None, name: str, state: State) -> Scope:
    return Scope(name, state, scope, scope.depth if scope and scope.depth > state.depth else state.depth)
