"""Turns a term whose type mentions an opened object's X into one that has the object type there instead."""

from checker.core.context import Context
from checker.syntax import terms as t
from checker.syntax.terms import Term
from subtyping import Forall, Fun, LimitReached, Record, Type, Var, Variant, substitute, unfold
from subtyping.internals import Recursion

_MAX_CONVERSIONS = 100_000


class NotCovariant(Exception):
    """X stands where it would have to be unpacked, which only the object itself could do."""


class Repacker:
    """Throughout, `packs` is true in covariant positions, where X becomes the object type."""

    def __init__(self, context: Context, variable: Var, object_type: Type) -> None:
        self._context = context
        self._variable = variable
        self._object_type = object_type
        self._converting: dict[tuple[Type, bool], str] = {}
        self._recurring: set[str] = set()
        self._count = 0

    def convert(self, term: Term, type_: Type, packs: bool = True) -> Recursion[Term]:
        if self._variable.name not in type_.free:
            return term
        self._count += 1
        if self._count > _MAX_CONVERSIONS:
            raise LimitReached("conversions of `Self` in one result", _MAX_CONVERSIONS)
        rule = self._by_constructor if unfold(type_) is type_ else self._perhaps_recursive
        converted: Term = yield rule(term, type_, packs)
        return converted

    def _by_constructor(self, term: Term, type_: Type, packs: bool) -> Recursion[Term]:
        fresh = self._context.core_name
        match type_:
            case Var() if packs:
                return t.Pack(self._variable, term, self._object_type)
            case Var():
                raise NotCovariant("it is a binary method, which takes an argument of type `Self`")
            case Fun(argument, result):
                function, parameter = fresh("f"), fresh("a")
                call = t.Apply(
                    t.Variable(function), (yield from self.convert(t.Variable(parameter), argument, not packs))
                )
                inside = yield from self.convert(call, result, packs)
                return t.Let(function, term, t.Lambda(parameter, self._after(argument, packs), inside))
            case Forall(name, bound, body) if self._variable.name not in bound.free:
                function = fresh("f")
                inside = yield from self.convert(t.TypeApply(t.Variable(function), Var(name)), body, packs)
                return t.Let(function, term, t.TypeLambda(name, bound, inside))
            case Record(fields, updatable) if not any(self._variable.name in fields[x].free for x in updatable):
                record, parts = fresh("r"), []
                for label, part in fields.items():
                    inside = yield from self.convert(t.Project(t.Variable(record), label), part, packs)
                    parts.append(t.Field(label, inside, label in updatable))
                return t.Let(record, term, t.MakeRecord(parts))
            case Variant(cases):
                name, arms = fresh("v"), []
                for label, part in cases.items():
                    inside = yield from self.convert(t.Variable(name), part, packs)
                    arms.append(t.Arm(label, name, t.Tag(label, inside)))
                return t.Ascribe(t.Case(term, arms), self._after(type_, packs))
        raise NotCovariant("`Self` occurs in its type inside a cell, an updatable field, a bound or a package")

    def _perhaps_recursive(self, term: Term, type_: Type, packs: bool) -> Recursion[Term]:
        """A type such as `List Self` is converted by a recursive function."""
        key = unfold(type_), packs
        if key in self._converting:
            self._recurring.add(self._converting[key])
            return t.Apply(t.Variable(self._converting[key]), term)
        function = self._converting[key] = self._context.core_name("repack")
        value = self._context.core_name("v")
        body = yield from self.convert(t.Variable(value), key[0], packs)
        del self._converting[key]
        before, after = self._after(type_, not packs), self._after(type_, packs)
        if function not in self._recurring:
            return t.Let(value, term, t.Ascribe(body, after))
        return t.LetRec(
            function, Fun(before, after), t.Lambda(value, before, body), t.Apply(t.Variable(function), term)
        )

    def _after(self, type_: Type, packs: bool) -> Type:
        return substitute(type_, {self._variable.name: self._object_type}) if packs else type_
