"""A call that checks with its type arguments written also checks with the last of them, or all, left out."""

import pytest

from lang import Interpreter
from tests.support.random_calls import USES, call
from tests.support.random_types import LANGUAGE
from tests.support.scale import cases

RULES = ["kernel", "top", "full"]


def codes(text, rule):
    return [diagnostic.code for diagnostic in Interpreter(rule=rule).check(text).diagnostics]


@pytest.mark.parametrize("use", USES)
def test_erased_type_arguments_are_found(use):
    for seed in range(USES.index(use), cases(300), len(USES)):
        planted, rule = call(seed), RULES[seed % 3]
        for written in {0, seed % len(planted.unknowns), len(planted.unknowns)}:
            assert not codes(use(planted, written), rule), (rule, use(planted, written))


def test_beyond_the_first_order_types_they_are_nearly_always_found():
    programs = [(USES[seed % 5](call(seed, LANGUAGE), 0), RULES[seed % 3]) for seed in range(cases(150))]
    refused = [program for program in programs if codes(*program)]
    assert len(refused) <= 0.01 * len(programs), refused


@pytest.mark.parametrize(("innermost", "expected"), [("x0", []), ("oops", ["unknown-name"])])
def test_nested_folds_each_widen_their_accumulator(innermost, expected):
    """Each body is checked twice, which must not mean 2^25 times."""
    term = innermost
    for level in range(25):
        term = f"fold (lambda x{level}. lambda sum. let inner = {term} in sum - 1) 0 1"
    assert codes(f"lambda fold:(All A. All B. (A -> B -> B) -> B -> A -> B). {term};", "kernel") == expected
