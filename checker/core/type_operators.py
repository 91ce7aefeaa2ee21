"""Functions on types. They are applied while annotations are resolved, so the decider never meets one."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from checker.core.context import Context
from checker.core.prelude import ERROR
from checker.core.scope import Meaning, Operator
from checker.syntax.annotations import Annotation, Binding, Kind, OfKind, TypeCall, TypeParameter
from checker.syntax.node import Span, span_of
from subtyping import Constructor, LimitReached, Type

if TYPE_CHECKING:
    from checker.core.resolver import Resolver

STAR: Kind = ()
_MAX_EXPANSIONS = 100_000


class Refused(Exception):
    """An operator cannot take its arguments. It is raised with an error's code and lines, but has no place yet."""

    def report(self, context: Context, span: Span) -> Type:
        return context.report(self.args[0], span, *self.args[1:])


class TypeOperators:
    def __init__(self, context: Context, resolver: "Resolver") -> None:
        self._context = context
        self._resolver = resolver
        self.begin_command()

    def begin_command(self) -> None:
        self._expansions = 0
        self._environments: list[dict[str, Meaning]] = []

    def note_lookup(self, name: str, meaning: Meaning) -> None:
        """An operator keeps the meanings that its names had where it was written."""
        for environment in self._environments:
            environment.setdefault(name, meaning)

    def call(self, call: TypeCall) -> Meaning:
        context, operator = self._context, self._resolver.meaning(call.operator)
        wants_type = isinstance(operator, Operator) and operator.kinds[0] == STAR
        argument = self._resolver.type(call.argument) if wants_type else self._resolver.meaning(call.argument)
        if operator is ERROR or (argument is ERROR and not wants_type):
            return ERROR
        if isinstance(operator, Type):
            message = f"`{context.show(operator)}` is a type already, and takes no further argument"
            return context.report("wrong-kind", call.span, message)
        wanted, kind = operator.kinds[0], argument.kinds if isinstance(argument, Operator) else STAR
        if kind != wanted:
            message = f"expected an operator of kind `{_show_kind(wanted)}`, but this has kind `{_show_kind(kind)}`"
            return context.report("wrong-kind", span_of(call.argument), message)
        if len(operator.kinds) > 1:
            return Operator(operator.kinds[1:], operator.function, operator.name, (*operator.given, argument))
        try:
            return operator.apply((argument,))
        except Refused as refusal:
            return refusal.report(context, call.span)

    def abstract(self, parameters: Sequence[TypeParameter], body: Annotation) -> Meaning:
        """The body is resolved once with stand-ins, for its errors, and again at each use."""
        context = self._context
        parameters, body = parameters_and_body(parameters, body)
        errors = len(context.diagnostics)
        environment: dict[str, Meaning] = {}
        self._environments.append(environment)
        with context.scope:
            for parameter in parameters:
                context.scope.bind_type(parameter.name, self._stand_in(parameter))
            trial = self._resolver.meaning(body)
        self._environments.pop()
        if len(context.diagnostics) > errors or trial is ERROR:
            return ERROR
        results: dict[tuple[Meaning, ...], Type] = {}

        def apply(arguments: tuple[Meaning, ...]) -> Type:
            if arguments not in results:
                names = {**environment, **{p.name: a for p, a in zip(parameters, arguments, strict=False)}}
                results[arguments] = self._expand(body, names, arguments[len(parameters) :])
            return results[arguments]

        return Operator((*map(kind_of, parameters), *(trial.kinds if isinstance(trial, Operator) else ())), apply)

    def _expand(self, body: Annotation, names: dict[str, Meaning], further: tuple[Meaning, ...]) -> Type:
        self._expansions += 1
        if self._expansions > _MAX_EXPANSIONS:
            raise LimitReached("applications of operators in one command", _MAX_EXPANSIONS)
        context, diagnostics, environments = self._context, self._context.diagnostics, self._environments
        errors, self._environments = len(diagnostics), []
        context.nesting.descend()
        with context.scope:
            for name, meaning in names.items():
                context.scope.bind_type(name, meaning)
            result = self._resolver.meaning(body)
        self._environments = environments
        try:
            if len(diagnostics) > errors:  # the fault lies with the arguments, so it is reported at the use
                first = diagnostics[errors]
                del diagnostics[errors:]
                raise Refused(first.code, first.message)
            return result.apply(further) if isinstance(result, Operator) else result
        finally:
            context.nesting.ascend()

    def _stand_in(self, parameter: TypeParameter) -> Meaning:
        if kind_of(parameter) == STAR:
            return self._context.decider.fresh_variable(parameter.name)
        return Operator(kind_of(parameter), lambda _: Constructor(parameter.name, "")())


def first_order(arity: int, build: Callable[..., Type], name: str) -> Meaning:
    """The meaning of a name that takes this many types."""
    return Operator((STAR,) * arity, lambda arguments: build(*arguments), name) if arity else build()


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


def _show_kind(kind: Kind) -> str:
    return "".join([f"({_show_kind(part)})=>" if part else "*=>" for part in kind]) + "*"
