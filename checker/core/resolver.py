"""Annotations become types: names are looked up, kinds are checked, and operators are applied."""

from collections.abc import Callable, Sequence

from checker.core.context import Context
from checker.core.prelude import ERROR
from checker.core.scope import Meaning, Operator
from checker.syntax import annotations as syntax
from checker.syntax.annotations import Annotation, Bound, Kind, TypeParameter
from checker.syntax.node import Span
from subtyping import (
    TOP,
    Constructor,
    Exists,
    Forall,
    Fun,
    LimitReached,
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
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import instantiate, unfold_once
from subtyping.syntax.types import Definition, Named

STAR: Kind = ()
_MAX_EXPANSIONS = 100_000


class Refused(Exception):
    """Raised by an operator that cannot take its arguments, with the arguments of `Context.report`."""


class Resolver:
    def __init__(self, context: Context) -> None:
        self.unknown_names_are_opaque = False
        self.expansions = 0
        self.on_opaque: Callable[[Var], None] = lambda variable: None
        # For each class's object type: the definitions of its exact type and of its shape.
        self.unpacked_forms: dict[Definition, tuple[Definition, Definition]] = {}
        self._context = context
        self._scope = context.scope
        self._binders = 0
        self._shared: dict[tuple[object, ...], Type] = {}
        self._consulted: list[dict[str, Meaning]] = []
        for cell in Ref, Source, Sink:
            self._scope.types[cell.__name__] = first_order(1, lambda parts, cell=cell: cell(*parts))  # type: ignore[misc]
        self._scope.types["Exact"] = first_order(1, lambda parts: self._exact(parts[0]))

    def begin_command(self, unknown_names_are_opaque: bool) -> None:
        self.unknown_names_are_opaque = unknown_names_are_opaque
        self.expansions = self._binders = 0
        self._consulted.clear()

    def type(self, annotation: Annotation) -> Type:
        meaning = self.meaning(annotation)
        if isinstance(meaning, Type):
            return meaning
        count = len(meaning.kinds)
        name = f"`{meaning.name}`" if meaning.name else "this operator"
        message = f"{name} needs {count} more type argument{'s' * (count > 1)} to be a type"
        return self._context.report("wrong-kind", _span(annotation), message)

    def bound(self, variable: Var, bound: Bound) -> Type:
        """The bound of `variable`, which is in scope."""
        if bound is None or (isinstance(bound, syntax.OfKind) and bound.kind == STAR):
            return TOP
        if isinstance(bound, syntax.Matching):
            try:
                return self._shape(self.type(bound.target), variable)
            except Refused as refusal:
                return self._context.report(refusal.args[0], bound.span, *refusal.args[1:])
        meaning = None if isinstance(bound, syntax.OfKind) else self.meaning(bound)
        if isinstance(meaning, Type):
            return meaning
        self._scope.bind_type(variable.name.partition(FRESH_MARK)[0], ERROR)
        return self._context.report(
            "higher-kinded",
            _span(bound),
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
                meaning = self.operator(*parameters_and_body([], annotation))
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
            hint = (
                self._context.suggest(name, self._scope.types) or f"help: `{name};` declares a type variable"
            )
            if name == "Self":
                hint = "help: `Self` alone is a type only inside a class; elsewhere write `Self X. T`"
            return self._context.report("unknown-type", span, f"there is no type named `{name}`", hint)
        for consulted in self._consulted:
            consulted.setdefault(name, meaning)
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

    # Operators

    def _call(self, call: syntax.TypeCall) -> Meaning:
        operator = self.meaning(call.operator)
        wants_type = isinstance(operator, Operator) and operator.kinds[0] == STAR
        argument = self.type(call.argument) if wants_type else self.meaning(call.argument)
        if operator is ERROR or (argument is ERROR and not wants_type):
            return ERROR
        if isinstance(operator, Type):
            message = f"`{self._context.show(operator)}` is a type already, and takes no further argument"
            return self._context.report("wrong-kind", call.span, message)
        if operator.kinds[0] != (kind := argument.kinds if isinstance(argument, Operator) else STAR):
            message = f"expected an operator of kind `{show_kind(operator.kinds[0])}`, but this has kind `{show_kind(kind)}`"
            return self._context.report("wrong-kind", _span(call.argument), message)
        if len(operator.kinds) > 1:
            return Operator(operator.kinds[1:], lambda rest: operator.apply((argument, *rest)))
        try:
            applied = operator.apply((argument,))
        except Refused as refusal:
            return self._context.report(refusal.args[0], call.span, *refusal.args[1:])
        if isinstance(applied, Named):
            return self._shared.setdefault((applied.definition, *map(id, applied.arguments)), applied)
        return (
            self._shared.setdefault((type(applied), id(argument)), applied)
            if type(applied) in _CELLS
            else applied
        )

    def operator(self, parameters: Sequence[TypeParameter], body: Annotation) -> Meaning:
        """A function on types. Its body is resolved once with stand-ins, for its errors, and again at each use."""
        kinds = tuple([self.kind_of(parameter) for parameter in parameters])
        errors = len(self._context.diagnostics)
        environment: dict[str, Meaning] = {}
        self._consulted.append(environment)
        with self._scope:
            for parameter, kind in zip(parameters, kinds, strict=True):
                self._scope.bind_type(parameter.name, self._stand_in(parameter.name, kind))
            trial = self.meaning(body)
        self._consulted.pop()
        if len(self._context.diagnostics) > errors or trial is ERROR:
            return ERROR
        results: dict[tuple[Meaning, ...], Type] = {}

        def apply(arguments: tuple[Meaning, ...]) -> Type:
            if arguments not in results:
                names = {**environment, **{p.name: a for p, a in zip(parameters, arguments, strict=False)}}
                results[arguments] = self._expand(body, names, arguments[len(parameters) :])
            return results[arguments]

        return Operator(kinds + (trial.kinds if isinstance(trial, Operator) else ()), apply)

    def _expand(self, body: Annotation, names: dict[str, Meaning], further: tuple[Meaning, ...]) -> Type:
        self.expansions += 1
        if self.expansions > _MAX_EXPANSIONS:
            raise LimitReached("applications of operators in one command", _MAX_EXPANSIONS)
        diagnostics, consulted = self._context.diagnostics, self._consulted
        errors, self._consulted = len(diagnostics), []
        with self._scope:
            for name, meaning in names.items():
                self._scope.bind_type(name, meaning)
            result = self.meaning(body)
        self._consulted = consulted
        if len(diagnostics) > errors:  # the fault lies with the arguments, so it is reported at the use
            first = diagnostics[errors]
            del diagnostics[errors:]
            raise Refused(first.code, first.message)
        return result.apply(further) if isinstance(result, Operator) else result

    def kind_of(self, parameter: TypeParameter) -> Kind:
        return parameter.bound.kind if isinstance(parameter.bound, syntax.OfKind) else STAR

    def _stand_in(self, name: str, kind: Kind) -> Meaning:
        if kind == STAR:
            return self._context.decider.fresh_variable(name)
        return Operator(kind, lambda _: Constructor(name, "")())

    # The unpacked forms of a self type

    def class_behind(self, type_: Type) -> Type:
        """`type_` unfolded, but no further than to a class's object type."""
        while isinstance(type_, Rec | Named):
            if isinstance(type_, Named) and (
                type_.definition in self.unpacked_forms or not hasattr(type_.definition, "body")
            ):
                break
            type_ = unfold_once(type_)
        return type_

    def _exact(self, type_: Type) -> Type:
        found = self._self_type(type_, "`Exact`")
        if isinstance(found, Named):
            return self.unpacked_forms[found.definition][0](*found.arguments)
        try:
            return Rec(found.name, found.body) if isinstance(found, SelfType) else ERROR
        except NotContractive as error:
            raise Refused(
                "not-contractive", f"`{self._context.show(type_)}` has no exact type: it is not contractive"
            ) from error

    def _shape(self, type_: Type, variable: Var) -> Type:
        found = self._self_type(type_, "`<#`")
        if isinstance(found, Named):
            return self.unpacked_forms[found.definition][1](*found.arguments, variable)
        return instantiate(found, variable)[0] if isinstance(found, SelfType) else ERROR

    def _self_type(self, type_: Type, user: str) -> Type:
        found = self.class_behind(type_)
        if (
            found is ERROR
            or isinstance(found, SelfType)
            or (isinstance(found, Named) and found.definition in self.unpacked_forms)
        ):
            return found
        why = "is still being defined" if isinstance(found, Named) else "is not one"
        raise Refused(
            "wrong-kind",
            f"{user} needs an object type or a `Self X. T`, and `{self._context.show(type_)}` {why}",
        )


_BINDERS: dict[str, Callable[..., Type]] = {"All": Forall, "Some": Exists, "Self": SelfType, "Rec": Rec}
_CELLS = (Ref, Source, Sink)


def first_order(arity: int, build: Callable[[Sequence[Type]], Type], name: str | None = None) -> Meaning:
    """The meaning of a name that takes this many types."""
    if not arity:
        return build(())
    return Operator(
        (STAR,) * arity, lambda arguments: build([a for a in arguments if isinstance(a, Type)]), name
    )


def parameters_and_body(
    parameters: Sequence[TypeParameter], body: Annotation
) -> tuple[list[TypeParameter], Annotation]:
    """`F A = lambda B. T` is `F A B = T`."""
    parameters = list(parameters)
    while isinstance(body, syntax.Binding) and body.word == "lambda":
        parameters.append(body.parameter)
        body = body.body
    return parameters, body


def report_not_contractive(context: Context, name: str, span: Span) -> Type:
    return context.report(
        "not-contractive",
        span,
        f"`{name}` is not contractive: it stands for itself, and so for no type",
        "help: the recursion must pass through a constructor such as a function, a record or a variant",
    )


def show_kind(kind: Kind, depth: int = 0) -> str:
    if depth > 10:
        return "…"
    return "".join(f"({show_kind(k, depth + 1)})=>" if k else "*=>" for k in kind) + "*"


def _span(annotation: object) -> Span:
    return getattr(annotation, "span", None)
