"""The Ask tab: a question about the types of a program, which may have errors."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from checker import Diagnostic as Complaint
from checker import commands as c
from checker.internals import has_error
from lang.analysis import Analysis
from lang.analysis.document import Document
from lang.report import Diagnostic
from lang.session import Rejected, Session
from lang.shell.answers import Question, Wanted, answer_to, in_words, pairs_of, question_in
from lang.syntax.lexer import Lexer
from lang.syntax.source import Source
from subtyping import LimitReached, Type
from subtyping.internals import Named, nodes

_MAX_DRAWN = 1000  # pairs
_MAX_EXPLORED = 10 * _MAX_DRAWN  # the search for a shortest path visits a pair several times


class Reply(NamedTuple):
    verdict: str
    summary: str
    notes: Sequence[str]
    rule: str | None = None
    certificate: str | None = None
    dot: str | None = None


class _Fault(NamedTuple):
    """The name whose declaration is in error."""

    name: str
    error: Diagnostic


def reply_to(text: str, analysis: Analysis) -> Reply:
    """A question adds to the scope, so the analysis is of no further use."""
    from subtyping.proofs import certificate_text

    session = analysis.session
    errors = [each for each in analysis.diagnostics if each.severity == "error"]
    source, is_negated = _without_assert(Source(text, "<question>"))
    if refusal := _refusal(analysis, errors, _type_names(source.text)):
        return refusal
    try:
        question = question_in(session, source)
    except Rejected as rejected:
        if not rejected.diagnostics:
            return _incomplete(errors)
        summary, *notes = rejected.diagnostics[0].message.split("\n")
        return Reply("error", summary, notes)
    if errors and _leads_to_an_error(session, [question.sub, question.sup]):
        return _incomplete(errors)
    answer = answer_to(session, question, Wanted(certificate=True))
    summary, notes = in_words(session, question, answer)
    verdict = "unknown" if answer.holds is None else "yes" if answer.holds != is_negated else "no"
    if is_negated and answer.holds is not None:
        summary = f"{verdict}: the assertion {'fails' if answer.holds else 'holds'}, as {summary.partition(': ')[2]}"
    certificate = certificate_text(answer.certificate) if answer.certificate else None
    dot = _drawing(session, question, notes) if answer.holds is False else None
    return Reply(verdict, summary, notes, session.decider.rule, certificate, dot)


def _without_assert(source: Source) -> tuple[Source, bool]:
    """The question in `assert S <: T;`, and whether a `not` stood before it."""
    tokens = [token for token in Lexer(source.text) if token.text]
    words = [token.text for token in tokens]
    skipped = 2 if words[:2] == ["assert", "not"] else int(words[:1] in (["assert"], ["not"]))
    start = tokens[skipped - 1].span[1] if skipped else 0
    end = tokens[-1].span[0] if words[-1:] == [";"] else None
    return Source(source.text[start:end], source.name), "not" in words[:skipped]


def _type_names(text: str) -> list[str]:
    return [token.text for token in Lexer(text) if token.kind == "TYPE_NAME"]


def _refusal(analysis: Analysis, errors: Sequence[Diagnostic], names: Iterable[str]) -> Reply | None:
    faults = _faults(analysis, errors) if errors else {}
    for name in names:
        if fault := faults.get(name):
            subject = f"`{name}` has" if name == fault.name else f"`{name}` depends on `{fault.name}`, which has"
            return Reply("error", f"{subject} an error in its declaration", [_cited(analysis, fault.error)])
    return None


def _faults(analysis: Analysis, errors: Sequence[Diagnostic]) -> dict[str, _Fault]:
    """The names that a command in error declared, or may have been meant to, and those declared in terms of them.

    The checker goes on with what it could make of such a command, which may lack a field or a method.
    """
    document, source = analysis.session, analysis.source
    assert isinstance(document, Document)
    faults: dict[str, _Fault] = {}
    for step in document.steps:
        command = step.parsed.command
        mentioned = _type_names(source.text[step.parsed.start : step.parsed.end])
        declared = list(document.checker.declared_names(command))
        if isinstance(command, c.Unreadable):
            declared += [*command.names, *[name for name in mentioned if name not in document.checker.scope.types]]
        if not all(_is_in_a_body(each.error, command) for each in step.errors):
            start = source.position(step.parsed.start)
            error = next((e for e in errors if e.file == source.name and (e.line, e.column) >= start), errors[0])
            faults |= {name: _Fault(name, error) for name in declared}
        elif inherited := next((faults[name] for name in mentioned if name in faults and name not in declared), None):
            faults |= dict.fromkeys(declared, inherited)
        else:
            for name in declared:
                faults.pop(name, None)
    return faults


def _is_in_a_body(error: Complaint, command: c.Command) -> bool:
    """The type of a class does not depend on the bodies of its methods."""
    members = [member for each in command.members for member in each.members] if isinstance(command, c.Classes) else []
    bodies = [member.body.span for member in members if isinstance(member, c.Method) and member.body]
    is_about_types = error.code not in ("syntax", "missing-semicolon")
    return bool(is_about_types and error.span) and any(start <= error.span[0] < end for start, end in bodies)


def _leads_to_an_error(session: Session, pending: list[Type]) -> bool:
    """For what an import should have declared, or declared wrongly."""
    scope, bounds = session.checker.scope, session.decider.bounds
    may_be_missing = session.imports.may_follow_from_a_failure(Complaint("unknown-type", "", None))
    undeclared = {variable.name for variable in scope.opaque.values() if may_be_missing}
    seen: set[Any] = set()
    while pending:
        type_ = pending.pop()
        if has_error(type_) or not undeclared.isdisjoint(type_.free):
            return True
        definitions = {node.definition for node in nodes(type_) if isinstance(node, Named)} - seen
        variables = {name for name in type_.free if name in bounds} - seen
        pending += [each.body for each in definitions if each.has_body] + [bounds[name] for name in variables]
        seen |= definitions | variables
    return False


def _incomplete(errors: Sequence[Diagnostic]) -> Reply:
    notes = [str(error) for error in errors[:1]]
    return Reply("error", "an error in the program has left a type in this question undeclared or incomplete", notes)


def _cited(analysis: Analysis, error: Diagnostic) -> str:
    return f"line {error.line}: {error.message}" if error.file == analysis.source.name else str(error)


def _drawing(session: Session, question: Question, notes: list[str]) -> str | None:
    """The pairs behind a "no". If they cannot be drawn, a note says why."""
    from subtyping.paper import exploration_dot

    try:
        pairs = pairs_of(session, question, budget=_MAX_EXPLORED)
        if len(pairs.captions) > _MAX_DRAWN:
            raise LimitReached("pairs in a drawing", _MAX_DRAWN)
    except (LimitReached, ValueError) as reason:
        notes.append(f"note: there is no drawing: {reason}")
        return None
    return exploration_dot(pairs)
