"""Whatever the checker accepts runs with no type fault, and agrees with the reference evaluator."""

import re
from collections import Counter

import pytest

from subtyping import Record, Ref, Variance
from subtyping.rules import Mismatch, Premise, premises
from tests.support.programs import assert_encoding_is_faithful, errors
from tests.support.random_programs import ALL_FORMS, FORMS, REGULAR_FORMS, erased, mutant, well_typed
from tests.support.reference_evaluator import Fault
from tests.support.scale import cases, reporting
from tests.support.soundness import judge

SHARES = 4


def seeds(quick, share):
    return range(share, cases(quick), SHARES)


def forms_for(seed):
    return FORMS if seed % 3 else ALL_FORMS


@pytest.mark.generated
@pytest.mark.parametrize("share", range(SHARES))
def test_generated_programs_are_accepted_and_sound(share):
    verdicts = Counter()
    for seed in seeds(240, share):
        with reporting(seed, text := well_typed(seed, forms_for(seed))):
            verdicts[verdict := judge(text)] += 1
            assert verdict != "rejected", errors(text)
    assert verdicts["sound"] > 0.97 * verdicts.total()


@pytest.mark.generated
@pytest.mark.parametrize("share", range(SHARES))
def test_erased_programs_are_mostly_accepted_and_always_sound(share):
    verdicts = Counter()
    for seed in seeds(100, share):
        with reporting(seed, text := erased(seed)):
            verdicts[judge(text)] += 1
    assert verdicts["sound"] > 0.75 * verdicts.total()


@pytest.mark.generated
@pytest.mark.parametrize("share", range(SHARES))
def test_mutants_are_rejected_or_sound(share):
    verdicts = Counter()
    for seed in seeds(240, share):
        with reporting(seed, text := mutant(seed, forms_for(seed))):
            verdicts[judge(text)] += 1
    assert min(verdicts["sound"], verdicts["rejected"]) > 0.15 * verdicts.total()


@pytest.mark.generated
@pytest.mark.parametrize("share", range(SHARES))
def test_generated_programs_encode_faithfully(share):
    for seed in seeds(100, share):
        with reporting(seed, text := well_typed(seed, forms_for(seed))):
            assert_encoding_is_faithful(text)


def covariant(kind):
    def unsound_premises(sub, sup, rule):
        needed = premises(sub, sup, rule)
        if rule is None or sup.kind is not kind or isinstance(needed, Mismatch):
            return needed
        return [premise._replace(variance=Variance.COVARIANT) for premise in needed]

    return unsound_premises


def covariant_arguments(edge, variance, *positions):
    """`M S <: M T` whenever `S <: T`."""
    return Premise(edge, Variance.COVARIANT if edge[0] == "parameter" else variance, *positions)


PLANTED = {
    "a covariant # field": ("subtyping.engine.pairs.premises", covariant(Record)),
    "a covariant Ref": ("subtyping.engine.pairs.premises", covariant(Ref)),
    "no binder correspondence": ("subtyping.engine.correspondence.Correspondence.violations", lambda self: iter(())),
    "an escaping variable": ("checker.core.quantifiers.Quantifiers._without", lambda self, variable, type_: type_),
}


@pytest.mark.parametrize("rule", PLANTED)
def test_an_unsound_rule_is_caught(rule, monkeypatch):
    monkeypatch.setattr(*PLANTED[rule])
    with pytest.raises(Fault):
        for seed in range(2000):
            judge(mutant(seed, REGULAR_FORMS))


def test_a_covariant_operator_variable_is_caught(monkeypatch):
    monkeypatch.setattr("subtyping.beyond.matching.Premise", covariant_arguments)
    with pytest.raises(Fault):
        for text in map(mutant, range(2000)):
            if re.search(r"as M\d+ \(Top\)", text):  # the others would only take time
                judge(text)


def test_a_later_class_does_not_change_an_earlier_ones_children():
    assert judge("class A { method m: Nat = 1; } class B extends A { } class A { } (new B {})#m;") == "sound"
