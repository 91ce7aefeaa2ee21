"""Step 1: close a set of constraints on unknowns. Every pair that is added follows from those given."""

from collections import deque
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import attrs

from subtyping.beyond.growth import unfold_regular
from subtyping.beyond.hierarchy import key_of
from subtyping.beyond.promotion import head_variable
from subtyping.counterexample import Counterexample, Step
from subtyping.errors import LimitReached, Worded
from subtyping.questions import Questions
from subtyping.rules import CONTRAVARIANT, COVARIANT, INVARIANT, Edge, Mismatch, Premise, Rule, premises, shape_of
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import instantiate, unfold
from subtyping.syntax.types import (
    BOT,
    TOP,
    Application,
    Applied,
    Binder,
    Bot,
    Bounded,
    Exists,
    Named,
    Operator,
    Top,
    Type,
    Var,
    nodes,
)
from subtyping.variances import variances, variances_are_exact

# Quantifiers that loop out of phase, and arguments that grow, never bring the same pair back. Deeper pairs are left
# to the final check.
_MAX_REPEATS = 2
_MAX_NESTED_QUANTIFIERS = 12
_MAX_QUANTIFIERS = 20_000


class NoSolution(Worded, ValueError):
    """No types satisfy the constraints.

    `counterexample` says why `lower` is not below `upper`. If `unknown` is not None, it had to lie between them.
    `places` says where each of the two came from: the position of a pair, or the name of an unknown for its bound.
    """

    def __init__(
        self, counterexample: Counterexample, unknown: str | None, lower: Type, upper: Type, places: tuple[Any, Any]
    ) -> None:
        between = f"`{stem(unknown)}` must be at least `{lower}` and at most `{upper}`, but " if unknown else ""
        super().__init__(f"{between}{counterexample}")
        self.counterexample = counterexample
        self.unknown = unknown
        self.lower = lower
        self.upper = upper
        self.places = places


class _Pair(NamedTuple):
    """`sub <: sup`, with the way to it for a message: from `parent` by `step`, or else through `unknown`."""

    sub: Type
    sup: Type
    places: tuple[Any, Any]
    unknown: str | None = None
    parent: "_Pair | None" = None
    step: tuple[Premise, str] | None = None


