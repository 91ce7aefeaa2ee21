"""`sub` and `eq`: one question, and its reasons."""

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import attrs

from checker import Diagnostic as CheckerDiagnostic
from checker.internals import DeclareTypes, did_you_mean
from lang.display.diagnostics import note_lines
from lang.limits import Limits
from lang.session import Rejected, Session
from lang.shell import console
from lang.shell.console import Status
from lang.shell.files import session_with_files
from lang.shell.programs import check_files
from lang.shell.progress import progress
from lang.syntax.parser import parse_program
from lang.syntax.source import Source
from subtyping import Counterexample, LimitReached, Promotion, Rule, Type, Unknown
from subtyping.internals import show

if TYPE_CHECKING:
    from subtyping.paper import Exploration
    from subtyping.proofs import Proof

_NODES_IN_A_TYPE = 200


class Question(NamedTuple):
    sub: Type
    sup: Type
    equal: bool


@attrs.frozen(kw_only=True)
class Wanted:
    """What to do besides giving the verdict. `budget` replaces the default of each search that has one."""

    proof: bool = False
    dfa: bool = False
    dot: bool = False
    latex: bool = False
    json: bool = False
    budget: int | None = None


@attrs.define
class Answer:
    holds: bool | None = None
    counterexample: Counterexample | None = None
    proof: "Proof | None" = None
    exploration: "Exploration | None" = None
    note: str | None = None  # why there is no verdict, or no proof
    word: str = "no answer"


def prepare(rule: Rule | None, loads: list[str], givens: list[str], budget: int | None = None) -> Session:
    """A session in which the files are checked, but not run, and the bounds are declared."""
    session = session_with_files(rule, Limits(full_budget=budget) if budget else Limits(), console.write)
    if diagnostics := check_files(session, loads).diagnostics:
        raise Rejected(diagnostics)
    if givens:
        source = Source("\nand ".join(given.rstrip("; ") for given in givens) + "\n;", "--given")
        parsed = list(parse_program(source))
        command = parsed[0].command if len(parsed) == 1 else None
        if not isinstance(command, DeclareTypes):
            otherwise = CheckerDiagnostic("syntax", "expected a bound such as `X <: T`", None)
            raise Rejected.at(source, next((each.error for each in parsed if each.error), otherwise))
        if errors := session.checker.check(command, opaque_names=True).diagnostics:
            raise Rejected.at(source, *errors)
    return session


def read(session: Session, text: str, name: str) -> Type:
    return session.read_type(Source(text, name), opaque_names=True)


def ask(session: Session, question: Question, wanted: Wanted) -> Status:
    with progress(session):
        answer = _answer(session, question, wanted)
    if wanted.json:
        console.say_json(_json(session, answer))
    elif wanted.dot and answer.exploration:
        from subtyping.paper import exploration_dot

        console.say(exploration_dot(answer.exploration))
    elif wanted.latex and answer.proof:
        from subtyping.proofs import proof_latex

        console.say(proof_latex(answer.proof))
    else:
        # Standard output is for the drawing or the document, even when there is none.
        _in_words(session, question, answer, console.complain if wanted.dot or wanted.latex else console.say)
    return {True: Status.FINE, False: Status.REJECTED, None: Status.NO_ANSWER}[answer.holds]


def _answer(session: Session, question: Question, wanted: Wanted) -> Answer:
    decider, (sub, sup, equal) = session.decider, question
    answer = Answer()
    budget = {"budget": wanted.budget} if wanted.budget else {}
    try:
        if wanted.dfa or wanted.dot:
            from subtyping.paper import explored_pairs, subtype_dfa

            search = subtype_dfa if wanted.dfa else explored_pairs
            answer.exploration = search(sub, sup, decider.bounds, rule=decider.rule, equal=equal, **budget)
            answer.holds = answer.exploration.holds
        if not answer.holds:
            answer.counterexample = decider.counterexample(sub, sup, equal=equal)
            answer.holds = answer.holds is None and answer.counterexample is None
        if wanted.proof and answer.holds:
            from subtyping.proofs import prove

            answer.proof = prove(sub, sup, decider.bounds, equal=equal, **budget)
    except LimitReached as limit:
        answer.note = f"no derivation was found: {limit}" if answer.holds else str(limit)
        answer.word = "unknown" if isinstance(limit, Unknown) else answer.word
    return answer


def _in_words(session: Session, question: Question, answer: Answer, say: Callable[[str], None]) -> None:
    vocabulary = session.checker.vocabulary()

    def text(type_: Type) -> str:
        return show(type_, vocabulary, most=_NODES_IN_A_TYPE)

    sub, sup = text(question.sub), text(question.sup)
    notes = [f"note: {answer.note}"] if answer.note and answer.holds else []
    if answer.holds:
        say(f"yes: {sub} {'==' if question.equal else '<:'} {sup}")
    elif answer.holds is None:
        say(f"{answer.word}: {answer.note}")
    else:
        say(f"no: {sub} is not {'equal to' if question.equal else 'a subtype of'} {sup}")
    if answer.counterexample:
        notes = list(session.checker.explain(answer.counterexample, text)) or [
            f"because: {answer.counterexample.reason}"
        ]
        scope = session.checker.scope
        for name, variable in scope.opaque.items():
            is_mentioned = variable.name in question.sub.free or variable.name in question.sup.free
            if is_mentioned and len(name) > 2 and (hint := did_you_mean(name, scope.types)):
                notes += [f"note: `{name}` is not declared, so it is a variable with no bound", hint]
    for note in notes:
        say("\n".join(f"  {line}" for line in note_lines(note, console.width_of(sys.stdout) - 2)))
    if answer.proof:
        from subtyping.proofs import proof_text

        say(proof_text(answer.proof))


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
    if answer.proof:
        from subtyping.proofs import proof_to_json

        data["proof"] = proof_to_json(answer.proof)
    return data | ({"note": answer.note} if answer.note else {})
