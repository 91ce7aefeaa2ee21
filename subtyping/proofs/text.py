"""A derivation as an indented tree, with the conclusion first."""

from subtyping.proofs.derivation import Proof
from subtyping.proofs.outline import Step, claim_of, equations, outline
from subtyping.syntax.claims import Claim

_MAX_INDENT = 40


def proof_text(proof: Proof) -> str:
    """The conclusion is written in full. An equality that is used twice is derived once, and then referred to."""
    root = outline(proof)
    claim = claim_of(proof, root)
    rows: list[tuple[str, str | int]] = []  # a judgement, and its reason or the row that derives it
    row_of: dict[Step, int] = {}
    pending = [(root, 0)]
    while pending:
        step, depth = pending.pop()
        indent = "  " * depth if depth <= _MAX_INDENT else f"{'  ' * _MAX_INDENT}({depth}) "
        left, right = (claim.brief(step.left), claim.brief(step.right)) if depth else (claim.left, claim.right)
        judgement = f"{indent}{left} {step.relation} {right}"
        if step in row_of and step.premises:
            rows.append((judgement, row_of[step]))
        else:
            rows.append((judgement, _reason(step, claim)))
            row_of[step] = len(rows)
            pending += [(premise, depth + 1) for premise in reversed(step.premises)]
    where = [f"where {definition}" for definition in equations(proof, claim)]
    # Only now are all of a host's types known: a step may mention one that the claim does not.
    given = [f"given {assumption}" for assumption in claim.assumptions()]
    steps = [
        f"{judgement}    [{reason if isinstance(reason, str) else f'as on line {len(given) + reason}'}]"
        for judgement, reason in rows
    ]
    return "\n".join(given + steps + where)


def _reason(step: Step, claim: Claim) -> str:
    rule = step.rule + " (derived)" * step.is_derived + ", unfolded" * step.unfolded
    if step.variable is None:
        return rule
    variable = claim.name(step.variable)
    if step.equation is not None:
        return f"{rule}: both solve {variable} = {claim.brief(step.equation)}"
    return f"{rule}, at {variable}"
