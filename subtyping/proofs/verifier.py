"""The proof checker: Figure 2, one arm to a rule. It shares only the type syntax with the decider."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from subtyping.errors import LimitReached
from subtyping.proofs.derivation import Derivation, InvalidProof, Proof
from subtyping.proofs.nameless import Nameless, Node
from subtyping.syntax import types as t
from subtyping.trampoline import Recursion, run

_MAX_STEPS = 2_000_000

_CONGRUENCES: dict[str, type] = {
    "EQVAR": t.Var,
    "EQTOP": t.Top,
    "EQBOT": t.Bot,
    "EQFUN": t.Fun,
    "EQALL": t.Forall,
    "EQREC": t.Rec,
    "EQSOME": t.Exists,
    "EQSELF": t.SelfType,
    "EQRECORD": t.Record,
    "EQVARIANT": t.Variant,
    "EQCELL": t.Ref,
    "EQSOURCE": t.Source,
    "EQSINK": t.Sink,
    "EQAPPLIED": t.Applied,
    "EQBASE": t.Base,
}


class Judgement(NamedTuple):
    relation: str
    left: int
    right: int


def verify(proof: Proof) -> None:
    """Raises `InvalidProof` unless every step follows its rule, side conditions included."""
    run(_Verifier(proof).check(proof.derivation))


class _Verifier:
    def __init__(self, proof: Proof) -> None:
        self._types = Nameless()
        self._assumptions: Counter[Judgement] = Counter()  # A
        self._bounds = {name: self._types.of(bound) for name, bound in proof.bounds.items()}  # B
        self._mentioned = Counter(self._bounds.keys())  # fv(A) ∪ fv(B)
        for bound in self._bounds.values():
            self._mentioned.update(self._types.free[bound])
        self._equalities: set[Derivation] = set()  # these need no context, so each is checked once
        self._steps = 0

    def check(self, step: Derivation) -> Recursion[None]:
        if step in self._equalities:
            return
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise LimitReached("steps in a derivation", _MAX_STEPS)
        conclusion = self._judgement(step)
        given = [self._judgement(premise) for premise in step.premises]
        rule = self._equality_rule if step.is_equality else self._subtyping_rule
        needed = rule(step, conclusion.left, conclusion.right, given)
        _require(step, needed is not None, "the rule does not give this conclusion")
        _require(step, sorted(needed or ()) == sorted(given), "these are not the premises that the rule needs")
        if step.is_equality or step.rule in ("STREF", "STTRANS"):
            for premise in step.premises:
                yield self.check(premise)
        else:
            yield from self._check_assuming(step, conclusion)
        if step.is_equality:
            self._equalities.add(step)

    def _check_assuming(self, step: Derivation, conclusion: Judgement) -> Recursion[None]:
        """The rules for constructors make progress, so their premises may assume the conclusion."""
        names = [*self._types.free[conclusion.left], *self._types.free[conclusion.right]]
        variable = step.variable if step.rule in ("STALL", "STSOME", "STSELF") else None
        if variable is not None:
            _require(step, not self._mentioned[variable], f"`{variable}` is not fresh for the assumptions and bounds")
            names.append(variable)
            if step.rule != "STSELF":
                self._bounds[variable] = self._opened(step, conclusion.right)[0]
        self._assumptions[conclusion] += 1
        self._mentioned.update(names)
        for premise in step.premises:
            yield self.check(premise)
        self._assumptions[conclusion] -= 1
        self._mentioned.subtract(names)
        if variable is not None:
            self._bounds.pop(variable, None)

    def _equality_rule(
        self, step: Derivation, left: int, right: int, given: Sequence[Judgement]
    ) -> list[Judgement] | None:
        """The premises that the rule needs for this conclusion, or None if it cannot give it."""
        s, u = self._types.nodes[left], self._types.nodes[right]
        match step.rule:
            case "EQSYM":
                return [_equal(right, left)]
            case "EQTRANS" if given:
                return [_equal(left, given[0].right), _equal(given[0].right, right)]
            case "EQROLL" if s.kind is t.Rec and right == self._types.opened(s.parts[0], left):
                return []
            case "EQUNQ" if step.variable is not None and step.equation is not None:
                equation, name = self._types.of(step.equation), step.variable
                _require(step, self._is_contractive(equation, name), f"the equation is not contractive in `{name}`")
                return [_equal(side, self._types.substituted(equation, name, side)) for side in (left, right)]
            case rule if s.kind is u.kind is _CONGRUENCES.get(rule) and s.data == u.data:
                return list(map(_equal, self._opened(step, left), self._opened(step, right)))
        return None

    def _subtyping_rule(
        self, step: Derivation, left: int, right: int, given: Sequence[Judgement]
    ) -> list[Judgement] | None:
        s, u = self._types.nodes[left], self._types.nodes[right]
        match step.rule, s.kind, u.kind:
            case "STREF", _, _:
                return [_equal(left, right)]
            case "STTRANS", _, _ if given:
                return [_below(left, given[0].right), _below(given[0].right, right)]
            case "STASSUME", _, _ if self._assumptions[_below(left, right)]:
                return []
            case "STBOUND", t.Var, _ if self._bounds.get(str(s.data)) == right:
                return []
            case ("STTOP", _, t.Top) | ("STBOT", t.Bot, _):
                return []
            case "STFUN", t.Fun, t.Fun:
                return [_below(u.parts[0], s.parts[0]), _below(s.parts[1], u.parts[1])]
            case ("STALL", t.Forall, t.Forall) | ("STSOME", t.Exists, t.Exists):
                (s_bound, s_body), (u_bound, u_body) = self._opened(step, left), self._opened(step, right)
                return [_equal(s_bound, u_bound), _below(s_body, u_body)]
            case "STSELF", t.SelfType, t.SelfType:
                return [_below(self._opened(step, left)[0], self._opened(step, right)[0])]
            case "STRECORD", t.Record, t.Record:
                have, needed = _row(s), []
                for label, (updatable, part) in _row(u).items():
                    if label not in have or (updatable and not have[label][0]):
                        return None
                    needed.append((_equal if updatable else _below)(have[label][1], part))
                return needed
            case "STVARIANT", t.Variant, t.Variant if _row(s).keys() <= (cases := _row(u)).keys():
                return [_below(part, cases[label][1]) for label, (_, part) in _row(s).items()]
            case "STCELL", t.Ref, t.Ref:
                return [_equal(s.parts[0], u.parts[0])]
            case "STSOURCE", t.Ref | t.Source, t.Source:
                return [_below(s.parts[0], u.parts[0])]
            case "STSINK", t.Ref | t.Sink, t.Sink:
                return [_below(u.parts[0], s.parts[0])]
            case "STAPPLIED", t.Applied, t.Applied if isinstance(s.data, t.Constructor) and s.data == u.data:
                return [
                    _equal(a, b) if sign == "=" else _below(a, b) if sign == "+" else _below(b, a)
                    for sign, a, b in zip(s.data.variances, s.parts, u.parts, strict=True)
                ]
            case "STBASE", t.Base, t.Base if isinstance(s.data, t.Base) and u.data in s.data.ancestors():
                return []
        return None

    def _opened(self, step: Derivation, number: int) -> Sequence[int]:
        """The parts of one side of the conclusion; a binder's are opened at the step's variable."""
        node, name = self._types.nodes[number], step.variable
        if not issubclass(node.kind, t.Binder):
            return node.parts
        _require(step, name is not None, "the step names no variable")
        _require(step, name not in self._types.free[number], f"`{name}` is not fresh for the conclusion")
        return [self._types.opened(part, self._types.variable(str(name))) for part in node.parts]

    def _is_contractive(self, number: int, name: str) -> bool:
        """σ ↓ α"""
        while self._types.nodes[number].kind is t.Rec:
            number = self._types.nodes[number].parts[0]
        return number != self._types.variable(name)

    def _judgement(self, step: Derivation) -> Judgement:
        return (_equal if step.is_equality else _below)(self._types.of(step.left), self._types.of(step.right))


def _equal(left: int, right: int) -> Judgement:
    return Judgement("==", left, right)


def _below(left: int, right: int) -> Judgement:
    return Judgement("<:", left, right)


def _row(node: Node) -> dict[str, tuple[bool, int]]:
    marked: Any = node.data
    return {label: (updatable, part) for (label, updatable), part in zip(marked, node.parts, strict=True)}


def _require(step: Derivation, condition: bool, complaint: str) -> None:
    if not condition:
        raise InvalidProof(f"{step.rule} is misused for `{str(step)[:300]}`: {complaint}")
