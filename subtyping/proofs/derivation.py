"""Derivations as data."""

from collections.abc import Mapping

import attrs

from subtyping.syntax.claims import Claim
from subtyping.syntax.types import Exists, Forall, Ref, SelfType, Type

TYPE_WORK = "nodes in the types of a derivation"
MAX_TYPE_WORK = 10_000_000

_RULE_WORDS: dict[type, str] = {Forall: "ALL", Exists: "SOME", SelfType: "SELF", Ref: "CELL"}


def rule_for(prefix: str, type_: Type) -> str:
    """The name of the EQ or ST rule for the type's constructor."""
    return prefix + _RULE_WORDS.get(type(type_), type(type_).__name__.upper())


class InvalidProof(ValueError):
    """A step that breaks its rule, or a file that holds no derivation."""


@attrs.frozen(eq=False, repr=False)
class Derivation:
    """A use of `rule` that concludes `left == right` if the rule's name starts with EQ, else `left <: right`.

    The assumptions A and the bounds B are not stored: the rules fix them, from the root down. `variable` is
    the name at which a rule opens its binders. For EQUNQ it is α, and `equation` is σ.
    """

    rule: str
    left: Type
    right: Type
    premises: tuple["Derivation", ...] = ()
    variable: str | None = None
    equation: Type | None = None

    @property
    def is_equality(self) -> bool:
        return self.rule.startswith("EQ")

    def __str__(self) -> str:
        return Claim(self.left, self.right, {}).conclusion(self.is_equality)


@attrs.frozen(eq=False)
class Written:
    """A question before it was written out. Its free variables have the derivation's names, which `free` gives."""

    left: Type
    right: Type
    bounds: Mapping[str, Type]
    free: Mapping[str, Type]


@attrs.frozen(eq=False)
class Proof:
    """A derivation from no assumptions, under `bounds`. As text, it is the judgement that it claims."""

    bounds: Mapping[str, Type]
    derivation: Derivation
    # For display only. No copy of a proof inherits it, as the copy may claim something else.
    written: Written | None = attrs.field(default=None, init=False, repr=False)

    def __str__(self) -> str:
        claim = Claim(self.derivation.left, self.derivation.right, self.bounds)
        return claim.judgement(claim.conclusion(self.derivation.is_equality))
