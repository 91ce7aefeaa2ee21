"""Annotations become types: names are looked up, and what stands for no type is reported."""

from collections.abc import Callable

from checker.core.context import Context
from checker.core.scope import Meaning
from checker.core.type_operators import STAR, TypeOperators, first_order
from checker.syntax import annotations as syntax
from checker.syntax.annotations import Annotation, Bound
from checker.syntax.commands import DeclareTypes
from checker.syntax.node import Span, span_of
from subtyping import (
    TOP,
    Exists,
    Forall,
    Fun,
    NotContractive,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Type,
    Var,
    Variant,
    substitute,
)
from subtyping.internals import FRESH_MARK, CellType, Named, Recursion, stem


class Resolver:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.operators = TypeOperators(context, self)
        self._scope = context.scope
        self._unknown_names_are_opaque = False
        self._binders = 0
        self._shared: dict[tuple[object, ...], Type] = {}
        for cell in Ref, Source, Sink:
            self._scope.types[cell.__name__] = first_order(1, cell, cell.__name__)

    def begin_command(self, unknown_names_are_opaque: bool) -> None:
        self._unknown_names_are_opaque = unknown_names_are_opaque
        self._binders = 0
        self.operators.begin_command()

    def type(self, annotation: Annotation) -> Type:
        return self.context.run(self.proper(annotation))

    def open_variable(self, name: str, bound: Bound) -> tuple[Var, Type]:
        """Bring a type variable into scope for the terms that follow."""
        variable = self.context.bind_type_variable(name)
        resolved = self.context.run(self.bound(variable, bound))
        self.context.decider.declare({variable.name: resolved})
        return variable, resolved

    def proper(self, annotation: Annotation) -> Recursion[Type]:
        """A type, and not an operator."""
        meaning: Meaning = yield self.meaning(annotation)
        if isinstance(meaning, Type):
            return meaning
        return self.context.complain.needs_arguments(meaning, span_of(annotation))

    def bound(self, variable: Var, bound: Bound) -> Recursion[Type]:
        """The bound of `variable`, which is in scope."""
        if bound is None or (isinstance(bound, syntax.OfKind) and bound.kind == STAR):
            return TOP
        meaning = None if isinstance(bound, syntax.OfKind) else (yield self.meaning(bound))
        if isinstance(meaning, Type):
            return meaning
        error = self.context.complain.operator_variable(span_of(bound))
        self._scope.bind_type(stem(variable.name), error)
        return error

    def meaning(self, annotation: Annotation | syntax.Matching) -> Recursion[Meaning]:
        match annotation:
            case syntax.TypeName():
                return self._lookup(annotation.name, annotation.span)
            case syntax.Arrow():
                argument = yield from self.proper(annotation.argument)
                result = yield from self.proper(annotation.result)
                key = (Fun, id(argument), id(result))
                return self._shared.get(key) or self._shared.setdefault(key, Fun(argument, result))
            case syntax.Row():
                return (yield from self._row(annotation))
            case syntax.TypeCall():
                return (yield from self._call(annotation))
            case syntax.Binding(word="lambda"):
                return (yield from self.operators.abstract([], annotation))
            case syntax.Binding():
                return (yield from self._binding(annotation))
            case Type():
                meanings = {}
                for name in annotation.free:
                    if self.is_to_be_looked_up(name):
                        meanings[name] = yield from self.proper(syntax.TypeName(name))
                return substitute(annotation, meanings)
        raise TypeError(f"expected a type, not {annotation!r}")

    def is_to_be_looked_up(self, variable: str) -> bool:
        """A host may hand back a type that we gave it, whose fresh variables stand for themselves."""
        return FRESH_MARK not in variable

    def _lookup(self, name: str, span: Span) -> Meaning:
        meaning = self._scope.types.get(name)
        if meaning is None and self._unknown_names_are_opaque:
            if name not in self._scope.opaque:
                variable = self._scope.opaque[name] = self.context.decider.fresh_variable(name)
                self.context.core.append(DeclareTypes([syntax.TypeParameter(variable.name)]))
            meaning = self._scope.opaque[name]
        if meaning is None:
            return self.context.complain.unknown_type(name, span)
        self.operators.note_lookup(name)
        return meaning

    # Equal annotations give the same node, so that the decider gives them the same states.

    def _row(self, row: syntax.Row) -> Recursion[Type]:
        entries = self.context.distinct(row.entries, "field" if row.word == "record" else "case")
        parts = {}
        for entry in entries:
            parts[entry.label] = yield from self.proper(entry.type)
        updatable = tuple([entry.label for entry in entries if entry.updatable])
        key = (row.word, updatable, *parts, *map(id, parts.values()))
        if key not in self._shared:
            self._shared[key] = Record(parts, updatable) if row.word == "record" else Variant(parts)
        return self._shared[key]

    def _binding(self, binding: syntax.Binding) -> Recursion[Type]:
        with self._scope:
            variable = self._bind_variable(binding.parameter.name)
            has_bound = binding.word in ("All", "Some")
            parts = [(yield from self.bound(variable, binding.parameter.bound))] if has_bound else []
            parts.append((yield from self.proper(binding.body)))
            self._binders -= 1
        key = (binding.word, variable.name, *map(id, parts))
        if key not in self._shared:
            try:
                self._shared[key] = _BINDERS[binding.word](variable.name, *parts)
            except NotContractive:
                return self.context.complain.not_contractive(binding.parameter.name, binding.span)
        return self._shared[key]

    def _bind_variable(self, name: str) -> Var:
        """Naming a bound variable after its depth rules out capture, and still lets equal annotations agree."""
        self._binders += 1
        key = (Var, name, self._binders)
        if key not in self._shared:
            self._shared[key] = Var(f"{name}{FRESH_MARK}d{self._binders}")
        variable = self._shared[key]
        assert isinstance(variable, Var)
        self._scope.bind_type(name, variable)
        return variable

    def _call(self, call: syntax.TypeCall) -> Recursion[Meaning]:
        applied = yield from self.operators.call(call)
        if isinstance(applied, Named | CellType):
            key = (applied.definition if isinstance(applied, Named) else type(applied), *map(id, applied.parts()))
            return self._shared.setdefault(key, applied)
        return applied


_BINDERS: dict[str, Callable[..., Type]] = {"All": Forall, "Some": Exists, "Self": SelfType, "Rec": Rec}
