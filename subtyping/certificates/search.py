"""Finding a certificate: take one step from each goal until every premise is a goal, up to a renaming.

The decider is asked first. No rule leaves a choice, so from a true claim the steps lead only to true goals.
"""

from collections import ChainMap, Counter
from collections.abc import Hashable, Mapping
from contextlib import suppress

from subtyping.certificates.certificate import Certificate, Goal, Reference, reachable
from subtyping.certificates.steps import Judgement, Steps, head_variable
from subtyping.decider import Decider
from subtyping.errors import IllFormed, LimitReached, Unknown
from subtyping.regular import require_covered
from subtyping.rules import Rule
from subtyping.syntax.names import primed, stem
from subtyping.syntax.quoting import variable_name
from subtyping.syntax.types import TOP, Application, Binder, Named, Operator, Type, Var

BUDGET = 1_000_000

_GOALS_THAT_SHOW_GROWTH = 5


def certify(
    sub: Type,
    sup: Type,
    bounds: Mapping[str, Type] | None = None,
    *,
    rule: Rule | str = Rule.KERNEL,
    equal: bool = False,
    budget: int = BUDGET,
) -> Certificate | None:
    """A certificate of `sub <: sup` (or, with `equal`, of `sub == sup`); None if that is false.

    Raises `LimitReached` if the goals do not close within `budget` steps, as where arguments grow without end.
    Where they close under the kernel or the top rule but not under the full rule, which admits all that those do,
    the certificate is for that rule.
    """
    if isinstance(bounds, Decider):
        raise TypeError("a certificate takes bounds, not a Decider: it cannot assume what `inherit` has declared")
    require_covered(sub, sup, bounds=None if equal else bounds)
    decider = Decider(bounds, rule=rule)
    if not (decider.is_equal if equal else decider.is_subtype)(sub, sup):
        return None
    claim = Judgement(sub, sup, equal)
    try:
        return _Search(claim, decider, budget).certificate()
    except LimitReached:
        if decider.rule is Rule.FULL and not equal:
            for weaker in (Decider(bounds, rule=Rule.KERNEL), Decider(bounds, rule=Rule.TOP)):
                with suppress(LimitReached):
                    if weaker.is_subtype(sub, sup):
                        return _Search(claim, weaker, budget // 2).certificate()
        raise


class _Search:
    def __init__(self, claim: Judgement, decider: Decider, budget: int) -> None:
        self._decider = decider
        self._steps = Steps(decider.rule.value, budget)
        bounds = {} if claim.equal else decider.bounds
        definitions, self._globals = reachable(claim[:2], bounds)
        self._bounds = {name: bound for name, bound in bounds.items() if name in self._globals}
        self._taken = self._globals | {definition.name for definition in definitions}
        self._found: list[tuple[Judgement, dict[str, Type]]] = []  # each with its own variables, in the key's order
        self._positions: dict[Hashable, int] = {}
        self._claim = claim

    def certificate(self) -> Certificate:
        try:
            self._refer(self._claim, {})
            goals = [self._goal(*each) for each in self._found]  # which grows meanwhile
        except LimitReached as limit:
            if not isinstance(limit, Unknown) and (culprit := self._what_grows()):
                raise Unknown(limit.what, limit.limit, f"{culprit} keep growing, so the goals do not close") from None
            raise
        return Certificate(self._decider.rule.value, self._bounds, tuple(goals))

    def _goal(self, judgement: Judgement, own: dict[str, Type]) -> Goal:
        left, right, equal = judgement
        bounds = ChainMap(own, self._bounds)
        promotions = []
        is_operator = not equal and bool(self._steps.kind(self._steps.head(left), Var(""), bounds))
        while not (equal or is_operator) and (name := self._to_promote(left, right)) is not None:
            promotions.append(name)
            left = self._steps.promoted(self._steps.head(left), bounds)
        variable = "" if self._steps.evident(left, right, equal) else self._new_variable(left, right, own, is_operator)
        step = self._steps.step(Judgement(left, right, equal), Var(variable), bounds)
        if step is None:
            raise IllFormed(f"no rule relates `{left}` and `{right}`")
        inner = own if step.bound is None else {**own, variable: step.bound}
        premises = {
            label: self._refer(premise, inner)
            for label, premise in step.premises.items()
            if not self._steps.evident(*premise)
        }
        opened = None if step.bound is None else variable
        return Goal(judgement.left, right, step.rule, equal, own, tuple(promotions), opened, premises)

    def _to_promote(self, left: Type, right: Type) -> str | None:
        if self._steps.evident(left, right, False):
            return None
        left, right = self._steps.head(left), self._steps.head(right)
        name = head_variable(left)
        if name is None or isinstance(right, Operator):
            return None
        return None if name == head_variable(right) and self._decider.is_equal(left, right) else name

    def _new_variable(self, left: Type, right: Type, own: Mapping[str, Type], is_operator: bool) -> str:
        heads = self._steps.head(left), self._steps.head(right)
        names = [head.name for head in heads if isinstance(head, Binder)]
        return primed(variable_name(*names), self._taken, own) if names or is_operator else ""

    def _refer(self, premise: Judgement, own: Mapping[str, Type]) -> Reference:
        """The goal that a premise is, which is new if none differs from it only by a renaming."""
        key: list[Hashable] = [premise.equal]
        positions: dict[str, int] = {}
        types = [premise.left, premise.right]
        for type_ in types:
            number, variables = self._steps.types.outline(type_)
            for name in variables:
                if name in own and name not in positions:
                    positions[name] = len(positions)
                    if not premise.equal:  # bounds make no difference to equality
                        types.append(own[name])
            key.append((number, *[positions.get(name, name) for name in variables]))
        position = self._positions.setdefault(tuple(key), len(self._found))
        if position == len(self._found):
            self._found.append((premise, {name: TOP if premise.equal else own[name] for name in positions}))
        return Reference(position, dict(zip(positions, self._found[position][1], strict=True)))

    def _what_grows(self) -> str | None:
        """Nothing, if the question is only large."""
        sides = [side for judgement, _ in self._found for side in judgement[:2]]
        if growing := [definition for definition in self._steps.unfolded if definition.growing]:
            uses = Counter(side.definition for side in sides if isinstance(side, Named))
            return f"the arguments of `{max(growing, key=uses.__getitem__).name}`"
        applied = Counter(stem(side.operator.name) for side in sides if isinstance(side, Application))
        if max(applied.values(), default=0) >= _GOALS_THAT_SHOW_GROWTH:
            return f"the arguments of `{max(applied, key=applied.__getitem__)}`"
        most = max((own for _, own in self._found), key=len, default={})
        if self._decider.rule is Rule.FULL and len(most) >= _GOALS_THAT_SHOW_GROWTH:
            [(name, _)] = Counter(name.partition("'")[0] for name in most).most_common(1)
            return f"the bounds of `{name}`"
        return None
