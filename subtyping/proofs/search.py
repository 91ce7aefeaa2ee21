"""Derivations of subtyping under the Kernel rule (Theorem 5)."""

from collections.abc import Mapping

from subtyping.decider import Decider
from subtyping.proofs.derivation import Derivation, Proof, Written, rule_for
from subtyping.proofs.equality import Equalities
from subtyping.proofs.middle import Middle
from subtyping.proofs.spelling import Speller
from subtyping.proofs.workspace import Key, Workspace, chain, reverse, weaken
from subtyping.regular import require_covered, require_regular
from subtyping.rules import Rule
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import BOT, TOP, Bounded, Ref, Type, Var
from subtyping.trampoline import Recursion, run

PROOF_BUDGET = 100_000


def prove(
    sub: Type, sup: Type, bounds: Mapping[str, Type] | None = None, *, equal: bool = False, budget: int = PROOF_BUDGET
) -> Proof | None:
    """A derivation of `sub <: sup` (or with `equal`, `sub == sup`), or None if that does not hold.

    A derivation can be exponential in size. Past `budget` steps of search this raises `LimitReached`.
    """
    bounds = bounds or {}
    require_covered(sub, sup, bounds=None if equal else bounds)
    decider = Decider(bounds)
    if not (decider.is_equal(sub, sup) if equal else decider.is_subtype(sub, sup)):
        return None
    require_regular("Figure 2 has rules", sub, sup, bounds=None if equal else bounds)
    work = Workspace(budget)
    speller = Speller(work.spend)
    question = sub, sup
    sub, sup = speller.spell(sub), speller.spell(sup)
    relevant: dict[str, Type] = {}
    while not equal and (unseen := [name for name in speller.free if speller.free[name] not in relevant]):
        relevant |= {speller.free[name]: speller.spell(bounds.get(name, TOP)) for name in unseen}
    work.in_use.update(speller.free.values())
    relevant = {name: bound for name, bound in relevant.items() if bound != TOP}
    derivation = Equalities(work).prove(sub, sup) if equal else _subtyping(work, sub, sup, relevant, decider)
    proof = Proof(relevant, derivation)
    free = {name: Var(new) for name, new in speller.free.items()}
    left, right = (substitute(side, free) for side in question)
    written_bounds = {new: substitute(bounds[name], free) for name, new in speller.free.items() if new in relevant}
    object.__setattr__(proof, "written", Written(left, right, written_bounds, free))
    return proof


def _subtyping(work: Workspace, sub: Type, sup: Type, bounds: dict[str, Type], decider: Decider) -> Derivation:
    middle = Middle(work, bounds, decider.is_equal)
    between = run(middle.between(sub, sup))
    search = _Search(work, dict(bounds), decider)
    if not middle.is_needed:
        return run(search.below(sub, sup))
    halves = run(search.below(sub, between)), run(search.below(between, sup))
    return Derivation("STTRANS", sub, sup, halves)


class _Search:
    """Follows the two types until each path meets an assumption. Its goals always hold."""

    def __init__(self, work: Workspace, bounds: dict[str, Type], decider: Decider) -> None:
        self._work = work
        self._bounds = bounds
        self._is_equal = decider.is_equal
        self._equalities = Equalities(work)
        self._assumptions: set[Key] = set()

    def below(self, sub: Type, sup: Type) -> Recursion[Derivation]:
        work = self._work
        work.spend()
        if sup == TOP or sub == BOT:
            return Derivation("STTOP" if sup == TOP else "STBOT", sub, sup)
        if not (isinstance(sub, Ref) and isinstance(sup, Ref)) and self._is_equal(sub, sup):
            return Derivation("STREF", sub, sup, (self._equalities.prove(sub, sup),))
        (left, left_roll), (right, right_roll) = work.unrolled(sub), work.unrolled(sup)
        step: Derivation | None
        if right == TOP or left == BOT:
            step = yield self.below(left, right)
        elif isinstance(left, Var):
            bound = self._bounds[left.name]
            step = Derivation("STBOUND", left, bound)
            if not work.types.alike(bound, sup):
                step = chain(step, (yield self.below(bound, sup)))
            right_roll = None
        elif work.key(left, right) in self._assumptions:
            step = Derivation("STASSUME", left, right)
        else:
            step = yield from self._by_constructor(left, right)
        whole = chain(weaken(left_roll), step, weaken(reverse(right_roll)))
        assert whole
        return whole

    def _by_constructor(self, sub: Type, sup: Type) -> Recursion[Derivation]:
        work = self._work
        name, goals = work.open(sub, sup, Rule.KERNEL)
        if name and isinstance(sup, Bounded):
            _, self._bounds[name], _ = goals[0]
        self._assumptions.add(key := work.key(sub, sup))
        steps = []
        for left, right, equal in goals:
            steps.append(self._equalities.prove(left, right) if equal else (yield self.below(left, right)))
        self._assumptions.remove(key)
        work.close(name)
        return Derivation(rule_for("ST", sup), sub, sup, tuple(steps), name)
