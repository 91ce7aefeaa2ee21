"""The answer to a question, with the reasons that were asked for. Nothing here prints."""

from typing import TYPE_CHECKING, NamedTuple

import attrs

from subtyping import Counterexample, Decider, LimitReached, Type, Unknown

if TYPE_CHECKING:
    from subtyping.paper import Exploration
    from subtyping.proofs import Certificate, Proof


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


def answer_to(question: Question, decider: Decider, wanted: Wanted) -> Answer:
    sub, sup, equal = question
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
