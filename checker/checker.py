"""Checks a program one command at a time."""

from collections.abc import Sequence

import attrs

from checker.core.abbreviations import Abbreviations
from checker.core.context import Context
from checker.core.prelude import ERROR
from checker.core.resolver import Resolver
from checker.core.scope import ScopeVocabulary
from checker.core.typer import Typer
from checker.diagnostics import Diagnostic
from checker.objects.classes import ClassChecker
from checker.syntax import commands as c
from checker.syntax.annotations import Annotation
from checker.syntax.commands import Command
from checker.syntax.node import span_of
from checker.syntax.terms import Term
from subtyping import Decider, LimitReached, Type
from subtyping.internals import show

MAX_NESTING = 200_000


@attrs.frozen
class Checked:
    """The outcome of a command. `type` is that of its term or name: None if it has none, or is in error."""

    type: Type | None
    diagnostics: Sequence[Diagnostic]
    core: Sequence[Command] = attrs.field(repr=False)  # for `lang`; its form is not promised

    @property
    def ok(self) -> bool:
        return not self.diagnostics


class Checker:
    """Keeps what earlier commands declared. Every comparison of types is left to `decider`."""

    def __init__(self, decider: Decider | None = None, *, max_nesting: int = MAX_NESTING) -> None:
        self._context = context = Context(decider or Decider(), max_nesting)
        self.scope = context.scope  # for `lang`; its form is not promised
        self._resolver = Resolver(context)
        self._typer = Typer(context, self._resolver)
        self._abbreviations = Abbreviations(context, self._resolver)
        self._classes = ClassChecker(self._typer, self._abbreviations)

    @property
    def decider(self) -> Decider:
        return self._context.decider

    def check(self, command: Command | Term, *, opaque_names: bool = False) -> Checked:
        """Check a command or a term. With `opaque_names`, an unknown type name is a new base type."""
        context = self._context
        if isinstance(command, Term):
            command = c.Evaluate(command, span=command.span)
        self._resolver.begin_command(opaque_names)
        self._abbreviations.in_group, self._typer.instances.current = False, None
        mark = context.scope.mark()
        context.diagnostics, context.core = [], []
        with context.nesting:
            try:
                type_ = self._command(command)
            except LimitReached as limit:
                context.report_limit(limit, command.span)
                context.scope.undo(mark)
                type_ = self._command(c.Unreadable(_declared_names(command)))
        if context.diagnostics or (type_ and ERROR.name in type_.free):
            type_ = None
        return Checked(type_, context.diagnostics, context.core)

    def resolve(self, annotation: Annotation, *, opaque_names: bool = False) -> Checked:
        """The type that an annotation stands for here."""
        mark = self.scope.mark()
        checked = self.check(c.Declare("_", annotation, span=span_of(annotation)), opaque_names=opaque_names)
        self.scope.undo(mark)
        return checked

    def show(self, type_: Type) -> str:
        """A type in the names that are now in scope."""
        return show(type_, ScopeVocabulary(self._context.scope))

    def _command(self, command: Command) -> Type | None:
        context = self._context
        match command:
            case c.Evaluate(term):
                core, type_ = self._typer.infer(term)
                context.core.append(c.Evaluate(core))
                return type_
            case c.Bind(name, term):
                core, type_ = self._typer.infer(term)
                context.core.append(c.Bind(context.bind(name, type_), core))
                return type_
            case c.Declare(name, annotation):
                type_ = self._resolver.type(annotation)
                context.core.append(c.Declare(context.bind(name, type_), type_))
                return type_
            case c.DeclareTypes(variables):
                self._abbreviations.declare_variables(variables)
            case c.Abbreviate():
                self._abbreviations.abbreviate(command)
            case c.RecursiveTypes(members):
                self._abbreviations.recursive_group(members)
            case c.Classes(classes):
                self._classes.declare(classes)
            case c.Assert():
                self._assert(command)
            case c.Unreadable(names):
                for name in names:  # the spelling of a name keeps the wrong one of these out of reach
                    context.bind(name, ERROR)
                    context.scope.bind_type(name, ERROR)
            case _:
                raise TypeError(f"expected a command or a term, not {command!r}")
        return None

    def _assert(self, command: c.Assert) -> None:
        context = self._context
        sub, sup = self._resolver.type(command.sub), self._resolver.type(command.sup)
        context.core.append(c.Assert(sub, sup, command.equal, command.negated))
        relation = "equal to" if command.equal else "a subtype of"
        if not command.negated:
            headline = f"this assertion is false: `{{found}}` is not {relation} `{{expected}}`"
            context.require(sub, sup, command.span, headline, code="assertion-failed", equal=command.equal)
        elif ERROR.name not in sub.free and ERROR.name not in sup.free:
            holds = self.decider.is_equal if command.equal else self.decider.is_subtype
            if holds(sub, sup):
                message = f"this assertion is false: `{context.show(sub)}` is {relation} `{context.show(sup)}`"
                context.report("assertion-failed", command.span, message)


def _declared_names(command: Command) -> list[str]:
    match command:
        case c.Bind(name) | c.Declare(name) | c.Abbreviate(name):
            return [name]
        case c.DeclareTypes(members) | c.RecursiveTypes(members) | c.Classes(members):
            return [member.name for member in members]
    return []
