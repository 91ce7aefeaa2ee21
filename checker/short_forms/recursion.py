"""Recursive definitions. One is the core's `letrec`, and several are the fields of a recursive record:

letrec group: {f:S, g:T} = {f = ... group.g ..., g = ... group.f ...} in let f = group.f in let g = group.g in body
"""

from checker.core.context import Typed
from checker.core.prelude import UNIT
from checker.core.scope import TermName
from checker.core.typer import Typer
from checker.short_forms.parameters import function, signature
from checker.syntax import terms as t
from checker.syntax.commands import Parameter
from checker.syntax.forms import LetRecGroup, Recursive
from checker.syntax.terms import Term
from subtyping import Fun, Record, Type
from subtyping.internals import Recursion


class GroupMember(TermName):
    """What a member's name means inside its group: `use`, which is no variable."""

    use: Term


def let_rec(typer: Typer, term: LetRecGroup, expected: Type | None) -> Recursion[Typed]:
    return (_single if len(term.members) == 1 else _mutual)(typer, term, expected)


def _single(typer: Typer, term: LetRecGroup, expected: Type | None) -> Recursion[Typed]:
    [member] = term.members
    type_ = signature(typer, member.parameters, member.result)
    with typer.context.scope:
        name = typer.context.bind(member.name, type_)
        value = yield from function(typer, member.parameters, type_, member.body, member.span)
        body = yield from typer.check(term.body, expected)
    return Typed(t.LetRec(name, type_, value, body.term, span=term.span), body.type)


def _mutual(typer: Typer, term: LetRecGroup, expected: Type | None) -> Recursion[Typed]:
    context, group = typer.context, typer.context.core_name("group")
    members: dict[str, Recursive] = {}
    for member in term.members:
        if members.setdefault(member.name, member) is not member:
            context.complain.duplicate(f"`{member.name}`", member.span, "defined")
    types = {name: signature(typer, member.parameters, member.result) for name, member in members.items()}
    # The record must be a value before any member is used, so a member that is no function waits under a `lambda`.
    delayed = {name for name, member in members.items() if not _is_function(member)}
    uses: dict[str, Term] = {name: t.Project(t.Variable(group), name) for name in members}
    uses |= {name: t.Apply(uses[name], t.Literal(None)) for name in delayed}
    fields = []
    with context.scope:
        for name, use in uses.items():
            meaning = GroupMember(group, types[name])
            meaning.use = use
            context.scope.bind(name, meaning)
        for name, member in members.items():
            value = yield from function(typer, member.parameters, types[name], member.body, member.span)
            fields.append(t.Field(name, t.Lambda(context.core_name("_"), UNIT, value) if name in delayed else value))
        outside = {context.bind(name, types[name]): use for name, use in uses.items()}
        core, type_ = yield from typer.check(term.body, expected)
    for name, use in reversed(outside.items()):
        core = t.Let(name, use, core)
    record = Record({name: Fun(UNIT, each) if name in delayed else each for name, each in types.items()})
    return Typed(t.LetRec(group, record, t.MakeRecord(fields), core, span=term.span), type_)


def _is_function(member: Recursive) -> bool:
    return any(isinstance(p, Parameter) for p in member.parameters) or isinstance(member.body, t.Lambda)
