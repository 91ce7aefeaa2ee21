"""Patterns for records, and the arm for all other labels."""

from itertools import chain, count

from checker.core.context import Typed
from checker.core.error_type import is_error
from checker.core.prelude import UNIT
from checker.core.typer import Typer
from checker.short_forms.known import UNNAMED, Known
from checker.syntax import terms as t
from checker.syntax.forms import CaseOtherwise, LetPattern, Pattern
from checker.syntax.terms import Term
from subtyping import Record, SelfType, Type, Variant, unfold
from subtyping.internals import Recursion

Bindings = list[tuple[str, Term]]


def let_pattern(typer: Typer, term: LetPattern, expected: Type | None) -> Recursion[Typed]:
    """`let {a, b} = t in u` is `let whole = t in let a = whole.1 in let b = whole.2 in u`."""
    context, bindings, seen = typer.context, Bindings(), set[str]()
    value = yield from typer.infer(term.value)
    with context.scope:
        yield from _take_apart(typer, term.pattern, Known(value, span=term.value.span), bindings)
        for name, part in term.pattern.named_parts():
            if name in seen:
                context.bind(name, context.complain.duplicate(f"`{name}`", part.span, "bound"))
            seen.add(name)
        core, type_ = yield from typer.check(term.body, expected)
    for name, bound in reversed(bindings):
        core = t.Let(name, bound, core)
    return Typed(core, type_)


def _take_apart(typer: Typer, pattern: Pattern, value: Known, bindings: Bindings) -> Recursion[None]:
    context = typer.context
    whole, (core, type_) = context.core_name("whole"), value.typed
    bindings.append((whole, core))
    if not isinstance(context.expose(type_), Record | SelfType):
        type_ = context.complain.unless_bot(type_, value.span, "a record")
    if len(context.distinct(pattern.parts, "field")) < len(pattern.parts):
        type_ = context.complain.already_reported()
    elif (labels := _labels(context.expose(type_))) and pattern.parts:
        first = pattern.parts[0]
        if first.label.isdigit() and not any(map(str.isdigit, labels)):
            type_ = context.complain.not_a_tuple(
                type_, str(first.target) if first.target in labels else "label", first.span
            )
    for part in pattern.parts:
        record = Known(Typed(t.Variable(whole), type_), span=value.span)
        field = yield from typer.infer(t.Project(record, part.label, span=part.span))
        if is_error(field.type):  # a pattern that does not fit is reported once
            type_ = field.type
        if isinstance(part.target, Pattern):
            yield _take_apart(typer, part.target, Known(field, span=part.target.span), bindings)
        elif part.target is not None:
            bindings.append((context.bind(part.target, field.type), field.term))


def _labels(exposed: Type) -> list[str]:
    record = unfold(exposed.body) if isinstance(exposed, SelfType) else exposed
    return list(record.fields) if isinstance(record, Record) else []


def case_otherwise(typer: Typer, term: CaseOtherwise, expected: Type | None) -> Recursion[Typed]:
    """An inner `case` gives all the other labels one label, so the last arm is written once, and in tail position:

    case (case s of <a=x> ==> <a=x> | <b=_> ==> <b=unit> | <c=_> ==> <b=unit>) of <a=x> ==> t | <b=_> ==> otherwise
    """
    context = typer.context
    subject = yield from typer.infer(term.subject)
    exposed, listed = context.expose(subject.type), {arm.label for arm in term.arms}
    cases = exposed.cases if isinstance(exposed, Variant) else {}
    others = [label for label in cases if label not in listed]
    other = next(label for label in chain(others, (f"other{n}" for n in count(1))) if label not in listed)
    if len(others) > 1:
        kept, arms = {label: type_ for label, type_ in cases.items() if label in listed}, []
        for label in cases:
            name = context.core_name("x")
            tag = t.Tag(label, t.Variable(name)) if label in listed else t.Tag(other, t.Literal(None))
            arms.append(t.Arm(label, name, tag))
        subject = Typed(t.Case(subject.term, arms), Variant({**kept, other: UNIT}))
    last = t.Arm(other, UNNAMED, term.otherwise)
    case = t.Case(Known(subject, span=term.subject.span), [*term.arms, last], span=term.span)
    return (yield from typer.infer_rule(case) if expected is None else typer.check_rule(case, expected))
