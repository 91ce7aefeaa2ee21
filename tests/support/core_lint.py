"""`checker.core`, run alone, as the judge of what the layers above it produce."""

from checker import Checker
from checker.checker import MAX_NESTING
from checker.core.commands import Commands
from checker.core.complaints import Complaints
from checker.core.context import Context
from checker.core.resolver import Resolver
from checker.core.scope import Scope
from checker.core.typer import Typer
from checker.syntax import broken
from checker.syntax import commands as c
from lang.syntax.parser import parse_program
from lang.syntax.source import Source
from subtyping import Decider, Var


class LintFailure(AssertionError):
    """The core does not accept what the checker made of an accepted command."""


def errors_in_the_core_alone(text, rule):
    context = Context(Complaints(Scope(), Decider(rule=rule)), MAX_NESTING)
    core = Commands(Typer(context, Resolver(context)))
    parsed = parse_program(Source(text, "core"))
    return [error for each in parsed for error in [each.error, *core.check(each.command).diagnostics] if error]


class _KeepingGlobals(Context):
    """Abbreviations mention top-level variables by their core names, so those are not renamed again."""

    def bind_type_variable(self, name):
        if self.scope._marks:
            return super().bind_type_variable(name)
        self.scope.bind(name, Var(name))
        return Var(name)


class _Closed(Resolver):
    def is_to_be_looked_up(self, variable):
        return True


class Lint:
    """Follows one checker. It has a decider of its own."""

    def __init__(self, rule):
        self.decider = Decider(rule=rule)
        self.context = _KeepingGlobals(Complaints(Scope(), self.decider), MAX_NESTING)
        self.core = Commands(Typer(self.context, _Closed(self.context)))

    def judge(self, checked):
        for command in checked.core:
            if isinstance(command, c.Define):
                self._definitions(command.definitions)
                continue
            verdict = self.core.check(command)
            if any(error.code in ("limit", "unknown") for error in verdict.diagnostics):
                return
            if not verdict.ok:
                raise LintFailure(verdict.diagnostics[0].message)
            if checked.type and command is checked.core[-1]:
                if not self.decider.is_subtype(verdict.type, checked.type):
                    raise LintFailure(f"the core finds {verdict.type}, and not {checked.type}")
                if isinstance(command, c.Bind):
                    self.context.bind(command.name, checked.type)

    def _definitions(self, definitions):
        for definition in definitions:
            if strays := set(definition.body.free) - {*definition.parameters, *self.context.scope.types}:
                raise LintFailure(f"{definition.name} mentions {strays}, which is not in scope")


def lint_every_checker(patch):
    """From now on, each command that a `Checker` accepts is judged, until that checker meets an error."""
    check = Checker.check

    def check_and_judge(self, command, **options):
        checked = check(self, command, **options)
        lint = self.lint = self.lint if hasattr(self, "lint") else Lint(self.decider.rule)
        if not checked.ok or isinstance(command, c.Unreadable | broken.Classes):
            self.lint = None
        elif lint:
            lint.decider.rule = self.decider.rule
            lint.judge(checked)
        return checked

    patch.setattr(Checker, "check", check_and_judge)
