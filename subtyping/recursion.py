"""Mutually recursive types, as a host states them."""

from collections.abc import Mapping

from subtyping.beyond.contractive import require_contractive
from subtyping.beyond.growth import mark_growth
from subtyping.syntax.definitions import define, solve_equations
from subtyping.syntax.types import Definition, Type


def equations(bodies: Mapping[str, Type]) -> dict[str, Type]:
    """Solve mutually recursive equations, in which a `Var` with an equation's name stands for its solution.

    A body may be an `Operator`. Its name is then applied, at any arguments, and its solution is an operator too.
    Nothing is unfolded, so the solutions are no larger than the equations.
    """
    solutions, definitions = solve_equations(bodies, keep_names=True)
    if any(definition.written for definition in definitions):
        mark_growth(dict.fromkeys(definitions))
    return solutions


def define_group(bodies: Mapping[Definition, Type], *, recursive: bool) -> None:
    """The same for definitions that a language has made and named itself. Raises `NotContractive`."""
    define(bodies)
    if recursive:
        mark_growth(bodies)
    if any(any(definition.kinds) for definition in bodies):
        require_contractive(*bodies.values())
