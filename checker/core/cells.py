"""The rules for `ref`, `!` and `:=`."""

from checker.core.context import Typed, accepted_by
from checker.core.error_type import has_error, unless_error
from checker.core.judgements import Judgements
from checker.core.prelude import UNIT
from checker.syntax import terms as t
from subtyping import Ref, Sink, Source, Type
from subtyping.internals import Recursion


class Cells:
    def __init__(self, typer: Judgements) -> None:
        self._typer = typer
        self._context = typer.context
        self.at_own_type: set[t.MakeCell] = set()  # so that nested second tries are not exponential

    def make(self, term: t.MakeCell, expected: Type | None) -> Recursion[Typed]:
        match expected:
            case Ref(contents) | Source(contents):
                value = yield from self._typer.check(term.value, contents)
                return Typed(t.MakeCell(value.term), unless_error(value.type, Ref(contents)))
            case Sink(contents):
                return (yield from self._make_for_sink(term, contents))
        value = yield from self._typer.check(term.value, expected)
        return Typed(t.MakeCell(value.term), Ref(value.type))

    def _make_for_sink(self, term: t.MakeCell, contents: Type) -> Recursion[Typed]:
        """The cell may hold more than the sink takes, so the sink's type is only tried."""
        if term not in self.at_own_type:
            attempt = self._context.attempt()
            typed = yield from self.make(term, Ref(contents))
            if not (attempt.reported and has_error(typed.type)):
                return typed
            attempt.undo()
            self.at_own_type.add(term)
        return (yield from self.make(term, None))

    def read(self, term: t.Read) -> Recursion[Typed]:
        cell = yield from self._typer.infer(term.cell)
        match self._context.expose(cell.type):
            case Ref(contents) | Source(contents):
                pass
            case _:
                contents = self._context.complain.unless_bot(cell.type, term.cell.span, "a cell that can be read")
        return Typed(t.Read(cell.term), contents)

    def write(self, term: t.Write) -> Recursion[Typed]:
        cell = yield from self._typer.infer(term.cell)
        match self._context.expose(cell.type):
            case Ref(contents) | Sink(contents):
                pass
            case _:
                unusable = self._context.complain.unless_bot(cell.type, term.cell.span, "a cell that can be written")
                contents = accepted_by(unusable)
        return Typed(t.Write(cell.term, (yield from self._typer.check(term.value, contents)).term), UNIT)
