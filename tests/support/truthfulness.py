"""What the checker says of a program must be so: the types that it prints, and those that its errors name."""

import attrs

from checker import terms as t
from checker.syntax.node import Node
from lang import Limits
from lang.session import Rejected, Session
from lang.syntax.source import Source
from subtyping import Var
from subtyping.internals import show
from tests.support.reference_evaluator import Fault


def check_what_is_said(commands):
    """Raises `Fault`. It stops at the first command in error, as later ones may only follow from that."""
    session = Session("kernel", Limits(), print)
    checker = session.checker
    for command in commands:
        mark = checker.scope.mark()
        checked = checker.check(command)
        if checked.diagnostics:
            checker.scope.undo(mark)
            for diagnostic in checked.diagnostics:
                _check_mismatch(checker, command, diagnostic, checked.diagnostics)
            return
        if checked.type and _can_be_written(checker, checked.type):
            _check_reads_back(session, checked.type)


def _can_be_written(checker, type_):
    """Whether each variable is in scope, including those of the abbreviations that have to be written out."""
    vocabulary, names = checker.vocabulary(), set(type_.free)
    vocabulary.variable = lambda name: names.add(name) or name
    show(type_, vocabulary)
    return all(checker.scope.types.get(name.partition("%")[0]) == Var(name) for name in names)


def _check_reads_back(session, type_):
    text = session.checker.show(type_)
    if "…" in text:
        return
    try:
        read = session.read_type(Source(text, "printed"))
    except Rejected as rejected:
        raise Fault(f"the printed type `{text}` does not read back: {rejected}") from None
    if not session.decider.is_equal(read, type_):
        raise Fault(f"the printed type `{text}` reads back as another type")


def _check_mismatch(checker, command, diagnostic, diagnostics):
    """If a term that is well typed by itself is said to have the wrong type, it must have that type."""
    if diagnostic.code != "not-a-subtype" or not diagnostic.found or not _can_be_written(checker, diagnostic.found):
        return
    if "must be at least" in diagnostic.message:  # what was found is then a bound of a type argument
        return
    if not set(checker.declared_names(command)).isdisjoint(diagnostic.found.free):  # as a class named `Int` hides one
        return
    term = _blamed(command, diagnostic.span)

    def has_errors_as(replacement):
        mark = checker.scope.mark()
        probe = _replaced(command, term, t.Let("_", replacement, t.Error()))
        found = checker.check(probe).diagnostics
        checker.scope.undo(mark)
        return any(_is_within(other.span, term.span) for other in found)

    if term is None or has_errors_as(term):
        return
    if has_errors_as(t.Ascribe(term, diagnostic.found)):
        raise Fault(f"the term at {term.span} does not have the type that was found: {diagnostic.message}")
    if isinstance(term, t.Lambda) and sum(_is_within(other.span, term.span) for other in diagnostics) > 1:
        raise Fault(f"the function at {term.span} is blamed both as a whole and in part: {diagnostic.message}")


def _is_within(inner, outer):
    return inner is not None and outer[0] <= inner[0] and inner[1] <= outer[1]


def _blamed(node, span):
    """The term at this place. An error at a send, or at the function of a `fix`, may be about a part of its type."""
    if isinstance(node, t.Term) and node.span == span:
        return None if isinstance(node, t.Send) else node
    if isinstance(node, t.Fix) and node.function.span == span:
        return None
    parts = _parts(node).values() if isinstance(node, Node) else node if isinstance(node, list | tuple) else ()
    return next(filter(None, (_blamed(part, span) for part in parts)), None)


def _replaced(node, old, new):
    if node is old:
        return new
    if isinstance(node, list | tuple):
        return type(node)(_replaced(part, old, new) for part in node)
    if isinstance(node, Node):
        return attrs.evolve(node, **{name: _replaced(part, old, new) for name, part in _parts(node).items()})
    return node


def _parts(node):
    return attrs.asdict(node, recurse=False)
