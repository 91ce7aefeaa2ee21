"""Seeded questions beyond the paper: recursion at other arguments, operator variables, classes, and all at once."""

import contextlib
import random

from subtyping import IllFormed, LimitReached
from subtyping.internals import require_contractive
from tests.support.random_beyond.drafts import LARGE, SMALL, Question
from tests.support.random_beyond.hierarchies import class_and_abbreviation, classes
from tests.support.random_beyond.maker import INT, NAT, UNARY, Maker
from tests.support.random_beyond.structural import nested, operators, passed_to_itself

__all__ = ["FAMILIES", "INT", "NAT", "UNARY", "Question", "draft", "question"]

DRAFTERS = {
    "nested": lambda maker: nested(maker, growing=maker.rng.random() < 0.3),
    "operators": operators,
    "mixed": nested,
    "higher": lambda maker: passed_to_itself(maker) if maker.rng.random() < 0.1 else nested(maker, higher=True),
    "growing": lambda maker: nested(maker, higher=True, growing=True),
    "alike": lambda maker: nested(maker, higher=maker.rng.random() < 0.8, growing=maker.rng.random() < 0.7, alike=True),
    "classes": classes,
    "inherited": lambda maker: class_and_abbreviation(maker)[0],
}
FAMILIES = list(DRAFTERS)


def draft(seed, family):
    """A draft that is well formed, with all parameters written out, and its maker."""
    rng = random.Random(f"{family} {seed}")
    while True:
        maker = Maker(rng, operators=family in ("operators", "mixed", "higher"))
        with contextlib.suppress(IllFormed, LimitReached):
            drafted = DRAFTERS[family](maker)._replace(padding=rng.choice([SMALL, LARGE]))
            asked, sides = drafted.defined()
            require_contractive(*asked.bodies.values(), *asked.bounds.values(), *sides)
            return drafted, maker


def question(seed, family):
    drafted, maker = draft(seed, family)
    with contextlib.suppress(IllFormed):
        return (drafted.shortened(maker.rng) if seed % 2 else drafted).question()
    return drafted.question()
