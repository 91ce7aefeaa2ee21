"""Python objects at a declared type such as `Db;`. Programs have no rule that makes one, so the host supplies them."""

from collections.abc import Container
from typing import Any

from lang.runtime.values import Foreign, Tagged, Value
from subtyping import Decider, Type, unfold
from subtyping.internals import head_variable


class _Record(dict[str, Value]):
    __slots__ = ("held",)


class _Tagged(Tagged):
    __slots__ = ("held",)


def visible_bound(type_: Type, declared: Container[str], decider: Decider) -> Type | None:
    """All that a program can tell about a value of a declared type. None for any other type."""

    def is_declared(each: Type) -> bool:
        variable = head_variable(unfold(each))
        return variable is not None and variable.name in declared

    if not is_declared(type_):
        return None
    return unfold(next(bound for bound in decider.promotions(type_) if not is_declared(bound)))


def holding(converted: Value, original: object) -> Value:
    """What was just made of `original` at a bound, with `original` kept in it. A number or a string is itself."""
    holder: Any = converted
    if isinstance(converted, dict):
        holder = _Record(converted)
    elif isinstance(converted, Tagged):
        holder = _Tagged(converted.label, converted.value)
    elif not callable(converted):
        return converted
    holder.held = Foreign(original)
    return holder


def held_by(value: Value) -> Foreign | None:
    return value if isinstance(value, Foreign) else getattr(value, "held", None)
