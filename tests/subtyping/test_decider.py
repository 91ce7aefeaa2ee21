"""The fast decider against the naive reference, and the laws of a preorder."""

import random
from itertools import pairwise

import pytest

from subtyping import BOT, TOP, Decider, Forall, Fun, Rec, Record, Unknown, Var, is_equal, is_subtype
from tests.support.random_types import FIRST_ORDER, LANGUAGE, disguise, edit, question, questions
from tests.support.reference_subtyping import first_failure
from tests.support.scale import cases


def test_the_documented_examples():
    a = Var("a")
    assert is_subtype(a, Rec("x", Fun(TOP, Var("x"))), bounds={"a": Fun(TOP, a)})
    assert is_equal(Forall("x", TOP, Var("x")), Forall("y", TOP, Var("y")))
    assert is_subtype(Record({"p": BOT, "q": TOP}), Record({"p": a}))


@pytest.mark.parametrize(("rule", "equal"), [("kernel", False), ("top", False), ("full", False), ("kernel", True)])
def test_theorem_1_verdicts_and_shortest_paths_match_the_unrolled_trees(rule, equal):
    verdicts = []
    for sub, sup, bounds in questions(cases(1500)):
        decider = Decider(bounds, rule=rule, full_budget=20_000)
        try:
            holds = decider.is_equal(sub, sup) if equal else decider.is_subtype(sub, sup)
        except Unknown:
            continue
        found = decider.counterexample(sub, sup, equal=equal)
        failure, searched = first_failure(sub, sup, bounds, equal=equal, rule=rule)
        assert holds == (found is None)
        assert failure == (len(found.path) if found and len(found.path) < searched else None), (sub, sup, bounds)
        verdicts.append(holds)
    assert len(verdicts) > 0.99 * cases(1500)
    assert 0.1 < sum(verdicts) / len(verdicts) < 0.8


@pytest.mark.parametrize("rule", ["kernel", "top"])
def test_theorem_1_subtyping_is_a_preorder(rule):
    chains = 0
    for seed, (first, second, bounds) in enumerate(questions(cases(800))):
        rng, decider = random.Random(seed), Decider(bounds, rule=rule)
        assert decider.is_subtype(first, disguise(rng, first))
        third = edit(rng, disguise(rng, second), bounds)
        if decider.is_subtype(first, second) and decider.is_subtype(second, third):
            chains += 1
            assert decider.is_subtype(first, third)
    assert chains > cases(100)


def test_unrolling_and_renaming_change_nothing():
    for seed, (sub, sup, bounds) in enumerate(questions(cases(600))):
        rng = random.Random(seed)
        assert is_equal(sub, disguise(rng, sub))
        assert is_subtype(disguise(rng, sub), disguise(rng, sup), bounds) == is_subtype(sub, sup, bounds)


def test_a_kept_decider_answers_as_a_new_one_does():
    for seed, (sub, sup, bounds) in enumerate(questions(cases(200))):
        rng, kept = random.Random(seed), Decider(bounds)
        pool = [sub, sup, *sub.parts(), *sup.parts(), edit(rng, sub, bounds), Fun(sub, sup), Fun(sup, sub)]
        for _ in range(25):
            left, right = rng.choice(pool), rng.choice(pool)
            assert kept.is_subtype(left, right) == is_subtype(left, right, bounds)
            assert kept.is_equal(left, right) == is_equal(left, right)


def test_a_new_bound_outdates_earlier_answers():
    decider, a, arrow = Decider(), Var("a"), Fun(TOP, TOP)
    assert not decider.is_subtype(a, arrow)
    decider.declare({"a": arrow})
    assert decider.is_subtype(a, arrow)
    decider.declare({"a": TOP})
    assert not decider.is_subtype(a, arrow)


@pytest.mark.parametrize("rule", ["kernel", "top"])
def test_joins_and_meets_are_bounds(rule):
    for sub, sup, bounds in questions(cases(500)):
        decider = Decider(bounds, rule=rule)
        join, meet = decider.join(sub, sup), decider.meet(sub, sup)
        for side in sub, sup:
            assert is_subtype(side, join, bounds, rule=rule), (sub, sup, join)
            assert is_subtype(meet, side, bounds, rule=rule), (sub, sup, meet)


def test_without_quantifiers_joins_are_least_and_meets_greatest():
    tested = 0
    for seed in range(cases(500)):
        rng = random.Random(seed)
        middle, _, bounds = question(seed, FIRST_ORDER)
        decider = Decider(bounds)
        edits = [edit(rng, edit(rng, disguise(rng, middle), bounds), bounds) for _ in range(8)]
        below = [edited for edited in edits if decider.is_subtype(edited, middle)]
        above = [edited for edited in edits if decider.is_subtype(middle, edited)]
        for left, right in pairwise(below):
            assert decider.is_subtype(decider.join(left, right), middle), (left, right, middle)
        for left, right in pairwise(above):
            assert decider.is_subtype(middle, decider.meet(left, right)), (left, right, middle)
            tested += not decider.is_subtype(left, right) and not decider.is_subtype(right, left)
    assert tested > cases(30)


def test_the_rules_are_ordered():
    for sub, sup, bounds in questions(cases(300), LANGUAGE):
        if is_subtype(sub, sup, bounds) or is_subtype(sub, sup, bounds, rule="top"):
            assert first_failure(sub, sup, bounds, rule="full")[0] is None
