"""Which of a program's types are not what their author meant.

The checker goes on with what it could make of a command in error, which may lack a field or a method.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from checker import Diagnostic as Complaint
from checker import commands as c
from checker.internals import Fact, RecordingChecker, TypeUse, broken, has_error
from lang.imports import Loader
from lang.limits import Limits
from lang.report import Diagnostic, located
from lang.session import Program, Session
from lang.syntax.parser import Parsed
from lang.syntax.source import Source
from subtyping import Type
from subtyping.internals import Definition, Named, nodes, run, stem

_Declared = Definition | str  # or a variable, by its unique name
_ERROR = broken.ANY_LABEL  # the name of the error type

# In text that did not parse: `A B =`, `A extends` or `A { field`, perhaps after a misspelt keyword.
_LIKE_A_DECLARATION = re.compile(
    r"(?m)(?:^|;)[ \t]*(?:[a-z]+ +)?([A-Z][\w']*)(?: +[A-Z][\w']*)* *"
    r"(?:=(?!=)|extends\b|\{\s*(?:field|method|readonly)\b)"
)


class _Fault(NamedTuple):
    """The name whose declaration is in error."""

    name: str
    error: Diagnostic
    is_unread: bool  # so the error may be that of a command before it


class Declarations(Session):
    """A program and its imports, checked for questions about their types. Errors take nothing out of scope."""

    checker: RecordingChecker

    def __init__(self, source: Source, loader: Loader, canonical: Callable[[str], str]) -> None:
        super().__init__(None, Limits(), lambda text: None, loader, canonical, RecordingChecker)
        self.decider.rule = self.rule_for(source)
        self._file = source.name
        self._faults: dict[_Declared, _Fault] = {}
        self._lost: dict[str, _Fault] = {}  # the names that were bound to the error type, which keeps no trace of them
        self._gaps: list[Diagnostic] = []  # the errors that left text unread: of syntax, imports and size
        run(self.imports.outermost(source, self._check_source(source, Program([], self._gaps))))

    def refusal(self, facts: Sequence[Fact]) -> list[str] | None:
        """Why a question gets no verdict, given what was recorded as it was read."""
        opaque = {variable.name for variable in self.checker.scope.opaque.values()}
        for name, meaning in self._uses(facts):
            if has_error(meaning) and name in self._lost:
                return self._blame(name, self._lost[name])
            for each in self._reached(meaning):
                if each in self._faults:
                    return self._blame(name, self._faults[each])
                if each == _ERROR:
                    return [f"an error in the program has left `{name}` incomplete"]
                if self._gaps and isinstance(each, str) and each in opaque:
                    summary = f"`{stem(each)}` is not declared, but an error may have hidden its declaration"
                    return [summary, *map(self._cited, self._gaps[:3])]
        return None

    def _check_command(self, source: Source, parsed: Parsed, program: Program, *, is_shown: bool) -> None:
        checker, command, mark = self.checker, parsed.command, self.checker.scope.mark()

        def placed(error: Complaint) -> Diagnostic:
            return located(error.code, error.message, source, error.span or command.span)

        checker.quote_with(source.quote)
        with checker.recording() as facts:
            complaints = checker.check(command, opaque_names=source.is_tapl).diagnostics
        errors = [*parsed.errors, *[each for each in complaints if not _is_in_a_body(each, command)]]
        error = placed(errors[0]) if errors else None
        suspects = [fact for fact in facts if isinstance(fact, TypeUse) and fact.name in self._lost]
        cause = next((self._lost[name] for name, meaning in self._uses(suspects) if has_error(meaning)), None)
        if gap := next((each for each in parsed.errors if each.code != "missing-semicolon"), None):
            self._gaps.append(placed(gap))
            checker.check(c.Unreadable(_LIKE_A_DECLARATION.findall(source.text[parsed.start : parsed.end])))
        for name, meaning in checker.scope.bound_since(mark):
            fault = _Fault(name, error, isinstance(command, c.Unreadable)) if error else cause
            if not (fault and isinstance(meaning, Type)):
                continue
            if has_error(meaning):
                self._lost[name] = fault
            elif error or _ERROR in self._reached(meaning):
                self._faults |= dict.fromkeys(_mentioned(meaning), fault)

    def _uses(self, facts: Sequence[Fact]) -> Iterator[tuple[str, Type]]:
        """The type names that were looked up, each with what it meant at its place."""
        scope = self.checker.scope
        for fact in facts:
            if isinstance(fact, TypeUse):
                with self.checker.visiting(fact.scope):
                    meaning = scope.types.get(fact.name) or scope.opaque.get(fact.name)
                if meaning:
                    yield fact.name, meaning

    def _reached(self, type_: Type) -> Iterator[_Declared]:
        """All that a type's meaning rests on, the nearest first."""
        bounds, owners = self.decider.bounds, self.checker.classes.owners
        found = _mentioned(type_)
        seen = set(found)
        for each in found:
            yield each
            if isinstance(each, str):
                further = _mentioned(bounds[each]) if each in bounds else []
            else:
                further = _mentioned(each.body) if each.has_body else [_ERROR]
                if info := owners.get(each):  # what a class inherits is copied, and does not mention the parent
                    further += [info.object_type, *[_ERROR] * info.is_incomplete]
                    further += [info.parent[0].object_type] if info.parent else []
            found += [new for new in dict.fromkeys(further) if new not in seen]
            seen.update(further)

    def _blame(self, name: str, fault: _Fault) -> list[str]:
        subject = f"`{name}` has" if name == fault.name else f"`{name}` depends on `{fault.name}`, which has"
        return [f"{subject} an error in{' or before' * fault.is_unread} its declaration", self._cited(fault.error)]

    def _cited(self, error: Diagnostic) -> str:
        return f"line {error.line}: {error.message}" if error.file == self._file else str(error)


def _mentioned(type_: Type) -> list[_Declared]:
    return [*(node.definition for node in nodes(type_) if isinstance(node, Named)), *sorted(type_.free)]


def _is_in_a_body(error: Complaint, command: c.Command) -> bool:
    """The type of a class does not depend on the bodies of its methods."""
    members = [member for each in command.members for member in each.members] if isinstance(command, c.Classes) else []
    bodies = [member.body.span for member in members if isinstance(member, c.Method) and member.body]
    return any(error.span and span and span[0] <= error.span[0] < span[1] for span in bodies)
