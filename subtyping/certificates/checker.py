"""The certificate checker. It shares only the type syntax with the decider.

A goal has finitely many promotions and then one rule, and only that rule's premises refer to goals. So every circle
of references passes a constructor, and a circle of promotions reaches no rule and proves nothing.
"""

from collections import ChainMap
from collections.abc import Mapping

from subtyping.certificates.certificate import Certificate, Goal, Reference, reachable
from subtyping.certificates.steps import Judgement, Steps, head_variable
from subtyping.errors import IllFormed
from subtyping.syntax.claims import first_uncovered
from subtyping.syntax.types import Definition, Named, Rec, Type, Var, is_higher_order, nodes

_STEPS = 2_000_000
_STEPS_FOR_A_GOAL = 200


def check(certificate: Certificate) -> list[Definition]:
    """Raises `IllFormed` unless the goals are closed under the rules.

    Gives the definitions that were unfolded. The claim holds whatever the others stand for.
    """
    _require(certificate.rule in ("kernel", "top", "full"), "the rule is none of kernel, top and full")
    _require(bool(certificate.goals), "there is no goal")
    written = [type_ for goal in certificate.goals for type_ in (goal.left, goal.right, *goal.bounds.values())]
    what = first_uncovered([*written, *certificate.bounds.values()], {})
    _require(what is None, f"{what} is not covered by the rules")
    checker = _Checker(certificate)
    for number, goal in enumerate(certificate.goals, 1):
        try:
            checker.check(goal)
        except IllFormed as error:
            raise IllFormed(f"goal {number}: {error}") from None
    return list(checker.steps.unfolded)


class _Checker:
    def __init__(self, certificate: Certificate) -> None:
        self._goals, self._bounds = certificate.goals, certificate.bounds
        self.steps = Steps(certificate.rule, _STEPS + _STEPS_FOR_A_GOAL * len(self._goals))
        claim = [self._goals[0].left, self._goals[0].right, *map(Var, self._bounds)]
        definitions, self._globals = reachable(claim, self._bounds)
        self._require_well_formed([*claim, *self._bounds.values()], definitions)
        self._wanted = {self._goals[0]}

    def _require_well_formed(self, types: list[Type], definitions: list[Definition]) -> None:
        _require(all(len(set(each.parameters)) == len(each.parameters) for each in definitions), "a parameter repeats")
        written = list(nodes(*types, *[each.body for each in definitions]))
        uses = [node for node in written if isinstance(node, Named)]
        _require(all(len(use.arguments) == len(use.definition.parameters) for use in uses), "a use has the wrong arity")
        self._require_contractive(
            *[each(*map(Var, each.parameters)) for each in definitions],
            *filter(is_higher_order, uses),
            *[node for node in written if isinstance(node, Rec) and isinstance(node.body, Rec | Named)],
        )

    def _require_contractive(self, *types: Type) -> None:
        """A circle that shows only in a later instance is found if a goal leads to it."""
        for type_ in types:
            self.steps.head(type_)
        self.steps.forget_unfoldings()

    def check(self, goal: Goal) -> None:
        _require(goal in self._wanted, "no earlier goal needs it")
        # So the first goal, whose variables are all global, assumes nothing more than the claim does.
        _require(self._globals.isdisjoint(goal.bounds), "it gives a bound to a variable of the claim")
        bounds = ChainMap(own := dict(goal.bounds), self._bounds)  # type: ignore[arg-type]
        _require(not (goal.equal and goal.promotions), "an equality is never promoted")
        left = goal.left
        for name in goal.promotions:
            head = self.steps.head(left)
            _require(head_variable(head) == name, "it promotes a variable that is not the subtype")
            left = self.steps.promoted(head, bounds)
        variable = goal.variable or ""
        step = self.steps.step(Judgement(left, goal.right, goal.equal), Var(variable), bounds)
        if step is None or step.rule != goal.rule or (goal.promotions and step.rule == "lambda"):
            raise IllFormed("the rule does not give this goal")
        _require((step.bound is None) == (goal.variable is None), "a rule has a variable just if it opens a binder")
        if step.bound is not None:
            _require(variable not in self._globals and variable not in own, "the opened variable is not fresh")
            own[variable] = step.bound
        _require(goal.premises.keys() <= step.premises.keys(), "it has a premise that the rule does not")
        for label, premise in step.premises.items():
            if label in goal.premises:
                self._follow(premise, own, goal.premises[label])
            else:
                _require(self.steps.evident(*premise) is not None, "a premise is missing")

    def _follow(self, premise: Judgement, own: Mapping[str, Type], reference: Reference) -> None:
        _require(0 <= reference.goal < len(self._goals), "a premise refers to no goal")
        goal, renaming = self._goals[reference.goal], reference.renaming
        self._wanted.add(goal)
        _require(len(set(renaming.values())) == len(renaming), "a renaming is not one-to-one")
        is_local = all(old in own and new in goal.bounds for old, new in renaming.items())
        _require(is_local, "a renaming does not leave the claim's variables alone")

        def becomes(here: Type, there: Type) -> bool:
            number, variables = self.steps.types.outline(here)
            renamed = tuple(renaming.get(name, name if name in self._globals else None) for name in variables)
            return (number, renamed) == self.steps.types.outline(there)

        _require(premise.equal == goal.equal, "a premise has another relation than the goal that it names")
        is_same = becomes(premise.left, goal.left) and becomes(premise.right, goal.right)
        _require(is_same, "a premise is not the goal that it names")
        if not goal.equal:
            keeps_bounds = all(becomes(own[old], goal.bounds[new]) for old, new in renaming.items())
            _require(keeps_bounds, "a renaming does not keep bounds")


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise IllFormed(complaint)
