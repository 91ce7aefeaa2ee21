"""What all syntax has in common."""

from typing import Any, TypeAlias, TypeVar, dataclass_transform

import attrs

Span: TypeAlias = Any
"""Where a node came from. The checker only hands it back in diagnostics, so a host may use anything."""

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(attrs.field,))
def node(cls: type[T]) -> type[T]:
    """Compared by identity: syntax can be too deep to compare or print by recursion.

    Only mypy holds it to be frozen. A guard at run time would double the cost of making a node.
    """
    return attrs.define(cls, eq=False, repr=False, getstate_setstate=False, weakref_slot=False)


@node
class Node:
    span: Span = attrs.field(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} at {self.span}>"


def span_of(annotation: object, otherwise: Span = None) -> Span:
    """An annotation may be a `Type`, which has no span."""
    return annotation.span if isinstance(annotation, Node) else otherwise
