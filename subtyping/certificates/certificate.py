"""Certificates as data."""

from collections.abc import Iterable, Mapping

import attrs

from subtyping.syntax.claims import Claim
from subtyping.syntax.quoting import name_text
from subtyping.syntax.types import Definition, Named, Type

NODES_IN_A_PART = 40


@attrs.frozen
class Reference:
    """A premise is the goal at position `goal`, once `renaming` has given its variables the names they have there."""

    goal: int
    renaming: Mapping[str, str] = attrs.field(factory=dict)


@attrs.frozen(eq=False)
class Goal:
    """`left <: right`, or `left == right`, for all of its own variables: those in `bounds`.

    The variables in `promotions` are replaced in turn, on the left, by their bounds. Then `rule` applies, and opens
    its binders at `variable`. `premises` has each premise under the name of its part, but for those that are
    evident: the sides are written alike, or the subtype is Bot, or the supertype is Top.
    """

    left: Type
    right: Type
    rule: str
    equal: bool = False
    bounds: Mapping[str, Type] = attrs.field(factory=dict)
    promotions: tuple[str, ...] = ()
    variable: str | None = None
    premises: Mapping[str, Reference] = attrs.field(factory=dict)


@attrs.frozen(eq=False, repr=False)
class Certificate:
    """It claims the first of its goals, under `bounds` and the `rule` for quantifiers: kernel, top or full."""

    rule: str
    bounds: Mapping[str, Type]
    goals: tuple[Goal, ...]

    def __str__(self) -> str:
        """The rule and the judgement, and then a line for each definition that the judgement leads to."""
        if not self.goals:
            return "a certificate with no goal"
        goal = self.goals[0]
        definitions, _ = reachable([goal.left, goal.right, *self.bounds.values()], {})
        claim = Claim(goal.left, goal.right, self.bounds, definitions, largest=NODES_IN_A_PART)
        judgement = claim.judgement(f"{claim.left} {'==' if goal.equal else '<:'} {claim.right}")
        equations = [claim.equation(each, each.parameters, each.body) for each in definitions] + claim.shared()
        return "\n  where ".join([f"under the {name_text(self.rule)} rule, {judgement}", *equations])


def reachable(roots: Iterable[Type], bounds: Mapping[str, Type]) -> tuple[list[Definition], set[str]]:
    """The definitions and the global variables that the types lead to, through definitions and bounds."""
    definitions: dict[Definition, None] = {}
    variables: set[str] = set()
    seen: set[int] = set()
    pending: list[tuple[Type, tuple[str, ...]]] = [(root, ()) for root in roots]
    for root, parameters in pending:
        for name in sorted(set(root.free).difference(parameters) - variables):
            variables.add(name)
            if name in bounds:
                pending.append((bounds[name], ()))
        inside = [root]
        for node in inside:
            if id(node) not in seen:
                seen.add(id(node))
                inside += node.parts()
                if isinstance(node, Named) and node.definition not in definitions:
                    definitions[node.definition] = None
                    pending.append((node.definition.body, node.definition.parameters))
    return list(definitions), variables
