"""Ten times the program takes about ten times the work, which is counted in calls."""

import cProfile
import pstats
import random

import pytest

from benchmarks import families
from lang import Interpreter
from lang.names import Names


def calls(texts):
    name, toy = next(reversed(texts)), Interpreter(loader=texts.get)
    with cProfile.Profile() as profile:
        report = toy.check(texts[name], name)
    return pstats.Stats(profile).total_calls, len(report.diagnostics)


@pytest.mark.parametrize(
    ("texts", "errors"), [(families.files, 0), (lambda n: {"main": families.unended(n)}, 300)], ids=["files", "unended"]
)
def test_growth(texts, errors):
    calls(texts(2))
    (small, _), (large, found) = calls(texts(30)), calls(texts(300))
    assert found == errors
    assert large < 13 * small


def test_shared_names_are_what_copies_would_be():
    pick, made = random.Random(0), [(Names(), {})]
    for _ in range(200):
        own = {f"x{pick.randrange(500)}": object() for _ in range(8)}
        parts = [*pick.choices(made, k=2), (own.items(), own)]
        pick.shuffle(parts)
        names, copy = Names(*(part for part, _ in parts)), parts[0][1] | parts[1][1] | parts[2][1]
        assert (list(names.items()), len(names), names.get("y")) == (list(copy.items()), len(copy), None)
        made.append((names, copy))
