"""Step 1: close a set of constraints on unknowns. Every pair that is added follows from those given.

A choice waits until all else is known. A pair that the budget cuts off, or that has a choice between the promotions
of an operator variable, is left to the check that a solution gets at the end.
"""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from functools import reduce
from itertools import islice, tee
from typing import Any, NamedTuple

import attrs

from subtyping.beyond.budget import COST_OF_A_PAIR, Way
from subtyping.beyond.cases import NORMAL_FORMS
from subtyping.beyond.growth import source_of, unfold_regular
from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Choice, Goal, Match, Outcome, Part, Split
from subtyping.counterexample import Counterexample, Step, no_solution_text
from subtyping.errors import LimitReached, Worded
from subtyping.questions import Questions
from subtyping.rules import CONTRAVARIANT, COVARIANT, INVARIANT, Edge, Mismatch, Premise, Rule
from subtyping.solver.choices import Choices
from subtyping.syntax.kinds import head_variable
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import (
    Application,
    Binder,
    Bot,
    Dynamic,
    Intersection,
    Named,
    Top,
    Type,
    Union,
    Var,
    written_for,
)
from subtyping.variances import variances, variances_are_exact


class NoSolution(Worded, ValueError):
    """No types satisfy the constraints.

    `counterexample` says why `lower` is not below `upper`. If `unknown` is not None, it had to lie between them.
    `places` says where each of the two came from: the position of a pair, or the name of an unknown for its bound.
    """

    def __init__(
        self, counterexample: Counterexample, unknown: str | None, lower: Type, upper: Type, places: tuple[Any, Any]
    ) -> None:
        super().__init__(no_solution_text(counterexample, unknown, lower, upper))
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
    way: Way = Way()
    unknown: str | None = None
    parent: "_Pair | None" = None
    step: tuple[Premise, str] | None = None

    def part(self, sub: Type, sup: Type) -> "_Pair":
        return _Pair(sub, sup, self.places, self.way, parent=self)


