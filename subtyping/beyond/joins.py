"""Joins and meets of classes, and of types whose arguments grow."""

from collections import Counter

from subtyping.beyond.growth import unfold_regular
from subtyping.beyond.hierarchy import Hierarchy, key_of
from subtyping.engine.lattice import Product
from subtyping.questions import Questions
from subtyping.rules import CONTRAVARIANT, COVARIANT
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import BOT, TOP, Applied, Base, Definition, Named, Type
from subtyping.variances import variances

# Arguments that grow never bring the same pair back. Past these, Top or Bot is taken.
_MAX_NESTED_UNFOLDINGS = 3
_MAX_NESTED_CLASSES = 12
_MAX_EQUATIONS = 10_000


class GeneralProduct(Product):
    def __init__(self, decider: Questions, hierarchy: Hierarchy) -> None:
        super().__init__(decider)
        self._hierarchy = hierarchy
        self._above: dict[Definition, Counter[object]] = {}  # the pairs that may grow, on the way to an equation

    def _head(self, type_: Type) -> Type:
        return unfold_regular(type_)

    def _body(self, definition: Definition, left: Type, right: Type, up: bool) -> Type:
        above, known = self._above.get(definition), len(self._pending)
        is_growing = isinstance(left, Named) or isinstance(right, Named)
        if is_growing or self._hierarchy.inherits(left) or self._hierarchy.inherits(right):
            pair = tuple(side.definition if isinstance(side, Named) else key_of(side) for side in (left, right))
            above = Counter([pair]) + (above or Counter())
            most = _MAX_NESTED_UNFOLDINGS if is_growing else _MAX_NESTED_CLASSES
            if above[pair] > most or len(self._above) > _MAX_EQUATIONS:
                return TOP if up else BOT
            body = self._by_arguments(left, right, up) or self._by_ancestors(unfold(left), unfold(right), up)
        else:
            body = self._by_constructor(left, right, up)
        if above:
            self._above.update((self._pending[index][0], above) for index in range(known, len(self._pending)))
        return body

    def _by_arguments(self, left: Type, right: Type, up: bool) -> Type | None:
        """One abbreviation on both sides, whose parameters allow their arguments to be combined."""
        if not (isinstance(left, Named) and isinstance(right, Named) and left.definition is right.definition):
            return None
        parts = list(zip(variances(left.definition, self._decider.rule), left.arguments, right.arguments, strict=True))
        is_fixed = [any(left.definition.kinds) or ways not in ({COVARIANT}, {CONTRAVARIANT}) for ways, _, _ in parts]
        if any(
            fixed and ways and not self._decider.is_equal(*pair)
            for fixed, (ways, *pair) in zip(is_fixed, parts, strict=True)
        ):
            return None
        return left.with_parts(
            [
                one if fixed else self._combine(one, other, up == (COVARIANT in ways))
                for fixed, (ways, one, other) in zip(is_fixed, parts, strict=True)
            ]
        )

    def _by_ancestors(self, left: Type, right: Type, up: bool) -> Type:
        """The first class that both inherit from, at arguments that can be combined; or else their members."""
        ancestors = self._hierarchy.ancestors(left) if up else [left]
        for ancestor in sorted(ancestors, key=lambda each: not isinstance(each, Applied | Base)):
            other = self._hierarchy.ancestor(right, key_of(ancestor)) if up else None
            if other and (combined := self._by_constructor(ancestor, other, up)) is not TOP:
                return combined
        return self._by_constructor(left, right, up)
