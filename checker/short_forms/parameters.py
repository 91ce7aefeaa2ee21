"""Lists of parameters, as methods and recursive functions have them: the type comes first, and the body later."""

from collections.abc import Sequence

from checker.core.typer import Typer
from checker.syntax import terms as t
from checker.syntax.annotations import Annotation, TypeParameter
from checker.syntax.commands import Parameter
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import Forall, Fun, Type, Var
from subtyping.internals import Recursion

Parameters = Sequence[Parameter | TypeParameter]


def signature(typer: Typer, parameters: Parameters, result: Annotation) -> Type:
    resolver = typer.resolver
    with typer.context.scope:
        resolved = [
            resolver.open_variable(p.name, p.bound)
            if isinstance(p, TypeParameter)
            else (None, resolver.type(p.annotation))
            for p in parameters
        ]
        type_ = resolver.type(result)
    for variable, part in reversed(resolved):
        type_ = Forall(variable.name, part, type_) if variable else Fun(part, type_)
    return type_


def function(typer: Typer, parameters: Parameters, type_: Type, body: Term, span: Span) -> Recursion[Term]:
    """`body` under a `lambda` for each parameter. `signature` gave `type_`, and declared its variables."""
    context = typer.context
    binders: list[tuple[type[t.Lambda | t.TypeLambda], str, Type]] = []
    with context.scope:
        for parameter in parameters:
            match type_:
                case Forall(name, bound, type_):
                    context.scope.bind(parameter.name, Var(name))
                    binders.append((t.TypeLambda, name, bound))
                case Fun(argument, type_):
                    binders.append((t.Lambda, context.bind(parameter.name, argument), argument))
                case _:
                    context.scope.bind(parameter.name, context.complain.already_reported())
                    context.bind(parameter.name, context.complain.already_reported())
        core = (yield from typer.check(body, type_)).term
    for binder, name, annotation in reversed(binders):
        core = binder(name, annotation, core, span=span)
    return core
