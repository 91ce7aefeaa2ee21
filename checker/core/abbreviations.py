"""The commands that name types."""

from collections.abc import Mapping, Sequence
from typing import Protocol, TypeVar

import attrs

from checker.core.context import Context
from checker.core.error_type import has_error
from checker.core.resolver import Resolver
from checker.core.scope import Meaning, Operator
from checker.core.type_operators import STAR, first_order, kind_of, parameters_and_body, primitive
from checker.syntax.annotations import Annotation, TypeParameter
from checker.syntax.commands import Abbreviate, DeclareTypes, Define
from checker.syntax.node import Span
from subtyping import NotContractive, Type, Var
from subtyping.internals import Definition, NotRegular, Recursion, define, stem


class _Declaration(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def span(self) -> Span: ...


_Declared = TypeVar("_Declared", bound=_Declaration)


class Abbreviations:
    def __init__(self, context: Context, resolver: Resolver) -> None:
        self.in_group = False  # some definitions have no body yet, so no others may be built on them
        self._context = context
        self._scope = context.scope
        self._resolver = resolver
        self._complain = context.complain

    def declare_variables(self, parameters: Sequence[TypeParameter]) -> None:
        """`X <: S and Y <: T;`"""
        parameters = self.distinct(parameters)
        variables = [self._context.bind_type_variable(parameter.name) for parameter in parameters]
        bounds = {
            v.name: self._context.run(self._resolver.bound(v, p.bound))
            for v, p in zip(variables, parameters, strict=True)
        }
        self._context.decider.declare(bounds)
        self._context.core.append(DeclareTypes([TypeParameter(name, bound) for name, bound in bounds.items()]))

    def abbreviate(self, command: Abbreviate) -> None:
        """`F A B = T;`"""
        parameters, body = parameters_and_body(command.parameters, command.body)
        self.distinct(command.parameters)
        if any(kind_of(parameter) != STAR for parameter in parameters):
            self._bind_higher_order(command.name, parameters, body)
            return
        with self._scope:
            variables = [self._context.bind_type_variable(parameter.name) for parameter in parameters]
            meaning = self._context.run(self._resolver.meaning(body))
        if isinstance(meaning, Operator):  # as in `NatPair = Pair Nat`
            self._bind_higher_order(command.name, parameters, body)
        elif has_error(meaning):
            self._scope.bind_type(command.name, self._complain.already_reported())
        else:
            definition = self._define(command.name, variables, meaning)
            self.bind(definition)

    def recursive_group(self, members: Sequence[Abbreviate]) -> None:
        """`type F A = S and G A = T;`"""
        group: dict[Definition, tuple[Abbreviate, list[TypeParameter], Annotation]] = {}
        for member in self.distinct(members):
            parameters, body = parameters_and_body(member.parameters, member.body)
            self.distinct(parameters)
            names = [self._context.decider.fresh_variable(parameter.name).name for parameter in parameters]
            definition = Definition(member.name, names)
            group[definition] = member, parameters, body
            self.bind(definition)
        self.in_group = True
        bodies = {definition: self._recursive_body(definition, *group[definition][1:]) for definition in group}
        self.in_group = False
        spans = {member.name: member.span for member, _, _ in group.values()}
        if any(map(has_error, bodies.values())) or not self.define_group(bodies, spans):
            for definition in group:
                self._scope.bind_type(definition.name, self._complain.already_reported())
        else:
            self._context.core.append(Define(list(group), recursive=True))

    def _recursive_body(self, definition: Definition, parameters: list[TypeParameter], body: Annotation) -> Type:
        with self._scope:
            self.bind_inside_itself(definition, "help: recur on the same parameters, or use a quantifier")
            for parameter, name in zip(parameters, definition.parameters, strict=True):
                if kind_of(parameter) != STAR:
                    message = "a recursive abbreviation cannot take an operator"
                    hint = "help: use `Rec`, as in `Object M::*=>* = Rec X. M X`"
                    return self._complain.report("higher-kinded", parameter.span, message, hint)
                self._scope.bind_type(parameter.name, Var(name))
            return self._resolver.type(body)

    def bind(self, definition: Definition) -> None:
        meaning = first_order(len(definition.parameters), definition, definition.name)
        if isinstance(meaning, Operator):
            meaning = attrs.evolve(meaning, parameters=definition.parameters)
        self._scope.bind_abbreviation(definition, meaning)

    def bind_inside_itself(self, definition: Definition, *hints: str) -> None:
        """In its own body, a definition takes only its own parameters."""
        own = [Var(name) for name in definition.parameters]

        def build(span: Span, *arguments: Type) -> Type:
            if list(arguments) == own:
                return definition(*arguments)
            if any(map(has_error, arguments)):
                return self._complain.already_reported()
            unchanged = " ".join([definition.name, *map(stem, definition.parameters)])
            return self._complain.report(
                "not-regular",
                span,
                f"inside its own definition, `{definition.name}` can only be used as `{unchanged}`",
                "note: with other arguments each unfolding can bring new types, and that is no regular tree",
                *hints,
            )

        if own:
            self._scope.bind_type(definition.name, primitive((STAR,) * len(own), build, definition.name))

    def define_group(self, bodies: Mapping[Definition, Type], spans: Mapping[str, Span]) -> bool:
        """Whether the definitions stand for regular trees. `spans` says where each name was defined."""
        anywhere = next(iter(spans.values()))
        try:
            define(bodies)
        except NotContractive as error:
            self._complain.not_contractive(stem(error.name), spans.get(error.name, anywhere))
        except NotRegular as error:
            message = "this recursion is no regular tree: its type arguments grow each time round"
            self._complain.report(
                "not-regular", spans.get(error.name, anywhere), message, "help: pass the parameters on unchanged"
            )
        else:
            return True
        return False

    def distinct(self, items: Sequence[_Declared]) -> list[_Declared]:
        first: dict[str, _Declared] = {}
        for item in items:
            if first.setdefault(item.name, item) is not item:
                self._complain.duplicate(f"`{item.name}`", item.span, "declared")
        return list(first.values())

    def _define(self, name: str, parameters: Sequence[Var], body: Type) -> Definition:
        definition = Definition(name, [parameter.name for parameter in parameters])
        define({definition: body})
        self._context.core.append(Define([definition]))
        return definition

    def _bind_higher_order(self, name: str, parameters: Sequence[TypeParameter], body: Annotation) -> None:
        """`Object M::*=>* = ...` is expanded at each use, and `Object CounterM` becomes an abbreviation."""
        general = self._context.run(self._resolver.operators.abstract(parameters, body))
        if not isinstance(general, Operator):
            self._scope.bind_type(name, general)
            return
        special: dict[tuple[Operator, ...], Definition] = {}

        def apply(arguments: tuple[Meaning, ...], span: Span) -> Recursion[Type]:
            operators = tuple([a for a in arguments if isinstance(a, Operator)])
            types = [a for a in arguments[len(operators) :] if isinstance(a, Type)]
            names = [(o.name, o) for o in (operator, *operators) if o.name and not (o.given or self.in_group)]
            if len(names) + len(types) <= len(arguments):
                return (yield from general.apply(arguments, span))
            if operators not in special:
                variables = [self._context.decider.fresh_variable("A") for _ in types]
                errors = len(self._complain.diagnostics)
                instance = yield from general.apply((*operators, *variables), span)
                if has_error(instance):  # an operator such as `Exact` looks at its argument
                    del self._complain.diagnostics[errors:]
                    return (yield from general.apply(arguments, span))
                special[operators] = self._define(" ".join(text for text, _ in names), variables, instance)
                self._scope.spellings[special[operators]] = names
            return special[operators](*types)

        operator = Operator(general.kinds, apply, name)
        self._scope.bind_type(name, operator)
