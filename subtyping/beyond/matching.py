"""One step of Theorem 1, on types as they are written, with the rules for operators and classes."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from subtyping.beyond.hierarchy import Hierarchy, key_of
from subtyping.beyond.promotion import Endless, head_variable, promotions
from subtyping.questions import Questions
from subtyping.rules import CONTRAVARIANT, COVARIANT, INVARIANT, Edge, Mismatch, Premise, Rule, premises, shape_of
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import apply, instantiate, unfold
from subtyping.syntax.types import (
    TOP,
    Application,
    Applied,
    Base,
    Binder,
    Bot,
    Bounded,
    Exists,
    Kind,
    Operator,
    Top,
    Type,
    Var,
    kind_of,
    top_of,
)


class Goal(NamedTuple):
    """`sub <: sup` under `rule`, or `sub == sup` if there is none."""

    sub: Type
    sup: Type
    rule: Rule | None


class Match(NamedTuple):
    """The goal's subtype and what it was promoted to, and what the last of them needs.

    The outcome is None if that depends on what a parameter stands for.
    """

    promoted: Sequence[Type]
    outcome: Sequence[Premise] | Mismatch | None


class Matcher:
    def __init__(self, decider: Questions, hierarchy: Hierarchy) -> None:
        self.opened: dict[str, Type] = {}  # the variables made here, with their bounds
        self.parameters: set[str] = set()  # those of them that stand for any type at all
        self.bounds = ChainMap(self.opened, decider.bounds)  # type: ignore[arg-type]
        self.hierarchy = hierarchy
        self._decider = decider

    def fresh(self, name: str, bound: Type = TOP) -> Var:
        variable = self._decider.fresh_variable(name)
        self.opened[variable.name] = bound
        return variable

    def kind(self, type_: Type, own_name: str = "") -> Kind:
        """A variable has the kind of its bound. If the type is a bound, `own_name` is the variable that it bounds."""
        shown: list[Kind] = []
        parameters: dict[str, Kind] = {}
        passed, hidden, applied = set(), own_name, 0
        while True:
            while isinstance(type_, Operator):
                if not applied:
                    shown.append(type_.kind)
                parameters[type_.name], applied, type_ = type_.kind, max(applied - 1, 0), type_.body
            if (variable := head_variable(type_)) is None:
                return tuple(shown)
            applied += len(type_.arguments) if isinstance(type_, Application) else 0
            if variable.name in parameters:
                return (*shown, *parameters[variable.name][applied:])
            if variable.name in passed or variable.name == hidden:
                return tuple(shown)
            passed.add(variable.name)
            type_, parameters, hidden = self.bounds.get(variable.name, TOP), {}, ""

    def _differ_in_kind(self, one: Bounded, other: Bounded, rule: Rule | None) -> bool:
        """Equality is told no bounds, so it cannot know the kind of a bound that is just a variable."""
        if self.kind(one.bound, one.name) == self.kind(other.bound, other.name):
            return False
        return bool(rule) or not _may_differ_by_eta(one.bound, other.bound)

    def match(self, goal: Goal) -> Match:
        sub, sup, rule = unfold(goal.sub), unfold(goal.sup), goal.rule
        if rule and (isinstance(sup, Top) or isinstance(sub, Bot)):
            return Match([goal.sub], [])
        if isinstance(sub, Operator) or isinstance(sup, Operator):
            return Match([goal.sub], _pointwise(sub, sup))
        chain, endless = self._chain(goal.sub) if rule else ([goal.sub], None)
        last = unfold(chain[-1])
        if rule and isinstance(last, Bot):
            return Match(chain, [])
        if head_variable(sup):
            return self._by_variable(chain, endless, sup)
        if head_variable(last):
            return Match(chain, None if self._is_parameter(last) else Mismatch("variables"))
        if rule and self.hierarchy.inherits(last):
            if not (ancestor := self.hierarchy.ancestor(last, key_of(sup))):
                is_class = isinstance(sup, Applied | Base)
                return Match(chain, Mismatch("classes", str(shape_of(sup))) if is_class else Mismatch("constructors"))
            if ancestor is not last:
                chain, last = [*chain, ancestor], ancestor
        if isinstance(last, Bounded) and isinstance(sup, Bounded) and self._differ_in_kind(last, sup, rule):
            return Match(chain, Mismatch("kinds"))
        return Match(chain, premises(shape_of(last), shape_of(sup), rule))

    def _chain(self, sub: Type) -> tuple[list[Type], Endless | None]:
        chain = [sub]
        try:
            for promoted in promotions(sub, self.bounds):
                if isinstance(promoted, Top):
                    break
                chain.append(promoted)
        except Endless as endless:
            return chain, endless
        return chain, None

    def _by_variable(self, chain: list[Type], endless: Endless | None, sup: Type) -> Match:
        """`M S <: M T` if S equals T. If not, a later `M` on the chain may still do."""
        heads = list(map(unfold, chain))
        if sup in heads:
            return Match(chain, [])
        arity, variable = len(sup.parts()), head_variable(sup)
        alike = [i for i, head in enumerate(heads) if head_variable(head) == variable and len(head.parts()) == arity]
        is_choice = len(alike) > 1
        if self._is_parameter(sup) or self._is_parameter(heads[-1]):
            return Match(chain, None)
        if is_choice and any(name in self.parameters for side in (*heads, sup) for name in side.free):
            return Match(chain, None)
        if not alike:
            return Match(chain, Mismatch("variables"))
        # Equality never asks about subtyping, so it can be settled first.
        chosen = next((i for i in alike if is_choice and self._decider.is_equal(heads[i], sup)), None)
        if endless and chosen is None:
            raise endless
        needed = [Premise(Edge("parameter", str(i)), INVARIANT, i, i) for i in range(1, arity)]
        return Match(chain[: 1 + (alike[0] if chosen is None else chosen)], needed)

    def _is_parameter(self, head: Type) -> bool:
        variable = head_variable(head)
        return variable is not None and variable.name in self.parameters

    def descend(self, goal: Goal, match: Match) -> Iterator[tuple[Premise, Goal]]:
        """The goal for each premise of a match. Binders are opened at one new variable."""
        assert isinstance(match.outcome, list)
        if not match.outcome:
            return
        sub, sup = unfold(match.promoted[-1]), unfold(goal.sup)
        in_sub, in_sup = sub.parts(), sup.parts()
        if operator := next((side for side in (sub, sup) if isinstance(side, Operator)), None):
            variable = self.fresh(operator.name, top_of(operator.kind))
            in_sub, in_sup = [apply(sub, [variable])], [apply(sup, [variable])]
        elif isinstance(sub, Binder) and isinstance(sup, Binder):
            variable = self.fresh(sub.name)
            in_sub, in_sup = instantiate(sub, variable), instantiate(sup, variable)
            if isinstance(sub, Bounded):
                tighter = (in_sub if isinstance(sub, Exists) else in_sup)[0]
                self.opened[variable.name] = top_of(self.kind(tighter)) if goal.rule is Rule.TOP else tighter
        for premise in match.outcome:
            left, right = in_sub[premise.in_sub], in_sup[premise.in_sup]
            if premise.variance is CONTRAVARIANT:
                left, right = right, left
            yield premise, Goal(left, right, None if premise.variance is INVARIANT else goal.rule)


def _may_differ_by_eta(one: Type, other: Type) -> bool:
    """Whether the one with fewer parameters written ends in a variable from outside."""
    shorter, longer = sorted((one, other), key=lambda bound: len(kind_of(bound)))
    outside = shorter.free
    while isinstance(shorter, Operator):
        shorter = shorter.body
    variable = head_variable(shorter)
    return variable is not None and variable.name in outside and variable.name in longer.free


def _pointwise(sub: Type, sup: Type) -> list[Premise] | Mismatch:
    """By η, one of the two may be a variable."""
    if not all(isinstance(side, Operator | Var | Application) for side in (sub, sup)):
        return Mismatch("constructors")
    if isinstance(sub, Operator) and isinstance(sup, Operator) and sub.kind != sup.kind:
        return Mismatch("kinds")
    return [Premise(Edge("body"), COVARIANT, 0, 0)]


def constructor_of(goal: Goal) -> str:
    """The name of the constructor that a goal's premises are under."""
    sub, sup = unfold(goal.sub), unfold(goal.sup)
    if isinstance(sub, Operator) or isinstance(sup, Operator):
        return "lambda"
    return stem(sup.operator.name) if isinstance(sup, Application) else str(shape_of(sup))
