"""What is left of classes with syntax errors, which the parser has reported."""

from checker.syntax import commands as c
from checker.syntax.annotations import TypeExpression

ANY_LABEL = "\N{REPLACEMENT CHARACTER}?"
"""That of a member whose own was not read. A record with it may have any other, so none is reported as missing."""


class UnreadType(TypeExpression):
    __slots__ = ()


class Field(c.FieldDeclaration):
    """`new` may give it or not."""

    __slots__ = ()


class Method(c.Method):
    """It always has a body, if only `error`, so that it makes no class abstract."""

    __slots__ = ()


class Classes(c.Classes):
    __slots__ = ()


Member = Field | Method
