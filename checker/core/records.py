"""The rules for records."""

from checker.core.context import Typed, accepted_by, demands_nothing
from checker.core.error_type import unless_error
from checker.core.judgements import Judgements
from checker.syntax import terms as t
from subtyping import Record, Type
from subtyping.internals import Recursion

_NO_FIELDS = Record({})


class Records:
    """`written` is the type by which messages call the record, if that is not its own."""

    def __init__(self, typer: Judgements) -> None:
        self._typer = typer
        self._context = typer.context

    def make(self, term: t.MakeRecord, expected: Type | None) -> Recursion[Typed]:
        wanted = expected if isinstance(expected, Record) else _NO_FIELDS
        fields, types = [], {}
        for field in self._context.distinct(term.fields, "field"):
            field_type = expected if demands_nothing(expected) else wanted.fields.get(field.label)
            value = yield from self._typer.check(field.value, field_type)
            # An updatable field is invariant, so it must have the very type that is expected.
            is_fixed = field.label in wanted.updatable
            types[field.label] = unless_error(value.type, wanted.fields[field.label]) if is_fixed else value.type
            fields.append(t.Field(field.label, value.term, field.updatable))
        return Typed(t.MakeRecord(fields), Record(types, [field.label for field in fields if field.updatable]))

    def project(self, record: Typed, term: t.Project | t.Update, written: Type | None = None) -> Typed:
        match self._context.expose(record.type):
            case Record(fields) if term.label in fields:
                type_ = fields[term.label]
            case Record() as exposed:
                type_ = self._context.complain.no_such_field(term, written or record.type, exposed)
            case _:
                type_ = self._context.complain.unless_bot(written or record.type, term.record.span, "a record")
        return Typed(t.Project(record.term, term.label), type_)

    def update(self, record: Typed, term: t.Update, written: Type | None = None) -> Recursion[Typed]:
        wanted = self.project(record, term, written).type
        match self._context.expose(record.type):
            case Record(fields, updatable):
                if term.label in fields and term.label not in updatable:
                    wanted = self._context.complain.not_updatable(term, written or record.type)
            case _:
                wanted = accepted_by(wanted)
        value = yield from self._typer.check(term.value, wanted)
        return Typed(t.Update(record.term, term.label, value.term), record.type)
