"""A derivation as it is shown: in the types that were written, and without the steps that say nothing.

A type is equal to itself by a derived rule, and a step that only unrolls is told with the step that it serves.
No type is cut: an abbreviation keeps its name, and a long part is given one.
"""

import attrs

from subtyping.certificates.counted import CountedTypes
from subtyping.proofs.derivation import MAX_TYPE_WORK, TYPE_WORK, Derivation, Proof, Written
from subtyping.proofs.spelling import head, meaning, opened, written_equation
from subtyping.proofs.workspace import subgoals
from subtyping.rules import Rule
from subtyping.syntax.claims import Claim
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import substitute, unfold_once
from subtyping.syntax.types import Bounded, Named, Rec, Type, Var
from subtyping.trampoline import Recursion, each, run

_NODES_IN_A_TYPE = 30
_TRANSITIVITY = "EQTRANS", "STTRANS"
_GLUE = "EQSYM", "STREF", *_TRANSITIVITY


@attrs.frozen(eq=False)
class Step(Derivation):
    """If it is `unfolded`, its rule applies once a `Rec` or an abbreviation is unfolded."""

    premises: tuple["Step", ...] = ()
    unfolded: bool = False

    @property
    def relation(self) -> str:
        return "==" if self.is_equality else "<:"

    @property
    def is_derived(self) -> bool:
        return self.rule in ("EQREFL", "STREFL")


def outline(proof: Proof) -> Step:
    root = proof.written or proof.derivation
    return run(_Outliner(proof).step(proof.derivation, root.left, root.right))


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


class _Outliner:
    """Goes down a derivation with, for each side of a step, the type that was written for it."""

    def __init__(self, proof: Proof) -> None:
        self._written = proof.written
        self._bounds = dict((proof.written or proof).bounds)
        self._steps: dict[tuple[Derivation, Type, Type], Step] = {}
        self._types = CountedTypes(TYPE_WORK, MAX_TYPE_WORK)
        self._unrolling: dict[Derivation, bool] = {}

    def step(self, step: Derivation, left: Type, right: Type) -> Recursion[Step]:
        if (step, left, right) not in self._steps:
            self._steps[step, left, right] = yield from self._new_step(step, left, right)
        return self._steps[step, left, right]

    def _new_step(self, step: Derivation, left: Type, right: Type) -> Recursion[Step]:
        bare = Step(step.rule, left, right, variable=step.variable, equation=step.equation)
        is_roll = step.rule == "EQROLL" and isinstance(left, Rec) and unfold_once(left) == right
        if is_roll or (not step.premises and step.rule != "EQROLL"):
            return bare
        reflexivity = Step(step.rule[:2] + "REFL", left, right)
        if self._types.alike(left, right):
            return reflexivity
        if step.left == step.right or (yield self._only_unrolls(step)):
            return attrs.evolve(reflexivity, unfolded=True)
        if step.rule in _TRANSITIVITY and len(step.premises) == 2:
            for idle, other in step.premises, step.premises[::-1]:
                if (yield self._only_unrolls(idle)):
                    sides = (left, right) if self._written else (other.left, other.right)
                    served: Step = yield self.step(other, *sides)
                    return attrs.evolve(served, left=left, right=right, unfolded=True)
        if self._written:
            equation, goals = yield from self._goals(self._written, step, left, right)
        else:
            equation, goals = step.equation, [(premise.left, premise.right) for premise in step.premises]
        above = yield from each(self.step(premise, *goal) for premise, goal in zip(step.premises, goals, strict=True))
        if step.rule == "STREF" and above[0].is_derived:
            return attrs.evolve(above[0], rule="STREFL", left=left, right=right)
        looks_inside = self._written and step.rule not in _GLUE and equation is None
        unfolded = bool(looks_inside) and any(isinstance(side, Rec | Named) for side in (left, right))
        return attrs.evolve(bare, premises=tuple(above), equation=equation, unfolded=unfolded)

    def _only_unrolls(self, step: Derivation) -> Recursion[bool]:
        if step not in self._unrolling:
            verdict = step.rule == "EQROLL" or (step.rule in _GLUE and bool(step.premises))
            for premise in step.premises:
                verdict = verdict and (yield self._only_unrolls(premise))
            self._unrolling[step] = verdict
        return self._unrolling[step]

    def _goals(
        self, written: Written, step: Derivation, left: Type, right: Type
    ) -> Recursion[tuple[Type | None, list[tuple[Type, Type]]]]:
        """The equation of a step, if it has one, and the sides of its premises."""
        if step.rule in _TRANSITIVITY:
            first = step.premises[0]
            is_bound = first.rule == "STBOUND"
            middle = self._bounds[first.left.name] if is_bound and isinstance(first.left, Var) else first.right
            return None, [(left, middle), (middle, right)]
        if step.rule in _GLUE:
            return None, [(right, left) if step.rule == "EQSYM" else (left, right)]
        if step.equation is not None and step.variable:
            if isinstance(step.right, Rec) and isinstance(right, Rec):
                [equation] = opened(right, step.variable)
            else:
                equation = yield written_equation(written, step.equation, left, frozenset([step.variable]))
            return equation, [(side, substitute(equation, {step.variable: side})) for side in (left, right)]
        left, right = head(written, left), head(written, right)
        lefts, rights = opened(left, step.variable), opened(right, step.variable)
        if step.variable and isinstance(right, Bounded) and not step.is_equality:
            self._bounds[step.variable] = rights[0]
        goals = subgoals(left, right, None if step.is_equality else Rule.KERNEL, lefts, rights)
        return None, [goal[:2] for goal in goals]
