"""The Ask tab: a question about the types of a program, which may have errors."""

from collections.abc import Sequence
from typing import NamedTuple

from editors.playground.faults import Declarations
from lang.session import Rejected, Session
from lang.shell.answers import Question, Wanted, answer_to, in_words, pairs_of, question_in
from lang.syntax.lexer import Lexer
from lang.syntax.source import Source
from subtyping import LimitReached

_MAX_DRAWN = 1000  # pairs
_MAX_EXPLORED = 10 * _MAX_DRAWN  # the search for a shortest path visits a pair several times


class Reply(NamedTuple):
    verdict: str
    summary: str
    notes: Sequence[str]
    rule: str | None = None
    certificate: str | None = None
    dot: str | None = None


def reply_to(text: str, session: Declarations) -> Reply:
    """A question adds to the scope, so the session is of no further use."""
    from subtyping.proofs import certificate_text

    source, is_negated = _without_assert(Source(text, "<question>"))
    question, complaint = None, ["an error in the program has left a type in this question incomplete"]
    with session.checker.recording() as facts:
        try:
            question = question_in(session, source)
        except Rejected as rejected:
            complaint = rejected.diagnostics[0].message.split("\n") if rejected.diagnostics else complaint
    if (refusal := session.refusal(facts)) or question is None:
        summary, *notes = refusal or complaint
        return Reply("error", summary, notes)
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
