"""A certificate as numbered lines."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from subtyping.certificates.certificate import NODES_IN_A_PART, Certificate, Goal, reachable
from subtyping.certificates.checker import check
from subtyping.errors import IllFormed, LimitReached
from subtyping.syntax.claims import Claim
from subtyping.syntax.quoting import label_text, name_text
from subtyping.syntax.types import TOP

_WIDTH = 116
_WIDEST_COLUMN = 60

Reason: TypeAlias = Sequence[str]
"""Words at the even positions, and between them names."""


class Line(NamedTuple):
    left: str
    right: str
    equal: bool
    bounds: list[str]
    reason: Reason


class Listing(NamedTuple):
    """What the text and the LaTeX both say."""

    title: str
    assumptions: list[str]
    lines: list[Line]
    equations: list[str]


def certificate_text(certificate: Certificate) -> str:
    """The goals, the first of which is the claim, and the definitions that they unfold. No type is cut short."""
    found = listing(certificate)
    goals = [
        f"{line.left} {'==' if line.equal else '<:'} {line.right}"
        + f" given {', '.join(line.bounds)}" * bool(line.bounds)
        for line in found.lines
    ]
    column = max([len(goal) for goal in goals if len(goal) <= _WIDEST_COLUMN], default=0)
    digits = len(str(len(goals)))
    lines = [found.title, *[f"given {assumption}" for assumption in found.assumptions]]
    for number, (goal, line) in enumerate(zip(goals, found.lines, strict=True), 1):
        start, reason = f"{number:>{digits}}  {goal:{column}}", f"    [{''.join(line.reason)}]"
        lines += [start + reason] if len(start + reason) <= _WIDTH else [start.rstrip(), " " * 4 + reason]
    lines += [f"where {equation}" for equation in found.equations]
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent=" " * 8, break_long_words=False, break_on_hyphens=False)
    return "\n".join(wrapper.fill(line) if len(line) > _WIDTH else line for line in lines)


def listing(certificate: Certificate) -> Listing:
    goals = certificate.goals
    left, right = (goals[0].left, goals[0].right) if goals else (TOP, TOP)
    written = [type_ for goal in goals for type_ in (goal.left, goal.right, *goal.bounds.values())]
    bounds = {name: bound for name, bound in certificate.bounds.items() if bound != TOP}
    definitions, _ = reachable([left, right, *bounds.values(), *written], {})
    claim = Claim(left, right, bounds, definitions, written, largest=NODES_IN_A_PART, exact=False)
    names = [claim.local_names(_variables(goal)) for goal in goals]
    lines = [
        Line(
            claim.text(goal.left, local),
            claim.text(goal.right, local),
            goal.equal,
            [f"{local[name]} <: {claim.text(bound, local)}" for name, bound in goal.bounds.items() if bound != TOP],
            _reason(goal, local, names),
        )
        for goal, local in zip(goals, names, strict=True)
    ]
    try:
        needed = set(check(certificate))  # the goals hold whatever the other definitions stand for
    except (IllFormed, LimitReached):
        needed = set(definitions)
    equations = [claim.equation(each, each.parameters, each.body) for each in definitions if each in needed]
    title = f"certificate under the {name_text(certificate.rule)} rule"
    return Listing(title, claim.assumptions(), lines, equations + claim.shared())


def _variables(goal: Goal) -> list[str]:
    opened = [] if goal.variable is None else [goal.variable]
    return [*goal.bounds, *opened, *goal.promotions, *sorted({*goal.left.free, *goal.right.free})]


def _reason(goal: Goal, local: Mapping[str, str], names: Sequence[Mapping[str, str]]) -> Reason:
    pieces = [""]

    def add(words: str, name: str | None = None) -> None:
        pieces[-1] += words
        pieces.extend([] if name is None else [name, ""])

    for variable in goal.promotions:
        add("promote ", local[variable])
        add(", ")
    add("written alike" if goal.rule == "alike" else goal.rule if goal.rule.isalpha() else "?")
    if goal.variable is not None:
        add(" at ", local[goal.variable])
    for position, (label, reference) in enumerate(goal.premises.items()):
        add(", " if position else ": ", label_text(label))
        add(f" {reference.goal + 1}")
        there = names[reference.goal] if 0 <= reference.goal < len(names) else {}
        for old, new in reference.renaming.items():
            here_text, there_text = local.get(old, name_text(old)), there.get(new, name_text(new))
            if here_text != there_text:
                add(" (", here_text)
                add(" as ", there_text)
                add(")")
    return pieces
