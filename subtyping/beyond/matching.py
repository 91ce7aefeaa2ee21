"""One step of Theorem 1, on types as they are written, with the rules for operators and classes."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from subtyping.beyond.budget import Budget
from subtyping.beyond.context import Context, Endless
from subtyping.beyond.hierarchy import key_of
from subtyping.rules import CONTRAVARIANT, COVARIANT, INVARIANT, Edge, Mismatch, Premise, Rule, premises, shape_of
from subtyping.syntax.kinds import expanded, head_variable
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Application, Applied, Base, Binder, Bot, Bounded, Operator, Top, Type, Var


class Goal(NamedTuple):
    """`sub <: sup` under `rule`, or `sub == sup` if there is none."""

    sub: Type
    sup: Type
    rule: Rule | None


class Match(NamedTuple):
    """The subtype and what it was promoted to, the two heads that then meet, and what they need."""

    promoted: Sequence[Type]
    sub: Type
    sup: Type
    outcome: Sequence[Premise] | Mismatch

    @property
    def constructor(self) -> str:
        if isinstance(self.sup, Application):
            return stem(self.sup.operator.name)
        return "lambda" if isinstance(self.sup, Operator) else str(shape_of(self.sup))


class Choice(NamedTuple):
    """The goal holds if one of several matches does. There may be no end of them."""

    promoted: Sequence[Type]
    alternatives: Iterator[Match]


class Need(NamedTuple):
    """The outcome depends on what a parameter stands for."""

    promoted: Sequence[Type]


class Matcher:
    def __init__(self, context: Context, budget: Budget) -> None:
        self.context = context
        self.budget = budget

    def match(self, goal: Goal, parameters: Container[str] = ()) -> Match | Choice | Need:
        """`parameters` are the variables that stand for any type, or any operator, at all."""
        sub, sup, rule = unfold(goal.sub), unfold(goal.sup), goal.rule
        if rule and (isinstance(sup, Top) or isinstance(sub, Bot)):
            return Match([goal.sub], sub, sup, [])
        if isinstance(sub, Operator) or isinstance(sup, Operator) or (rule and self.context.kind(sub)):
            return self._pointwise(goal, sub, sup)
        promoted, circle = self._promoted(goal.sub) if rule and head_variable(sub) else ([goal.sub], ())
        sub, wanted = unfold(promoted[-1]), head_variable(sup)
        if (rule and isinstance(sub, Bot)) or (wanted and sup in map(unfold, promoted)):
            return Match(promoted, sub, sup, [])
        if any(variable and variable.name in parameters for variable in (head_variable(sub), wanted)):
            return Need(promoted)
        if wanted in circle:
            further = self.context.promotions(goal.sub, self.budget, for_ever=True)
            return Choice(promoted, _by_arguments(chain([goal.sub], further), sup))
        if wanted and (alike := list(_by_arguments(promoted, sup))):
            return alike[0] if len(alike) == 1 else Choice(promoted, iter(alike))
        if wanted or head_variable(sub):
            return Match(promoted, sub, sup, Mismatch("variables"))
        if rule and self.context.hierarchy.inherits(sub):
            if not (ancestor := self.context.hierarchy.ancestor(sub, key_of(sup))):
                why = Mismatch("classes", str(shape_of(sup))) if isinstance(sup, Applied | Base) else None
                return Match(promoted, sub, sup, why or Mismatch("constructors"))
            if ancestor is not sub:
                promoted, sub = [*promoted, ancestor], ancestor
        if isinstance(sub, Bounded) and isinstance(sup, Bounded) and self._differ_in_kind(sub, sup, rule):
            return Match(promoted, sub, sup, Mismatch("kinds"))
        return Match(promoted, sub, sup, premises(shape_of(sub), shape_of(sup), rule))

    def _promoted(self, sub: Type) -> tuple[list[Type], Container[Var]]:
        """The chain of promotions, short of Top; and the variables that it would go round for ever, if any."""
        promoted = [sub]
        try:
            for each in self.context.promotions(sub, self.budget):
                if not isinstance(each, Top):
                    promoted.append(each)
        except Endless as endless:
            return promoted, endless.circle
        return promoted, ()

    def _pointwise(self, goal: Goal, sub: Type, sup: Type) -> Match:
        """Operators meet in their normal form, and so are compared only where they are applied."""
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
        if match.outcome and isinstance(match.sub, Binder) and isinstance(match.sup, Binder):
            return self.context.open(match.sub, match.sup, rule)
        return None, match.sub.parts(), match.sup.parts()

    def descend(self, match: Match, rule: Rule | None) -> list[tuple[Premise, Goal]]:
        """The goal for each premise. Each is strictly inside the supertype, so every circle passes a constructor."""
        assert not isinstance(match.outcome, Mismatch)
        (_, in_sub, in_sup), goals = self.parts(match, rule), []
        for premise in match.outcome:
            left, right = in_sub[premise.in_sub], in_sup[premise.in_sup]
            if premise.variance is CONTRAVARIANT:
                left, right = right, left
            goals.append((premise, Goal(left, right, None if premise.variance is INVARIANT else rule)))
        return goals


def _by_arguments(promoted: Iterable[Type], sup: Type) -> Iterator[Match]:
    """`M S <: M T` if S equals T, for any `M S` on the chain."""
    passed, arity = [], len(sup.parts())
    for each in promoted:
        passed.append(each)
        if head_variable(head := unfold(each)) == head_variable(sup) and len(head.parts()) == arity:
            equal = [Premise(Edge("parameter", str(index)), INVARIANT, index, index) for index in range(1, arity)]
            yield Match(passed.copy(), head, sup, equal)
