"""Annotations become types: names are looked up, kinds are checked, and what stands for no type is reported."""

from collections.abc import Callable, Sequence
from typing import Any
from weakref import WeakSet

from checker.core.context import Context
from checker.core.error_type import has_error
from checker.core.given import GivenKinds
from checker.core.kinds import STAR, Kinds, written_kind
from checker.syntax import annotations as syntax
from checker.syntax.annotations import Annotation, Bound
from checker.syntax.commands import DeclareTypes
from checker.syntax.node import Span, span_of
from subtyping import (
    Exists,
    Forall,
    Fun,
    NotContractive,
    Operator,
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
from subtyping.internals import (
    FRESH_MARK,
    Definition,
    Kind,
    Named,
    Recursion,
    apply,
    first_uncovered,
    head_of,
    require_contractive,
    top_of,
)

_BINDERS: dict[str, Callable[..., Type]] = {"All": Forall, "Some": Exists, "Self": SelfType, "Rec": Rec}


class Resolver:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.kinds = Kinds(context)
        self.kind = self.kinds.of
        self._scope = context.scope
        self._unknown_names_are_opaque = False
        self._binders = 0
        self._bounds_in_hand: dict[str, Type] = {}  # of the quantifiers around, which the decider does not know
        self._shared: dict[tuple[object, ...], Type] = {}
        self._alive: list[object] = []  # what the keys hold the identities of
        self._cleared = WeakSet[Definition]()  # those that are known to hold only toylang's types
        for cell in Ref, Source, Sink:
            self._scope.types[cell.__name__] = Operator("A", cell(Var("A")))

    def begin_command(self, unknown_names_are_opaque: bool) -> None:
        self._unknown_names_are_opaque = unknown_names_are_opaque
        self._binders = 0
        self._bounds_in_hand.clear()

    def tables(self) -> list[dict[Any, Any] | list[Any]]:
        """What grows from one command to the next."""
        return [self._shared, self._alive, self.kinds.of_variables]

    def type(self, annotation: Annotation) -> Type:
        return self.context.run(self.of_kind(annotation, STAR))

    def argument(self, annotation: Annotation) -> Type:
        """A type or an operator, for a variable to stand for."""
        return self.first_class(self.context.run(self.meaning(annotation)), span_of(annotation))

    def of_one_kind(self, left: Annotation, right: Annotation) -> tuple[Type, Type]:
        """Two types or two operators, to be compared."""
        first, second = self.argument(left), self.argument(right)
        if self._has_no_kind(first) and self.kind(second):
            second = self.context.complain.already_reported()
        elif self.kind(first) and not self.kind(second) and not self._has_no_kind(second):
            first = self.at_kind(first, STAR, span_of(left))
        else:
            second = self.at_kind(second, self.kind(first), span_of(right))
        return self.kinds.expanded(first), self.kinds.expanded(second)

    def first_class(self, meaning: Type, span: Span) -> Type:
        return meaning if self.is_first_class(meaning) else self.context.complain.not_first_class(meaning, span)

    def is_first_class(self, meaning: Type) -> bool:
        """A folder above may have operators that only an abbreviation can be given."""
        return True

    def open_variable(self, name: str, bound: Bound) -> tuple[Var, Type]:
        """Bring a type variable into scope for the terms that follow."""
        kind = self.kinds.declared(syntax.TypeParameter(name, bound)) if bound else STAR
        variable = self.bind_variable(name, kind)
        resolved = self.context.run(self.bound(variable, bound))
        self.context.decider.declare({variable.name: resolved})
        return variable, resolved

    def bind_variable(self, name: str, kind: Kind) -> Var:
        variable = self.context.bind_type_variable(name)
        if kind:
            self.kinds.of_variables[variable.name] = kind
        return variable

    def of_kind(self, annotation: Annotation, kind: Kind) -> Recursion[Type]:
        if isinstance(annotation, syntax.TypeName):  # most are, and need no step of their own
            type_ = self._lookup(annotation.name, annotation.span)
        else:
            type_ = yield self.meaning(annotation)
        return type_ if self.kind(type_) == kind else self.at_kind(type_, kind, span_of(annotation))

    def at_kind(self, type_: Type, wanted: Kind, span: Span) -> Type:
        found = self.kind(type_)
        if found == wanted:
            return type_
        if self._has_no_kind(type_):
            return self.context.complain.already_reported()
        return self.context.complain.wrong_kind(type_, found, wanted, span)

    def _has_no_kind(self, type_: Type) -> bool:
        """Whether it is in error, or is a variable whose bound, which would tell its kind, is."""
        if not isinstance(type_, Var):
            return has_error(type_)
        bound = self._bounds_in_hand.get(type_.name) or self.context.decider.bounds.get(type_.name, type_)
        return has_error(bound)

    def bound(self, variable: Var, bound: Bound) -> Recursion[Type]:
        """The bound of `variable`, which is in scope. It shows all of its parameters, and so gives the kind."""
        if bound is None or isinstance(bound, syntax.OfKind):
            return top_of(self.kind(variable))
        assert not isinstance(bound, syntax.Matching)
        resolved = yield from self.of_kind(bound, self.kind(variable))
        return self.kinds.expanded(self.first_class(resolved, span_of(bound)))

    def meaning(self, annotation: Annotation) -> Recursion[Type]:
        match annotation:
            case syntax.TypeName():
                return self._lookup(annotation.name, annotation.span)
            case syntax.Arrow():
                argument = yield from self.of_kind(annotation.argument, STAR)
                result = yield from self.of_kind(annotation.result, STAR)
                key = (Fun, id(argument), id(result))
                return self._shared.get(key) or self._shared.setdefault(key, Fun(argument, result))
            case syntax.Row():
                return (yield from self._row(annotation))
            case syntax.TypeCall():
                return (yield from self._call(annotation))
            case syntax.Binding():
                return (yield from self._binding(annotation))
            case Type():
                return self._given(annotation)
        raise TypeError(f"expected a type, not {annotation!r}")

    def _given(self, type_: Type) -> Type:
        if what := first_uncovered([type_], {}, self._cleared):
            return self.context.complain.not_in_the_language(what)
        meanings = {name: self._lookup(name, None) for name in type_.free if self.is_to_be_looked_up(name)}
        if any(map(self._has_no_kind, meanings.values())):
            return self.context.complain.already_reported()
        operators = {name: kind for name in type_.free if (kind := self.kind(meanings.get(name) or Var(name)))}
        given = GivenKinds(self.context.complain)
        type_ = self.context.run(given.checked(type_, operators))
        return given.error or substitute(type_, meanings)

    def is_to_be_looked_up(self, variable: str) -> bool:
        """A host may hand back a type that we gave it, whose fresh variables stand for themselves."""
        return FRESH_MARK not in variable

    def _lookup(self, name: str, span: Span) -> Type:
        meaning = self._scope.type_named(name)
        if meaning is None and self._unknown_names_are_opaque:
            if name not in self._scope.opaque:
                variable = self._scope.opaque[name] = self.context.decider.fresh_variable(name)
                self.context.core.append(DeclareTypes([syntax.TypeParameter(variable.name)]))
            meaning = self._scope.opaque[name]
        return meaning or self.context.complain.unknown_type(name, span)

    # Equal annotations give the same node, so that the decider gives them the same states.

    def _row(self, row: syntax.Row) -> Recursion[Type]:
        entries = self.context.distinct(row.entries, "field" if row.word == "record" else "case")
        parts = {}
        for entry in entries:
            parts[entry.label] = yield from self.of_kind(entry.type, STAR)
        updatable = tuple([entry.label for entry in entries if entry.updatable])
        key = (row.word, updatable, *parts, *map(id, parts.values()))
        if key not in self._shared:
            self._shared[key] = Record(parts, updatable) if row.word == "record" else Variant(parts)
        return self._shared[key]

    def _binding(self, binding: syntax.Binding) -> Recursion[Type]:
        parameter, has_bound = binding.parameter, binding.word in ("All", "Some")
        kind = self.kinds.declared(parameter) if has_bound and parameter.bound else written_kind(parameter)
        with self._scope:
            variable = self._bind_by_depth(parameter.name, kind)
            parts = [(yield from self.bound(variable, parameter.bound))] if has_bound else []
            if has_bound:
                self._bounds_in_hand[variable.name] = parts[0]
            if binding.word == "lambda":
                parts.append(self.kinds.expanded((yield self.meaning(binding.body))))
            else:
                parts.append((yield from self.of_kind(binding.body, STAR)))
            self._binders -= 1
            self._bounds_in_hand.pop(variable.name, None)
        key = (binding.word, variable.name, *map(id, parts))
        if key not in self._shared:
            try:
                build = _BINDERS.get(binding.word)
                self._shared[key] = build(variable.name, *parts) if build else self.kinds.abstracted([variable], *parts)
            except NotContractive:
                return self.context.complain.not_contractive(parameter.name, binding.span)
        return self._shared[key]

    def _bind_by_depth(self, name: str, kind: Kind) -> Var:
        """Naming a bound variable after its depth rules out capture, and still lets equal annotations agree."""
        self._binders += 1
        key = (Var, name, self._binders, kind)
        if key not in self._shared:
            self._shared[key] = self.kinds.variable(name, kind) if kind else Var(f"{name}{FRESH_MARK}d{self._binders}")
        variable = self._shared[key]
        assert isinstance(variable, Var)
        self._scope.bind(name, variable)
        return variable

    def _call(self, call: syntax.TypeCall) -> Recursion[Type]:
        calls = [call]
        while isinstance(calls[-1].operator, syntax.TypeCall):
            calls.append(calls[-1].operator)
        operator: Type = yield self.meaning(calls[-1].operator)
        kinds, arguments, complain = self.kind(operator), list[Type](), self.context.complain
        for each in reversed(calls):
            if len(arguments) < len(kinds):
                arguments.append((yield from self.of_kind(each.argument, kinds[len(arguments)])))
                if kinds[len(arguments) - 1] and has_error(arguments[-1]):
                    operator, kinds = complain.already_reported(), ()
                continue
            yield self.meaning(each.argument)
            if self._has_no_kind(operator):
                operator, kinds = complain.already_reported(), ()
            else:
                operator, kinds = complain.takes_no_argument(apply(operator, arguments), each.span), ()
        if has_error(operator):
            return complain.already_reported()
        key = (operator, *arguments)
        if (known := self._shared.get(identities := (Operator, *map(id, key)))) is not None:
            return known
        applied = self.applied(operator, arguments, call.span)
        if not has_error(applied):
            self._shared[identities] = applied
            self._alive.append(key)
        return applied

    def applied(self, operator: Type, arguments: Sequence[Type], span: Span) -> Type:
        try:
            applied = apply(operator, arguments)
            if not any(isinstance(part, Operator) for part in (*arguments, *applied.parts())):
                return applied
            require_contractive(applied)
            # A `Rec` or a group around this must be able to see that it stands for one of their names.
            head = head_of(applied)
            return head if isinstance(head, Var | Named) else applied
        except NotContractive as failure:
            return self.context.complain.not_contractive(failure.name, span)
