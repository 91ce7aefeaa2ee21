"""Kinds, and η. The normal form of an operator is the long one, which shows all of its parameters."""

from collections.abc import Callable

from subtyping.syntax.names import primed
from subtyping.syntax.substitution import apply
from subtyping.syntax.types import Application, Kind, Operator, Type, Var, kind_of, operator_of


def head_variable(type_: Type) -> Var | None:
    """Of an unfolded type."""
    return type_.operator if isinstance(type_, Application) else type_ if isinstance(type_, Var) else None


def kind_under(bound_of: Callable[[str], Type], type_: Type) -> Kind:
    """A variable has the kind of its bound."""
    shown: list[Kind] = []
    passed, applied = set(), 0
    while True:
        parameters: dict[str, Kind] = {}
        while isinstance(type_, Operator):
            shown += [type_.kind] * (not applied)
            parameters[type_.name], applied, type_ = type_.kind, max(applied - 1, 0), type_.body
        if (variable := head_variable(type_)) is None:
            return tuple(shown)
        applied += len(type_.parts()[1:])
        if variable.name in parameters or variable.name in passed:
            return (*shown, *parameters.get(variable.name, ())[applied:])
        passed.add(variable.name)
        type_ = bound_of(variable.name)


def expanded(type_: Type, kind: Kind) -> Type:
    """The normal form of a type of this kind: `M` becomes `lambda A. M A`."""
    if len(kind_of(type_)) >= len(kind):
        return type_
    names: list[str] = []
    for _ in kind:
        names.append(primed("A", type_.free, names))
    parameters = list(map(Var, names))
    return operator_of(parameters, kind, apply(type_, parameters))


def is_variable(type_: Type) -> bool:
    """Whether it is a variable, in the normal form or not."""
    parameters = []
    while isinstance(type_, Operator):
        parameters.append(Var(type_.name))
        type_ = type_.body
    variable = head_variable(type_)
    are_distinct = len({variable, *parameters}) > len(parameters)
    return variable is not None and are_distinct and list(type_.parts()[1:]) == parameters
