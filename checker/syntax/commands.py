"""The commands that make up a program."""

from collections.abc import Sequence

from checker.syntax.annotations import Annotation, TypeParameter
from checker.syntax.node import Node, node
from checker.syntax.terms import Term
from subtyping.internals import Definition


class Command(Node):
    __slots__ = ()


@node
class Evaluate(Command):
    """`term;`"""

    term: Term


@node
class Bind(Command):
    """`name = term;`"""

    name: str
    term: Term


@node
class Open(Bind):
    """`{type_name, name} = term;`"""

    type_name: str


@node
class Declare(Command):
    """`name : annotation;`"""

    name: str
    annotation: Annotation


@node
class DeclareTypes(Command):
    """`X <: S and Y <: T;`"""

    variables: Sequence[TypeParameter]


@node
class Abbreviate(Command):
    """`name A B = body;`"""

    name: str
    parameters: Sequence[TypeParameter]
    body: Annotation


@node
class RecursiveTypes(Command):
    """`type F A = S and G A = T;`"""

    members: Sequence[Abbreviate]


@node
class Assert(Command):
    """`assert sub <: sup;`, or with `equal`, `assert sub == sup;`"""

    sub: Annotation
    sup: Annotation
    equal: bool = False
    negated: bool = False


@node
class FieldDeclaration(Node):
    label: str
    annotation: Annotation
    readonly: bool = False


@node
class Parameter(Node):
    name: str
    annotation: Annotation


@node
class Method(Node):
    """Without a body, a method is abstract."""

    label: str
    parameters: Sequence[Parameter | TypeParameter]
    result: Annotation
    body: Term | None = None


@node
class Class(Node):
    name: str
    parameters: Sequence[TypeParameter]
    parent: Annotation | None
    members: Sequence[FieldDeclaration | Method]
    is_interface: bool = False


@node
class Classes(Command):
    """`class A {...} and B {...} and type T = ...;`"""

    members: Sequence[Class]
    types: Sequence[Abbreviate] = ()


@node
class Unreadable(Command):
    """A command that did not parse. The names that it meant to declare cause no further errors."""

    names: Sequence[str]


@node
class Define(Command):
    """Abbreviations in the core, each after those it needs unless they are recursive."""

    definitions: Sequence[Definition]
    recursive: bool = False
