"""`sub` and `eq`: one question, and its reasons."""

import sys
from collections.abc import Callable, Sequence

import attrs

from checker import Diagnostic as CheckerDiagnostic
from checker import commands as c
from checker.internals import annotations as a
from lang.display.diagnostics import note_lines
from lang.limits import Limits
from lang.report import Diagnostic
from lang.session import Rejected, Session
from lang.shell import console
from lang.shell.answers import Answer, Question, Wanted, answer_to, in_words
from lang.shell.console import Status
from lang.shell.files import session_with_files
from lang.shell.programs import check_files
from lang.shell.progress import progress
from lang.syntax.parser import parse_program, parse_type
from lang.syntax.source import Source
from subtyping import Promotion, Rule, Type
from subtyping.internals import show


def prepare(rule: Rule | None, loads: list[str], givens: list[str], budget: int | None = None) -> Session:
    """A session in which the files are checked, but not run, and the bounds are declared."""
    session = session_with_files(rule, Limits(full_budget=budget) if budget else Limits(), console.write)
    if diagnostics := check_files(session, loads).diagnostics:
        raise Rejected(diagnostics)
    if givens:
        source = Source("\nand ".join(given.rstrip("; ") for given in givens) + "\n;", "--given")
        parsed = list(parse_program(source))
        command = parsed[0].command if len(parsed) == 1 else None
        if not isinstance(command, c.DeclareTypes):
            otherwise = CheckerDiagnostic("syntax", "expected a bound such as `X <: T`", None)
            raise Rejected.at(source, next((each.error for each in parsed if each.error), otherwise))
        if errors := session.checker.check(command, opaque_names=True).diagnostics:
            raise Rejected.at(source, *errors)
    return session


def read(session: Session, text: str, name: str) -> Type:
    return session.read_type(Source(text, name), opaque_names=True)


def read_question(session: Session, left: str, right: str, *, equal: bool) -> Question:
    """S and T are two types, or two operators of one kind."""
    sources = Source(left, "S"), Source(right, "T")
    # T is read as if it stood after S, so that the place of an error tells which of them it is in.
    shift = len(sources[0].text) + 1

    def placed(error: CheckerDiagnostic) -> Sequence[Diagnostic]:
        if error.span and error.span[0] >= shift:
            moved = attrs.evolve(error, span=(error.span[0] - shift, error.span[1] - shift))
            return Rejected.at(sources[1], moved).diagnostics
        return Rejected.at(sources[0], error).diagnostics

    def parsed(source: Source, indent: int = 0) -> a.Annotation:
        annotation = parse_type(Source(" " * indent + source.text, source.name))
        if isinstance(annotation, CheckerDiagnostic):
            raise Rejected(placed(annotation))
        return annotation

    pair, errors = session.checker.resolve_pair(parsed(sources[0]), parsed(sources[1], shift))
    if pair is None:
        raise Rejected([diagnostic for error in errors for diagnostic in placed(error)])
    return Question(*pair, equal)


def ask(session: Session, question: Question, wanted: Wanted) -> Status:
    with progress(session):
        answer = answer_to(session, question, wanted)
    if wanted.json:
        console.say_json(_json(session, answer))
    elif wanted.dot and answer.exploration:
        from subtyping.paper import exploration_dot

        console.say(exploration_dot(answer.exploration))
    elif wanted.latex and answer.proof:
        from subtyping.proofs import proof_latex

        console.say(proof_latex(answer.proof))
    elif wanted.latex and answer.certificate:
        from subtyping.proofs import certificate_latex

        console.say(certificate_latex(answer.certificate))
    else:
        # Standard output is for the drawing or the document, even when there is none.
        _say_answer(session, question, answer, console.complain if wanted.dot or wanted.latex else console.say)
        if wanted.latex:
            console.complain("no LaTeX document was written")
            if answer.holds:
                return Status.NO_ANSWER
    return {True: Status.FINE, False: Status.REJECTED, None: Status.NO_ANSWER}[answer.holds]


def _say_answer(session: Session, question: Question, answer: Answer, say: Callable[[str], None]) -> None:
    summary, notes = in_words(session, question, answer)
    say(summary)
    for note in notes:
        say("\n".join(f"  {line}" for line in note_lines(note, console.width_of(sys.stdout) - 2)))
    if answer.proof:
        from subtyping.proofs import proof_text

        say(proof_text(answer.proof))
    if answer.certificate:
        from subtyping.proofs import certificate_text

        say(certificate_text(answer.certificate))


def _json(session: Session, answer: Answer) -> dict[str, object]:
    data: dict[str, object] = {"holds": answer.holds, "counterexample": None, "proof": None}
    vocabulary = session.checker.vocabulary()

    def promotions(chain: Sequence[Promotion]) -> list[dict[str, str]]:
        return [{"variable": show(p.variable, vocabulary), "bound": show(p.bound, vocabulary)} for p in chain]

    if found := answer.counterexample:
        path = [{**attrs.asdict(step, recurse=False), "promotions": promotions(step.promotions)} for step in found.path]
        data["counterexample"] = {
            "path": path,
            "sub": show(found.sub, vocabulary),
            "sup": show(found.sup, vocabulary),
            "reason": found.reason,
            "variance": found.variance,
            "promotions": promotions(found.promotions),
        }
    if evidence := answer.proof or answer.certificate:
        from subtyping.proofs import proof_to_json

        data["proof"] = proof_to_json(evidence)
    return data | ({"note": answer.note} if answer.note else {})
