"""The answer to a question, with the reasons that were asked for. Nothing here prints."""

from typing import TYPE_CHECKING, NamedTuple

import attrs

from checker import Diagnostic
from checker.internals import did_you_mean
from lang.session import Rejected, Session
from lang.syntax.parser import parse_question
from lang.syntax.source import Source
from subtyping import Counterexample, LimitReached, Type, Unknown
from subtyping.internals import show

if TYPE_CHECKING:
    from subtyping.paper import Exploration
    from subtyping.proofs import Certificate, Proof

_NODES_IN_A_TYPE = 200


class Question(NamedTuple):
    sub: Type
    sup: Type
    equal: bool


@attrs.frozen(kw_only=True)
class Wanted:
    """What to do besides giving the verdict. `budget` replaces the default of each search that has one."""

    proof: bool = False
    certificate: bool = False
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
    certificate: "Certificate | None" = None
    exploration: "Exploration | None" = None
    note: str | None = None  # why there is no verdict, or no evidence for it
    word: str = "no answer"


def question_in(session: Session, source: Source) -> Question:
    """`S <: T` or `S == T`, about the types in scope. Raises `Rejected` if the text is neither."""
    source = Source(source.text.rstrip("; \t\n"), source.name)
    parsed = parse_question(source)
    if isinstance(parsed, Diagnostic):
        raise Rejected.at(source, parsed)
    pair, errors = session.checker.resolve_pair(parsed.sub, parsed.sup)
    if pair is None:
        raise Rejected.at(source, *errors)
    return Question(*pair, parsed.equal)


def pairs_of(session: Session, question: Question, **budget: int) -> "Exploration":
    """What the search compares, in the names that are in scope."""
    from subtyping.paper import explored_pairs

    (sub, sup, equal), decider, names = question, session.decider, session.checker.vocabulary().for_drawing()
    return explored_pairs(sub, sup, decider.bounds, rule=decider.rule, equal=equal, _vocabulary=names, **budget)


def answer_to(session: Session, question: Question, wanted: Wanted) -> Answer:
    sub, sup, equal = question
    decider, answer = session.decider, Answer()
    budget = {"budget": wanted.budget} if wanted.budget else {}
    try:
        if wanted.dfa:
            from subtyping.paper import subtype_dfa

            names = session.checker.vocabulary().for_drawing() if wanted.dot else None
            answer.exploration = subtype_dfa(
                sub, sup, decider.bounds, rule=decider.rule, equal=equal, _vocabulary=names, **budget
            )
        elif wanted.dot:
            answer.exploration = pairs_of(session, question, **budget)
        if answer.exploration:
            answer.holds = answer.exploration.holds
        if not answer.holds:
            answer.counterexample = decider.counterexample(sub, sup, equal=equal)
            answer.holds = answer.holds is None and answer.counterexample is None
        if wanted.proof and answer.holds:
            from subtyping.proofs import prove

            answer.proof = prove(sub, sup, decider.bounds, equal=equal, **budget)
        if wanted.certificate and answer.holds:
            from subtyping.proofs import certify

            answer.certificate = certify(sub, sup, decider.bounds, rule=decider.rule, equal=equal, **budget)
    except LimitReached as limit:
        if not answer.holds:
            answer.note = str(limit)
        elif wanted.proof:
            answer.note = f"no derivation was found: {limit}; try `--certificate`"
        else:
            answer.note = f"no certificate was found: {limit}"
        answer.word = "unknown" if isinstance(limit, Unknown) else answer.word
    return answer


def in_words(session: Session, question: Question, answer: Answer) -> tuple[str, list[str]]:
    """The verdict in one line, and the notes that explain it."""
    vocabulary = session.checker.vocabulary()

    def text(type_: Type) -> str:
        return show(type_, vocabulary, most=_NODES_IN_A_TYPE)

    sub, sup = text(question.sub), text(question.sup)
    notes = [f"note: {answer.note}"] if answer.note and answer.holds else []
    if answer.holds:
        summary = f"yes: {sub} {'==' if question.equal else '<:'} {sup}"
    elif answer.holds is None:
        summary = f"{answer.word}: {answer.note}"
    else:
        summary = f"no: {sub} is not {'equal to' if question.equal else 'a subtype of'} {sup}"
    if answer.counterexample:
        notes = list(session.checker.explain(answer.counterexample, text)) or [
            f"because: {answer.counterexample.reason}"
        ]
        scope = session.checker.scope
        for name, variable in scope.opaque.items():
            is_mentioned = variable.name in question.sub.free or variable.name in question.sup.free
            if is_mentioned and len(name) > 2 and (hint := did_you_mean(name, scope.types)):
                notes += [f"note: `{name}` is not declared, so it is a variable with no bound", hint]
    return summary, notes
