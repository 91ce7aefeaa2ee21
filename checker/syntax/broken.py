"""What is left of classes with syntax errors, which the parser has reported."""

from checker.syntax import commands as c
from checker.syntax.annotations import TypeExpression
from checker.syntax.node import node

ANY_LABEL = "\N{REPLACEMENT CHARACTER}?"
"""That of a member whose own was not read. A record with it may have any other, so none is reported as missing."""


@node
class UnreadType(TypeExpression):
    pass


@node
class Field(c.FieldDeclaration):
    """`new` may give it or not."""


@node
class Method(c.Method):
    """It always has a body, if only `error`, so that it makes no class abstract."""


@node
class Classes(c.Classes):
    pass


Member = Field | Method
