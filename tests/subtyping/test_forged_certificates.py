"""The certificate checker accepts nothing false, and each of its conditions is needed."""

import contextlib
import json
import random

import attrs
import pytest

from subtyping import BOT, TOP, Base, Decider, Forall, Fun, IllFormed, LimitReached, Rec, Record, Ref, Var
from subtyping.certificates import checker
from subtyping.certificates.certificate import Goal, Reference
from subtyping.certificates.steps import Steps
from subtyping.internals import Definition
from subtyping.proofs import Certificate, InvalidProof, certify, proof_from_json, proof_to_json, verify
from subtyping.syntax.definitions import define
from subtyping.syntax.types import Operator
from tests.support import random_beyond
from tests.support.random_types import questions
from tests.support.scale import cases

A, M, X, Y, Z = map(Var, "AMXYZ")
NAT = Base("Nat")


def forged(*goals, rule="kernel", **bounds):
    return Certificate(rule, bounds, goals)


def defined(parameters, body):
    definition = Definition("D", parameters)
    define({definition: body})
    return definition


def every(name, body):
    return Forall(name, TOP, body)


def field(type_):
    return Record({"a": type_})


def opening(left, right, variable, goal=None, renaming=None, **more):
    premises = {} if goal is None else {"body": Reference(goal, renaming or {})}
    return Goal(left, right, "All", variable=variable, premises=premises, **more)


def holds(certificate):
    decider, claim = Decider(certificate.bounds, rule=certificate.rule, max_states=5_000), certificate.goals[0]
    return (decider.is_equal if claim.equal else decider.is_subtype)(claim.left, claim.right)


def switch_off(monkeypatch, complaint):
    require = checker._require
    monkeypatch.setattr(checker, "_require", lambda condition, said: require(condition or complaint in said, said))


GLOBAL = defined([], A)()
OUTER = opening(every("X", every("Y", X)), every("X", every("Y", Y)), "X", 1, {"X": "X"})
TO_NEXT = {"a": Reference(1)}

FORGERIES = [
    ("not fresh", forged(OUTER, opening(every("Y", X), every("Y", Y), "X", bounds={"X": TOP}))),
    ("not fresh", forged(opening(every("Y", A), every("Y", Y), "A"))),
    ("not fresh", forged(opening(every("Y", GLOBAL), every("Y", Y), "A", 1), Goal(GLOBAL, A, "alike"))),
    (
        "one-to-one",
        forged(
            OUTER,
            opening(every("Y", X), every("Y", Y), "Y", 2, {"X": "Z", "Y": "Z"}, bounds={"X": TOP}),
            Goal(Z, Z, "alike", bounds={"Z": TOP}),
        ),
    ),
    (
        "claim's variables alone",
        forged(opening(every("Y", Y), every("Y", A), "Y", 1, {"Y": "A"}, equal=True), Goal(A, A, "alike", equal=True)),
    ),
    (
        "keep bounds",
        forged(
            opening(every("X", X), every("X", NAT), "X", 1, {"X": "X"}),
            Goal(X, NAT, "alike", bounds={"X": NAT}, promotions=("X",)),
        ),
    ),
    ("never promoted", forged(Goal(A, NAT, "alike", equal=True, promotions=("A",)), A=NAT)),
    ("not the subtype", forged(Goal(TOP, NAT, "Bot", promotions=("",)), **{"": BOT})),
    ("bound to a variable of the claim", forged(Goal(A, NAT, "alike", bounds={"A": NAT}, promotions=("A",)))),
    ("bound to a variable of the claim", forged(Goal(GLOBAL, NAT, "alike", bounds={"A": NAT}, promotions=("A",)))),
    (
        "bound to a variable of the claim",
        forged(
            Goal(field(A), field(NAT), "record", premises=TO_NEXT),
            Goal(A, NAT, "alike", bounds={"A": NAT}, promotions=("A",)),
        ),
    ),
    (
        "another relation",
        forged(Goal(Ref(BOT), Ref(TOP), "Ref", premises={"contents": Reference(1)}), Goal(BOT, TOP, "Top")),
    ),
    ("not the goal that it names", forged(Goal(field(TOP), field(BOT), "record", premises={"a": Reference(0)}))),
    ("premise is missing", forged(Goal(field(TOP), field(BOT), "record"))),
    ("parameter repeats", forged(Goal(defined(["A", "A"], A)(TOP, BOT), BOT, "Bot"))),
]


@pytest.mark.parametrize(("complaint", "certificate"), FORGERIES, ids=[complaint for complaint, _ in FORGERIES])
def test_only_one_condition_stops_a_false_claim(complaint, certificate, monkeypatch):
    assert not holds(certificate)
    for form in (certificate, proof_from_json(proof_to_json(certificate))):
        with pytest.raises(InvalidProof, match=complaint):
            verify(form)
    switch_off(monkeypatch, complaint)
    verify(certificate)


def test_only_kinds_stop_quantifiers_of_different_kinds(monkeypatch):
    certificate = forged(opening(every("X", TOP), Forall("M", Operator("A", TOP), TOP), "X"), rule="full")
    assert not holds(certificate)
    with pytest.raises(InvalidProof, match="rule does not give"):
        verify(certificate)
    monkeypatch.setattr(Steps, "kind", lambda *_: ())
    verify(certificate)


