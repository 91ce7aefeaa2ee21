"""What is shown of a derivation is short, keeps the names that were written, and is true on every line."""

import attrs
import pytest

from subtyping import BOT, TOP, Forall, Fun, Rec, Record, SelfType, Var, equations, is_equal
from subtyping.proofs import Derivation, Proof, proof_latex, proof_text, prove
from subtyping.proofs.outline import outline
from tests.support.random_types import questions
from tests.support.scale import cases

A, X = Var("A"), Var("X")


def lines(*question, **options):
    return proof_text(prove(*question, **options)).splitlines()


def test_abbreviations_keep_their_names_and_unrolling_takes_no_line():
    types = equations({"Low": Record({"next": Var("Low"), "x": TOP}), "High": Record({"next": Var("High")})})
    assert lines(types["Low"], types["High"]) == [
        "Low <: High    [STRECORD, unfolded]",
        "  Low <: High    [STASSUME, unfolded]",
    ]


def test_two_abbreviations_of_one_name_are_told_apart():
    low, high = (equations({"P": Record({"x": field})})["P"] for field in (BOT, TOP))
    assert lines(low, high) == [
        'P <: "P"#2    [STRECORD, unfolded]',
        "  Bot <: Top    [STTOP]",
        'where "P"#2 = {x:Top}',
    ]


def test_a_type_is_equal_to_itself_in_one_line():
    loop = Rec("X", Fun(A, Fun(A, X)))
    assert lines(loop, loop, equal=True) == [f"{loop} == {loop}    [EQREFL (derived)]"]


def test_a_variable_is_not_named_as_a_keyword():
    low, high = (SelfType("Self", Fun(Var("Self"), result)) for result in (BOT, TOP))
    assert "  X -> Bot <: X -> Top    [STFUN]" in lines(low, high)


def test_no_field_is_cut_from_a_step():
    low, high = (Record({"r": Record({**{f"l{i}": A for i in range(300)}, "z": z})}) for z in (BOT, TOP))
    text = lines(low, high)
    assert text[1] == "  @1 <: @2    [STRECORD]"
    assert text[-2].endswith("l299:A, z:Bot}") and text[-1].endswith("l299:A, z:Top}")


def test_the_parameter_of_a_part_is_not_named_as_a_variable_in_it():
    wide = Record({"y": Var("Y'"), "z": Var("Y"), **{f"l{i}": TOP for i in range(40)}})
    between = Forall("Y'", TOP, wide)
    steps = Derivation("STBOT", BOT, between), Derivation("STTOP", between, TOP)
    assert "where @1 Y' = {y:Y', z:Y, " in proof_text(Proof({}, Derivation("STTRANS", BOT, TOP, steps)))


def test_a_changed_proof_does_not_show_the_old_claim():
    changed = attrs.evolve(prove(BOT, A), derivation=prove(A, TOP).derivation)
    assert proof_text(changed) == "A <: Top    [STTOP]"


@pytest.mark.parametrize("equal", [False, True])
def test_every_equality_that_is_shown_holds(equal):
    seen = 0
    for question in questions(cases(400)):
        if proof := prove(*question, equal=equal):
            for form in proof, Proof(proof.bounds, proof.derivation):
                assert "…" not in proof_text(form) and "ldots" not in proof_latex(form)
                steps = [outline(form)]
                for step in steps:
                    steps += step.premises
                    if step.relation == "==" or step.is_derived:
                        seen += 1
                        assert is_equal(step.left, step.right)
    assert seen > cases(50)


def test_the_names_of_bound_variables_make_no_difference():
    one, other = (SelfType(name, Fun(Var(name), A)) for name in "XY")
    assert lines(one, other) == ["Self X. X -> A <: Self Y. Y -> A    [STREFL (derived)]"]
