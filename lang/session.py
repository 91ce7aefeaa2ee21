"""Takes sources through parsing, checking and evaluation, and keeps what they declare."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import checker
from checker import commands as c
from checker.internals import TermName, broken, forms
from checker.internals import annotations as a
from lang.imports import Imports, Loader
from lang.limits import Limits
from lang.report import Advised, Diagnostic, Evaluated, Result, located
from lang.runtime.commands import bind, evaluate
from lang.runtime.linking import Globals
from lang.runtime.machine import Machine
from lang.runtime.values import RunError, Value
from lang.syntax.parser import Parsed, parse_program, parse_type
from lang.syntax.source import Offsets, Source
from subtyping import Decider, LimitReached, Rule, Type
from subtyping.internals import Recursion, run

if TYPE_CHECKING:
    from lang.host.boundary import Boundary


class DeclaredType(NamedTuple):
    """A type name, with what the checker's scope has for it now, and what it had before, if anything."""

    name: str
    meaning: Any
    hidden: Any


class Unit(NamedTuple):
    """A command that has been checked. It keeps none of the command's syntax, which is larger than its core."""

    source: Source
    span: Offsets
    core: Sequence[c.Command]
    type: Type | None
    result: Result | None
    hidden: TermName | None  # what the name that it binds meant before
    declared_types: Sequence[DeclaredType]
    is_shown: bool  # an imported file's results are not
    is_continuation: bool  # a command that binds several names has a further unit for each


class Program(NamedTuple):
    units: list[Unit]
    diagnostics: list[Diagnostic]

    def results(self) -> list[Result]:
        return [unit.result for unit in self.units if unit.result and unit.is_shown]


