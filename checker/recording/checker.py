"""The checker that an editor uses: it records, can be interrupted, and can take commands back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from checker.checker import Checker
from checker.core.context import Context
from checker.core.error_type import expose
from checker.diagnostics import Diagnostic
from checker.objects.encoding import TABLE, methods_of
from checker.recording.facts import Fact, Link
from checker.recording.scope import RecordingScope
from checker.recording.typer import RecordingTyper
from checker.syntax.broken import ANY_LABEL
from checker.syntax.commands import Command
from subtyping import Fun, Record, SelfType, Type, Variant, substitute


class RecordingChecker(Checker):
    scope: RecordingScope

    def _new_scope(self) -> RecordingScope:
        return RecordingScope()

    def _new_typer(self, context: Context) -> RecordingTyper:
        self._typer = RecordingTyper(context, self.classes, self.scope)
        return self._typer

    @contextmanager
    def recording(self) -> Iterator[list[Fact]]:
        """Of two facts about the same piece of syntax, the later holds."""
        context = self._typer.context
        self.scope.facts = context.facts = []
        try:
            yield context.facts
        finally:
            self.scope.facts, context.facts = None, []

    def poll_with(self, poll: Callable[[], object] | None) -> None:
        """Have `poll` called often. It ends the command in hand by raising an exception."""
        self._typer.poll = poll
        self.decider.poll_with(poll)

    @contextmanager
    def visiting(self, scope: Link | None) -> Iterator[None]:
        here = self.scope.here
        try:
            self.scope.go_to(scope)
            yield
        finally:
            self.scope.go_to(here)

    def sizes(self) -> Sequence[int]:
        """How much has been gathered outside the scope, which has marks of its own."""
        return (len(self.decider.bounds), *map(len, self._tables()))

    def shrink(self, sizes: Sequence[int]) -> None:
        """Forget what was gathered since."""
        self.decider.keep_bounds(sizes[0])
        self._shrink_tables(sizes[1:])
        for definition in (*self.scope.abbreviations, *self.classes.owners):
            definition.instances.clear()  # a cache, whose keys may be types that are now forgotten

    def try_out(
        self, commands: Sequence[Command], mark: int, poll: Callable[[], object], *, opaque_names: bool = False
    ) -> list[Diagnostic] | None:
        """A trial is short, and is interrupted only before it starts."""
        if interrupt := self._typer.poll:
            interrupt()
        self._typer.poll = None
        try:
            return super().try_out(commands, mark, poll, opaque_names=opaque_names)
        finally:
            self.poll_with(interrupt)

    def fields(self, type_: Type) -> Mapping[str, Type]:
        """What may follow a `.`, less an object's table."""
        record = self._record(type_)
        hidden = (ANY_LABEL,) if methods_of(record) is None else (ANY_LABEL, TABLE)
        return {label: field for label, field in record.fields.items() if label not in hidden}

    def methods(self, type_: Type) -> Mapping[str, Type]:
        """What may follow a `#`, each without its receiver."""
        table = methods_of(self._record(type_)) or {}
        exposed = {label: expose(self.decider, method) for label, method in table.items() if label != ANY_LABEL}
        return {label: method.result for label, method in exposed.items() if isinstance(method, Fun)}

    def cases(self, type_: Type) -> Mapping[str, Type]:
        """What may follow a `<`."""
        exposed = expose(self.decider, type_)
        return exposed.cases if isinstance(exposed, Variant) else {}

    def _record(self, type_: Type) -> Record:
        exposed = expose(self.decider, type_)
        if isinstance(exposed, SelfType):
            exposed = expose(self.decider, substitute(exposed.body, {exposed.name: type_}))
        return exposed if isinstance(exposed, Record) else Record({})
