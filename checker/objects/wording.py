"""Types and errors in terms of classes and methods, which hide the encoding."""

from collections.abc import Sequence

from checker.core.complaints import Complaints, Mismatch
from checker.core.error_type import expose
from checker.core.explanation import Explanation, Place, place_of
from checker.core.scope import Scope, ScopeVocabulary
from checker.diagnostics import respelling
from checker.objects.encoding import EXACT, TABLE, Classes, ClassInfo, is_object_type, is_unpacked, methods_of
from checker.syntax import terms as t
from checker.syntax.node import Span
from subtyping import Counterexample, Decider, Promotion, Record, Step, Type, Var, unfold
from subtyping.internals import Named, stem

_NAME_HINTS = {
    "self": "help: `self` is the receiver, and is known only inside a method",
    "super": "help: inside a method of a subclass, `super#m` is the parent's method",
}


def binder_name(name: str) -> str:
    """A class's `Self` is written X where it is bound, as in `Self X. T`."""
    return "X" if stem(name) == "Self" else stem(name)


class ObjectVocabulary(ScopeVocabulary):
    def __init__(self, scope: Scope, classes: Classes) -> None:
        super().__init__(scope)
        self._classes = classes

    def for_drawing(self) -> "ObjectVocabulary":
        return _EncodingVocabulary(self._scope, self._classes)

    def binder(self, name: str) -> str:
        return binder_name(name)

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]] | None:
        info = self._visible_class(use)
        if info and use.definition is info.exact_type and self._scope.types["Exact"] is EXACT:
            return "Exact", [info.object_type(*use.arguments)]
        return super().abbreviation(use)

    def matched(self, name: str, bound: Type) -> Type | None:
        shape = self.object_type_of_shape(bound)
        return shape if shape and bound.parts()[-1] == Var(name) else None

    def object_type_of_shape(self, type_: Type) -> Type | None:
        if isinstance(type_, Named) and (info := self._visible_class(type_)) and type_.definition is info.shape:
            return info.object_type(*type_.arguments[:-1])
        return None

    def _visible_class(self, use: Named) -> ClassInfo | None:
        info = self._classes.owners.get(use.definition)
        return info if info and self._scope.is_visible(info.object_type) else None


class _EncodingVocabulary(ObjectVocabulary):
    """Has `CShape` and `CMethods` too. The names of a hidden class are primed."""

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]] | None:
        spelling, definition = super().abbreviation(use), use.definition
        if spelling or definition not in self._classes.owners:
            return spelling
        return self.own_text(definition, definition.name + "'" * (not self._visible_class(use))), use.arguments


class ObjectExplanation(Explanation):
    def places(self) -> list[Place]:
        """The steps that only cross the encoding have no phrase."""
        path, places = self.found.path, list[Place]()
        for index, step in enumerate(path):
            earlier, before = (None, None, *path[max(0, index - 2) : index])[-2:]
            after = path[index + 1] if index + 1 < len(path) else None
            last = places[-1].step if places else None
            if _is_table(before) and step.position == "field":
                places[-1] = Place(f"method `{step.label}`", step)
            elif before and _is_table(earlier) and step.position in ("argument", "result"):
                places += [Place(f"the receiver of `{before.label}`", step)] * (step.position == "argument")
            elif step.constructor != "Self" or (after and after.position != "field"):
                places.append(place_of(step, last))
        return places[:-1] if self._is_in_table() else places

    def clash(self) -> str:
        is_plain = self._is_in_table() or (self.found.label and _has_table(self.found.sup))
        return self.reason() if is_plain else super().clash()

    def reason(self) -> str:
        return super().reason().replace("has no field", "has no method" if self._is_in_table() else "has no field")

    def is_worth_a_note(self, promotion: Promotion) -> bool:
        return super().is_worth_a_note(promotion) and not _has_table(promotion.bound)

    def _is_in_table(self) -> bool:
        return bool(self.found.path) and _is_table(self.found.path[-1]) and self.found.problem.endswith("field")


