"""Terms. Checking turns them into *core* terms: the same classes less `Send` and `New`, with every
annotation filled in as a `Type` and every variable renamed apart.
"""

from collections.abc import Sequence

from checker.syntax.annotations import Annotation, Bound
from checker.syntax.node import Node, node


class Term(Node):
    __slots__ = ()


@node
class Variable(Term):
    name: str


@node
class Literal(Term):
    """A number, a boolean, a string, or None for `unit`."""

    value: bool | int | float | str | None


@node
class Lambda(Term):
    """`lambda name:annotation. body`"""

    name: str
    annotation: Annotation | None
    body: Term


@node
class Apply(Term):
    function: Term
    argument: Term


@node
class TypeLambda(Term):
    """`lambda name<:bound. body`"""

    name: str
    bound: Bound
    body: Term


@node
class TypeApply(Term):
    """`function [argument]`"""

    function: Term
    argument: Annotation


@node
class Ascribe(Term):
    """`term as annotation`"""

    term: Term
    annotation: Annotation


@node
class Let(Term):
    name: str
    value: Term
    body: Term


@node
class LetRec(Term):
    name: str
    annotation: Annotation
    value: Term
    body: Term


@node
class Fix(Term):
    function: Term


@node
class Field(Node):
    label: str
    value: Term
    updatable: bool = False


@node
class MakeRecord(Term):
    """`{a=t, #b=u}`"""

    fields: Sequence[Field]


@node
class Project(Term):
    """`record.label`"""

    record: Term
    label: str


@node
class Update(Term):
    """`record <- label = value`"""

    record: Term
    label: str
    value: Term


@node
class Tag(Term):
    """`<label=value>`"""

    label: str
    value: Term


@node
class Arm(Node):
    """`<label=name> ==> body`"""

    label: str
    name: str
    body: Term


@node
class Case(Term):
    subject: Term
    arms: Sequence[Arm]


@node
class If(Term):
    condition: Term
    then: Term
    otherwise: Term


@node
class Pack(Term):
    """`{*witness, term} as annotation`"""

    witness: Annotation
    term: Term
    annotation: Annotation


@node
class Unpack(Term):
    """`let {type_name, name} = package in body`"""

    type_name: str
    name: str
    package: Term
    body: Term


@node
class MakeCell(Term):
    """`ref value`"""

    value: Term


@node
class Read(Term):
    """`!cell`"""

    cell: Term


@node
class Write(Term):
    """`cell := value`"""

    cell: Term
    value: Term


@node
class Block(Term):
    """`(t; u; v)`"""

    steps: Sequence[Term]


@node
class Error(Term):
    pass


@node
class Try(Term):
    body: Term
    handler: Term


@node
class Binary(Term):
    """`left operator right`. The checker fills in `operands`: the base type that the operator works on."""

    operator: str
    left: Term
    right: Term
    operands: str | None = None


@node
class Send(Term):
    """`receiver#label`"""

    receiver: Term
    label: str


@node
class New(Term):
    """`new exact C [T] {fields}`, where `instance_of` is the type `C T`."""

    instance_of: Annotation
    fields: Sequence[Field]
    exact: bool = False
