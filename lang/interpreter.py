"""The language, for a host program."""

from collections.abc import Callable

from checker import commands as c
from lang.imports import Loader
from lang.limits import Limits
from lang.report import Diagnostic, Report, Result, ToylangError
from lang.session import Rejected, Session
from lang.syntax.lexer import Lexer
from lang.syntax.source import Source
from subtyping import Rule, Type


class Interpreter:
    """Checks and runs programs, and keeps what they declare. Use an interpreter in one thread at a time.

    What programs print goes to `output` as it happens, or else into the report. With no `rule`, a text is
    checked under the one that its first line names, as in `// rule: top`, or else under the Kernel rule.
    `loader` gives the text at a path that a program imports, or None. Without one, nothing can be imported.
    """

    def __init__(
        self,
        *,
        rule: Rule | str | None = None,
        limits: Limits | None = None,
        output: Callable[[str], object] | None = None,
        loader: Loader | None = None,
    ) -> None:
        self._printed: list[str] = []
        self._session = Session(rule, limits or Limits(), output or self._printed.append, loader)

    def run(self, text: str, file: str = "<input>") -> Report:
        """Check all of `text`, and if it has no error, evaluate it. A rejected program declares nothing."""
        program = self._session.check([Source(text, file)], keep=True)
        if program.diagnostics:
            return Report(program.results(), program.diagnostics)
        for command in (command for unit in program.units for command in unit.core):
            if isinstance(command, c.DeclareTypes):
                self._session.boundary.declared_types.update(variable.name for variable in command.variables)
        outcomes = list(self._session.evaluate(program))
        output = "".join(self._printed)
        self._printed.clear()
        results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
        return Report(results, [outcome for outcome in outcomes if isinstance(outcome, Diagnostic)], output)

    def check(self, text: str, file: str = "<input>") -> Report:
        """Check `text` without evaluating it or keeping what it declares."""
        program = self._session.check([Source(text, file)], keep=False)
        return Report(program.results(), program.diagnostics)

    def define(self, name: str, type: str | Type, value: object) -> None:
        """Give programs a Python value or function at a type. Raises `ToylangError` if they do not fit."""
        if [(token.kind, token.text) for token in Lexer(name)] != [("NAME", name)]:
            raise ToylangError("syntax", f"`{name}` is not a name that a program could use")
        session = self._session
        try:
            if isinstance(type, str):
                type = session.read_type(Source(type, "<type>"))
            resolved = session.resolve(type, Source("", "<type>"))
        except Rejected as rejected:
            raise ToylangError(rejected.diagnostics[0].code, str(rejected)) from None
        converted = session.boundary.admit(value, resolved, f"`{name}`")
        session.checker.check(c.Declare(name, type))
        meaning = session.imports.from_host[name] = session.checker.scope.terms[name]
        session.globals.define(meaning.core, converted)