class Constraints:
    """A lower bound flows on to every unknown above, so only `uppers` needs to hold unknowns."""

    def __init__(self, decider: Questions) -> None:
        self.decider = decider
        self.lowers: dict[str, dict[Type, Any]] = {}  # each bound with its place
        self.uppers: dict[str, dict[Type, Any]] = {}
        self.hidden: dict[str, int] = {}  # variables that no solution may mention, and how deep they were opened
        self._tainted: set[str] = set()  # the unknowns, and the variables whose bounds lead to one
        self._seen: dict[tuple[Type, Type], None] = {}
        self._may_grow: dict[tuple[Type, Type], tuple[object, int]] = {}  # their heads and their size
        self._trail: list[dict[Any, Any]] = []  # what to pop, to go back

    def add_unknown(self, name: str) -> None:
        self.lowers[name], self.uppers[name] = {}, {}
        self._tainted.add(name)

    def hide(self, name: str, depth: int = 0) -> None:
        self.hidden[name] = depth
        if self.is_open(self.decider.bounds.get(name, TOP)):
            self._tainted.add(name)

    def is_open(self, type_: Type) -> bool:
        return _meet(type_.free, self._tainted)

    def has_unknowns(self, type_: Type) -> bool:
        return _meet(type_.free, self.lowers)

    def is_plain(self, type_: Type) -> bool:
        """Whether a solution may be this type."""
        return not (self.has_unknowns(type_) or _meet(type_.free, self.hidden))

    def unknown(self, type_: Type) -> str | None:
        return type_.name if isinstance(type_, Var) and type_.name in self.lowers else None

    def bounds_of(self, name: str, *, lower: bool) -> list[Type]:
        """The bounds on one side that are no unknowns."""
        if lower:
            return list(self.lowers[name])
        found, names = dict[Type, None](), [name]
        for above in names:
            for bound in self.uppers[above]:
                if bound not in found and (unknown := self.unknown(bound)):
                    names.append(unknown)
                found[bound] = None
        return [bound for bound in found if not self.unknown(bound)]

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            self._trail.pop().popitem()

    def add(self, sub: Type, sup: Type, place: Any = None) -> None:
        """Raises `NoSolution`. A pair that was seen is being seen to, and there are finitely many, so this ends."""
        queue = deque([_Pair(sub, sup, (place, place))])
        while queue:
            pair = queue.popleft()
            if pair.sub is not pair.sup and self._record(self._seen, pair[:2], None):
                queue += self._consequences(pair)
                if len(self._seen) > self.decider.max_pairs:
                    raise LimitReached("pairs", self.decider.max_pairs)

    def _record(self, table: dict[Any, Any], key: object, value: object) -> bool:
        if key in table:
            return False
        table[key] = value
        self._trail.append(table)
        return True

    def _consequences(self, pair: _Pair) -> Iterator[_Pair]:
        if not (self.is_open(pair.sub) or self.is_open(pair.sup)):
            if counterexample := self.decider.counterexample(pair.sub, pair.sup):
                raise _failure(pair, counterexample)
            return
        sub, sup = pair[:2] if _are_alike(*pair[:2], self.decider.rule) else map(unfold_regular, pair[:2])
        if _are_alike(sub, sup, self.decider.rule):
            yield from self._by_arguments(pair, sub, sup)
            return
        if self._keeps_growing(pair, sub, sup):
            return
        sub, sup = unfold(pair.sub), unfold(pair.sup)
        if isinstance(sub, Bot) or isinstance(sup, Top) or (isinstance(sub, Var) and sub == sup):
            return
        if name := self.unknown(sub):
            upper = sup if self.unknown(sup) else pair.sup
            if self._record(self.uppers[name], upper, pair.places[1]):
                yield from [_Pair(low, upper, (at, pair.places[1]), name) for low, at in self.lowers[name].items()]
        elif name := self.unknown(sup):
            if self._record(self.lowers[name], pair.sub, pair.places[0]):
                yield from [_Pair(pair.sub, high, (pair.places[0], at), name) for high, at in self.uppers[name].items()]
        elif isinstance(sub, Operator) or isinstance(sup, Operator):
            return
        elif head_variable(sub):
            yield from self._by_promotion(pair, sub, sup)
        else:
            inherited = (each for each in self.decider.ancestors(sub) if key_of(each) == key_of(sup))
            yield from self._by_constructor(pair, next(inherited, sub), sup)

    def _by_arguments(self, pair: _Pair, sub: Type, sup: Type) -> Iterator[_Pair]:
        assert isinstance(sub, Named)
        for index, ways in enumerate(variances(sub.definition, self.decider.rule)):
            for way in sorted(ways):
                premise = Premise(Edge("parameter", str(index + 1)), way, index, index)
                yield from _parts(pair, sub.parts()[index], sup.parts()[index], premise, sub.definition.name)

    def _by_promotion(self, pair: _Pair, sub: Type, sup: Type) -> Iterator[_Pair]:
        chain = [sub, *map(unfold, self.decider.promotions(sub))]
        alike = [each for each in chain if head_variable(sup) and head_variable(each) == head_variable(sup)]
        promoted = next((each for each in chain if self.unknown(each)), chain[-1])
        if not alike and promoted == TOP:
            raise _failure(pair, Counterexample((), pair.sub, pair.sup, COVARIANT, "variables"))
        if not alike:
            yield _Pair(promoted, pair.sup, pair.places, parent=pair)
        elif len(alike) == 1 and promoted != BOT and not self.unknown(promoted):  # a choice is left to the final check
            for index, parts in enumerate(zip(alike[0].parts()[1:], sup.parts()[1:], strict=False), 1):
                premise = Premise(Edge("parameter", str(index)), INVARIANT, index, index)
                yield from _parts(pair, *parts, premise, str(head_variable(sup)))

    def _keeps_growing(self, pair: _Pair, sub: Type, sup: Type) -> bool:
        """Whether the same two heads have met on the way here, more than once, with smaller arguments."""
        if not any(isinstance(side, Named | Application | Applied) for side in (sub, sup)):
            return False
        self._may_grow[pair[:2]] = heads, size = (_head(sub), _head(sup)), sum(1 for _ in nodes(sub, sup))
        repeats, earlier = 0, pair.parent
        while earlier and repeats < _MAX_REPEATS:
            earlier_heads, earlier_size = self._may_grow.get(earlier[:2], (None, 0))
            repeats, earlier = repeats + (earlier_heads == heads and earlier_size < size), earlier.parent
        return repeats == _MAX_REPEATS

    def _by_constructor(self, pair: _Pair, sub: Type, sup: Type) -> Iterator[_Pair]:
        shape = shape_of(sup)
        needed = Mismatch("variables") if head_variable(sup) else premises(shape_of(sub), shape, self.decider.rule)
        if isinstance(needed, Mismatch):
            raise _failure(pair, Counterexample((), pair.sub, pair.sup, COVARIANT, *needed))
        in_sub, in_sup = sub.parts(), sup.parts()
        if isinstance(sub, Binder) and isinstance(sup, Binder):
            depth = 1 + max([self.hidden.get(name, 0) for name in (*sub.free, *sup.free)], default=0)
            if depth > _MAX_NESTED_QUANTIFIERS or len(self.hidden) > _MAX_QUANTIFIERS:
                return
            variable = self.decider.fresh_variable(sub.name)
            in_sub, in_sup = instantiate(sub, variable), instantiate(sup, variable)
            if isinstance(sub, Bounded) and self.decider.rule is not Rule.TOP:
                self.decider.declare({variable.name: (in_sub if isinstance(sub, Exists) else in_sup)[0]})
            self.hide(variable.name, depth)
        for premise in needed:
            yield from _parts(pair, in_sub[premise.in_sub], in_sup[premise.in_sup], premise, str(shape))


