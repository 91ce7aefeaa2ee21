"""What to say when the unknowns have no solution, or none is found."""

from typing import Literal, NamedTuple

from checker.core.complaints import Complaints, Mismatch
from checker.syntax.node import Span
from checker.syntax.terms import Lambda, Term
from subtyping import NoSolution, Type
from subtyping.internals import stem


class Place(NamedTuple):
    """Where a constraint comes from. `name` is that of the argument, the unknown or the lambda's parameter."""

    role: Literal["argument", "bound", "result", "parameter"]
    name: str
    span: Span


def no_solution(complain: Complaints, failure: NoSolution, newest: Place) -> Type:
    low, high = places = failure.places
    here = next((place for place in (newest, *places) if place.role == "argument" and place in places), newest)
    mismatch = Mismatch(failure.lower, failure.upper, failure.counterexample, here.span)
    if high.role == "bound" and failure.unknown in (None, high.name):
        lower = complain.show(failure.lower)
        note = f"note: `{stem(high.name)}` must be at least `{lower}` because of {_phrase(low, here)}"
        return complain.out_of_bound(high.name, mismatch, note if failure.unknown else None)
    if failure.unknown is None:
        return complain.unexpected_type(mismatch)
    headline = (
        f"`{stem(failure.unknown)}` must be at least `{{found}}` because of {_phrase(low, here)},"
        f" and at most `{{expected}}` because of {'it too' if low == high else _phrase(high, here)}"
    )
    fixed = [f"help: give `{place.name}` a type" for place in places if place.role == "parameter"]
    return complain.mismatch(mismatch, headline, *fixed[:1])


def _phrase(place: Place, here: Place) -> str:
    match place.role:
        case "argument" if place == here:
            return "this argument"
        case "argument":
            return f"another part of {place.name}" if place.name == here.name else place.name
        case "bound":
            return f"the bound of `{stem(place.name)}`"
        case "result":
            return "the type that the result must have"
    return f"the type that was taken for `{place.name}`"


def too_many_tries(complain: Complaints, term: Term) -> Type:
    what = f"`{term.name}`" if isinstance(term, Lambda) else "this term"
    hint = (
        f"write `lambda {term.name}:T.`"
        if isinstance(term, Lambda)
        else "write its type arguments, or its type with `as`"
    )
    message = f"no type was found for {what}, though there may be one: too many guesses depend on each other here"
    return complain.report("needs-annotation", term.span, message, f"help: {hint}")


def cannot_tell(complain: Complaints, unknown: str, span: Span) -> Type:
    return complain.report(
        "needs-annotation",
        span,
        f"no type was found for `{stem(unknown)}`, though there may be one",
        f"help: write the type arguments in brackets, as far as the one for `{stem(unknown)}`, as in `f [T] x`",
    )
