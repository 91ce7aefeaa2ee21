"""Types as a program writes them: names not yet looked up, and a span on every part."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from checker.syntax.node import Node, node
from subtyping import Type
from subtyping.internals import Kind


class TypeExpression(Node):
    __slots__ = ()


Annotation: TypeAlias = TypeExpression | Type
"""A host may give a `Type`, whose free variables are looked up in scope. Checked terms hold only those."""


@node
class TypeName(TypeExpression):
    name: str


@node
class TypeCall(TypeExpression):
    operator: TypeExpression
    argument: Annotation


@node
class Arrow(TypeExpression):
    argument: Annotation
    result: Annotation


@node
class Matching(Node):
    """The bound `<# target`."""

    target: Annotation


@node
class OfKind(Node):
    """`::kind` where a bound would be."""

    kind: Kind


Bound: TypeAlias = Annotation | Matching | OfKind | None


@node
class TypeParameter(Node):
    name: str
    bound: Bound = None


@node
class Binding(TypeExpression):
    """A quantifier, a `Rec`, or (with `lambda`) an operator."""

    word: Literal["All", "Some", "Self", "Rec", "lambda"]
    parameter: TypeParameter
    body: Annotation


@node
class Entry(Node):
    label: str
    type: Annotation
    updatable: bool = False


@node
class Row(TypeExpression):
    word: Literal["record", "variant"]
    entries: Sequence[Entry]
