"""The search's own steps, depth first. Most of a host's questions need only a few, and no graph is set up for those.

It gives up at a binder, at an operator, and where it has gone far. What it has settled by then is kept.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from subtyping.beyond.cases import FEW
from subtyping.beyond.hierarchy import CLASSES, Class, Lineage, class_of
from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Choice, Goal, Match, Need, Outcome
from subtyping.errors import LimitReached
from subtyping.rules import CONTRAVARIANT, INVARIANT, Mismatch, Premise, Rule
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import (
    Application,
    Applied,
    Base,
    Binder,
    Combination,
    Dynamic,
    Intersection,
    Named,
    Rec,
    Record,
    Top,
    Type,
    Union,
    Var,
    is_higher_order,
)

Asked: TypeAlias = tuple[Type, Type, Rule | None]

_DEPTH = 60
_SHALLOW = 6  # so far, two classes are compared sooner than they are looked up
_STEPS = 1000
_STEPS_FOR_A_MEMBER = 4  # of the question's own subtype, which may be a wide union
_ATOMS = frozenset({Applied, Base, Record, Top})
_WRITTEN = frozenset({Named, Rec, Application})


class _TooFar(Exception):
    pass


class _Way(NamedTuple):
    """An ancestor that may fit, at the class's parameters. A part gets the arguments only when its turn comes."""

    parameters: Sequence[str]
    parts: Sequence[Type]
    needed: Sequence[Premise]


