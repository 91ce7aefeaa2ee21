"""One step of Theorem 1, on types as they are written, with the rules for operators and classes."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain

from subtyping.beyond.budget import Budget
from subtyping.beyond.cases import Cases, Line
from subtyping.beyond.context import Context, Endless
from subtyping.beyond.hierarchy import CLASSES, class_of
from subtyping.beyond.outcomes import Choice, Goal, Match, Need, Outcome, Part, Split, fails, holds
from subtyping.rules import (
    CONTRAVARIANT,
    COVARIANT,
    INVARIANT,
    Edge,
    Mismatch,
    Premise,
    Rule,
    aligned,
    premises,
    shape_of,
)
from subtyping.syntax import types as t
from subtyping.syntax.kinds import expanded, head_variable
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Applied, Base, Bounded, Operator, Type, Var

_DIRECTIONS = [Premise(Edge("direction", str(n)), way, 0, 0) for n, way in ((1, COVARIANT), (2, CONTRAVARIANT))]
_ABOVE_ALL, _BELOW_ALL, _COMBINATIONS = (t.Top, t.Dynamic), (t.Bot, t.Dynamic), (t.Union, t.Intersection)


class Matcher:
    """`rule` is that of the subtyping that an equality comes to. One that `explains` leaves out no alternative."""

    def __init__(self, context: Context, budget: Budget, rule: Rule, *, explains: bool = False) -> None:
        self.context, self.budget, self.rule, self.explains = context, budget, rule, explains
        self.cases = Cases(self)
        self._aligned: dict[tuple[t.Constructor, t.Constructor], Sequence[Premise] | Mismatch] = {}

    def match(self, goal: Goal, parameters: Container[str] = ()) -> Outcome:
        """`parameters` are the variables that stand for any type, or any operator, at all."""
        sub, sup, rule = unfold(goal.sub), unfold(goal.sup), goal.rule
        if (type(sup) in _ABOVE_ALL or type(sub) in _BELOW_ALL) if rule else t.Dynamic in (type(sub), type(sup)):
            return Match([goal.sub], sub, sup, [])
        if not rule and (type(sub) in _COMBINATIONS or type(sup) in _COMBINATIONS):
            return Match([goal.sub], sub, sup, _DIRECTIONS, ([goal.sub], [goal.sup]))
        if type(sub) is t.Union or type(sup) is t.Intersection:
            return self._by_members(goal, sub, sup)
        is_variable = rule and head_variable(sub)
        if type(sub) is Operator or type(sup) is Operator or (is_variable and self.context.kind(sub)):
            return self._pointwise(goal, sub, sup, parameters)
        line = self.line(goal.sub) if is_variable else Line([goal.sub], sub)
        if type(sup) is t.Union or type(line.head) in _COMBINATIONS:
            return self.cases.match(goal, sup, parameters)
        return self.along(line, goal, sup, parameters)

    def _by_members(self, goal: Goal, sub: Type, sup: Type) -> Match:
        """Each member of a union below, or else of an intersection above, is a goal of its own."""
        is_union = isinstance(sub, t.Union)
        members = list(self.cases.members(sub if is_union else sup).written.values())
        needed = [
            Premise(Edge("member", str(index + 1)), COVARIANT, index * is_union, index * (not is_union))
            for index in range(len(members))
        ]
        return Match([goal.sub], sub, sup, needed, (members, [goal.sup]) if is_union else ([goal.sub], members))

    def line(self, sub: Type, before: Sequence[Type] = ()) -> Line:
        promoted, circle = [*before, sub], set[Var]()
        try:
            for each in self.context.promotions(sub, self.budget):
                if not isinstance(each, t.Top):
                    promoted.append(each)
        except Endless as endless:
            circle = endless.circle
        return Line(promoted, unfold(promoted[-1]), circle)

    def along(self, line: Line, goal: Goal, sup: Type, parameters: Container[str]) -> Outcome:
        """The goal by one chain of promotions. `sup` is unfolded, and is no union or intersection."""
        (promoted, sub, circle), wanted, rule = line, head_variable(sup), goal.rule
        if (rule and type(sub) in _BELOW_ALL) or (wanted and sup in map(unfold, promoted)):
            return Match(promoted, sub, sup, [])
        if wanted or head_variable(sub):
            if any(variable and variable.name in parameters for variable in (head_variable(sub), wanted)):
                return Need(promoted)
            if wanted in circle:
                start = next(index for index, each in enumerate(promoted) if head_variable(unfold(each)) == wanted)
                further = self.context.promotions(promoted[start], self.budget, for_ever=True)
                return Choice(promoted, _by_arguments(chain(promoted[: start + 1], further), goal, sup))
            if wanted and (alike := list(_by_arguments(promoted, goal, sup))):
                return alike[0][1] if len(alike) == 1 else Choice(promoted, iter(alike))
            return Match(promoted, sub, sup, Mismatch("variables"))
        if rule and self.context.hierarchy.inherits(sub):
            return self._by_ancestors(promoted, sub, goal, sup)
        match = Match(promoted, sub, sup, self.premises(sub, sup, rule))
        if isinstance(sub, Bounded) and isinstance(sup, Bounded):
            if self._differ_in_kind(sub, sup, rule):
                return match._replace(outcome=Mismatch("kinds"))
            if not (rule or fails(match)) and any(
                x.name in t.unguarded(x.bound) for x in (sub, sup) if type(unfold(x.bound)) in _COMBINATIONS
            ):
                # `X <: X & A` would prove itself equal to `X <: X`, so the variable is given each bound in turn.
                other = Goal(goal.sup, goal.sub, None), Match([goal.sup], sup, sub, match.outcome)
                return Split(promoted, [(goal, match), other], "intersection")
        return match

    def _by_ancestors(self, promoted: Sequence[Type], sub: Type, goal: Goal, sup: Type) -> Outcome:
        ways = []
        for each in self.context.hierarchy.fitting(sub, sup):
            needed = [] if type(sup) is Base else self.premises(each, sup, goal.rule)
            ways.append(Match(promoted if each is sub else [*promoted, each], each, sup, needed))
        if not ways:
            why = Mismatch("classes", class_of(sup).name) if isinstance(sup, CLASSES) else Mismatch("constructors")
            return Match(promoted, sub, sup, why)
        ways = list(filter(holds, ways))[:1] or [way for way in ways if not fails(way)] or ways[:1]
        return ways[0] if len(ways) == 1 else Choice(promoted, iter([(goal._replace(sub=x.sub), x) for x in ways]))

    def premises(self, sub: Type, sup: Type, rule: Rule | None) -> Sequence[Premise] | Mismatch:
        if not (rule and type(sub) is Applied and type(sup) is Applied):
            return premises(shape_of(sub), shape_of(sup), rule)
        if (known := self._aligned.get(key := (sub.constructor, sup.constructor))) is None:
            known = self._aligned[key] = aligned(*key)
        return known

    def _pointwise(self, goal: Goal, sub: Type, sup: Type, parameters: Container[str]) -> Outcome:
        """Operators meet in their normal form, and so are compared only where they are applied."""
        if type(sub) is t.Intersection or type(sup) is t.Union:
            members = self.cases.members(sup if type(sup) is t.Union else sub).written.values()
            parts = (goal._replace(sup=each) if type(sup) is t.Union else goal._replace(sub=each) for each in members)
            return Choice([goal.sub], ((part, self.match(part, parameters)) for part in parts))
        if not all(isinstance(side, Operator) or head_variable(side) for side in (sub, sup)):
            return Match([goal.sub], sub, sup, Mismatch("constructors"))
        kind = self.context.kind(sup if isinstance(sup, Operator) else sub)[:1]
        sub, sup = expanded(sub, kind), expanded(sup, kind)
        is_alike = self.context.kind(sub)[:1] == kind
        return Match([goal.sub], sub, sup, [Premise(Edge("body"), COVARIANT, 0, 0)] if is_alike else Mismatch("kinds"))

    def _differ_in_kind(self, one: Bounded, other: Bounded, rule: Rule | None) -> bool:
        """Equality is told no bounds. But if two bounds are equal and end in a variable from outside, so are kinds."""
        end = one.bound
        while isinstance(end, Operator):
            end = end.body
        if not rule and (variable := head_variable(end)) and variable.name in one.free:
            return False
        return len({self.context.kind(Operator(side.name, side.bound)) for side in (one, other)}) > 1

    def parts(self, match: Match, rule: Rule | None) -> tuple[Var | None, Sequence[Type], Sequence[Type]]:
        """What the premises index, and the variable at which binders were opened, if they were."""
        if match.members:
            return None, *match.members
        if match.outcome and isinstance(match.sub, t.Binder) and isinstance(match.sup, t.Binder):
            return self.context.open(match.sub, match.sup, rule or self.rule)
        return None, match.sub.parts(), match.sup.parts()

    def descend(self, match: Match, rule: Rule | None) -> list[tuple[Premise, Goal]]:
        """The goal for each premise. Members run out, so every circle of goals passes a constructor."""
        assert not isinstance(match.outcome, Mismatch)
        (_, in_sub, in_sup), goals = self.parts(match, rule), []
        rule = rule or (self.rule if match.members else None)
        for premise in match.outcome:
            left, right = in_sub[premise.in_sub], in_sup[premise.in_sup]
            if premise.variance is CONTRAVARIANT:
                left, right = right, left
            goals.append((premise, Goal(left, right, None if premise.variance is INVARIANT else rule)))
        return goals


def _by_arguments(promoted: Iterable[Type], goal: Goal, sup: Type) -> Iterator[Part]:
    """`M S <: M T` if S equals T, for any `M S` on the chain."""
    passed, arity = [], len(sup.parts())
    for each in promoted:
        passed.append(each)
        if head_variable(head := unfold(each)) == head_variable(sup) and len(head.parts()) == arity:
            equal = [Premise(Edge("parameter", str(index)), INVARIANT, index, index) for index in range(1, arity)]
            yield goal, Match(passed.copy(), head, sup, equal)
