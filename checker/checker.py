"""Checks a program one command at a time: the core, with the layers above it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from checker.core.commands import Checked
from checker.core.context import Context
from checker.core.error_type import has_error
from checker.core.scope import Scope
from checker.diagnostics import Diagnostic
from checker.objects.commands import ObjectCommands
from checker.objects.encoding import Classes, ClassInfo
from checker.objects.typer import ObjectTyper
from checker.objects.wording import ObjectComplaints
from checker.syntax.annotations import Annotation
from checker.syntax.broken import ANY_LABEL
from checker.syntax.commands import Command, Declare, Evaluate
from checker.syntax.node import Span, span_of
from checker.syntax.terms import Term
from subtyping import Counterexample, Decider, IllFormed, LimitReached, Operator, Type
from subtyping.internals import Vocabulary, show

MAX_NESTING = 200_000


class Checker:
    """Keeps what earlier commands declared. Every comparison of types is left to `decider`."""

    def __init__(self, decider: Decider | None = None, *, max_nesting: int = MAX_NESTING) -> None:
        self.scope, self.classes = self._new_scope(), Classes()  # for `lang`; their form is not promised
        self._complaints = ObjectComplaints(self.scope, decider or Decider(), self.classes)
        self._objects = self._new_typer(Context(self._complaints, max_nesting))
        self._commands = ObjectCommands(self._objects)

    def _new_scope(self) -> Scope:
        return Scope()

    def _new_typer(self, context: Context) -> ObjectTyper:
        return ObjectTyper(context, self.classes)

    @property
    def decider(self) -> Decider:
        return self._complaints.decider

    def check(self, command: Command | Term, *, opaque_names: bool = False) -> Checked:
        """Check a command or a term. With `opaque_names`, an unknown type name is a new base type."""
        if isinstance(command, Term):
            command = Evaluate(command, span=command.span)
        self.classes.current = None
        return self._commands.check(command, opaque_names=opaque_names)

    def resolve(self, annotation: Annotation, *, opaque_names: bool = False) -> Checked:
        """The type that an annotation stands for here."""
        with self.scope:
            return self.check(Declare("_", annotation, span=span_of(annotation)), opaque_names=opaque_names)

    def show(self, type_: Type) -> str:
        """A type in the names that are now in scope."""
        return show(type_, self.vocabulary())

    # For `lang`, and not promised.

    def resolve_pair(self, left: Annotation, right: Annotation) -> tuple[tuple[Type, Type] | None, list[Diagnostic]]:
        """The two sides of a question, as `assert` reads them, and the errors. Unknown names are opaque."""
        resolver, complain = self._commands.typer.resolver, self._complaints
        self.classes.current, complain.diagnostics = None, []
        resolver.begin_command(True)
        try:
            with self.scope:
                pair = resolver.of_one_kind(left, right)
        except (LimitReached, IllFormed) as failure:
            complain.stopped(failure, span_of(left))
            return None, complain.diagnostics
        return None if complain.diagnostics or any(map(has_error, pair)) else pair, complain.diagnostics

    def quote_with(self, quote: Callable[[Span], tuple[str, str]]) -> None:
        """How a note is to name the place of a span in the coming commands, and its text."""
        self._objects.defaults.quote = quote

    def try_out(
        self, commands: Sequence[Command], mark: int, poll: Callable[[], object], *, opaque_names: bool = False
    ) -> list[Diagnostic] | None:
        """The errors of commands in the scope that there was at `mark`. Nothing of them is kept.

        The decider calls `poll` as it works. If that raises an exception, the result is None.
        """
        complain, sizes = self._complaints, list(map(len, self._tables()))
        followed, complain.follows_an_error, complain.is_trial = complain.follows_an_error, True, True
        self.decider.poll_with(poll)
        errors: list[Diagnostic] = []
        try:
            with self.scope.rewound(mark):
                for command in commands:
                    self.classes.current = None
                    errors += self._commands.check(command, opaque_names=opaque_names).diagnostics
        except Exception:  # nor may any other fault that a guess meets hide the real error
            return None
        finally:
            complain.follows_an_error, complain.is_trial, self.classes.current = followed, False, None
            self.decider.poll_with(None)
            self._shrink_tables(sizes)
        return errors

    def _tables(self) -> list[dict[Any, Any] | list[Any]]:
        """What outlives a command, outside the scope. Each only ever gains entries at its end."""
        scope, typer = self.scope, self._objects
        return [
            scope.opaque,
            scope.abbreviations,
            self.classes.owners,
            typer.packing.variables,
            typer.defaults.origins,
            *typer.resolver.tables(),
        ]

    def _shrink_tables(self, sizes: Sequence[int]) -> None:
        for table, size in zip(self._tables(), sizes, strict=True):
            remove = table.popitem if isinstance(table, dict) else table.pop
            while len(table) > size:
                remove()

    def class_named(self, name: str) -> ClassInfo | None:
        meaning = self.scope.types.get(name)
        while isinstance(meaning, Operator):
            meaning = meaning.body
        found = self.classes.behind(meaning) if meaning else None
        return found[0] if found else None

    def fields_of(self, class_name: str) -> Sequence[str]:
        info = self.class_named(class_name)
        return [label for label in info.fields if label != ANY_LABEL] if info else []

    def forget_errors(self) -> None:
        """Nothing that a command in error declared is in scope any more."""
        self._complaints.follows_an_error = False

    def declared_names(self, command: Command) -> list[str]:
        return self._commands.declared_names(command)

    def vocabulary(self) -> Vocabulary:
        return self._complaints.vocabulary()

    def explain(self, counterexample: Counterexample, text: Callable[[Type], str]) -> Iterable[str]:
        return self._complaints.explanation(counterexample, text)
