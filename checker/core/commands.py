"""The rules for commands."""

from collections.abc import Sequence
from functools import partial

import attrs

from checker.core.abbreviations import Abbreviations
from checker.core.error_type import has_error
from checker.core.typer import Typer
from checker.diagnostics import Diagnostic
from checker.syntax import commands as c
from checker.syntax.commands import Command
from subtyping import IllFormed, LimitReached, Type


@attrs.frozen
class Checked:
    """The outcome of a command. `type` is that of its term or name: None if it has none, or is in error."""

    type: Type | None
    diagnostics: Sequence[Diagnostic]
    core: Sequence[Command] = attrs.field(repr=False)  # for `lang`; its form is not promised

    @property
    def ok(self) -> bool:
        return not self.diagnostics


class Commands:
    """The folders above add commands by overriding `rule` and `declared_names`."""

    def __init__(self, typer: Typer) -> None:
        self.typer = typer
        self.context = typer.context
        self.abbreviations = Abbreviations(typer.context, typer.resolver)

    def check(self, command: Command, *, opaque_names: bool = False) -> Checked:
        context, complain = self.context, self.context.complain
        self.typer.resolver.begin_command(opaque_names)
        self.typer.begin_command()
        complain.diagnostics, complain.errors_given, context.core = [], [], []
        try:
            with context.scope.undone_on_failure():
                type_ = self.rule(command)
        except (LimitReached, IllFormed) as failure:
            complain.stopped(failure, command.span)
            type_ = self.rule(c.Unreadable(self.declared_names(command)))
        self.typer.end_command()
        is_in_error = bool(complain.errors_given or (type_ and has_error(type_)))
        if is_in_error and not (complain.diagnostics or complain.follows_an_error):
            complain.internal(command.span)
        complain.follows_an_error |= is_in_error
        if complain.diagnostics or (type_ and has_error(type_)):
            return Checked(None, complain.diagnostics, [])
        return Checked(type_, [], context.core)

    def rule(self, command: Command) -> Type | None:
        context, resolver = self.context, self.typer.resolver
        match command:
            case c.Evaluate(term):
                core, type_ = context.run(self.typer.infer(term))
                context.core.append(c.Evaluate(core))
                return type_
            case c.Open(name, term, type_name):
                core, package = context.run(self.typer.infer(term))
                variable, type_ = self.typer.quantifiers.open(type_name, package, term.span)
                context.core.append(c.Open(context.bind(name, type_), core, variable.name))
                return type_
            case c.Bind(name, term):
                core, type_ = context.run(self.typer.infer(term))
                context.core.append(c.Bind(context.bind(name, type_), core))
                return type_
            case c.Declare(name, annotation):
                type_ = resolver.type(annotation)
                context.core.append(c.Declare(context.bind(name, type_), type_))
                return type_
            case c.DeclareTypes(variables):
                self.abbreviations.declare_variables(variables)
            case c.Abbreviate():
                self.abbreviations.abbreviate(command)
            case c.RecursiveTypes(members):
                self.abbreviations.recursive_group(members)
            case c.Assert():
                self._assert(command, *resolver.of_one_kind(command.sub, command.sup))
            case c.Unreadable(names):
                error, context.complain.follows_an_error = context.complain.already_reported(), True
                for name in names:  # the spelling of a name keeps the wrong one of these out of reach
                    context.bind(name, error)
                    context.scope.bind(name, error)
            case _:
                raise TypeError(f"expected a command or a term, not {command!r}")
        return None

    def declared_names(self, command: Command) -> list[str]:
        match command:
            case c.Open(name, _, type_name):
                return [name, type_name]
            case c.Bind(name) | c.Declare(name) | c.Abbreviate(name):
                return [name]
            case c.DeclareTypes(members) | c.RecursiveTypes(members):
                return [member.name for member in members]
        return []

    def _assert(self, command: c.Assert, sub: Type, sup: Type) -> None:
        context, equal = self.context, command.equal
        context.core.append(c.Assert(sub, sup, equal, command.negated))
        holds = context.decider.is_equal if equal else context.decider.is_subtype
        if not command.negated:
            context.require(sub, sup, command.span, partial(context.complain.false_assertion, equal), equal=equal)
        elif not has_error(sub) and not has_error(sup) and holds(sub, sup):
            context.complain.false_denial(equal, sub, sup, command.span)
