"""Mutually recursive types, as a host states them."""

from collections.abc import Mapping

from subtyping.beyond.growth import mark_growth
from subtyping.syntax.definitions import solve_equations
from subtyping.syntax.types import Type


def equations(bodies: Mapping[str, Type]) -> dict[str, Type]:
    """Solve mutually recursive equations, in which a `Var` with an equation's name stands for its solution.

    A body may be an `Operator`. Its name is then applied, at any arguments, and its solution is an operator too.
    Nothing is unfolded, so the solutions are no larger than the equations.
    """
    solutions, definitions = solve_equations(bodies, keep_names=True)
    if any(definition.written for definition in definitions):
        mark_growth(dict.fromkeys(definitions))
    return solutions
