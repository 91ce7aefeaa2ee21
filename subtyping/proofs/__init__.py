"""Derivations in the rules of Figure 2, and certificates: finding them, writing them out, and checking them."""

from subtyping.certificates.certificate import Certificate
from subtyping.certificates.latex import certificate_latex
from subtyping.certificates.search import certify
from subtyping.certificates.text import certificate_text
from subtyping.proofs.derivation import Derivation, InvalidProof, Proof
from subtyping.proofs.files import proof_from_json, proof_to_json
from subtyping.proofs.latex import proof_latex
from subtyping.proofs.search import prove
from subtyping.proofs.text import proof_text
from subtyping.proofs.verifier import verify

__all__ = [
    "Certificate",
    "Derivation",
    "InvalidProof",
    "Proof",
    "certificate_latex",
    "certificate_text",
    "certify",
    "proof_from_json",
    "proof_latex",
    "proof_text",
    "proof_to_json",
    "prove",
    "verify",
]
