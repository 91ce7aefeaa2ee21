"""Turns a term whose type mentions an opened object's X into one that has the object type there instead."""

from checker.core.context import Context, Typed
from checker.objects.encoding import is_object_type
from checker.syntax import terms as t
from checker.syntax.terms import Term
from subtyping import (
    TOP,
    Application,
    Forall,
    Fun,
    LimitReached,
    Record,
    Type,
    Var,
    Variance,
    Variant,
    substitute,
    unfold,
)
from subtyping.internals import Definition, Named, Recursion, occurrences, top_of

_MAX_CONVERSIONS = 100_000
_UNDER_AN_OPERATOR = "`Self` occurs in its type with an operator that may use it in any way"


class NotCovariant(Exception):
    """X stands where it would have to be unpacked, which only the object itself could do."""


class Repacker:
    """Throughout, `packs` is true in covariant positions, where X becomes the object type."""

    def __init__(self, context: Context, variable: Var, object_type: Type) -> None:
        self._context = context
        self._variable = variable
        self._object_type = object_type
        self._becomes: dict[str, Type] = {variable.name: object_type}
        self._functions: dict[tuple[str, bool], str] = {}  # that convert the parameters of nested types
        self._maps: dict[tuple[Definition, tuple[bool, ...]], str] = {}
        self._converting: dict[tuple[Type, bool], str] = {}
        self._recurring: set[str] = set()
        self._count = 0

    def convert(self, term: Term, type_: Type, packs: bool = True) -> Recursion[Term]:
        if not self._changes(type_):
            return term
        self._count += 1
        if self._count > _MAX_CONVERSIONS:
            raise LimitReached("conversions of `Self` in one result", _MAX_CONVERSIONS)
        rule = self._by_constructor if unfold(type_) is type_ else self._perhaps_recursive
        if isinstance(type_, Named) and type_.definition.growing:
            rule = self._nested
        converted: Term = yield rule(term, type_, packs)
        return converted

    def _by_constructor(self, term: Term, type_: Type, packs: bool) -> Recursion[Term]:
        fresh = self._context.core_name
        match type_:
            case Var(name) if (name, packs) in self._functions:
                return t.Apply(t.Variable(self._functions[name, packs]), term)
            case Var() if packs and type_ == self._variable:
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
            case Forall(name, bound, body) if not self._changes(bound):
                function = fresh("f")
                inside = yield from self.convert(t.TypeApply(t.Variable(function), Var(name)), body, packs)
                return t.Let(function, term, t.TypeLambda(name, bound, inside))
            case Record(fields, updatable) if not any(self._changes(fields[x]) for x in updatable):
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
            case Application():
                raise NotCovariant(_UNDER_AN_OPERATOR)
        if is_object_type(type_):
            raise NotCovariant("`Self` occurs in its type inside the type of another object")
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

    def _nested(self, term: Term, type_: Type, packs: bool) -> Recursion[Term]:
        """`Nest Self` has infinitely many parts, so it is converted by `map: All A B. (A -> B) -> Nest A -> Nest B`."""
        assert isinstance(type_, Named)
        definition, changing = key = type_.definition, tuple(map(self._changes, type_.arguments))
        if any(changes and kind for changes, kind in zip(changing, definition.kinds, strict=False)):
            raise NotCovariant(_UNDER_AN_OPERATOR)
        is_new = key not in self._maps
        name = self._maps.setdefault(key, self._context.core_name("map"))
        defined = (yield from self._map(definition, changing)) if is_new else None
        call: Term = t.Variable(name)
        for parameter, argument, changes in zip(definition.parameters, type_.arguments, changing, strict=True):
            call = t.TypeApply(call, self._after(argument, not packs))
            if changes:
                call = t.TypeApply(call, self._after(argument, packs))
                for forwards in self._directions(definition, parameter):
                    value, way = self._context.core_name("v"), packs == forwards
                    inside = yield from self.convert(t.Variable(value), argument, way)
                    call = t.Apply(call, t.Lambda(value, self._after(argument, not way), inside))
        if defined is None:
            return t.Apply(call, term)
        del self._maps[key]
        return t.LetRec(name, defined.type, defined.term, t.Apply(call, term))

    def _map(self, definition: Definition, changing: tuple[bool, ...]) -> Recursion[Typed]:
        fresh, core_name = self._context.decider.fresh_variable, self._context.core_name
        variables = [fresh("A") for _ in changing]
        binders: list[tuple[bool, str, Type]] = []  # whether it binds a type, its name, and its bound or type
        for index, (before, changes) in enumerate(zip(variables, changing, strict=True)):
            binders.append((True, before.name, top_of(definition.kinds[index] if definition.kinds else ())))
            if changes:
                after = self._becomes[before.name] = fresh("B")
                functions = {way: core_name("f") for way in self._directions(definition, definition.parameters[index])}
                self._functions |= {(before.name, way): f for way, f in functions.items()}
                binders.append((True, after.name, TOP))
                binders += [
                    (False, f, Fun(before, after) if way else Fun(after, before)) for way, f in functions.items()
                ]
        value, source = core_name("v"), definition(*variables)
        term: Term = t.Lambda(value, source, (yield from self.convert(t.Variable(value), unfold(source))))
        type_: Type = Fun(source, self._after(source, True))
        for binds_a_type, name, of in reversed(binders):
            term = t.TypeLambda(name, of, term) if binds_a_type else t.Lambda(name, of, term)
            type_ = Forall(name, of, type_) if binds_a_type else Fun(of, type_)
        return Typed(term, type_)

    def _directions(self, definition: Definition, parameter: str) -> list[bool]:
        """The ways in which a parameter has to be converted. True is the way of the whole."""
        ways = occurrences(parameter, definition.body, self._context.decider.rule)
        return [way for way, other in ((True, Variance.CONTRAVARIANT), (False, Variance.COVARIANT)) if ways - {other}]

    def _changes(self, type_: Type) -> bool:
        return any(name in self._becomes for name in type_.free)

    def _after(self, type_: Type, packs: bool) -> Type:
        return substitute(type_, self._becomes) if packs else type_
