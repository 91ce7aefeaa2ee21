"""Functions on types. They are applied while annotations are resolved, so the decider never meets one."""

from collections import ChainMap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import attrs

from checker.core.context import Context
from checker.core.error_type import is_error
from checker.core.scope import Meaning, Operator
from checker.syntax.annotations import Annotation, Binding, Kind, OfKind, TypeCall, TypeParameter
from checker.syntax.node import Span, span_of
from subtyping import Constructor, LimitReached, Type
from subtyping.internals import Recursion

if TYPE_CHECKING:
    from checker.core.resolver import Resolver

STAR: Kind = ()
_MAX_EXPANSIONS = 100_000


class TypeOperators:
    def __init__(self, context: Context, resolver: "Resolver") -> None:
        self._context = context
        self._resolver = resolver
        self.begin_command()

    def begin_command(self) -> None:
        self._expansions = 0
        self._mentioned: list[set[str]] = []  # by each operator that is being read

    def note_lookup(self, name: str) -> None:
        if self._mentioned:
            self._mentioned[-1].add(name)

    def call(self, call: TypeCall) -> Recursion[Meaning]:
        complain, resolver = self._context.complain, self._resolver
        operator: Meaning = yield resolver.meaning(call.operator)
        wants_type = isinstance(operator, Operator) and operator.kinds[0] == STAR
        argument = (
            (yield from resolver.proper(call.argument)) if wants_type else (yield resolver.meaning(call.argument))
        )
        if is_error(operator) or (is_error(argument) and not wants_type):
            return complain.already_reported()
        if isinstance(operator, Type):
            return complain.takes_no_argument(operator, call.span)
        kind = argument.kinds if isinstance(argument, Operator) else STAR
        if kind != operator.kinds[0]:
            return complain.wrong_kind(kind, operator.kinds[0], span_of(call.argument))
        if len(operator.kinds) > 1:
            return attrs.evolve(operator, kinds=operator.kinds[1:], given=(*operator.given, argument))
        return (yield from operator.apply((argument,), call.span))

    def abstract(self, parameters: Sequence[TypeParameter], body: Annotation) -> Recursion[Meaning]:
        """The body is resolved once with stand-ins, for its errors, and again at each use."""
        context = self._context
        parameters, body = parameters_and_body(parameters, body)
        errors = len(context.complain.diagnostics)
        self._mentioned.append(set())
        with context.scope:
            for parameter in parameters:
                context.scope.bind_type(parameter.name, self._stand_in(parameter))
            trial: Meaning = yield self._resolver.meaning(body)
        mentioned = self._mentioned.pop()
        if len(context.complain.diagnostics) > errors or is_error(trial):
            return context.complain.already_reported()
        # An operator keeps the meanings that its names have where it is written.
        known = ChainMap[str, Meaning](context.scope.types, dict(context.scope.opaque))
        environment = {name: known[name] for name in mentioned if name in known}
        for name in environment:
            self.note_lookup(name)
        results: dict[tuple[Meaning, ...], Type] = {}

        def apply(arguments: tuple[Meaning, ...], span: Span) -> Recursion[Type]:
            if arguments in results:
                return results[arguments]
            names = {**environment, **{p.name: a for p, a in zip(parameters, arguments, strict=False)}}
            result = yield from self._expand(body, names, arguments[len(parameters) :], span)
            return result if is_error(result) else results.setdefault(arguments, result)

        return Operator((*map(kind_of, parameters), *(trial.kinds if isinstance(trial, Operator) else ())), apply)

    def _expand(
        self, body: Annotation, names: dict[str, Meaning], further: tuple[Meaning, ...], span: Span
    ) -> Recursion[Type]:
        self._expansions += 1
        if self._expansions > _MAX_EXPANSIONS:
            raise LimitReached("applications of operators in one command", _MAX_EXPANSIONS)
        context, diagnostics = self._context, self._context.complain.diagnostics
        errors = len(diagnostics)
        self._mentioned.append(set())
        with context.scope:
            for name, meaning in names.items():
                context.scope.bind_type(name, meaning)
            result: Meaning = yield self._resolver.meaning(body)
        self._mentioned.pop()
        if len(diagnostics) > errors:  # the fault lies with the arguments, so it is reported at the use
            diagnostics[errors:] = [attrs.evolve(diagnostics[errors], span=span)]
            return context.complain.already_reported()
        return (yield from result.apply(further, span)) if isinstance(result, Operator) else result

    def _stand_in(self, parameter: TypeParameter) -> Meaning:
        if kind_of(parameter) == STAR:
            return self._context.decider.fresh_variable(parameter.name)
        return primitive(kind_of(parameter), lambda *_: Constructor(parameter.name, "")())


def primitive(kinds: Kind, build: Callable[..., Type], name: str | None = None) -> Operator:
    """An operator that `build` computes, from the span of its use and its arguments."""

    def apply(arguments: tuple[Meaning, ...], span: Span) -> Recursion[Type]:
        yield from ()
        return build(span, *arguments)

    return Operator(kinds, apply, name)


def first_order(arity: int, build: Callable[..., Type], name: str) -> Meaning:
    """The meaning of a name that takes this many types."""
    return primitive((STAR,) * arity, lambda _, *arguments: build(*arguments), name) if arity else build()


def kind_of(parameter: TypeParameter) -> Kind:
    return parameter.bound.kind if isinstance(parameter.bound, OfKind) else STAR


def parameters_and_body(
    parameters: Sequence[TypeParameter], body: Annotation
) -> tuple[list[TypeParameter], Annotation]:
    """`F A = lambda B. T` is `F A B = T`."""
    parameters = list(parameters)
    while isinstance(body, Binding) and body.word == "lambda":
        parameters.append(body.parameter)
        body = body.body
    return parameters, body
