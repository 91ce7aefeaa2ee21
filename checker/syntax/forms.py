"""The short forms that only the checker can translate. None is left in a core term."""

from collections.abc import Iterator, Sequence

from checker.syntax.annotations import Annotation, TypeParameter
from checker.syntax.commands import Command, Parameter
from checker.syntax.node import Node, node
from checker.syntax.terms import Apply, Arm, Term


@node
class Negate(Term):
    """`-operand`"""

    operand: Term


class Pipe(Apply):
    """`argument |> function`: a call whose argument is evaluated first."""

    __slots__ = ()


@node
class Part(Node):
    """`label=target` in a pattern. The target of a `_` is None."""

    label: str
    target: "str | Pattern | None"


@node
class Pattern(Node):
    """`{a, x={_, b}}`"""

    parts: Sequence[Part]

    def named_parts(self) -> Iterator[tuple[str, Part]]:
        """From left to right, at any depth."""
        pending = list(reversed(self.parts))
        while pending:
            part = pending.pop()
            if isinstance(part.target, Pattern):
                pending += reversed(part.target.parts)
            elif part.target is not None:
                yield part.target, part


@node
class LetPattern(Term):
    """`let pattern = value in body`"""

    pattern: Pattern
    value: Term
    body: Term


@node
class CaseOtherwise(Term):
    """`case subject of arms | _ ==> otherwise`"""

    subject: Term
    arms: Sequence[Arm]
    otherwise: Term


@node
class Recursive(Node):
    """`name parameters: result = body`"""

    name: str
    parameters: Sequence[Parameter | TypeParameter]
    result: Annotation
    body: Term


@node
class LetRecGroup(Term):
    """`letrec member and member in body`"""

    members: Sequence[Recursive]
    body: Term


@node
class BindAll(Command):
    """Binds each name to that field of a record. `let {a, b} = t;` has the record `let {a, b} = t in {a=a, b=b}`."""

    names: Sequence[str]
    record: Term
