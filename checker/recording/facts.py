"""What is noted about a command. Each fact has the scope in which it was found."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import attrs

from checker.core.scope import Tables, TermName
from checker.syntax.node import Span
from checker.syntax.terms import Tag, Term
from subtyping import Type


@attrs.define(eq=False, repr=False, weakref_slot=False)
class Link:
    """A binding and all those before it: a scope that can be kept. None is the scope of the predefined names."""

    name: str  # the very string that the binder had
    meaning: TermName | Type | Tables  # an import is one link
    outer: "Link | None"
    depth: int


@attrs.define(eq=False, weakref_slot=False)
class Typing:
    """A term's own type, before subsumption. Its unknowns are replaced when their call is solved."""

    term: Term
    type: Type
    scope: Link | None


class Expectation(NamedTuple):
    """The type that a variant is to have. Its unknowns stay, as the call may have no solution."""

    term: Tag
    type: Type
    scope: Link | None


class TypeUse(NamedTuple):
    name: str
    scope: Link | None


class Bound(NamedTuple):
    """The innermost binding of `scope` was made."""

    scope: Link


class Inferred(NamedTuple):
    """Type arguments that were left out after a piece of syntax."""

    after: Span
    arguments: Sequence[Type]
    scope: Link | None


Fact: TypeAlias = Typing | Expectation | TypeUse | Bound | Inferred
