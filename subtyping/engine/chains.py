"""Bound variables that are bounded by one another form a forest. Numbered in preorder, each subtree is a range."""

from collections.abc import Iterable

from subtyping.engine.states import Graph, State


def number_chains(graph: Graph, variables: Iterable[State]) -> dict[State, range]:
    """For these variables and those they promote to: the numbers of all that promote to each. Its own is the first."""
    parents: dict[State, State | None] = {}
    variable: State | None
    for variable in variables:
        while variable and variable not in parents:
            bound = graph.resolve(graph.bound_of(variable))
            parents[variable] = bound if bound.is_bound_variable and bound is not variable else None
            variable = parents[variable]
    outermost_first = sorted(parents, key=lambda variable: variable.depth)
    sizes = dict.fromkeys(parents, 1)
    for variable in reversed(outermost_first):
        if parent := parents[variable]:
            sizes[parent] += sizes[variable]
    below = {}
    unused: dict[State | None, int] = {None: 0}  # the next number for a child of each
    for variable in outermost_first:
        start = unused[parents[variable]]
        below[variable] = range(start, start + sizes[variable])
        unused[parents[variable]] += sizes[variable]
        unused[variable] = start + 1
    return below
