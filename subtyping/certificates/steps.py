"""One step of Theorem 1: unfolding, promotion, and the rules, one to an arm.

They are written here a second time on purpose, so that a mistake in the decider's rules is not also one in these.
"""

from collections.abc import Mapping, Set
from typing import NamedTuple

from subtyping.certificates.counted import CountedTypes, Outline
from subtyping.errors import NotContractive
from subtyping.syntax import types as t
from subtyping.syntax.types import TOP, Type


class Judgement(NamedTuple):
    left: Type
    right: Type
    equal: bool


class Step(NamedTuple):
    """A rule and its premises. `bound` is that of the variable that it opens, if it opens one."""

    rule: str
    premises: Mapping[str, Judgement] = {}
    bound: Type | None = None


def head_variable(head: Type) -> str | None:
    return head.operator.name if isinstance(head, t.Application) else head.name if isinstance(head, t.Var) else None


class Steps:
    def __init__(self, rule: str, budget: int) -> None:
        self.types = CountedTypes("steps for a certificate", budget)
        self.unfolded: dict[t.Definition, None] = {}
        self._rule = rule
        self._heads: dict[Outline, Type] = {}

    def head(self, type_: Type) -> Type:
        """The type unfolded to a constructor or a variable, trusting nothing that a `Definition` has noted."""
        passed: set[Outline] = set()
        while isinstance(type_, t.Rec | t.Named):
            if (outline := self.types.outline(type_)) in passed:
                raise NotContractive(type_.name if isinstance(type_, t.Rec) else type_.definition.name)
            passed.add(outline)
            type_ = self._heads.get(outline) or self._unfolded_once(type_)
        self._heads.update(dict.fromkeys(passed, type_))
        return type_

    def forget_unfoldings(self) -> None:
        self.unfolded, self._heads = {}, {}

    def _unfolded_once(self, type_: t.Rec | t.Named) -> Type:
        if isinstance(type_, t.Rec):
            return self.types.instantiate(type_, type_)[0]
        definition = type_.definition
        self.unfolded[definition] = None
        body = self.types.substitute(definition.body, dict(zip(definition.parameters, type_.arguments, strict=True)))
        # The parts of `Counter = Rec P. {inc:Unit -> P}` should say `Counter`.
        if isinstance(definition.body, t.Rec) and isinstance(body, t.Rec):
            return self.types.instantiate(body, type_)[0]
        return body

    def promoted(self, head: Type, bounds: Mapping[str, Type]) -> Type:
        """`X` becomes its bound, and `M S` becomes M's bound applied to S."""
        return self.types.apply(bounds.get(head_variable(head) or "", TOP), head.parts()[1:])

    def evident(self, left: Type, right: Type, equal: bool) -> str | None:
        """The reason, for a judgement that needs no goal."""
        if self.types.alike(left, right):
            return "alike"
        if not equal and isinstance(self.head(right), t.Top):
            return "Top"
        return "Bot" if not equal and isinstance(self.head(left), t.Bot) else None

    def step(self, judgement: Judgement, variable: t.Var, bounds: Mapping[str, Type]) -> Step | None:
        """The one rule that applies without promotion, if any does. It opens binders at `variable`."""
        left, right, equal = judgement
        if reason := self.evident(left, right, equal) or self.evident(self.head(left), self.head(right), equal):
            return Step(reason)
        left, right = self.head(left), self.head(right)
        self.types.spend(len(left.parts()) + len(right.parts()))

        def related(sign: str, one: Type, other: Type) -> Judgement:
            return Judgement(other, one, equal) if sign == "-" else Judgement(one, other, equal or sign == "=")

        def pairwise(signs: str, *names: str) -> dict[str, Judgement]:
            sides = [side.arguments if isinstance(side, t.Application) else side.parts() for side in (left, right)]
            labels = names or [str(position + 1) for position in range(len(signs))]
            return dict(zip(labels, map(related, signs, *sides), strict=True))

        def opened(binder: t.Binder) -> list[Type]:
            return self.types.instantiate(binder, variable)

        def pointwise(parameter: t.Kind) -> Step:
            applied = [self.types.apply(side, [variable]) for side in (left, right)]
            return Step("lambda", {"body": related("+", *applied)}, t.top_of(parameter))

        same = type(left) is type(right)
        match left, right:
            case t.Fun(), t.Fun():
                return Step("function", pairwise("-+", "argument", "result"))
            case t.Bounded(), t.Bounded() if same:
                (below, body), (above, other_body) = opened(left), opened(right)
                kind = self.kind(below, variable, bounds)
                if not equal and kind != self.kind(above, variable, bounds):
                    return None
                rule, sign, tighter = ("All", "-", above) if isinstance(left, t.Forall) else ("Some", "+", below)
                of_bounds = related("=" if self._rule == "kernel" else sign, below, above)
                premises = {"bound": of_bounds, "body": related("+", body, other_body)}
                return Step(rule, premises, t.top_of(kind) if self._rule == "top" else tighter)
            case t.SelfType(), t.SelfType():
                [body], [other_body] = opened(left), opened(right)
                return Step("Self", {"body": related("+", body, other_body)}, TOP)
            case t.Record(has, updatable), t.Record(needs, updated):
                if _within(needs.keys(), has.keys(), equal) and _within(updated, updatable, equal):
                    return Step("record", {x: related("=" if x in updated else "+", has[x], needs[x]) for x in needs})
            case t.Variant(cases), t.Variant(allowed) if _within(cases.keys(), allowed.keys(), equal):
                return Step("variant", {x: related("+", cases[x], allowed[x]) for x in cases})
            case t.Ref(), t.Ref():
                return Step("Ref", pairwise("=", "contents"))
            case t.Ref() | t.Source(), t.Source() if same or not equal:
                return Step("Source", pairwise("+", "contents"))
            case t.Ref() | t.Sink(), t.Sink() if same or not equal:
                return Step("Sink", pairwise("-", "contents"))
            case t.Applied(constructor), t.Applied(other) if constructor == other:
                return Step("constructor", pairwise("".join(constructor.variances)))
            case t.Base(), t.Base() if not equal and any(self.types.alike(x, right) for x in left.ancestors()):
                return Step("base")
            case t.Var() | t.Application(), t.Var() | t.Application() if variable.name and not equal:
                return pointwise(kind[0]) if (kind := self.kind(left, variable, bounds)) else None
            case t.Application(one, arguments), t.Application(another, others) if one == another:
                return Step("arguments", pairwise("=" * len(others))) if len(arguments) == len(others) else None
            case (t.Operator() as operator, t.Operator() | t.Var() | t.Application() as opposite) | (
                t.Var() | t.Application() as opposite,
                t.Operator() as operator,
            ):
                if not isinstance(opposite, t.Operator) or operator.kind == opposite.kind:
                    return pointwise(operator.kind)
        return None

    def kind(self, bound: Type, variable: t.Var, bounds: Mapping[str, Type]) -> t.Kind:
        """The kind of the variable that has this bound: the parameters that show as it is applied and promoted."""
        kinds, passed = [], {None, variable.name}
        while True:
            if isinstance(bound, t.Operator):
                kinds.append(bound.kind)
                bound = self.types.apply(bound, [t.top_of(bound.kind)])
            elif (name := head_variable(bound)) in passed:
                return tuple(kinds)
            else:
                passed.add(name)
                self.types.spend(1)
                bound = self.promoted(bound, bounds)


def _within(some: Set[str], others: Set[str], exactly: bool) -> bool:
    return some == others if exactly else some <= others
