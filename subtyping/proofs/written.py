"""The types of a derivation as their author wrote them, with the abbreviations that the rules do not know."""

from collections.abc import Mapping, Sequence

from subtyping.proofs.derivation import Written
from subtyping.syntax.substitution import instantiate, substitute, unfold_once
from subtyping.syntax.types import Binder, Named, Rec, Record, Type, Var, Variant
from subtyping.trampoline import Recursion


def meaning(written: Written, use: Named) -> Type:
    definition = use.definition
    if definition.head is not None:
        return use.arguments[definition.head]
    body = substitute(definition.body, {**written.free, **dict(zip(definition.parameters, use.arguments, strict=True))})
    return instantiate(body, use)[0] if isinstance(definition.body, Rec) and isinstance(body, Rec) else body


def head(written: Written, type_: Type) -> Type:
    while isinstance(type_, Rec | Named):
        type_ = meaning(written, type_) if isinstance(type_, Named) else unfold_once(type_)
    return type_


def written_equation(written: Written, sigma: Type, solution: Type, loops: frozenset[str]) -> Recursion[Type]:
    """The σ of EQUNQ, in which each part that leads to no loop is written as it is in a solution."""
    if not any(loop in sigma.free for loop in loops):
        return solution
    if isinstance(sigma, Var):
        return sigma
    if isinstance(sigma, Rec):
        return Rec(sigma.name, (yield written_equation(written, sigma.body, solution, loops | {sigma.name})))
    top = head(written, solution)
    theirs = opened(top, sigma.name if isinstance(sigma, Binder) else None)
    if isinstance(sigma, Record | Variant):
        by_label = dict(zip(_labels(top), theirs, strict=True))
        theirs = [by_label[label] for label in _labels(sigma)]
    parts = []
    for part, their in zip(sigma.parts(), theirs, strict=True):
        parts.append((yield written_equation(written, part, their, loops)))
    return sigma.with_parts(parts)


def opened(type_: Type, variable: str | None) -> Sequence[Type]:
    return instantiate(type_, Var(variable)) if variable and isinstance(type_, Binder) else type_.parts()


def _labels(row: Type) -> Mapping[str, Type]:
    assert isinstance(row, Record | Variant)
    return row.fields if isinstance(row, Record) else row.cases
