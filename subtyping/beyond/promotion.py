"""Promotion, where a variable may be an operator: `M S` is promoted to M's bound, applied to S."""

from collections.abc import Iterator, Mapping

from subtyping.errors import Unknown
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import apply, unfold
from subtyping.syntax.types import TOP, Application, Type, Var, is_higher_order

_MAX_APPLICATIONS = 10_000
_PATIENCE = 100


class Endless(Unknown):
    """The promotions go on for ever with new arguments, and never reach a constructor."""


def head_variable(type_: Type) -> Var | None:
    """Of an unfolded type."""
    return type_.operator if isinstance(type_, Application) else type_ if isinstance(type_, Var) else None


def promotions(type_: Type, bounds: Mapping[str, Type]) -> Iterator[Type]:
    """The bound of a variable, the bound of that, and so on. A circle proves nothing, and ends in Top."""
    passed, applications = set[Type](), 0
    while variable := head_variable(head := unfold(type_)):
        type_ = TOP if head in passed else _promoted(head, bounds)
        passed.add(head)
        yield type_
        applications += isinstance(head, Application)
        if isinstance(head, Application) and not applications % _patience(head):
            why = f"the arguments of `{stem(variable.name)}` grow each time it is promoted"
            # It must have come round once, so that every variable on the circle has been given.
            if sum(head_variable(each) == variable for each in passed) > 1 and _never_ends(head, bounds):
                raise Endless("promotions", applications, why)
            if applications >= _MAX_APPLICATIONS:
                raise Unknown("promotions", applications, why)


def _patience(use: Application) -> int:
    """An operator that is passed on can double in size each time."""
    return _PATIENCE // 20 if is_higher_order(use) else _PATIENCE


def _promoted(head: Type, bounds: Mapping[str, Type]) -> Type:
    if isinstance(head, Application):
        return apply(bounds.get(head.operator.name, TOP), head.arguments)
    assert isinstance(head, Var)
    return bounds.get(head.name, TOP)


def _never_ends(use: Application, bounds: Mapping[str, Type]) -> bool:
    """Whether the variable comes back to the head whatever its arguments are."""
    head: Type = use.operator(*[TOP] * len(use.arguments))
    for _ in range(_PATIENCE):
        head = unfold(_promoted(head, bounds))
        if head_variable(head) in (None, use.operator):
            return head_variable(head) is not None
    return False
