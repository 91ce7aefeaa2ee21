"""The rules for records. A packed object is opened first, and then is a record too."""

from typing import TYPE_CHECKING

from checker.core.context import Typed
from checker.core.prelude import ERROR
from checker.core.wording import TABLE
from checker.diagnostics import listed
from checker.objects.packing import methods_of
from checker.syntax import terms as t
from subtyping import Record, Type

if TYPE_CHECKING:
    from checker.core.typer import Typer


class Records:
    def __init__(self, typer: "Typer") -> None:
        self._typer = typer
        self._context = typer.context

    def make(self, term: t.MakeRecord, expected: Type | None) -> Typed:
        wanted = expected if isinstance(expected, Record) else Record({})
        fields, types = [], {}
        for field in self._context.distinct(term.fields, "field"):
            field_type = ERROR if expected is ERROR else wanted.fields.get(field.label)
            value = self._typer.check(field.value, field_type)
            # An updatable field is invariant, so it must have the very type that is expected.
            types[field.label] = field_type if field_type and field.label in wanted.updatable else value.type
            fields.append(t.Field(field.label, value.term, field.updatable))
        return Typed(t.MakeRecord(fields), Record(types, [field.label for field in fields if field.updatable]))

    def project(self, subject: Typed, term: t.Project) -> Typed:
        opened = self._typer.packing.open(subject)
        record = opened.inside if opened else subject
        typed = Typed(t.Project(record.term, term.label), self._field_type(record, subject, term))
        return opened.close(typed, f"field `{term.label}`", term.span) if opened else typed

    def update(self, subject: Typed, term: t.Update) -> Typed:
        opened = self._typer.packing.open(subject)
        record = opened.inside if opened else subject
        wanted, exposed = self._field_type(record, subject, term), self._context.expose(record.type)
        if not isinstance(exposed, Record):
            wanted = ERROR
        elif term.label in exposed.fields and term.label not in exposed.updatable:
            message = f"field `{term.label}` of `{self._context.show(subject.type)}` is not updatable"
            hint = f"help: only a field marked `#{term.label}`, in the record and in its type, can be replaced"
            wanted = self._context.report("not-updatable", term.span, message, hint)
        elif opened and opened.hides(wanted):
            wanted = opened.refuse(f"field `{term.label}` cannot be replaced", "its type mentions `Self`", term.span)
        value = self._typer.check(term.value, wanted)
        typed = Typed(t.Update(record.term, term.label, value.term), record.type)
        return opened.close(typed, "the object", term.span) if opened else typed

    def _field_type(self, record: Typed, subject: Typed, term: t.Project | t.Update) -> Type:
        context, label = self._context, term.label
        exposed = context.expose(record.type)
        if not isinstance(exposed, Record):
            return context.unusable(subject.type, term.record.span, "a record")
        if label in exposed.fields:
            return exposed.fields[label]
        methods = methods_of(exposed)
        labels = [other for other in exposed.fields if methods is None or other != TABLE]
        if methods and label in methods:
            receiver = term.record.name if isinstance(term.record, t.Variable) else "o"
            hint: str | None = f"help: `{label}` is a method; send it with `#`, as in `{receiver}#{label}`"
        else:
            hint = context.suggest(label, labels) or (f"note: it has {listed(labels)}" if labels else None)
        return context.report(
            "no-such-field", term.span, f"`{context.show(subject.type)}` has no field `{label}`", hint
        )