def _are_alike(sub: Type, sup: Type, rule: Rule) -> bool:
    """Whether they are one abbreviation, whose arguments decide the matter."""
    return (
        isinstance(sub, Named)
        and isinstance(sup, Named)
        and sub.definition is sup.definition
        and variances_are_exact(sub.definition, rule)
    )


def _head(type_: Type) -> object:
    return type_.definition if isinstance(type_, Named) else head_variable(type_) or key_of(type_)


def _meet(some: Collection[str], others: Collection[str]) -> bool:
    return any(map(others.__contains__, some)) if len(some) < len(others) else any(map(some.__contains__, others))


def _parts(pair: _Pair, in_sub: Type, in_sup: Type, premise: Premise, constructor: str) -> Iterator[_Pair]:
    """An invariant position gives a pair each way."""
    if premise.variance is not CONTRAVARIANT:
        yield _Pair(in_sub, in_sup, pair.places, None, pair, (premise, constructor))
    if premise.variance is not COVARIANT:
        yield _Pair(in_sup, in_sub, pair.places[::-1], None, pair, (premise, constructor))


def _failure(pair: _Pair, clash: Counterexample) -> NoSolution:
    """The clash, as seen from the pair that was given or that an unknown brought together."""
    taken = []
    while pair.parent:
        taken += [pair.step] if pair.step else []
        pair = pair.parent
    steps = [Step(*premise.edge, premise.variance, COVARIANT, constructor) for premise, constructor in reversed(taken)]
    path, variance = [], COVARIANT
    for step in (*steps, *clash.path):
        variance = variance.then(step.change)
        path.append(attrs.evolve(step, variance=variance))
    counterexample = attrs.evolve(
        clash, path=tuple(path), variance=INVARIANT if clash.variance is INVARIANT else variance
    )
    return NoSolution(counterexample, pair.unknown, pair.sub, pair.sup, pair.places)
