"""Checking either form of evidence."""

from subtyping.certificates.certificate import Certificate
from subtyping.certificates.checker import check
from subtyping.errors import IllFormed
from subtyping.proofs import verifier
from subtyping.proofs.derivation import InvalidProof, Proof


def verify(proof: Proof | Certificate) -> None:
    """Raises `InvalidProof` unless every step of a derivation, or every goal of a certificate, follows its rule."""
    if not isinstance(proof, Certificate):
        return verifier.verify(proof)
    try:
        check(proof)
    except IllFormed as error:
        raise InvalidProof(str(error)) from None
