"""Checks a program one command at a time: the core, with the layers above it."""

from collections.abc import Callable, Iterable

from checker.core.commands import Checked
from checker.core.context import Context
from checker.core.error_type import has_error
from checker.core.scope import Scope
from checker.diagnostics import Diagnostic
from checker.objects.commands import ObjectCommands
from checker.objects.encoding import Classes
from checker.objects.typer import ObjectTyper
from checker.objects.wording import ObjectComplaints
from checker.syntax.annotations import Annotation
from checker.syntax.commands import Command, Declare, Evaluate
from checker.syntax.node import Span, span_of
from checker.syntax.terms import Term
from subtyping import Counterexample, Decider, IllFormed, LimitReached, Type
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

    def forget_errors(self) -> None:
        """Nothing that a command in error declared is in scope any more."""
        self._complaints.follows_an_error = False

    def declared_names(self, command: Command) -> list[str]:
        return self._commands.declared_names(command)

    def vocabulary(self) -> Vocabulary:
        return self._complaints.vocabulary()

    def explain(self, counterexample: Counterexample, text: Callable[[Type], str]) -> Iterable[str]:
        return self._complaints.explanation(counterexample, text)
