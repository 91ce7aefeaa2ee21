"""Trees as text; automata and explorations as text and as Graphviz DOT."""

import textwrap
from collections.abc import Iterator

from subtyping.errors import Meter
from subtyping.paper.automata import Automaton, Bound, Free, Label, State
from subtyping.paper.exploration import Exploration
from subtyping.paper.trees import Tree
from subtyping.rules import Shape
from subtyping.syntax.names import stem

_MAX_CHARACTERS = 20_000_000
# Graphviz refuses a string of 16 kB, and a box that is too wide or has too many rows.
_LABEL_WIDTH = 100
_LABEL_ROWS = 1000
_FAILING = 'color="#cc2222", fontcolor="#cc2222", penwidth=2'


def tree_text(tree: Tree, depth: int) -> str:
    """The tree down to `depth` edges. `…` marks a node whose children are cut off."""
    lines, size = [], Meter("characters in a drawing", _MAX_CHARACTERS)
    pending = [(tree, "", "", 0)]
    while pending:
        node, lead, indent, level = pending.pop()
        is_cut = level >= depth and isinstance(node.label, Shape) and bool(node.label.edges())
        lines.append(f"{lead}{stem(str(node.label))}{' …' * is_cut}")
        size.spend(100 + len(lines[-1]))
        for position, (edge, child) in enumerate(() if is_cut else reversed(list(node.children.items()))):
            branch, trunk = ("├─ ", "│  ") if position else ("└─ ", "   ")
            pending.append((child, f"{indent}{branch}{edge}: ", indent + trunk, level + 1))
    return "\n".join(lines)


def label_text(label: Label) -> str:
    if isinstance(label, Bound):
        return f"bv({_name(label.binder)}, {label.side})"
    return f"fv({stem(label.name)})" if isinstance(label, Free) else str(label)


def automaton_text(automaton: Automaton) -> str:
    """One line for each state, the initial one first."""
    lines = []
    for state, label in automaton.labels.items():
        edges = ", ".join(f"{edge}: {_name(successor)}" for edge, successor in _edges(automaton, state))
        lines.append(f"{_name(state):4} {label_text(label):10} {edges}".rstrip())
    return "\n".join(lines)


def automaton_dot(automaton: Automaton) -> str:
    """A dashed arrow leads from each bound variable to its binder."""
    number = {state: index for index, state in enumerate(automaton.labels)}
    lines = ["start [shape=point];", "start -> 0;"]
    for state, label in automaton.labels.items():
        lines.append(f"{number[state]} [label={_quoted(_name(state), label_text(label))}];")
        lines += [
            f"{number[state]} -> {number[after]} [label={_quoted(edge)}];" for edge, after in _edges(automaton, state)
        ]
        if isinstance(label, Bound):
            lines.append(f"{number[state]} -> {number[label.binder]} [style=dashed, constraint=false];")
    return _graph("automaton", lines)


def exploration_dot(exploration: Exploration) -> str:
    """The failing path, if there is one, is red, and ends in a filled box that says why it fails."""
    failing_edges, last = set(), 0
    for edge in exploration.failure or ():
        failing_edges.add((last, edge))
        last = exploration.edges[last][edge]
    on_path = {number for number, _ in failing_edges}
    lines = []
    for number, caption in enumerate(exploration.captions):
        style = f", {_FAILING}" if number in on_path else ""
        if number == last and not exploration.holds:
            style = f', {_FAILING}, style="rounded,filled", fillcolor="#ffe5e5"'
            caption += f"\n\n{exploration._reason}" * bool(exploration._reason)
        lines.append(f"{number} [label={_quoted(*caption.splitlines())}{style}];")
        for edge, successor in exploration.edges[number].items():
            style = f", {_FAILING}" if (number, edge) in failing_edges else ""
            remark = exploration._remarks.get((number, edge), "").splitlines()
            lines.append(f"{number} -> {successor} [label={_quoted(edge, *remark)}{style}];")
    return _graph("pairs", lines)


def _edges(automaton: Automaton, state: State) -> Iterator[tuple[str, State]]:
    label = automaton.labels[state]
    return zip(map(str, label.edges() if isinstance(label, Shape) else ()), automaton.transitions[state], strict=True)


def _name(state: State) -> str:
    return f"q{state}" if isinstance(state, int) else str(state)


def _quoted(*lines: str) -> str:
    """A long label is wrapped, and written as a sum of short strings."""
    rows = [row for line in lines for row in _wrapped(line)]
    if len(rows) > _LABEL_ROWS:
        rows[_LABEL_ROWS // 2 : -_LABEL_ROWS // 2] = ["…"]
    escaped = (row.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for row in rows)
    between = '\\n" + "' if sum(map(len, rows)) > 3 * _LABEL_WIDTH else "\\n"
    return f'"{between.join(escaped)}"'


def _wrapped(line: str) -> list[str]:
    return [line] if len(line) <= _LABEL_WIDTH else textwrap.wrap(line, _LABEL_WIDTH, break_on_hyphens=False)


def _graph(name: str, lines: list[str]) -> str:
    defaults = ['node [shape=box, style=rounded, fontname="monospace"];', 'edge [fontname="monospace"];']
    return "\n  ".join([f"digraph {name} {{", *defaults, *lines]) + "\n}"
