"""How a translation uses the core's rules without giving programs a name that they could meet."""

from checker.core.context import GENERATED_MARK, Typed
from checker.syntax.node import node
from checker.syntax.terms import Term

UNNAMED = GENERATED_MARK
"""The variable of an arm that names none. No program can spell it, or anything like it."""


@node
class Known(Term):
    """A term that has been checked already."""

    typed: Typed
