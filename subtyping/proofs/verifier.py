"""The proof checker: Figure 2, one arm to a rule. It shares only the type syntax with the decider."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from subtyping.certificates.certificate import Certificate
from subtyping.certificates.checker import check
from subtyping.certificates.counted import CountedTypes, Outline
from subtyping.errors import IllFormed, Meter
from subtyping.proofs.derivation import MAX_TYPE_WORK, TYPE_WORK, Derivation, InvalidProof, Proof, rule_for
from subtyping.syntax import types as t
from subtyping.syntax.claims import uncovered
from subtyping.syntax.types import Type
from subtyping.trampoline import Recursion, each, run

_MAX_STEPS = 2_000_000


class Judgement(NamedTuple):
    relation: str
    left: Outline
    right: Outline


def verify(proof: Proof | Certificate) -> None:
    """Raises `InvalidProof` unless every step of a derivation, or every goal of a certificate, follows its rule."""
    if not isinstance(proof, Certificate):
        return run(_Verifier(proof).check(proof.derivation))
    try:
        check(proof)
    except IllFormed as error:
        raise InvalidProof(str(error)) from None


class _PaperTypes(CountedTypes):
    """Every part of every type that is compared passes here."""

    def _find(self, node: Type) -> Recursion[Outline]:
        if isinstance(node, t.Named):
            raise TypeError("the rules know no abbreviations")
        if isinstance(node, t.Operator | t.Application):
            raise InvalidProof("the rules know no operators")
        if what := uncovered(node):
            raise InvalidProof(f"{what} is not covered by the rules")
        return super()._find(node)


class _Verifier:
    def __init__(self, proof: Proof) -> None:
        self._types = _PaperTypes(TYPE_WORK, MAX_TYPE_WORK)
        self._assumptions: Counter[Judgement] = Counter()  # A
        self._bounds = {name: self._types.outline(bound) for name, bound in proof.bounds.items()}  # B
        self._mentioned = Counter(self._bounds.keys())  # fv(A) ∪ fv(B)
        for bound in self._bounds.values():
            self._mentioned.update(bound.variables)
        self._equalities: set[Derivation] = set()  # these need no context, so each is checked once
        self._conclusions: dict[Derivation, Judgement] = {}
        self._steps = Meter("steps in a derivation", _MAX_STEPS)

    def check(self, step: Derivation) -> Recursion[None]:
        if step in self._equalities:
            return
        self._steps.spend()
        conclusion, given = self._conclusion(step), [self._conclusion(premise) for premise in step.premises]
        needed = self._equality_rule(step) if step.is_equality else self._subtyping_rule(step, conclusion)
        _require(step, needed is not None, "the rule does not give this conclusion")
        _require(step, sorted(needed or ()) == sorted(given), "these are not the premises that the rule needs")
        if step.is_equality or step.rule in ("STREF", "STTRANS"):
            yield from each(map(self.check, step.premises))
        else:
            yield from self._check_assuming(step, conclusion)
        if step.is_equality:
            self._equalities.add(step)

    def _check_assuming(self, step: Derivation, conclusion: Judgement) -> Recursion[None]:
        """The rules for constructors make progress, so their premises may assume the conclusion."""
        names = [*step.left.free, *step.right.free]
        variable = step.variable if step.rule in ("STALL", "STSOME", "STSELF") else None
        if variable is not None:
            _require(step, not self._mentioned[variable], f"`{variable}` is not fresh for the assumptions and bounds")
            names.append(variable)
            if isinstance(step.right, t.Bounded):
                self._bounds[variable] = self._types.outline(self._opened(step, step.right)[0])
        self._assumptions[conclusion] += 1
        self._mentioned.update(names)
        yield from each(map(self.check, step.premises))
        self._assumptions[conclusion] -= 1
        self._mentioned.subtract(names)
        if variable is not None:
            self._bounds.pop(variable, None)

    def _equality_rule(self, step: Derivation) -> list[Judgement] | None:
        """The premises that the rule needs for this conclusion, or None if it cannot give it."""
        s, u, types, equal = step.left, step.right, self._types, self._equal
        match step.rule, s, u:
            case "EQSYM", _, _:
                return [equal(u, s)]
            case "EQTRANS", _, _ if step.premises:
                return [equal(s, step.premises[0].right), equal(step.premises[0].right, u)]
            case "EQROLL", t.Rec() as rec, _ if types.alike(u, types.instantiate(rec, rec)[0]):
                return []
            case "EQUNQ", _, _ if (name := step.variable) is not None and step.equation is not None:
                types.outline(step.equation)  # refuses an operator, which substitution might remove
                _require(step, _is_contractive(step.equation, name), f"the equation is not contractive in `{name}`")
                return [equal(side, types.substitute(step.equation, {name: side})) for side in (s, u)]
            # The rest are the congruences, one for each constructor.
            case rule, _, _ if rule != rule_for("EQ", s) or type(s) is not type(u):
                return None
            case _, t.Binder() as one, t.Binder() as other:
                return list(map(equal, self._opened(step, one), self._opened(step, other)))
            case _, t.Base(), t.Base():
                return [] if s == u else None
        (s_tag, s_parts), (u_tag, u_parts) = s._written(), u._written()
        return list(map(equal, s_parts, u_parts)) if s_tag == u_tag else None

    def _subtyping_rule(self, step: Derivation, conclusion: Judgement) -> list[Judgement] | None:
        equal, below = self._equal, self._below
        match step.rule, step.left, step.right:
            case "STREF", s, u:
                return [equal(s, u)]
            case "STTRANS", s, u if step.premises:
                return [below(s, step.premises[0].right), below(step.premises[0].right, u)]
            case "STASSUME", _, _ if self._assumptions[conclusion]:
                return []
            case "STBOUND", t.Var(name), _ if self._bounds.get(name) == conclusion.right:
                return []
            case ("STTOP", _, t.Top()) | ("STBOT", t.Bot(), _):
                return []
            case "STFUN", t.Fun() as s, t.Fun() as u:
                return [below(u.argument, s.argument), below(s.result, u.result)]
            case ("STALL", t.Forall() as s, t.Forall() as u) | ("STSOME", t.Exists() as s, t.Exists() as u):
                (s_bound, s_body), (u_bound, u_body) = self._opened(step, s), self._opened(step, u)
                return [equal(s_bound, u_bound), below(s_body, u_body)]
            case "STSELF", t.SelfType() as s, t.SelfType() as u:
                return [below(self._opened(step, s)[0], self._opened(step, u)[0])]
            case "STRECORD", t.Record(has, updatable), t.Record(needs, updated):
                if needs.keys() <= has.keys() and updated <= updatable:
                    return [(equal if label in updated else below)(has[label], needs[label]) for label in needs]
            case "STVARIANT", t.Variant(cases), t.Variant(allowed) if cases.keys() <= allowed.keys():
                return [below(cases[label], allowed[label]) for label in cases]
            case "STCELL", t.Ref(s), t.Ref(u):
                return [equal(s, u)]
            case "STSOURCE", t.Ref(s) | t.Source(s), t.Source(u):
                return [below(s, u)]
            case "STSINK", t.Ref(s) | t.Sink(s), t.Sink(u):
                return [below(u, s)]
            case "STAPPLIED", t.Applied() as s, t.Applied() as u if s.constructor == u.constructor:
                return [
                    equal(a, b) if sign == "=" else below(a, b) if sign == "+" else below(b, a)
                    for sign, a, b in zip(s.constructor.variances, s.arguments, u.arguments, strict=True)
                ]
            case "STBASE", t.Base() as s, t.Base() as u if u in s.ancestors():
                return []
        return None

    def _opened(self, step: Derivation, side: t.Binder) -> Sequence[Type]:
        """The parts of one side of the conclusion, at the step's variable."""
        _require(step, step.variable is not None, "the step names no variable")
        _require(step, step.variable not in side.free, f"`{step.variable}` is not fresh for the conclusion")
        return self._types.instantiate(side, t.Var(str(step.variable)))

    def _conclusion(self, step: Derivation) -> Judgement:
        if step not in self._conclusions:
            self._conclusions[step] = (self._equal if step.is_equality else self._below)(step.left, step.right)
        return self._conclusions[step]

    def _equal(self, left: Type, right: Type) -> Judgement:
        return Judgement("==", self._types.outline(left), self._types.outline(right))

    def _below(self, left: Type, right: Type) -> Judgement:
        return Judgement("<:", self._types.outline(left), self._types.outline(right))


def _is_contractive(equation: Type, name: str) -> bool:
    """σ ↓ α"""
    while isinstance(equation, t.Rec):
        equation = equation.body
    return equation != t.Var(name)


def _require(step: Derivation, condition: bool, complaint: str) -> None:
    if not condition:
        raise InvalidProof(f"{step.rule} is misused for `{str(step)[:300]}`: {complaint}")