class Constraints:
    """A lower bound flows on to every unknown above, so only `uppers` needs to hold unknowns."""

    def __init__(self, decider: Questions, *, unions: bool = False) -> None:
        self.decider = decider
        self.unions = unions  # whether one may be made up, or an intersection
        self.is_exact = True  # not once an alternative has asked for more than it needs
        self.budget = decider.new_budget()
        self.lowers: dict[str, dict[Type, Any]] = {}  # each bound with its place
        self.uppers: dict[str, dict[Type, Any]] = {}
        self.hidden: set[str] = set()  # variables that no solution may mention
        self.pairs_met = 0
        self._matcher = Matcher(decider.context, self.budget, decider.rule)
        self._choices: dict[int, tuple[_Pair, Iterator[Part]]] = {}
        self._chosen: dict[int, None] = {}
        self._tainted: set[str] = set()  # the unknowns, and the variables whose bounds lead to one
        self._seen: dict[tuple[Type, Type], None] = {}
        self._trail: list[dict[Any, Any]] = []  # what to pop, to go back

    def add_unknown(self, name: str) -> None:
        self._record(self.lowers, name, {})
        self._record(self.uppers, name, {})
        self._tainted.add(name)

    def hide(self, name: str) -> None:
        self.hidden.add(name)
        if self.is_open(self.decider.context.bound_of(name)):
            self._tainted.add(name)

    def is_open(self, type_: Type) -> bool:
        return _meet(type_.free, self._tainted)

    def has_unknowns(self, type_: Type) -> bool:
        return _meet(type_.free, self.lowers)

    def is_plain(self, type_: Type) -> bool:
        """Whether a solution may be this type."""
        return not (self.has_unknowns(type_) or _meet(type_.free, self.hidden))

    def allowed(self, proposal: Type) -> list[Type]:
        """What may be given in its place."""
        return [proposal] if self.unions else written_for(proposal)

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

    def combine(self, bounds: Sequence[Type], *, up: bool) -> Type:
        """A type above them all, or else below."""
        if not (bounds and self.unions) or any(isinstance(unfold(bound), Dynamic) for bound in bounds):
            return reduce(self.decider.join if up else self.decider.meet, bounds or [Bot() if up else Top()])

        def covers(one: Type, other: Type) -> bool:
            return self.decider.is_subtype(*((other, one) if up else (one, other)))

        kept: list[Type] = []
        for bound in bounds:
            if not any(covers(each, bound) for each in kept):
                kept = [*[each for each in kept if not covers(bound, each)], bound]
        return kept[0] if len(kept) == 1 else Union(kept) if up else Intersection(kept)

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            self._trail.pop().popitem()

    def add(self, sub: Type, sup: Type, place: Any = None) -> None:
        """Raises `NoSolution`."""
        self._close([_Pair(sub, sup, (place, place))])

    def choose(self, choices: Choices) -> None:
        """Take an alternative of each choice that waits. `NoSolution` is then only about those that were taken."""
        while (number := len(self._chosen)) < len(self._choices):
            self._record(self._chosen, number, None)
            pair, alternatives = self._choices[number]
            failure = _failure(pair, Counterexample((), pair.sub, pair.sup, COVARIANT, "alternatives"))
            for goal, found in copy(alternatives):
                mark = self.mark()
                try:
                    self._close(self._follow(pair.part(*goal[:2]), found))
                    is_free = all(table is self._seen for table in islice(reversed(self._trail), self.mark() - mark))
                    if is_free or choices.take():
                        break
                except NoSolution as clash:
                    failure = clash
                self.undo(mark)
            else:
                raise failure

    def _close(self, pairs: Iterable[_Pair]) -> None:
        """A pair that was seen is being seen to, and only growth makes new ones without end."""
        queue = deque(pairs)
        while queue:
            pair = queue.popleft()
            if pair.sub is not pair.sup and self._record(self._seen, pair[:2], None):
                queue += self._consequences(pair)
                self.pairs_met += 1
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
            assert isinstance(sub, Named)
            for index, ways in enumerate(variances(sub.definition, self.decider.rule)):
                for variance in sorted(ways):
                    premise = Premise(Edge("parameter", str(index + 1)), variance, index, index)
                    yield from _parts(pair, sub.parts()[index], sup.parts()[index], premise, sub.definition.name)
            return
        sub, sup, (low_place, high_place), way = unfold(sub), unfold(sup), pair.places, pair.way
        if isinstance(sub, Bot) or isinstance(sup, Top) or (isinstance(sub, Var) and sub == sup):
            return
        is_divided = (isinstance(sub, Union) and self.is_open(sub)) or (
            isinstance(sup, Intersection) and self.is_open(sup)
        )
        if is_divided or not (
            self.unknown(sub) or self.unknown(sup)
        ):  # the search's step, with unknowns for parameters
            yield from self._follow(pair, self._matcher.match(Goal(pair.sub, pair.sup, self.decider.rule), self.lowers))
        elif name := self.unknown(sub):
            upper = sup if self.unknown(sup) else pair.sup
            if self._record(self.uppers[name], upper, high_place):
                yield from [_Pair(low, upper, (at, high_place), way, name) for low, at in self.lowers[name].items()]
        elif (name := self.unknown(sup)) and self._record(self.lowers[name], pair.sub, low_place):
            yield from [_Pair(pair.sub, high, (low_place, at), way, name) for high, at in self.uppers[name].items()]

    def _follow(self, pair: _Pair, found: Outcome) -> Iterator[_Pair]:
        if isinstance(found, Match):
            yield from self._by_a_rule(pair, found)
        elif isinstance(found, Split):
            self.is_exact &= found.constructor != "union"  # a part does not say what else its case has
            for goal, part in found.parts:
                self.budget.spend(COST_OF_A_PAIR, NORMAL_FORMS)
                yield from self._follow(pair.part(*goal[:2]), part)
        elif isinstance(found, Choice):
            lines = self._matcher.cases.case(pair.sub).lines
            self.is_exact &= len(lines) < 2 or not any(self.unknown(line.head) for line in lines)
            if not isinstance(unfold(pair.sup), Application):
                self._record(self._choices, len(self._choices), (pair, tee(found.alternatives, 1)[0]))
        elif self.unknown(unfold(pair.sup)):
            yield pair
        elif self.unknown(unfold(found.promoted[-1])):
            wanted, passed = head_variable(unfold(pair.sup)), [head_variable(unfold(each)) for each in found.promoted]
            if not wanted or not (wanted in passed or wanted.name in self.lowers):
                yield pair.part(found.promoted[-1], pair.sup)

    def _by_a_rule(self, pair: _Pair, match: Match) -> Iterator[_Pair]:
        if isinstance(match.outcome, Mismatch):
            raise _failure(pair, Counterexample((), pair.sub, pair.sup, COVARIANT, *match.outcome))
        may_grow = self.decider.context.hierarchy.may_grow
        sources = source_of(match.promoted, lambda head: may_grow(head, match.sup)), source_of([pair.sup])
        way = self.budget.onward(pair.way, list(filter(None, sources)))
        if way and isinstance(match.sup, Binder) and any(_meet(side.free, self.hidden) for side in pair[:2]):
            way = self.budget.inward(way)
        if not way:
            return
        pair = pair._replace(way=way)
        variable, in_sub, in_sup = self._matcher.parts(match, self.decider.rule)
        if variable:
            self.hide(variable.name)
        for premise in match.outcome:
            yield from _parts(pair, in_sub[premise.in_sub], in_sup[premise.in_sup], premise, match.constructor)


def _are_alike(sub: Type, sup: Type, rule: Rule) -> bool:
    """Whether they are one abbreviation, whose arguments decide the matter."""
    return (
        isinstance(sub, Named)
        and isinstance(sup, Named)
        and sub.definition is sup.definition
        and variances_are_exact(sub.definition, rule)
    )


def _meet(some: Collection[str], others: Collection[str]) -> bool:
    return any(map(others.__contains__, some)) if len(some) < len(others) else any(map(some.__contains__, others))


def _parts(pair: _Pair, in_sub: Type, in_sup: Type, premise: Premise, constructor: str) -> Iterator[_Pair]:
    """An invariant position gives a pair each way."""
    if premise.variance is not CONTRAVARIANT:
        yield _Pair(in_sub, in_sup, pair.places, pair.way, None, pair, (premise, constructor))
    if premise.variance is not COVARIANT:
        yield _Pair(in_sup, in_sub, pair.places[::-1], pair.way, None, pair, (premise, constructor))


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