def test_only_arity_stops_a_claim_about_no_type(monkeypatch):
    certificate = forged(Goal(field(defined(["A"], field(A))()), Record({}), "record"))
    with pytest.raises(InvalidProof, match="arity"):
        verify(certificate)
    with pytest.raises(InvalidProof, match="each of its parameters"):
        proof_from_json(proof_to_json(certificate))
    switch_off(monkeypatch, "arity")
    verify(certificate)


def circles():
    itself, identity, fix = Definition("D"), Definition("Id", ["A"]), Definition("Fix", ["M"], (((),),))
    itself.body, identity.body, fix.body = itself(), A, Rec("X", M(X))
    return [itself(), Rec("X", identity(X)), fix(Operator("A", A))]


@pytest.mark.parametrize("circle", circles(), ids=["definition", "Rec", "operator"])
def test_only_contraction_stops_a_claim_about_no_tree(circle, monkeypatch):
    certificate = forged(Goal(field(circle), Record({}), "record"))
    with pytest.raises(InvalidProof, match="not contractive"):
        verify(certificate)
    with pytest.raises(InvalidProof, match="not contractive"):
        verify(proof_from_json(proof_to_json(certificate)))
    monkeypatch.setattr(checker._Checker, "_require_contractive", lambda *_: None)
    verify(certificate)


def test_only_being_needed_stops_a_false_goal_beside_a_true_claim(monkeypatch):
    certificate = forged(Goal(TOP, TOP, "alike"), opening(every("Y", A), every("Y", Y), "A"))
    with pytest.raises(InvalidProof, match="no earlier goal"):
        verify(certificate)
    switch_off(monkeypatch, "no earlier goal")
    verify(certificate)


@pytest.mark.parametrize("rule", ["alike", "Top", "Bot", "base", "arguments"])
@pytest.mark.parametrize("promotions", [(), ("A",), ("A", "X"), ("A", "X", "A")])
def test_a_circle_that_passes_no_constructor_proves_nothing(rule, promotions):
    with pytest.raises(InvalidProof, match="rule does not give"):
        verify(forged(Goal(A, NAT, rule, promotions=promotions, premises={"1": Reference(0)}), A=X, X=A))


def test_what_a_definition_has_noted_is_not_trusted():
    constant = defined(["A"], TOP)
    constant.head = 0
    with pytest.raises(InvalidProof):
        verify(forged(Goal(constant(BOT), BOT, "Bot")))


def test_a_binder_in_a_definition_does_not_capture_an_argument():
    constant = defined(["A"], every("X", A))
    with pytest.raises(InvalidProof):
        verify(forged(Goal(constant(X), every("X", X), "alike")))
    verify(forged(Goal(constant(X), every("Y", X), "alike")))


@pytest.mark.parametrize("rule", ["kernel", "top", "other"])
def test_a_certificate_does_not_pass_under_another_rule(rule):
    certificate = certify(every("X", X), Forall("X", NAT, NAT), rule="full")
    verify(certificate)
    with pytest.raises(InvalidProof):
        verify(attrs.evolve(certificate, rule=rule))


def test_endless_reduction_ends_at_a_limit(monkeypatch):
    monkeypatch.setattr(checker, "_STEPS", 50_000)
    omega = Operator("M", M(M))
    growing = Definition("G", ["A"])
    growing.body = growing(Fun(A, A))
    for left in (defined(["M"], M(M))(omega), growing(TOP)):
        with pytest.raises(LimitReached):
            verify(forged(Goal(left, NAT, "base")))


def places(data):
    """Each container in some JSON, with each of its keys."""
    containers = [data]
    for container in containers:
        for key in list(container) if isinstance(container, dict) else range(len(container)):
            yield container, key
            if isinstance(container[key], dict | list):
                containers.append(container[key])


def mutate(rng, data):
    found = list(places(data))
    container, key = rng.choice(found)
    value, chance = container[key], rng.random()
    if chance < 0.1:
        del container[key]
    elif chance < 0.15:
        container[key] = rng.choice([None, -1, 1.5, True, "", [], {}, [[]], {"a": []}, 10**30])
    elif type(value) is int:
        container[key] = rng.randrange(value + 3) if value >= 0 else 0
    else:
        peers = [c[k] for c, k in found if type(c[k]) is type(value) and (k == key or isinstance(key, int))]
        others = {"relation": ["<:", "=="], "rule": ["kernel", "top", "full"]}.get(key, [])
        container[key] = json.loads(json.dumps(rng.choice(peers + others)))


def test_whatever_verifies_after_mutation_is_true():
    rng, verified, rejected = random.Random(12), 0, 0
    beyond = [random_beyond.question(seed, "operators")[:3] for seed in range(cases(60))]
    for sub, sup, bounds in [*questions(cases(200)), *beyond]:
        try:
            certificate = certify(sub, sup, bounds, rule=rng.choice(["kernel", "top", "full"]), budget=20_000)
        except LimitReached:
            continue
        text = json.dumps(proof_to_json(certificate)) if certificate else ""
        for _ in range(25 if text else 0):
            data = json.loads(text)
            for _ in range(rng.choice([1, 1, 2, 3])):
                mutate(rng, data)
            try:
                verify(mutant := proof_from_json(data))
            except (InvalidProof, LimitReached):
                rejected += 1
                continue
            with contextlib.suppress(LimitReached, IllFormed):  # a mutant may be ill kinded
                assert holds(mutant), data
                verified += json.dumps(data) != text
    assert verified > 100 and rejected > 100
