"""Annotations become types: names are looked up, and what stands for no type is reported."""

from collections.abc import Callable

from checker.core.context import Context
from checker.core.prelude import ERROR
from checker.core.scope import Meaning
from checker.core.type_operators import STAR, Refused, TypeOperators, first_order
from checker.objects.unpacked import UnpackedForms
from checker.syntax import annotations as syntax
from checker.syntax.annotations import Annotation, Bound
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
from subtyping.internals import FRESH_MARK, CellType, Named, stem


class Resolver:
    def __init__(self, context: Context) -> None:
        self.unknown_names_are_opaque = False
        self.on_opaque: Callable[[Var], None] = lambda variable: None
        self.operators = TypeOperators(context, self)
        self.unpacked = UnpackedForms(context)
        self._context = context
        self._scope = context.scope
        self._binders = 0
        self._shared: dict[tuple[object, ...], Type] = {}
        for cell in Ref, Source, Sink:
            self._scope.types[cell.__name__] = first_order(1, cell, cell.__name__)
        self._scope.types["Exact"] = first_order(1, self.unpacked.exact, "Exact")

    def begin_command(self, unknown_names_are_opaque: bool) -> None:
        self.unknown_names_are_opaque = unknown_names_are_opaque
        self._binders = 0
        self.operators.begin_command()

    def type(self, annotation: Annotation) -> Type:
        meaning = self.meaning(annotation)
        if isinstance(meaning, Type):
            return meaning
        count = len(meaning.kinds)
        name = f"`{meaning.name}`" if meaning.name else "this operator"
        message = f"{name} needs {count} more type argument{'s' * (count > 1)} to be a type"
        return self._context.report("wrong-kind", span_of(annotation), message)

    def bound(self, variable: Var, bound: Bound) -> Type:
        """The bound of `variable`, which is in scope."""
        if bound is None or (isinstance(bound, syntax.OfKind) and bound.kind == STAR):
            return TOP
        if isinstance(bound, syntax.Matching):
            try:
                return self.unpacked.shape(self.type(bound.target), variable)
            except Refused as refusal:
                return refusal.report(self._context, bound.span)
        meaning = None if isinstance(bound, syntax.OfKind) else self.meaning(bound)
        if isinstance(meaning, Type):
            return meaning
        self._scope.bind_type(stem(variable.name), ERROR)
        return self._context.report(
            "higher-kinded",
            span_of(bound),
            "a type variable cannot stand for an operator: quantifying over operators (Fω) is not supported",
            "note: with recursive types, no way is known to decide subtyping in Fω",
            "help: an abbreviation may take an operator, as in `Object M::*=>* = Rec X. M X`",
        )

    def open_variable(self, name: str, bound: Bound) -> tuple[Var, Type]:
        """Bring a type variable into scope for the terms that follow."""
        variable = self._context.bind_type_variable(name)
        resolved = self.bound(variable, bound)
        self._context.decider.declare({variable.name: resolved})
        return variable, resolved

    def meaning(self, annotation: Annotation) -> Meaning:
        self._context.nesting.descend()
        meaning: Meaning
        match annotation:
            case syntax.TypeName():
                meaning = self._lookup(annotation.name, annotation.span)
            case syntax.Arrow():
                argument, result = self.type(annotation.argument), self.type(annotation.result)
                key = (Fun, id(argument), id(result))
                meaning = self._shared.get(key) or self._shared.setdefault(key, Fun(argument, result))
            case syntax.Row():
                meaning = self._row(annotation)
            case syntax.TypeCall():
                meaning = self._call(annotation)
            case syntax.Binding(word="lambda"):
                meaning = self.operators.abstract([], annotation)
            case syntax.Binding():
                meaning = self._binding(annotation)
            case Type():
                foreign = [name for name in annotation.free if FRESH_MARK not in name]
                meaning = substitute(annotation, {name: self.type(syntax.TypeName(name)) for name in foreign})
            case _:
                raise TypeError(f"expected a type, not {annotation!r}")
        self._context.nesting.ascend()
        return meaning

    def _lookup(self, name: str, span: Span) -> Meaning:
        meaning = self._scope.types.get(name)
        if meaning is None and self.unknown_names_are_opaque:
            if name not in self._scope.opaque:
                self._scope.opaque[name] = self._context.decider.fresh_variable(name)
                self.on_opaque(self._scope.opaque[name])
            meaning = self._scope.opaque[name]
        if meaning is None:
            hint = self._context.suggest(name, self._scope.types) or f"help: `{name};` declares a type variable"
            if name == "Self":
                hint = "help: `Self` alone is a type only inside a class; elsewhere write `Self X. T`"
            return self._context.report("unknown-type", span, f"there is no type named `{name}`", hint)
        self.operators.note_lookup(name, meaning)
        return meaning

    # Equal annotations give the same node, so that the decider gives them the same states.

    def _row(self, row: syntax.Row) -> Type:
        entries = self._context.distinct(row.entries, "field" if row.word == "record" else "case")
        parts = {entry.label: self.type(entry.type) for entry in entries}
        updatable = tuple([entry.label for entry in entries if entry.updatable])
        key = (row.word, updatable, *parts, *map(id, parts.values()))
        if key not in self._shared:
            self._shared[key] = Record(parts, updatable) if row.word == "record" else Variant(parts)
        return self._shared[key]

    def _binding(self, binding: syntax.Binding) -> Type:
        with self._scope:
            variable = self._bind_variable(binding.parameter.name)
            parts = [self.bound(variable, binding.parameter.bound)] if binding.word in ("All", "Some") else []
            parts.append(self.type(binding.body))
            self._binders -= 1
        key = (binding.word, variable.name, *map(id, parts))
        if key not in self._shared:
            constructor: Callable[..., Type] = _BINDERS[binding.word]
            try:
                self._shared[key] = constructor(variable.name, *parts)
            except NotContractive:
                return report_not_contractive(self._context, binding.parameter.name, binding.span)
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

    def _call(self, call: syntax.TypeCall) -> Meaning:
        applied = self.operators.call(call)
        if isinstance(applied, Named | CellType):
            key = (applied.definition if isinstance(applied, Named) else type(applied), *map(id, applied.parts()))
            return self._shared.setdefault(key, applied)
        return applied


_BINDERS: dict[str, Callable[..., Type]] = {"All": Forall, "Some": Exists, "Self": SelfType, "Rec": Rec}


def report_not_contractive(context: Context, name: str, span: Span) -> Type:
    return context.report(
        "not-contractive",
        span,
        f"`{name}` is not contractive: it stands for itself, and so for no type",
        "help: the recursion must pass through a constructor such as a function, a record or a variant",
    )
