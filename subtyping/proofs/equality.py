"""Derivations of equality.

Two equal types are walked side by side until each path comes back to a pair of types that it has met. That
always happens, as equal types have the same free variables. The walk, with a `Rec` at each pair that is
come back to, is itself a type σ; each side is shown to solve σ's equations, and EQUNQ does the rest.
"""

from collections.abc import Mapping, Sequence
from itertools import islice

from subtyping.proofs.derivation import Derivation, rule_for
from subtyping.proofs.workspace import Key, Workspace, chain, reverse
from subtyping.rules import shape_of
from subtyping.syntax.names import primed
from subtyping.syntax.substitution import substitute, unfold_once
from subtyping.syntax.types import Binder, Rec, Type, Var, nodes
from subtyping.trampoline import Recursion, each, run

_SMALL = 4


class _Pair:
    """A pair on the walk. It is proved on its own, or loops back, or waits for a pair further up."""

    def __init__(self, work: Workspace, left: Type, right: Type, depth: int) -> None:
        (left_head, left_roll), (right_head, right_roll) = work.unrolled(left), work.unrolled(right)
        self.sides = left, right
        self.heads = left_head, right_head
        self.rolls = left_roll, right_roll
        self.depth = depth
        self.reach = depth  # the depth of the highest pair that a loop from here goes back to
        self.proof: Derivation | None = None
        self.children: list[_Pair] | None = None
        self.opened_at: str | None = None
        self.loop: str | None = None  # the `Rec` variable, if some path comes back here
        self.body: Type = left  # this pair's part of σ, without its own `Rec`

    @property
    def product(self) -> Type:
        return Rec(self.loop, self.body) if self.loop and not self.proof else self.body


class Equalities:
    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._proved: dict[Key, Derivation] = {}
        self._path: dict[Key, _Pair] = {}

    def prove(self, left: Type, right: Type) -> Derivation:
        """The types must be equal."""
        proof = run(self._walk(left, right)).proof
        assert proof
        return proof

    def _walk(self, left: Type, right: Type) -> Recursion[_Pair]:
        work = self._work
        work.spend()
        pair = _Pair(work, left, right, len(self._path))
        key, head_key = work.key(left, right), work.key(*pair.heads)
        if key in self._proved or key[0] == key[1]:
            pair.proof = self._proved.get(key) or self._reflexivity(left)
        elif head_key[0] == head_key[1]:
            pair.proof = chain(pair.rolls[0], reverse(pair.rolls[1]))
        elif earlier := self._path.get(head_key):
            earlier.loop = earlier.loop or work.fresh("ρ")
            pair.body, pair.reach = Var(earlier.loop), earlier.depth
        else:
            self._path[head_key] = pair
            yield from self._descend(pair)
            del self._path[head_key]
            if pair.reach == pair.depth:
                heads_equal = yield self._conclude(pair)
                pair.proof, pair.body = chain(pair.rolls[0], heads_equal, reverse(pair.rolls[1])), left
        if pair.proof:
            self._proved[key] = pair.proof
        return pair

    def _descend(self, pair: _Pair) -> Recursion[None]:
        pair.opened_at, goals = self._work.open(*pair.heads, None)
        pair.children = yield from each(self._walk(left, right) for left, right, _ in goals)
        pair.reach = min([pair.reach, *[child.reach for child in pair.children]])
        self._work.close(pair.opened_at)
        pair.body = shape_of(pair.heads[0]).around([child.product for child in pair.children], pair.opened_at or "")

    def _conclude(self, pair: _Pair) -> Recursion[Derivation]:
        """That the heads are equal, for a pair that no loop leaves."""
        left, right = pair.heads
        if pair.loop is None:
            return self._congruence(pair, left, right, [child.proof for child in pair.children or ()])
        solutions = (yield self._solves(pair, 0, {})), (yield self._solves(pair, 1, {}))
        return Derivation("EQUNQ", left, right, solutions, pair.loop, pair.body)

    def _solves(self, pair: _Pair, side: int, known: Mapping[str, Type]) -> Recursion[Derivation]:
        """That one head equals the pair's body, with that side's heads for the `Rec` variables."""
        head = pair.heads[side]
        known = {**known, pair.loop: head} if pair.loop else known
        steps = []
        for child in pair.children or ():
            steps.append((yield self._equals_product(child, side, known)) or self._reflexivity(child.sides[side]))
        return self._congruence(pair, head, substitute(pair.body, known), steps)

    def _equals_product(self, pair: _Pair, side: int, known: Mapping[str, Type]) -> Recursion[Derivation | None]:
        self._work.spend()
        if pair.proof:
            is_reflexive = self._work.types.alike(*pair.sides)
            return reverse(pair.proof) if side and not is_reflexive else None
        if pair.children is None:
            return pair.rolls[side]
        step = yield self._solves(pair, side, known)
        if pair.loop:
            equation = substitute(pair.body, known)
            product = Rec(pair.loop, equation)
            roll = Derivation("EQROLL", product, unfold_once(product))
            step = Derivation("EQUNQ", pair.heads[side], product, (step, roll), pair.loop, equation)
        return chain(pair.rolls[side], step)

    def _congruence(self, pair: _Pair, left: Type, right: Type, steps: Sequence[Derivation | None]) -> Derivation:
        return Derivation(rule_for("EQ", left), left, right, tuple(filter(None, steps)), pair.opened_at)

    def _reflexivity(self, type_: Type) -> Derivation:
        """Figure 2 has no such rule. A large type is the unrolling of a `Rec`, which makes it three steps."""
        self._work.spend()
        if len(list(islice(nodes(type_), _SMALL + 1))) <= _SMALL:
            steps = tuple(self._reflexivity(part) for part in type_.parts())
            name = type_.name if isinstance(type_, Binder) else None
            return Derivation(rule_for("EQ", type_), type_, type_, steps, name)
        if isinstance(type_, Rec):
            roll = Derivation("EQROLL", type_, unfold_once(type_))
            return Derivation("EQTRANS", type_, type_, (roll, Derivation("EQSYM", roll.right, type_, (roll,))))
        roll = Derivation("EQROLL", Rec(primed("ρ", type_.free), type_), type_)
        return Derivation("EQTRANS", type_, type_, (Derivation("EQSYM", type_, roll.left, (roll,)), roll))
