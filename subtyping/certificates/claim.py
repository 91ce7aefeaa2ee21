"""What a certificate claims, in a form that leaves nothing out and reads in only one way."""

from subtyping.certificates.certificate import Certificate
from subtyping.syntax.claims import Notation
from subtyping.syntax.quoting import name_text


def claim_text(certificate: Certificate) -> str:
    """The rule and the judgement, and then a line for each definition that the judgement leads to."""
    if not certificate.goals:
        return "a certificate with no goal"
    goal = certificate.goals[0]
    notation = Notation([goal.left, goal.right], certificate.bounds)
    conclusion = f"{notation.text(goal.left)} {'==' if goal.equal else '<:'} {notation.text(goal.right)}"
    judgement = f"{', '.join(notation.assumptions())} ⊢ {conclusion}".lstrip()
    equations = [*map(notation.equation, notation.definitions), *notation.shared()]
    lines = [f"under the {name_text(certificate.rule)} rule, {judgement}"]
    return "\n  where ".join(lines + equations)
