"""What a certificate claims, in a form that leaves nothing out and reads in only one way."""

from subtyping.certificates.certificate import Certificate, reachable
from subtyping.syntax.claims import Claim
from subtyping.syntax.quoting import name_text

NODES_IN_A_PART = 40


def claim_text(certificate: Certificate) -> str:
    """The rule and the judgement, and then a line for each definition that the judgement leads to."""
    if not certificate.goals:
        return "a certificate with no goal"
    goal = certificate.goals[0]
    definitions, _ = reachable([goal.left, goal.right, *certificate.bounds.values()], {})
    claim = Claim(goal.left, goal.right, certificate.bounds, definitions, largest=NODES_IN_A_PART)
    judgement = claim.judgement(f"{claim.left} {'==' if goal.equal else '<:'} {claim.right}")
    equations = [claim.equation(each, each.parameters, each.body) for each in definitions] + claim.shared()
    return "\n  where ".join([f"under the {name_text(certificate.rule)} rule, {judgement}", *equations])
