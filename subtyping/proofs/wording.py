"""The text of the types in an outline. Nothing is cut: an abbreviation keeps its name, and a long part is given one."""

from subtyping.proofs.derivation import Proof
from subtyping.proofs.outline import Step
from subtyping.proofs.written import meaning
from subtyping.syntax.claims import Claim
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.types import Var

_NODES_IN_A_TYPE = 30


def claim_of(proof: Proof, root: Step) -> Claim:
    """The conclusion and the bounds are written in full, and the steps that follow are not."""
    claim = Claim(root.left, root.right, (proof.written or proof).bounds)
    claim.limit_parts(_NODES_IN_A_TYPE)
    return claim


def equations(proof: Proof, claim: Claim) -> list[str]:
    """What each name that was made up so far stands for."""
    lines = []
    for definition in claim.definitions:  # which grows, as an equation may mention more of them
        is_known = claim.name(definition) == definition.name and not (definition.implicit and definition.parameters)
        if proof.written and not is_known:
            parameters = [name + FRESH_MARK for name in definition.parameters]
            body = meaning(proof.written, definition(*map(Var, parameters)))
            lines.append(claim.equation(definition, parameters, body))
    return lines + claim.shared()
