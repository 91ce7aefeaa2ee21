"""The rules that objects add to the core's. Each gives a core term."""

from collections.abc import Sequence

from checker.core.context import Context, Typed
from checker.objects.encoding import Classes, is_object_type
from checker.objects.instances import Instances
from checker.objects.packing import Packing
from checker.objects.resolver import ObjectResolver
from checker.short_forms.typer import ShortFormTyper
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import Type
from subtyping.internals import Recursion


class ObjectTyper(ShortFormTyper):
    def __init__(self, context: Context, classes: Classes) -> None:
        super().__init__(context, ObjectResolver(context, classes))
        self.classes = classes
        self.packing = Packing(context)
        self.instances = Instances(self, classes, self.packing)

    def infer_rule(self, term: Term) -> Recursion[Typed]:
        match term:
            case t.Send():
                return self.instances.send(term)
            case t.New():
                return self.instances.new(term)
            case t.Project() | t.Update():
                return self._field(term)
        return super().infer_rule(term)

    def subsume(self, typed: Typed, expected: Type, span: Span) -> Typed:
        if self.packing.applies(typed.type, expected):
            return self.packing.pack(typed, expected, span)
        return super().subsume(typed, expected, span)

    def join(self, branches: Sequence[Typed]) -> tuple[list[Term], Type]:
        branches = self.packing.alike(branches)
        terms, type_ = super().join(branches)
        return terms, self.instances.as_ancestor(type_, branches[0].type) if is_object_type(type_) else type_

    def _field(self, term: t.Project | t.Update) -> Recursion[Typed]:
        """A packed object is opened first, and then is a record like any other."""
        subject = yield from self.infer(term.record)
        opened = self.packing.open(subject)
        record = opened.inside if opened else subject
        if isinstance(term, t.Project):
            typed = self.records.project(record, term, subject.type)
            return opened.close(typed, f"field `{term.label}`", term.span) if opened else typed
        if opened and opened.hides_updatable(term.label):
            error = opened.refuse(f"field `{term.label}` cannot be replaced", "its type mentions `Self`", term.span)
            yield from self.check(term.value, error)
            return subject
        typed = yield from self.records.update(record, term, subject.type)
        return opened.close(typed, "the object", term.span) if opened else typed
