"""The rules that objects add to the core's. Each gives a core term."""

from collections.abc import Iterator, Sequence

from checker.core.context import Context, Typed
from checker.inference.calls import Call
from checker.inference.chains import Selection, Step
from checker.inference.problem import Problem
from checker.inference.typer import InferringTyper, Pairs
from checker.objects.encoding import Classes, is_object_type, is_unpacked, methods_of
from checker.objects.instances import Instances
from checker.objects.joining import Joining
from checker.objects.packing import Packing, shape_at
from checker.objects.resolver import ObjectResolver
from checker.short_forms.known import Known
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import Fun, Type
from subtyping.internals import Recursion


class ObjectTyper(InferringTyper):
    def __init__(self, context: Context, classes: Classes) -> None:
        super().__init__(context, ObjectResolver(context, classes))
        self.classes = classes
        self.packing = Packing(context)
        self.instances = Instances(self, classes, self.packing)
        self._joining = Joining(context, classes)

    def infer_rule(self, term: Term) -> Recursion[Typed]:
        if isinstance(term, t.Send) and (current := self.instances.method_around_super(term)):
            return self.infer(Known(self.instances.send_to_super(current, term)))
        if isinstance(term, t.New):
            return self.instances.new(term, None)
        return self._update(term) if isinstance(term, t.Update) else super().infer_rule(term)

    def check_rule(self, term: Term, expected: Type) -> Recursion[Typed]:
        return self.instances.new(term, expected) if isinstance(term, t.New) else super().check_rule(term, expected)

    def is_step(self, term: Step) -> bool:
        return not (isinstance(term, t.Send) and self.instances.method_around_super(term))

    def select(self, subject: Typed, step: Selection) -> Typed:
        """A packed object is opened first, and then is a record like any other."""
        if isinstance(step, t.Send):
            return self.instances.send(subject, step)
        opened = self.packing.open(subject)
        typed = self.records.project(opened.inside if opened else subject, step, subject.type)
        return opened.close(typed, f"field `{step.label}`", step.span) if opened else typed

    def member_type(self, type_: Type, step: Selection) -> Type | None:
        if object_type := self.packing.object_type(type_):
            type_ = shape_at(object_type, object_type)
        if isinstance(step, t.Project):
            return super().member_type(type_, step)
        method = (methods_of(self.context.expose(type_)) or {}).get(step.label)
        return arrow.result if method and isinstance(arrow := self.context.expose(method), Fun) else None

    def as_call(self, term: Term) -> Recursion[Typed | Call]:
        return self.instances.as_call(term) if isinstance(term, t.New) else super().as_call(term)

    def may_convert(self, found: Type) -> bool:
        return super().may_convert(found) or is_unpacked(self.context.decider, found)

    def ways_to_convert(self, problem: Problem, found: Type, expected: Type) -> Iterator[Pairs]:
        """An unpacked object meets an object type by packing, also if that is the bound of an unknown."""
        packed = is_unpacked(self.context.decider, found) and list(filter(is_object_type, problem.targets(expected)))
        if not packed:
            yield [(found, expected)]
            return
        own = None if is_object_type(expected) else self.instances.packed_type(found)
        for object_type in [own, *packed] if own else packed:
            yield [(found, shape_at(object_type, found)), (object_type, expected)]

    def convert(self, typed: Typed, expected: Type, span: Span) -> Typed:
        if self.packing.applies(typed.type, expected):
            return self.packing.pack(typed, expected, span)
        return super().convert(typed, expected, span)

    def in_common(self, own: Type, others: Sequence[Type]) -> Type | None:
        if guide := self.classes.behind(own) and next(filter(self.classes.behind, others), None):
            return self._joining.common_class(own, guide)
        return super().in_common(own, others) if self.defaults.has_top(own) else None

    def join_settled(self, branches: Sequence[Typed]) -> tuple[list[Term], Type]:
        branches = self.packing.alike(branches)
        terms, type_ = super().join_settled(branches)
        return terms, self._joining.named(type_, [b.type for b in branches]) if is_object_type(type_) else type_

    def _update(self, term: t.Update) -> Recursion[Typed]:
        subject = yield from self.infer(term.record)
        opened = self.packing.open(subject)
        record = opened.inside if opened else subject
        if opened and opened.hides_updatable(term.label):
            error = opened.refuse(f"field `{term.label}` cannot be replaced", "its type mentions `Self`", term.span)
            yield from self.check(term.value, error)
            return subject
        typed = yield from self.records.update(record, term, subject.type)
        return opened.close(typed, "the object", term.span) if opened else typed