class Descent:
    def __init__(self, matcher: Matcher) -> None:
        self.verdicts: dict[Asked, bool] = {}
        self._matcher, self._hierarchy = matcher, matcher.context.hierarchy
        self._known_ways: dict[Hashable, Sequence[_Way]] = {}
        self._is_busy = False

    def verdict(self, sub: Type, sup: Type, rule: Rule | None) -> bool | None:
        if self._is_busy:  # the host's table has a question of its own
            return None
        self._assumed: dict[Asked, bool] = {}  # in hand, or proved from one that is
        self._steps, self._circles = _STEPS + (_STEPS_FOR_A_MEMBER * len(sub.members) if type(sub) is Union else 0), 0
        try:
            self._is_busy = True
            verdict = self._holds(sub, sup, rule, 0)
        except (_TooFar, LimitReached, RecursionError):
            self._matcher.budget.renew()
            return None
        finally:
            self._is_busy = False
        if self._assumed:
            self.verdicts |= self._assumed
        return verdict

    def _holds(self, sub: Type, sup: Type, rule: Rule | None, depth: int, lineage: Lineage | None = None) -> bool:
        """Atoms have no bound to bring and no cases to split, so they meet the members of a union one by one."""
        if sub is sup:
            return True
        self._steps -= 1
        if depth > _DEPTH or self._steps < 0:
            raise _TooFar
        sub = _head(sub) if type(sub) in _WRITTEN else sub
        sup = _head(sup) if type(sup) in _WRITTEN else sup
        if type(sub) is Dynamic or type(sup) is Dynamic or (rule and type(sup) is Top):
            return True
        if not rule:
            return sub == sup if type(sub) is type(sup) is Base else self._once(sub, sup, rule, depth + 1)
        if isinstance(sub, CLASSES):
            class_ = sub.constructor if isinstance(sub, Applied) else sub
            lineage = lineage or self._hierarchy.lineage(class_)
            if type(sup) is Base:
                return sup in lineage.classes
            if type(sup) is Applied and self._hierarchy.table:
                if not (lineage.with_rules or sup.constructor in lineage.classes):
                    return False
                follow = self._any if depth < _SHALLOW else self._once
                return follow(sub, sup, rule, depth + 1, self._ways(class_, sup, rule))
            if type(sup) is Record and self._hierarchy.table:
                if not _has_labels(lineage.classes.values(), sup):
                    return False
                return self._once(sub, sup, rule, depth + 1, self._ways(class_, sup, rule))
            if type(sup) is Union and len(sup.members) > FEW:
                near = self._matcher.cases.members(sup).near([lineage])
                return any(self._holds(sub, member, rule, depth + 1) for member in near)
        elif type(sub) is Union:
            for member in sub.members:  # noqa: SIM110, as a generator costs as much as the question
                if not self._holds(member, sup, rule, depth + 1):
                    return False
            return True
        elif not _ATOMS.issuperset(map(type, sub.members if type(sub) is Intersection else [sub])):
            return self._once(sub, sup, rule, depth + 1)
        elif type(sup) in CLASSES:
            return type(sub) is Intersection and any(self._holds(each, sup, rule, depth + 1) for each in sub.members)
        elif type(sup) is Record and type(sub) is Intersection and not _has_labels(self._records(sub), sup):
            return False
        if isinstance(sup, Combination) and len(sup.members) <= FEW:
            is_union = type(sup) is Union
            for member in sup.members:
                if self._holds(sub, member, rule, depth + 1, lineage) == is_union:
                    return is_union
            return not is_union
        return self._once(sub, sup, rule, depth + 1)

    def _records(self, atoms: Intersection) -> list[Sequence[Record]]:
        lineages = (self._hierarchy.lineage(class_of(each)) for each in atoms.members if isinstance(each, CLASSES))
        inherited = [records for lineage in lineages for records in lineage.classes.values()]
        return [[each for each in atoms.members if type(each) is Record], *inherited]

    def _once(self, sub: Type, sup: Type, rule: Rule | None, depth: int, ways: Sequence[_Way] | None = None) -> bool:
        if (verdict := self.verdicts.get(key := (sub, sup, rule))) is not None:
            return verdict
        assumed, before, circles = self._assumed, len(self._assumed), self._circles
        assumed[key] = True
        if len(assumed) == before:
            self._circles += 1
            return True
        if ways is not None:
            verdict = self._any(sub, sup, rule, depth, ways)
        else:
            verdict = self._follow(self._matcher.match(Goal(*key)), rule, depth)
        if not verdict or circles == self._circles:
            while len(assumed) > before:  # what was proved from an assumption is void once that fails
                assumed.popitem()
            self.verdicts[key] = verdict
        return verdict

    def _any(self, sub: Type, sup: Type, rule: Rule | None, depth: int, ways: Sequence[_Way]) -> bool:
        for parameters, parts, needed in ways:
            given = dict(zip(parameters, sub.parts())) if parameters else {}  # noqa: B905, as `strict` is slow
            if self._all(needed, parts, sup.parts(), rule, depth, given):
                return True
        return False

    def _ways(self, class_: Class, sup: Applied | Record, rule: Rule) -> Sequence[_Way]:
        shape = sup.constructor if isinstance(sup, Applied) else (sup.updatable, *sup.fields)
        if (ways := self._known_ways.get(key := (class_, shape))) is None:
            own, ways = class_ if isinstance(class_, Base) else self._hierarchy.declaration(class_).own, []
            for each in self._hierarchy.fitting(own, sup):
                if not isinstance(needed := self._matcher.premises(each, sup, rule), Mismatch):
                    ways.append(_Way([x.name for x in own.parts() if isinstance(x, Var)], each.parts(), needed))
            self._known_ways[key] = ways
        return ways

    def _follow(self, found: Outcome, rule: Rule | None, depth: int) -> bool:
        self._steps -= 1
        if depth > _DEPTH or self._steps < 0 or isinstance(found, Need):
            raise _TooFar
        if not isinstance(found, Match):
            parts = found.alternatives if isinstance(found, Choice) else found.parts
            verdicts = (self._follow(outcome, rule, depth + 1) for _, outcome in parts)
            return any(verdicts) if isinstance(found, Choice) else all(verdicts)
        if isinstance(found.outcome, Mismatch) or not found.outcome:
            return not found.outcome
        if isinstance(found.sup, (Binder, Application)):
            raise _TooFar
        _, in_sub, in_sup = self._matcher.parts(found, rule)
        return self._all(
            found.outcome, in_sub, in_sup, rule or (self._matcher.rule if found.members else None), depth, {}
        )

    def _all(
        self,
        needed: Sequence[Premise],
        in_sub: Sequence[Type],
        in_sup: Sequence[Type],
        rule: Rule | None,
        depth: int,
        given: Mapping[str, Type],
    ) -> bool:
        for _, variance, one, other in needed:
            low, high = in_sub[one], in_sup[other]
            if given and low.free:
                low = given.get(low.name, low) if type(low) is Var else substitute(low, given)
            if variance is CONTRAVARIANT:
                low, high = high, low
            if not self._holds(low, high, None if variance is INVARIANT else rule, depth):
                return False
        return True


def _head(type_: Type) -> Type:
    """Operators can square the size of a type at each step, so those are left to the budget."""
    if is_higher_order(type_) or isinstance(head := unfold(type_), Application):
        raise _TooFar
    return head


def _has_labels(records: Collection[Sequence[Record]], sup: Record) -> bool:
    """Most classes are ruled out by this, with nothing built."""
    for label in sup.fields:
        for record in chain.from_iterable(records):
            if label in record.fields:
                break
        else:
            return False
    return True
