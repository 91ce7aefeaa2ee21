"""Joins and meets of classes, and of types whose arguments grow."""

from collections import Counter

from subtyping.beyond.growth import unfold_regular
from subtyping.beyond.hierarchy import Hierarchy, key_of
from subtyping.engine.lattice import Product
from subtyping.questions import Questions
from subtyping.rules import CONTRAVARIANT, COVARIANT
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import BOT, TOP, Definition, Kind, Named, Type, Variance
from subtyping.variances import variances

# Arguments that grow never bring the same pair back. Past these, Top or Bot is taken.
_MAX_NESTED_UNFOLDINGS = 3
_MAX_NESTED_CLASSES = 12
_MAX_REPEATS = 200  # on all paths together


class GeneralProduct(Product):
    def __init__(self, decider: Questions, hierarchy: Hierarchy) -> None:
        super().__init__(decider)
        self._hierarchy = hierarchy
        self._above: dict[Definition, Counter[object]] = {}  # the pairs that may grow, on the way to an equation
        self._repeats = 0

    def _head(self, type_: Type) -> Type:
        return unfold_regular(type_)

    def _body(self, definition: Definition, left: Type, right: Type, up: bool) -> Type:
        above, known = self._above.get(definition), len(self._pending)
        is_growing = isinstance(left, Named) or isinstance(right, Named)
        if is_growing or self._hierarchy.inherits(left) or self._hierarchy.inherits(right):
            pair = tuple(side.definition if isinstance(side, Named) else key_of(side) for side in (left, right))
            above = Counter([pair]) + (above or Counter())
            most = _MAX_NESTED_UNFOLDINGS if is_growing else _MAX_NESTED_CLASSES
            self._repeats += above[pair] > 1
            if above[pair] > (most if self._repeats < _MAX_REPEATS else 1):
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
        all_ways = variances(left.definition, self._decider.rule)
        parts = list(zip(all_ways, left.definition.kinds, left.arguments, right.arguments, strict=True))
        for ways, kind, one, other in parts:
            if ways and not _can_vary(ways, kind) and not self._decider.is_equal(one, other):
                return None
        return left.with_parts(
            [
                self._combine(one, other, up == (COVARIANT in ways)) if _can_vary(ways, kind) else one
                for ways, kind, one, other in parts
            ]
        )

    def _by_ancestors(self, left: Type, right: Type, up: bool) -> Type:
        """The first class that both inherit from, at arguments that can be combined; or else their members."""
        for ancestor in self._hierarchy.ancestors(left) if up else ():
            other = self._hierarchy.ancestor(right, key_of(ancestor))
            if other and (combined := self._by_constructor(ancestor, other, up)) is not TOP:
                return combined
        return self._by_constructor(left, right, up)


def _can_vary(ways: set[Variance], kind: Kind) -> bool:
    return not kind and ways in ({COVARIANT}, {CONTRAVARIANT})
