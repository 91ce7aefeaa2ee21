"""Views of core terms that the compiler finds simpler. None changes what a term does."""

from checker import terms as t
from checker.internals import Term

TYPE_ARGUMENT = t.Literal(None)
"""Types are erased, so a type abstraction is given `unit`."""

_MAX_PARAMETERS = 8
_MAX_FLOATED = 8
_ERASED = t.Ascribe, t.Pack


def erased(term: Term) -> Term:
    """Ascribing and packing do nothing at run time."""
    while isinstance(term, _ERASED):
        term = term.term
    return term


def spine(term: Term) -> tuple[Term, list[Term]]:
    """A function and all that it is applied to."""
    arguments: list[Term] = []
    while isinstance(term, t.Apply | t.TypeApply):
        arguments.append(term.argument if isinstance(term, t.Apply) else TYPE_ARGUMENT)
        term = erased(term.function)
    return term, arguments[::-1]


def path(term: Term) -> tuple[Term, list[str]]:
    """A record and the labels that are taken from it in turn."""
    labels: list[str] = []
    while isinstance(term, t.Project):
        labels.append(term.label)
        term = erased(term.record)
    return term, labels[::-1]


def parameters_of(term: Term) -> tuple[list[t.Lambda | t.TypeLambda], Term]:
    """The abstractions that a term begins with, up to the last over a term, and what is under them."""
    abstractions: list[t.Lambda | t.TypeLambda] = []
    while isinstance(term, t.Lambda | t.TypeLambda) and len(abstractions) < _MAX_PARAMETERS:
        abstractions.append(term)
        term = erased(term.body)
    while abstractions and isinstance(abstractions[-1], t.TypeLambda):
        term = abstractions.pop()
    return abstractions, term


def as_definition(term: Term) -> tuple[str, Term] | None:
    """If a term is just a function of a term: the name by which it calls itself, or "", and the function."""
    name, function = "", erased(term)
    match function:
        case t.Fix(generator) if isinstance(generator := erased(generator), t.Lambda):
            name, function = generator.name, erased(generator.body)
        case t.LetRec(own, _, value, body) if isinstance(body := erased(body), t.Variable) and body.name == own:
            name, function = own, erased(value)
    return (name, function) if parameters_of(function)[0] else None


def reduced(term: Term, fuel: int = _MAX_FLOATED) -> Term:
    """`(let x = t in lambda y. u) v` as `let x = t in let y = v in u`, which makes no closure.

    Sending a message to a packed object has this form. Core variables are distinct, so nothing is captured.
    """
    if not isinstance(term, t.Apply) or not fuel:
        return term
    match reduced(erased(term.function), fuel - 1):
        case t.Let(name, value, body) if _only_calls(erased(body), name):
            return t.Apply(value, term.argument)
        case t.Let(name, value, body) | t.Unpack(_, name, value, body):
            return t.Let(name, value, t.Apply(body, term.argument))
        case t.Lambda(name, _, body):
            return t.Let(name, term.argument, body)
    return term


def _only_calls(term: Term, function: str) -> bool:
    """Whether a term is `lambda y. function y`, as the repacking of a method's result is once it is erased."""
    if not (isinstance(term, t.Lambda) and isinstance(call := erased(term.body), t.Apply)):
        return False
    match erased(call.function), erased(call.argument):
        case t.Variable(called), t.Variable(given):
            return called == function and given == term.name
    return False
