"""The general search against the unrolled trees.

python -m tests.support.comparison QUESTIONS [FIRST_SEED]   prints the share of "unknown" in each family
"""

import re
import sys
import traceback
from collections import Counter

from subtyping import IllFormed, NotContractive, Unknown
from subtyping.syntax.types import nodes
from tests.support.random_beyond import FAMILIES, question
from tests.support.reference_subtyping import examine

BUDGET = 5_000
RELATIONS = [("kernel", False), ("top", False), ("full", False), ("kernel", True)]


def compare(asked, rule, equal):
    """Asserts that the two agree, and gives the answer."""
    try:
        decider = asked.decider(rule=rule, full_budget=BUDGET)
    except (IllFormed, Unknown):
        assert rule != "kernel", "the classes were accepted under this rule"
        return "ill formed"
    try:
        found = decider.counterexample(asked.sub, asked.sup, equal=equal)
    except NotContractive:  # a bound like `lambda F. Rec X. F X` was given the identity
        return "ill formed"
    except Unknown as unknown:
        assert "%" not in str(unknown) and written_names(asked) & set(re.findall(r"`(\w+)", str(unknown))), unknown
        return "unknown"
    (failure, searched, _), met = examine(*asked, equal=equal, rule=rule, room=100, depth=14)
    report = f"{rule=}, {equal=}: the reference fails at {failure} of {searched} levels; the search found: {found}"
    if found is None:
        assert failure is None, report
        return "yes"
    assert "%" not in str(found), report
    if met or any(each.kinds[index] for each in asked.bodies for index in each.growing):
        slack = 2 * ("a short operator" in met)  # the reference takes a step for each parameter that is not written
        assert failure is not None or len(found.path) + slack >= searched, report
    else:
        assert failure == (len(found.path) if len(found.path) < searched else None), report
    return "no"


def written_names(asked):
    supertypes = [each for _, above in asked.classes.values() for each in above]
    parts = nodes(asked.sub, asked.sup, *asked.bounds.values(), *asked.bodies.values(), *supertypes)
    named = [*asked.bodies, *asked.classes, *[getattr(part, "constructor", part) for part in parts]]
    return {each.name.rstrip("'") for each in named if hasattr(each, "name")} | asked.bounds.keys()


def main(count, first_seed=0):
    """Each generated pair of types is one question under each relation."""
    columns, total = ["yes", "no", "unknown", "ill formed", "wrong"], Counter()

    def show(name, answers):
        counts = "".join(f"{answers[column]:>11,}" for column in columns)
        print(f"{name:10}{answers.total():>11,}{counts}{answers['unknown'] / answers.total():>11.2%}", flush=True)

    print(f"{'family':10}" + "".join(f"{column:>11}" for column in ["questions", *columns, "% unknown"]))
    for family in FAMILIES:
        answers = Counter()
        for seed in range(first_seed, first_seed - (-count // (len(FAMILIES) * len(RELATIONS)))):
            asked = question(seed, family)
            for relation in RELATIONS:
                try:
                    answers[compare(asked, *relation)] += 1
                except Exception:
                    answers["wrong"] += 1
                    print(f"\n{family}, seed {seed}:\n{asked}\n{traceback.format_exc(limit=-1)}", file=sys.stderr)
        show(family, answers)
        total += answers
    show("all", total)
    return bool(total["wrong"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:] or ["2000"])))
