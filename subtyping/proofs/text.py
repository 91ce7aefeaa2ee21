"""A derivation as an indented tree, with the conclusion first."""

from subtyping.proofs.derivation import Derivation, Proof, claim_of, relation_of
from subtyping.syntax.claims import Claim

_MAX_INDENT = 40
_NODES_IN_A_TYPE = 200


def proof_text(proof: Proof) -> str:
    """The conclusion is written in full. An equality that is used twice is derived once, and then referred to."""
    claim = claim_of(proof)
    rows: list[tuple[str, str | int]] = []  # a judgement, and its reason or the row that derives it
    row_of: dict[Derivation, int] = {}
    pending = [(proof.derivation, 0)]
    while pending:
        step, depth = pending.pop()
        indent = "  " * depth if depth <= _MAX_INDENT else f"{'  ' * _MAX_INDENT}({depth}) "
        judgement = indent + (_judgement(step, claim) if depth else claim.conclusion(relation_of(step)))
        if step in row_of and step.premises:
            rows.append((judgement, row_of[step]))
        else:
            rows.append((judgement, step.rule + _side_note(step, claim)))
            row_of[step] = len(rows)
            pending += [(premise, depth + 1) for premise in reversed(step.premises)]
    # Only now are all of a host's types known: a step may mention one that the claim does not.
    given = [f"given {assumption}" for assumption in claim.assumptions()]
    steps = [
        f"{judgement}    [{reason if isinstance(reason, str) else f'as on line {len(given) + reason}'}]"
        for judgement, reason in rows
    ]
    return "\n".join(given + steps)


def _judgement(step: Derivation, claim: Claim) -> str:
    left, right = (claim.show(side, _NODES_IN_A_TYPE) for side in (step.left, step.right))
    return f"{left} {relation_of(step)} {right}"


def _side_note(step: Derivation, claim: Claim) -> str:
    if step.variable is None:
        return ""
    if step.equation is not None:
        return f": both solve {claim.variable(step.variable)} = {claim.show(step.equation, _NODES_IN_A_TYPE)}"
    return f", at {claim.variable(step.variable)}"
