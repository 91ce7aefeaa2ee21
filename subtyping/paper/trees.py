"""Binding trees (section 2), and the trees of types (section 3.1) and of automata (section 4)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from subtyping.paper.automata import Automaton, Bound, Free, State
from subtyping.regular import require_regular
from subtyping.rules import Shape, shape_of
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Binder, Type, Var


class Tree:
    """A possibly infinite tree, whose children are made when they are first asked for.

    `label` is a constructor's shape, a de Bruijn index, or the name of a variable that was given no index.
    """

    def __init__(self, label: Shape | int | str, children: Callable[[], Sequence["Tree"]] = tuple) -> None:
        self.label = label
        self._make_children = children

    @cached_property
    def children(self) -> Mapping[str, "Tree"]:
        """The subtrees, under the names of their edges: `argument`, `body`, a field's label, and so on."""
        edges = self.label.edges() if isinstance(self.label, Shape) else []
        return dict(zip(map(str, edges), self._make_children(), strict=True))

    @property
    def binds(self) -> int:
        """How many variables are bound on the way to a child."""
        return int(isinstance(self.label, Shape) and self.label.binds)

    def subtree(self, path: Iterable[str]) -> "Tree":
        """Follow edges by name. As in the paper, L and R are the first and last: `subtree("RL")`."""
        tree = self
        for edge in path:
            if edge in ("L", "R") and edge not in tree.children and tree.children:
                edge = list(tree.children)[0 if edge == "L" else -1]
            tree = tree.children[edge]
        return tree

    def shift(self, amount: int, cutoff: int = 0) -> "Tree":
        """Add `amount` to the free indices: those that are `cutoff` or more at the root."""
        if isinstance(self.label, int):
            return Tree(self.label + amount * (self.label >= cutoff))
        return Tree(self.label, lambda: [child.shift(amount, cutoff + self.binds) for child in self.children.values()])

    def agrees_with(self, other: "Tree", depth: int) -> bool:
        """Whether the two are the same along every path of at most `depth` edges."""
        level = [(self, other)]
        for _ in range(depth + 1):
            if any(_unordered(left.label) != _unordered(right.label) for left, right in level):
                return False
            level = [(child, right.children[edge]) for left, right in level for edge, child in left.children.items()]
        return True


def _unordered(label: Shape | int | str) -> object:
    return label.unordered() if isinstance(label, Shape) else label


class _Environment(NamedTuple):
    """The paper's η. `levels` has the number of binders above each binder, so nothing needs shifting."""

    free: Sequence[str]
    levels: Mapping[object, int]
    depth: int

    def under(self, binder: object) -> "_Environment":
        return _Environment(self.free, {**self.levels, binder: self.depth}, self.depth + 1)

    def bound_variable(self, binder: object) -> Tree:
        return Tree(self.depth - self.levels[binder] - 1)

    def free_variable(self, name: str) -> Tree:
        return Tree(self.depth + self.free.index(name) if name in self.free else name)


def treeof(source: Type | Automaton, free: Sequence[str] = ()) -> Tree:
    """The tree of a type or an automaton. The variables in `free` get the indices 0, 1, ... at the root."""
    environment = _Environment(list(free), {}, 0)
    if isinstance(source, Automaton):
        return _tree_of_state(source, source.initial, environment)
    require_regular("trees are drawn", source)
    return _tree_of_type(source, environment)


def _tree_of_type(type_: Type, environment: _Environment) -> Tree:
    node = unfold(type_)
    if isinstance(node, Var):
        is_bound = node.name in environment.levels
        return environment.bound_variable(node.name) if is_bound else environment.free_variable(node.name)
    inner = environment.under(node.name) if isinstance(node, Binder) else environment
    return Tree(shape_of(node), lambda: [_tree_of_type(part, inner) for part in node.parts()])


def _tree_of_state(automaton: Automaton, state: State, environment: _Environment) -> Tree:
    label = automaton.labels[state]
    if isinstance(label, Free):
        return environment.free_variable(label.name)
    if isinstance(label, Bound):
        return environment.bound_variable(label.binder)
    inner = environment.under(state) if label.binds else environment
    return Tree(label, lambda: [_tree_of_state(automaton, after, inner) for after in automaton.transitions[state]])
