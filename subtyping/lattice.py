"""Joins and meets, by a product construction: one equation for each pair of types that is met.

The result is always a common supertype (or subtype). It is the least (or greatest) where one exists and no
quantifiers are involved. Arguments that grow, and quantifiers that loop out of phase, never bring the same pair back;
where the budget cuts them off, Top or Bot is taken. No union or intersection is made up.
"""

from collections import deque
from collections.abc import Mapping
from functools import reduce

from subtyping.beyond.budget import Budget, Way
from subtyping.beyond.cases import Members
from subtyping.beyond.growth import unfold_regular
from subtyping.beyond.hierarchy import key_of
from subtyping.questions import Questions
from subtyping.rules import CONTRAVARIANT, COVARIANT
from subtyping.syntax import types as t
from subtyping.syntax.definitions import define
from subtyping.syntax.substitution import unfold, unfold_once
from subtyping.syntax.types import BOT, TOP, Definition, Named, Record, Type, Var, nodes
from subtyping.variances import variances


class Product:
    """One join or meet. Throughout, `up` is true for a join and false for a meet."""

    def __init__(self, decider: Questions, budget: Budget | None = None, way: Way | None = None) -> None:
        self._decider, self._context, self._budget = decider, decider.context, budget or decider.new_budget()
        self._uses: dict[tuple[Type, Type, bool], Named] = {}
        self._pending: deque[tuple[Definition, Type, Type, bool, Way]] = deque()
        self._opened: set[str] = set()
        self._way = way or Way()  # to the equation in hand

    def solve(self, left: Type, right: Type, up: bool) -> Type:
        result = self._combine(left, right, up)
        bodies = {}
        while self._pending:
            definition, left, right, up, self._way = self._pending.popleft()
            bodies[definition] = self._by_arguments(left, right, up) or self._by_ancestors(left, right, up)
        define(bodies)
        is_new = isinstance(result, Named) and result.definition in bodies
        is_recursive = any(node is result for node in nodes(*bodies.values()))
        return unfold_once(result) if isinstance(result, Named) and is_new and not is_recursive else result

    def _combine(self, left: Type, right: Type, up: bool) -> Type:
        if t.Dynamic in (type(unfold(left)), type(unfold(right))):
            return t.DYNAMIC
        for low, high in (left, right), (right, left):
            if self._decider.is_subtype(low, high):
                return high if up else low
        written = [each for each in (left, right) if up and isinstance(unfold(each), t.Application)]
        if up:
            for variable, other in (left, right), (right, left):
                for promoted in self._decider.promotions(variable):
                    if self._decider.is_subtype(other, promoted):
                        return promoted
            left, right = ([side, *self._decider.promotions(side)][-1] for side in (left, right))
        for whole, other in (left, right), (right, left):
            if isinstance(unfold(whole), t.Combination):
                return self._by_members(unfold(whole), other, up)
        key = left, right, up = unfold_regular(left), unfold_regular(right), up
        if key not in self._uses:
            names, may_grow = self._reachable_variables(left, right), self._context.hierarchy.may_grow
            sources = [each for each in (left, right) if isinstance(each, Named) or may_grow(each)]
            way = self._budget.onward(self._way, written + sources)
            if way and isinstance(unfold(left), t.Binder) and not self._opened.isdisjoint(names):
                way = self._budget.inward(way)
            if not way:
                return TOP if up else BOT
            definition = Definition("", names, implicit=True)
            self._uses[key] = definition(*map(Var, names))
            self._pending.append((definition, left, right, up, way))
        return self._uses[key]

    def _by_members(self, whole: Type, other: Type, up: bool) -> Type:
        """A join must be above all members of a union, and above any one of an intersection."""
        best: Type = TOP if up else BOT
        if not (way := self._budget.inward(self._way)):
            return best

        def combine(one: Type, two: Type) -> Type:
            return Product(self._decider, self._budget, way).solve(one, two, up)

        def is_within(one: Type, two: Type) -> bool:
            return self._decider.is_subtype(*((one, two) if up else (two, one)))

        members = Members(whole).written.values()
        for each in [members] if isinstance(whole, t.Union) == up else [[member] for member in members]:
            found = reduce(combine, each, other)
            # With DYNAMIC, what is above a join need not be above its operands.
            if is_within(whole, found) and is_within(other, found) and not is_within(best, found):
                best = found if is_within(found, best) else best
        return best

    def _reachable_variables(self, *types: Type) -> list[str]:
        """All that an equation's body may mention, promotion included."""
        names: set[str] = set()
        pending = list(types)
        while pending:
            new = set(pending.pop().free) - names
            names |= new
            pending += [self._context.bound_of(name) for name in new]
        return sorted(names)

    def _by_arguments(self, left: Type, right: Type, up: bool) -> Type | None:
        """One abbreviation on both sides, whose parameters allow their arguments to be combined."""
        if not (isinstance(left, Named) and isinstance(right, Named) and left.definition is right.definition):
            return None
        all_ways, kinds = variances(left.definition, self._decider.rule), left.definition.kinds
        varies = [
            not kind and ways in ({COVARIANT}, {CONTRAVARIANT}) for ways, kind in zip(all_ways, kinds, strict=True)
        ]
        parts = list(zip(all_ways, varies, left.arguments, right.arguments, strict=True))
        if any(ways and not can and not self._decider.is_equal(one, other) for ways, can, one, other in parts):
            return None
        return left.with_parts(
            [self._combine(x, y, up == (COVARIANT in ways)) if can else x for ways, can, x, y in parts]
        )

    def _by_ancestors(self, left: Type, right: Type, up: bool) -> Type:
        """The first class that both inherit from, at arguments that can be combined; or else their members."""
        left, right, hierarchy = unfold(left), unfold(right), self._context.hierarchy
        for ancestor in hierarchy.ancestors(left) if up and any(map(hierarchy.inherits, (left, right))) else ():
            other = hierarchy.ancestor(right, key_of(ancestor))
            if other and (combined := self._by_constructor(ancestor, other, up)) is not TOP:
                return combined
        return self._by_constructor(left, right, up)

    def _by_constructor(self, left: Type, right: Type, up: bool) -> Type:
        combined: Type | None = None
        match left, right:
            case t.Fun(), t.Fun():
                argument = self._combine(left.argument, right.argument, not up)
                combined = t.Fun(argument, self._combine(left.result, right.result, up))
            case Record(), Record():
                combined = self._join_records(left, right) if up else self._meet_records(left, right)
            case t.Variant(), t.Variant():
                combined = t.Variant(self._row(left.cases, right.cases, up, keep_unshared=up))
            case t.CellType(), t.CellType():
                combined = self._cells(left, right, up)
            case ((t.Bounded() | t.SelfType()), t.Binder()) if type(left) is type(right):
                combined = self._quantifiers(left, right, up)
            case t.Applied(), t.Applied() if left.constructor == right.constructor:
                combined = self._applications(left, right, up)
            case t.Base(), t.Base() if up:
                common = [base for base in left.ancestors() if base in right.ancestors()]
                combined = next((base for base in common if set(common) <= set(base.ancestors())), None)
        return combined or (TOP if up else BOT)

    def _row(
        self, left: Mapping[str, Type], right: Mapping[str, Type], up: bool, keep_unshared: bool
    ) -> dict[str, Type]:
        shared = {label: self._combine(left[label], right[label], up) for label in left if label in right}
        return {**left, **right, **shared} if keep_unshared else shared

    def _join_records(self, left: Record, right: Record) -> Type:
        both = left.updatable & right.updatable
        updatable = {label for label in both if self._decider.is_equal(left.fields[label], right.fields[label])}
        return Record(self._row(left.fields, right.fields, up=True, keep_unshared=False), updatable)

    def _meet_records(self, left: Record, right: Record) -> Type | None:
        fields = self._row(left.fields, right.fields, up=False, keep_unshared=True)
        for one, other in (left, right), (right, left):
            for label in one.updatable & other.fields.keys():
                fits = self._decider.is_equal if label in other.updatable else self._decider.is_subtype
                if not fits(one.fields[label], other.fields[label]):
                    return None
                fields[label] = one.fields[label]
        return Record(fields, left.updatable | right.updatable)

    def _cells(self, left: t.CellType, right: t.CellType, up: bool) -> Type | None:
        kinds = {type(left), type(right)}
        if t.Ref in kinds and not up:
            return None
        if t.Sink not in kinds:  # two different Refs have no least supertype; reading is the usual need
            return t.Source(self._combine(left.contents, right.contents, up))
        if t.Source not in kinds:
            return t.Sink(self._combine(left.contents, right.contents, not up))
        source, sink = (left, right) if isinstance(left, t.Source) else (right, left)
        return t.Ref(source.contents) if not up and self._decider.is_subtype(sink.contents, source.contents) else None

    def _applications(self, left: t.Applied, right: t.Applied, up: bool) -> Type | None:
        arguments = []
        for variance, one, other in zip(left.constructor.variances, left.arguments, right.arguments, strict=True):
            if variance is t.Variance.INVARIANT and not self._decider.is_equal(one, other):
                return None
            arguments.append(self._combine(one, other, up == (variance is t.Variance.COVARIANT)))
        return left.with_parts(arguments)

    def _quantifiers(self, left: t.Binder, right: t.Binder, up: bool) -> Type | None:
        variable, (*bound, left_body), (*other_bound, right_body) = self._context.open(left, right, self._decider.rule)
        if bound and not self._decider.is_equal(bound[0], other_bound[0]):
            return None
        self._opened.add(variable.name)
        return left.renamed(variable.name, [*bound, self._combine(left_body, right_body, up)])
