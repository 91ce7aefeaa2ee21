"""The commands that name types."""

from collections.abc import Mapping, Sequence
from typing import Protocol, TypeAlias, TypeVar

from checker.core.context import Context
from checker.core.error_type import has_error
from checker.core.kinds import parameters_and_body, written_kind
from checker.core.resolver import Resolver
from checker.syntax.annotations import Annotation, TypeParameter
from checker.syntax.commands import Abbreviate, DeclareTypes, Define
from checker.syntax.node import Span
from subtyping import NotContractive, Type, Var
from subtyping.internals import Definition, apply, define_group


class _Declaration(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def span(self) -> Span: ...


_Declared = TypeVar("_Declared", bound=_Declaration)
_Sources: TypeAlias = Mapping[Definition, tuple[Sequence[TypeParameter], Annotation]]


class Abbreviations:
    def __init__(self, context: Context, resolver: Resolver) -> None:
        self._context = context
        self._scope = context.scope
        self._complain = context.complain
        self._resolver = resolver
        self._kinds = resolver.kinds

    def declare_variables(self, parameters: Sequence[TypeParameter]) -> None:
        """`X <: S and Y <: T;`"""
        context, resolver, parameters = self._context, self._resolver, self.distinct(parameters)
        kinds = self._kinds.declared_together(parameters)
        variables = [resolver.bind_variable(p.name, kind) for p, kind in zip(parameters, kinds, strict=True)]
        bounds = {v.name: context.run(resolver.bound(v, p.bound)) for v, p in zip(variables, parameters, strict=True)}
        context.decider.declare(bounds)
        context.core.append(DeclareTypes([TypeParameter(name, bound) for name, bound in bounds.items()]))

    def abbreviate(self, command: Abbreviate) -> None:
        """`F A B = T;`"""
        parameters, annotation = parameters_and_body(command.parameters, command.body)
        self.distinct(command.parameters)
        with self._scope:
            variables = [self._resolver.bind_variable(p.name, written_kind(p)) for p in parameters]
            body = self._context.run(self._resolver.meaning(annotation))
        further = [self._kinds.variable("A", kind) for kind in self._kinds.of(body)]  # as in `NatPair = Pair Nat`
        variables, body = [*variables, *further], apply(body, further)
        if has_error(body):
            self._scope.bind(command.name, self._complain.already_reported())
        elif not self._resolver.is_first_class(body):
            self._scope.bind(command.name, self._kinds.abstracted(variables, body))
        else:
            definition = self.definition(command.name, variables)
            define_group({definition: body}, recursive=False)
            self._context.core.append(Define([definition]))
            self.bind(definition)

    def recursive_group(self, members: Sequence[Abbreviate]) -> None:
        """`type F A = S and G A = T;`"""
        bodies = self.bodies(self.introduce(self.distinct(members)))
        spans = {member.name: member.span for member in reversed(members)}
        if any(map(has_error, bodies.values())) or not self.define_group(bodies, spans):
            for definition in bodies:
                self._scope.bind(definition.name, self._complain.already_reported())
        else:
            self._context.core.append(Define(list(bodies), recursive=True))

    def introduce(self, members: Sequence[Abbreviate]) -> _Sources:
        """Bring a group's names into scope, with no bodies yet."""
        sources = {}
        for member in members:
            parameters, body = parameters_and_body(member.parameters, member.body)
            self.distinct(parameters)
            variables = [self._kinds.variable(p.name, written_kind(p)) for p in parameters]
            sources[definition := self.definition(member.name, variables)] = parameters, body
            self.bind(definition)
        return sources

    def bodies(self, sources: _Sources) -> dict[Definition, Type]:
        bodies = {}
        for definition, (parameters, body) in sources.items():
            with self._scope:
                for parameter, name in zip(parameters, definition.parameters, strict=True):
                    self._scope.bind(parameter.name, Var(name))
                bodies[definition] = self._resolver.type(body)
        return bodies

    def definition(self, name: str, parameters: Sequence[Var]) -> Definition:
        return Definition(name, [parameter.name for parameter in parameters], tuple(map(self._kinds.of, parameters)))

    def bind(self, definition: Definition) -> None:
        parameters = [Var(name) for name in definition.parameters]
        self._scope.bind_abbreviation(definition, self._kinds.abstracted(parameters, definition(*parameters)))

    def define_group(
        self, bodies: Mapping[Definition, Type], spans: Mapping[str, Span], recursive: bool = True
    ) -> bool:
        """Whether the definitions stand for trees. `spans` says where each name was defined."""
        try:
            define_group(bodies, recursive=recursive)
        except NotContractive as error:
            self._complain.not_contractive(error.name, spans.get(error.name, next(iter(spans.values()))))
            return False
        return True

    def distinct(self, items: Sequence[_Declared]) -> list[_Declared]:
        first: dict[str, _Declared] = {}
        for item in items:
            if first.setdefault(item.name, item) is not item:
                self._complain.duplicate(f"`{item.name}`", item.span, "declared")
        return list(first.values())
