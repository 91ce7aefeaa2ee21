"""`run`, `check` and `encode`."""

from collections.abc import Iterable, Sequence

from lang.display.diagnostics import harmless
from lang.limits import Limits
from lang.report import Diagnostic, Result, misspelt_rule
from lang.session import Program, Rejected, Session
from lang.shell import console
from lang.shell.console import Status
from lang.shell.files import read_sources, session_with_files
from lang.shell.progress import progress
from lang.syntax.source import Source
from subtyping import Rule

ENCODING_WIDTH = 100


def run_files(paths: list[str], rule: Rule | None, *, evaluate: bool, as_json: bool) -> Status:
    printed: list[str] = []
    session = session_with_files(rule, Limits(), printed.append if as_json else console.write)
    try:
        program, rejected = check_files(session, paths), Status.REJECTED
    except Rejected as unreadable:
        program, rejected = Program([], list(unreadable.diagnostics)), Status.UNUSABLE
    outcomes: Iterable[Result | Diagnostic] = [*program.results(), *program.diagnostics]
    if evaluate and not program.diagnostics:
        outcomes = session.evaluate(program)
    elif evaluate and not as_json:
        outcomes = program.diagnostics
    return console.status_of(_as_json(list(outcomes), printed) if as_json else show(outcomes), rejected)


def encode_files(paths: list[str], rule: Rule | None) -> Status:
    from lang.display.encoding import as_one_program

    session = session_with_files(rule, Limits(), console.write)
    program = check_files(session, paths)
    text = as_one_program(session, program, ENCODING_WIDTH)
    console.report(program.diagnostics)
    if not program.diagnostics:
        console.say(text)
    return console.status_of(program.diagnostics)


def check_files(session: Session, paths: list[str]) -> Program:
    with session.imports.naming(paths):
        return check(session, read_sources(paths))


def check(session: Session, sources: Sequence[Source], *, keep: bool = True) -> Program:
    with progress(session):
        program = session.check(sources, keep=keep)
    for source in dict.fromkeys([*sources, *(unit.source for unit in program.units)]):
        if not session.given_rule and (warning := misspelt_rule(source)):
            headline, _, advice = warning.message.partition("\n")
            console.complain(harmless(f"warning: {source.name}:1: {headline}") + f"\n  {advice}")
    return program


def show(outcomes: Iterable[Result | Diagnostic]) -> list[Diagnostic]:
    """Print each outcome as it comes, and give back the errors."""
    diagnostics = []
    for outcome in outcomes:
        if isinstance(outcome, Result):
            console.say_result(outcome)
        else:
            console.report([outcome])
            diagnostics.append(outcome)
    return diagnostics


def _as_json(outcomes: Sequence[Result | Diagnostic], printed: list[str]) -> list[Diagnostic]:
    diagnostics = [outcome for outcome in outcomes if isinstance(outcome, Diagnostic)]
    results = [
        {"file": r.file, "line": r.line, "name": r.name, "type": r.type, "value": None if r.name else r.text}
        for r in outcomes
        if isinstance(r, Result)
    ]
    console.say_json(
        {
            "ok": not diagnostics,
            "output": "".join(printed),
            "results": results,
            "diagnostics": console.diagnostics_json(diagnostics),
        }
    )
    return diagnostics