class Rejected(Exception):
    """Input that cannot be used, outside of a program."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__("\n".join(map(str, diagnostics)))
        self.diagnostics = diagnostics

    @classmethod
    def at(cls, source: Source, *errors: checker.Diagnostic) -> "Rejected":
        from lang.advice.adviser import Adviser
        from lang.advice.trials import read_types

        whole, is_syntax = (0, len(source.text)), all(error.code == "syntax" for error in errors)
        adviser = Adviser(source, whole, read_types if is_syntax else lambda text, poll: None)
        return cls([_locate(each, source, whole) for each in adviser.advise(errors)])


class Session:
    """With no `rule`, each source is checked under the one that its first line names, or else the decider's."""

    def __init__(
        self,
        rule: Rule | str | None,
        limits: Limits,
        write: Callable[[str], object],
        loader: Loader | None = None,
        canonical: Callable[[str], str] = os.path.normpath,
        new_checker: Callable[..., checker.Checker] = checker.Checker,
    ) -> None:
        self.given_rule = None if rule is None else Rule(rule)
        self.named_rule: Rule | None = None  # by the last source that named one and was kept
        self.limits = limits
        self.decider = Decider(
            rule=self.given_rule or Rule.KERNEL,
            max_states=limits.states,
            max_pairs=limits.pairs,
            full_budget=limits.full_budget,
        )
        self.checker = new_checker(self.decider, max_nesting=limits.nesting)
        self.imports = Imports(self.checker, loader, canonical)
        self.globals = Globals(Machine(limits, write))
        self.checking: tuple[Source, int] | None = None  # the offset reached, for a progress display
        self.spent_on_advice = 0  # in the source in hand

    @cached_property
    def boundary(self) -> "Boundary":
        from lang.host.boundary import Boundary

        return Boundary(self.globals.machine, self.checker)

    def check(self, sources: Sequence[Source], *, keep: bool) -> Program:
        """With `keep`, what the sources declare stays in scope, provided that they have no error."""
        program, mark, is_kept = Program([], []), self.imports.mark(), False
        rule = self.decider.rule
        self.checker.forget_errors()
        try:
            for source in sources:
                self.decider.rule = self.rule_for(source, rule)
                run(self.imports.outermost(source, self._check_source(source, program)))
            is_kept = keep and not program.diagnostics
        finally:
            self.checking, self.decider.rule = None, rule
            if not is_kept:
                self.imports.undo(mark)
        for source in sources if is_kept else ():
            self.named_rule = source.rule or self.named_rule
        return program

    def rule_for(self, source: Source, otherwise: Rule = Rule.KERNEL) -> Rule:
        return self.given_rule or source.rule or otherwise

    def adopt_named_rule(self) -> None:
        """Ask further questions under the rule of the sources that they are about."""
        self.decider.rule = self.given_rule or self.named_rule or Rule.KERNEL

    def parse(self, source: Source) -> Iterator[Parsed]:
        return parse_program(source, self.limits.nesting)

    def too_long(self, source: Source) -> Diagnostic | None:
        if len(source.text) <= self.limits.source_size:
            return None
        limit = LimitReached("characters in one source", self.limits.source_size)
        return located("limit", f"no answer: {limit}", Source("", source.name), (0, 0))

    def _check_source(self, source: Source, program: Program, *, is_shown: bool = True) -> Recursion[None]:
        if refusal := self.too_long(source):
            program.diagnostics.append(refusal)
            return
        self.checking = source, 0
        outer, self.spent_on_advice = self.spent_on_advice, 0
        for parsed in self.parse(source):
            self.checking = source, parsed.start
            if self.imports.is_import(source, parsed):
                errors = yield self.check_import(source, parsed, program)
                program.diagnostics.extend(locate_all(self.advised(errors, source, parsed), source, parsed))
            else:
                self._check_command(source, parsed, program, is_shown=is_shown)
        self.spent_on_advice = outer

    def check_import(self, source: Source, parsed: Parsed, program: Program) -> Recursion[list[checker.Diagnostic]]:
        """Gives the errors of the import itself. Those of the file go to `program`."""

        def check(imported: Source) -> Recursion[None]:
            rule, self.decider.rule = self.decider.rule, self.rule_for(imported)
            yield self._check_source(imported, program, is_shown=self.imports.is_named(imported))
            self.decider.rule = rule

        return self.imports.perform(source, parsed, check)

    def _check_command(self, source: Source, parsed: Parsed, program: Program, *, is_shown: bool) -> None:
        command, terms, types = parsed.command, self.checker.scope.terms, self.checker.scope.types
        hidden_by = self.imports.hidden_by
        before = {name: (hidden_by(name), types.get(name)) for name in self.checker.declared_names(command)}
        mark = self.checker.scope.mark()
        self.checker.quote_with(source.quote)
        checked = self.checker.check(command, opaque_names=source.is_tapl)
        if checked.diagnostics or parsed.error:
            advised = self.advised(checked.diagnostics, source, parsed, mark)
            program.diagnostics.extend(locate_all(advised, source, parsed))
        names = [name for name in before if name in terms]  # no name is spelt as both a term's and a type's
        declared = [DeclaredType(name, types[name], hidden) for name, (_, hidden) in before.items() if name in types]
        pieces: list[tuple[str | None, Sequence[c.Command], Type | None]]
        if isinstance(command, forms.BindAll) and checked.core:  # a unit for the record, and one for each name
            pieces = [(None, checked.core[:1], None)]
            pieces += [(name, [bind], terms[name].type) for name, bind in zip(names, checked.core[1:], strict=True)]
        else:
            pieces = [(names[0] if names else None, checked.core, checked.type)]
        for index, (name, core, type_) in enumerate(pieces):
            shown = self.checker.show(type_) if type_ else ""
            is_known = shown and broken.ANY_LABEL not in shown  # a hidden class is written out, broken members and all
            result = Result(source.name, source.position(parsed.start)[0], name, shown) if is_known else None
            hidden = before[name][0] if name else None
            program.units.append(Unit(source, command.span, core, type_, result, hidden, declared, is_shown, index > 0))

    def advised(
        self, errors: Sequence[checker.Diagnostic], source: Source, parsed: Parsed, mark: int | None = None
    ) -> list[Advised]:
        """The errors of the command just checked, with those of its syntax. `mark` is the scope's, before it."""
        errors = [e for e in parsed.errors_with(errors) if not self.imports.may_follow_from_a_failure(e)]
        if not errors:
            return []
        from lang.advice.adviser import Adviser
        from lang.advice.trials import commands_reader

        mark = self.checker.scope.mark() if mark is None else mark
        read = commands_reader(self.checker, mark, self.limits.nesting, opaque_names=source.is_tapl)
        adviser = Adviser(source, (parsed.start, parsed.end), read, self.checker.fields_of, self.spent_on_advice)
        advised = adviser.advise(errors)
        self.spent_on_advice = adviser.spent
        return advised

    def read_type(self, source: Source, *, opaque_names: bool = False) -> Type:
        """The type that a text stands for here. Raises `Rejected` if it stands for none."""
        parsed = parse_type(source)
        if isinstance(parsed, checker.Diagnostic):
            raise Rejected.at(source, parsed)
        return self.resolve(parsed, source, opaque_names=opaque_names)

    def resolve(self, annotation: a.Annotation, source: Source, *, opaque_names: bool = False) -> Type:
        checked = self.checker.resolve(annotation, opaque_names=opaque_names)
        if checked.type is None:
            raise Rejected.at(source, *checked.diagnostics)
        return checked.type

    def evaluate(
        self, program: Program, done: Callable[[Unit], object] = lambda unit: None
    ) -> Iterator[Result | Diagnostic]:
        """Run a program that was checked and kept. An error ends its own command and no other.

        `done` is told of each shown command that succeeds, whether or not it has a result.
        """
        self.globals.machine.refuel()
        finished, has_failed = 0, False
        try:
            for unit in program.units:
                if has_failed and unit.is_continuation:
                    finished += 1
                    continue
                try:
                    has_failed = True
                    result = self._evaluate_unit(unit)
                    has_failed = False
                    if unit.is_shown:
                        done(unit)
                        if result:
                            yield result
                except RunError as error:
                    yield located(error.code, str(error), *(error.site or (unit.source, unit.span)))
                except LimitReached as limit:
                    yield located("limit", f"no answer: {limit}", unit.source, unit.span)
                except MemoryError:
                    yield located("limit", "no answer: there is not enough memory", unit.source, unit.span)
                finished += 1
        finally:
            self._unbind_failures(program)
            if interrupted := {unit.source for unit in program.units[finished:]}:
                self.imports.forget(interrupted)

    def _evaluate_unit(self, unit: Unit) -> Result | None:
        outcome: list[Value] = []
        for command in unit.core:
            if isinstance(command, c.Bind):
                outcome = [bind(self.globals, unit.source, command.name, command.term)]
            elif isinstance(command, c.Evaluate):
                outcome = [evaluate(self.globals, unit.source, command.term)]
        result = unit.result
        if not (outcome and result and unit.type):
            return result
        evaluated = Evaluated(outcome[0], unit.type, self._to_python)
        return Result(result.file, result.line, result.name, result.type, evaluated)

    def _to_python(self, value: Value, type_: Type) -> object:
        return self.boundary.to_python(value, type_)

    def _unbind_failures(self, program: Program) -> None:
        """A binding that failed, or was interrupted, does not go on hiding the earlier one."""
        scope = self.checker.scope
        for unit in reversed(program.units):
            match unit.core[-1:], unit.result:
                case [c.Bind(core_name)], Result(name=str(name)) if core_name not in self.globals.names:
                    if unit.hidden and scope.terms[name].core == core_name:
                        scope.bind(name, unit.hidden)
                    for type_name, meaning, hidden in unit.declared_types:
                        if hidden is not None and scope.types[type_name] is meaning:
                            scope.bind(type_name, hidden)


def locate_all(errors: Sequence[Advised], source: Source, parsed: Parsed) -> list[Diagnostic]:
    """A command's errors, in the order of the text."""
    if not errors:
        return []
    from lang.advice.later import with_later_declaration

    found = [_locate(with_later_declaration(each, source.text, parsed), source, parsed.command.span) for each in errors]
    return sorted(found, key=lambda error: (error.line, error.column))


def _locate(advised: Advised, source: Source, fallback: Offsets) -> Diagnostic:
    error, rewrite = advised
    return located(error.code, error.message, source, error.span or fallback, error.counterexample, rewrite)