class ObjectComplaints(Complaints):
    explanation = ObjectExplanation

    def __init__(self, scope: Scope, decider: Decider, classes: Classes) -> None:
        super().__init__(scope, decider)
        self._classes = classes

    def vocabulary(self) -> ObjectVocabulary:
        return ObjectVocabulary(self.scope, self._classes)

    def causes(self, counterexample: Counterexample) -> Sequence[str | None]:
        return _why_not_packed(counterexample) or _why_no_binary_method(counterexample, self.scope)

    def unexpected_type(self, mismatch: Mismatch, *hints: str | None) -> Type:
        return super().unexpected_type(mismatch, self._packing_hint(mismatch, ", which `new exact` makes"), *hints)

    def out_of_bound(self, name: str, mismatch: Mismatch, *hints: str | None) -> Type:
        hint = self._packing_hint(mismatch, "")
        if matched := self.vocabulary().object_type_of_shape(mismatch.expected):
            text = self.printer()
            headline = f"`{{found}}` does not match `{text(matched)}`, as `{stem(name)}` must"
            return self.mismatch(mismatch, headline, hint, *hints, text=text)
        return super().out_of_bound(name, mismatch, hint, *hints)

    def name_hint(self, name: str) -> str | None:
        owner = self._classes.current.owner if self._classes.current else None
        if owner and name in owner.fields:
            return _member_hint(name, f"self.{name}", "is a field, which is reached through `self`")
        if owner and name in owner.methods:
            return _member_hint(name, f"self#{name}", "is a method, which is sent to `self`")
        return _NAME_HINTS.get(name) or super().name_hint(name)

    def type_hint(self, name: str) -> str:
        if name == "Self":
            return "help: `Self` alone is a type only inside a class; elsewhere write `Self X. T`"
        return super().type_hint(name)

    def false_denial(self, equal: bool, sub: Type, sup: Type, span: Span) -> Type:
        if self._classes.rest_on_unread_types(self.decider, [sub, sup]):
            return self.already_reported()
        return super().false_denial(equal, sub, sup, span)

    def field_hint(self, term: t.Project | t.Update, record: Record) -> str | None:
        methods = methods_of(record)
        if methods and term.label in methods:
            return _member_hint(f".{term.label}", f"#{term.label}", "is a method, which is sent with `#`")
        return self.label_hint(term.label, [label for label in record.fields if methods is None or label != TABLE])

    def not_first_class(self, operator: Type, span: Span) -> Type:
        message = "`Exact` looks into its argument, so only an abbreviation that is not recursive can be given it"
        return self.report("higher-kinded", span, message)

    def not_updatable(self, term: t.Update, subject: Type) -> Type:
        if term.label == TABLE or methods_of(expose(self.decider, subject)) is None:
            return super().not_updatable(term, subject)
        message = f"field `{term.label}` of `{self.show(subject)}` is read-only"
        hint = "help: make a new object with `new`, or declare the field without `readonly`"
        return self.report("not-updatable", term.span, message, hint)

    def _packing_hint(self, mismatch: Mismatch, how: str) -> str | None:
        """Advice for a packed object where an unpacked one is needed."""
        if not is_object_type(mismatch.found) or not is_unpacked(self.decider, mismatch.expected):
            return None
        if isinstance(unfold(mismatch.expected), Var):
            return "note: the variable may stand for a subclass; to keep it, copy an object with `self <- f = ...`"
        return f"help: use `{exact_of(self.show(mismatch.found))}`{how}; a packed object hides its `Self` type"


def not_a_method(label: str) -> str:
    return _member_hint(f"#{label}", f".{label}", "is a field, which is read with a dot")


def _member_hint(wrong: str, right: str, fact: str) -> str:
    line = f"help: `{wrong.lstrip('.#')}` {fact}"
    return respelling(f"{line}: write `{right}`", wrong, right, line)


def _why_not_packed(clash: Counterexample) -> list[str]:
    is_open = _has_table(clash.sub) or any(_has_table(promotion.bound) for promotion in clash.promotions)
    if not (is_open and is_object_type(clash.sup)):
        return []
    return [
        "note: an unpacked object (`Exact C`, `Self`, or `X <# C`) shows its own type, and a packed one hides it; "
        "packing converts a term, and is not subtyping",
        "help: pack the object itself, as in `o as C`, or ask for any unpacked one with a bound `X <# C`",
    ]


def _why_no_binary_method(clash: Counterexample, scope: Scope) -> list[str]:
    """As when a packed `V` meets the F-bound `Ord V`, whose method takes a `V` where `V`'s own takes a `Self`."""
    is_self = isinstance(clash.sup, Var) and stem(clash.sup.name) == "Self" and clash.sup != scope.types.get("Self")
    is_argument = not clash.path or clash.path[-1].position == "argument"  # the solver gives no path
    if not (is_self and is_argument and is_object_type(clash.sub)):
        return []
    return [
        "note: a method that takes `Self` takes no packed object, since that hides its `Self` type",
        "help: a bound that needs such a method is written with `<#`, and the object is made with `new exact`",
    ]


def exact_of(object_type: str) -> str:
    return f"Exact ({object_type})" if " " in object_type else f"Exact {object_type}"


def name_of(receiver: t.Term) -> str:
    return receiver.name if isinstance(receiver, t.Variable) else "o"


def _has_table(type_: Type) -> bool:
    return isinstance(record := unfold(type_), Record) and TABLE in record.fields


def _is_table(step: Step | None) -> bool:
    return step is not None and step.position == "field" and step.label == TABLE
