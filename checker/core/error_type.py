"""The type of something whose error has been reported. No judgement about it is reported again.

Only `Reports` hands it out, and notes each time that it does. So a command that has it is never taken for accepted.
"""

from checker.diagnostics import Code, Diagnostic, worded
from checker.syntax.broken import ANY_LABEL
from checker.syntax.node import Span
from subtyping import Counterexample, Decider, Record, Type, Var, unfold
from subtyping.internals import head_variable

_ERROR = Var(ANY_LABEL)  # no name has this in it


class Reports:
    """The diagnostics of the command in hand."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.errors_given: list[Type] = []
        self.follows_an_error = False  # an earlier command had one, which may still be in scope

    def report(self, code: Code, span: Span, *lines: str | None) -> Type:
        return self.add(worded(code, span, *lines))

    def add(self, diagnostic: Diagnostic) -> Type:
        """One that would have to show the error type is about a type that nobody wrote, and is left out."""
        if _ERROR.name not in diagnostic.message or not (self.errors_given or self.follows_an_error):
            self.diagnostics.append(diagnostic)
        return self.already_reported()

    def already_reported(self) -> Type:
        """For what follows from an error."""
        self.errors_given.append(_ERROR)
        return _ERROR


def is_error(meaning: object) -> bool:
    return meaning is _ERROR


def has_error(type_: Type) -> bool:
    return _ERROR.name in type_.free


def unless_error(part: Type, whole: Type) -> Type:
    """`whole`, which a term has provided that `part` is in order."""
    return _ERROR if has_error(part) else whole


def follows_from_an_error(found: Counterexample) -> bool:
    clashing = [found.sub, found.sup, *[promotion.bound for promotion in found.promotions]]
    if any(unfold(type_) is _ERROR for type_ in clashing):
        return True
    sides = unfold(found.sub), unfold(found.sup)
    return all(isinstance(side, Record) for side in sides) and any(map(may_have_any_label, sides))


def may_have_any_label(type_: Type) -> bool:
    return isinstance(type_, Record) and ANY_LABEL in type_.fields


def expose(decider: Decider, type_: Type) -> Type:
    """The constructor at which a term of this type is used, unless its bounds lead to an error."""
    if not head_variable(head := unfold(type_)):
        return head
    for promoted in (type_, *decider.promotions(type_)):
        if unfold(promoted) is _ERROR:
            return _ERROR
    return unfold(promoted)
