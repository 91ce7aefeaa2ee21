"""Certificates are found for what holds, and stay small."""

import json

import pytest

from checker.syntax.commands import Assert
from lang import Limits
from lang.session import Session
from lang.syntax.source import Source as Text
from subtyping import BOT, TOP, Decider, Forall, Fun, LimitReached, Rec, Record, SelfType, Var, equations, is_equal
from subtyping.certificates.checker import check
from subtyping.internals import Definition
from subtyping.proofs import InvalidProof, certify, proof_from_json, proof_to_json, verify
from subtyping.syntax.definitions import define
from subtyping.syntax.types import Operator
from tests.support import random_beyond
from tests.support.programs import ROOT
from tests.support.random_types import questions
from tests.support.scale import cases

a, b = map(Var, "ab")


def checked(certificate):
    read = proof_from_json(json.loads(json.dumps(proof_to_json(certificate))))
    verify(read)
    return read


def certificates(text, rule="kernel", **options):
    """One for each true claim of a program."""
    session = Session(rule, Limits(), print)
    program = session.check([Text(text, "claims")], keep=True)
    for claim in (c for unit in program.units for c in unit.core if isinstance(c, Assert) and not c.negated):
        yield certify(claim.sub, claim.sup, session.decider.bounds, rule=rule, equal=claim.equal, **options)


@pytest.mark.parametrize("name", ["landmarks", "paper", "extended", "top_rule", "nested", "operators"])
def test_every_true_conformance_claim_has_a_certificate(name):
    text = (ROOT / f"tests/conformance/{name}.tl").read_text(encoding="utf-8")
    found = [checked(each) for each in certificates(text, "top" if name == "top_rule" else "kernel")]
    assert len(found) > 20


@pytest.mark.parametrize(("rule", "equal"), [("kernel", False), ("top", False), ("full", False), ("kernel", True)])
def test_exactly_what_holds_has_a_certificate(rule, equal):
    for sub, sup, bounds in questions(cases(300)):
        decider = Decider(bounds, rule=rule)
        certificate = certify(sub, sup, bounds, rule=rule, equal=equal)
        assert (certificate is not None) == (decider.is_equal if equal else decider.is_subtype)(sub, sup)
        if certificate:
            first = checked(certificate).goals[0]
            assert first.equal == equal and is_equal(first.left, sub) and is_equal(first.right, sup)


@pytest.mark.parametrize("family", ["nested", "operators", "mixed", "higher"])
def test_certificates_beyond_the_paper_verify(family):
    found = 0
    for seed in range(cases(60)):
        sub, sup, bounds, *_ = random_beyond.question(seed, family)
        try:
            certificate = certify(sub, sup, bounds, rule=("kernel", "top", "full")[seed % 3], budget=20_000)
        except LimitReached:
            continue
        found += bool(certificate and checked(certificate))
    assert found > 5


def test_a_visitor_needs_a_few_goals_and_definitions_however_many_classes_it_has():
    methods = " ".join(f"method on{i} (e: Node{i}): R;" for i in range(50))
    classes = " ".join(
        f"and class Node{i} {{ field e: Expr; method accept [R] (v: Visitor R): R = v#on{i} self; }}" for i in range(50)
    )
    [certificate] = certificates(
        "interface Expr { method accept [R] (v: Visitor R): R; }"
        f"and interface Visitor [R] {{ {methods} }} {classes} assert Node0 <: Expr;"
    )
    assert len(certificate.goals) + len(check(checked(certificate))) < 12


def test_loops_out_of_phase_need_one_goal_for_each_pair():
    def ring(name, size, **more):
        return equations({f"{name}{i}": Record({"next": Var(f"{name}{(i + 1) % size}"), **more}) for i in range(size)})

    assert len(checked(certify(ring("A", 20, get=TOP)["A0"], ring("B", 21)["B0"])).goals) == 20 * 21


def test_a_generic_method_at_other_arguments_closes():
    box = "type Box A = {get:A, map:All B. (A -> B) -> Box B}; type View A = {map:All B. (A -> B) -> View B};"
    [certificate] = certificates(box + "assert Box Nat <: View Int;")
    assert len(checked(certificate).goals) < 15


def test_growing_arguments_are_named():
    with pytest.raises(LimitReached, match="arguments of `Nest` keep growing"):
        list(certificates("type Nest A = {a:A, n:Nest {x:A}}; assert Nest Nat <: Nest Int;", budget=20_000))


def test_only_relevant_bounds_are_listed_and_those_of_a_definition_are_relevant():
    hidden = Definition("D")
    define({hidden: a})
    certificate = checked(certify(hidden(), Record({}), {"a": b, "b": Record({"p": TOP}), "x": BOT}))
    assert set(certificate.bounds) == {"a", "b"} and certificate.goals[0].promotions == ("a", "b")


def test_an_opened_variable_is_no_keyword_and_no_global_of_a_definition():
    hidden = Definition("D")
    define({hidden: Var("X")})
    sub, sup = (SelfType("Self", Record({"p": hidden(), **more})) for more in ({"q": Var("Self")}, {}))
    assert checked(certify(sub, sup)).goals[0].variable == "X'"
    assert checked(certify(Forall("y%3", TOP, BOT), Forall("y%4", TOP, TOP))).goals[0].variable == "y"


def test_two_definitions_of_one_name_stay_apart():
    one, other = Definition("D"), Definition("D")
    define({one: Fun(TOP, one()), other: Fun(BOT, other())})
    first = checked(certify(one(), other())).goals[0]
    assert not is_equal(first.left, first.right)


def test_a_join_with_free_variables_is_certified():
    left, right = (equations({"L": Record({"n": Var("L"), "v": a, label: TOP})})["L"] for label in "pq")
    assert checked(certify(left, Decider().join(left, right))).goals[0].rule == "record"


def test_the_fresh_variables_of_another_decider_change_no_answer():
    m = Decider().fresh_variable("M")
    bound, loop = Operator("a", Fun(a, a)), Rec("b", Fun(b, b))
    sub, sup = Forall(m.name, bound, m(m(loop))), Forall(m.name, bound, Fun(m(loop), m(loop)))
    assert Decider().is_subtype(sub, sup) and checked(certify(sub, sup))


def test_a_decider_is_refused_plainly():
    with pytest.raises(TypeError, match="inherit"):
        certify(a, b, Decider())


def test_a_stored_certificate_of_format_version_2_still_verifies():
    data = json.loads((ROOT / "tests/subtyping/proof_version_2.json").read_text(encoding="utf-8"))
    certificate = proof_from_json(data)
    verify(certificate)
    assert proof_to_json(certificate) == data
    with pytest.raises(InvalidProof, match="version 3"):
        proof_from_json({**data, "version": 3})
