"""What one step from a goal can give."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from subtyping.rules import Mismatch, Premise, Rule, shape_of
from subtyping.syntax.names import stem
from subtyping.syntax.types import Application, Operator, Type, Union


class Goal(NamedTuple):
    """`sub <: sup` under `rule`, or `sub == sup` if there is none."""

    sub: Type
    sup: Type
    rule: Rule | None


class Match(NamedTuple):
    """The subtype and what it was promoted to, the two heads that then meet, and what they need.

    The premises index the parts of the heads, unless there are `members` for them to index.
    """

    promoted: Sequence[Type]
    sub: Type
    sup: Type
    outcome: Sequence[Premise] | Mismatch
    members: tuple[Sequence[Type], Sequence[Type]] | None = None

    @property
    def constructor(self) -> str:
        if self.members:
            return "union" if isinstance(self.sub, Union) else "intersection"
        if isinstance(self.sup, Application):
            return stem(self.sup.operator.name)
        return "lambda" if isinstance(self.sup, Operator) else str(shape_of(self.sup))


class Choice(NamedTuple):
    """The goal holds if one of the alternatives does. They are made as they are needed, and may have no end."""

    promoted: Sequence[Type]
    alternatives: "Iterator[Part]"


class Split(NamedTuple):
    """The goal holds if all of the parts do: one for each member of a union below, or of an intersection above."""

    promoted: Sequence[Type]
    parts: "Iterable[Part]"
    constructor: str


class Need(NamedTuple):
    """The outcome depends on what a parameter stands for."""

    promoted: Sequence[Type]


Outcome: TypeAlias = Match | Choice | Split | Need
Part: TypeAlias = tuple[Goal, Outcome]
"""The goal only says what the outcome is about. It is never searched, so no circle closes at it."""


def holds(outcome: Outcome) -> bool:
    return type(outcome) is Match and not outcome.outcome


def fails(outcome: Outcome) -> bool:
    return type(outcome) is Match and type(outcome.outcome) is Mismatch
