"""What a type name stands for, in the words of `:env` and of the answer to a declaration."""

from collections.abc import Iterator, Mapping

from checker import Checker
from checker import commands as c
from lang.display.declarations import equation, head
from lang.session import Unit
from lang.syntax.parser import parse_question
from lang.syntax.source import Source
from subtyping import TOP, Var
from subtyping.internals import formal, is_top, kind_of


def announcement(checker: Checker, unit: Unit, predefined: Mapping[str, object]) -> Iterator[str]:
    """A line for each type that a command declared, and for each that it hid."""
    for name, meaning, hidden in unit.declared_types:
        sort = "the type variable " if isinstance(meaning, Var) else ""
        yield f"declared {sort}{description(checker, name, meaning)}"
        if hidden is not None:
            which = "predefined" if hidden is predefined.get(name) else "earlier"
            yield f"  note: this hides the {which} `{name}`; what was declared with that one keeps it"
    if len(unit.declared_types) == 1 and unit.declared_types[0].hidden is not None:
        written = unit.source.text[slice(*unit.span)].rstrip(";")
        if isinstance(parse_question(Source(written, unit.source.name)), c.Assert):
            yield f"  help: to ask and not declare, write `:sub {' '.join(written.split())}`"


def description(checker: Checker, name: str, meaning: object) -> str:
    if isinstance(meaning, Var):
        bound = checker.decider.bounds.get(meaning.name, TOP)
        return formal(name, kind_of(bound)) if is_top(bound) else f"{name} <: {checker.show(bound)}"
    definition = next((d for d, bound in checker.scope.abbreviations.items() if bound is meaning), None)
    if definition is None:
        return f"{name}, an operator"
    if checker.classes.is_class(definition):
        return f"{head(name, definition)}, an object type"
    return equation(checker, name, definition, checker.show)
