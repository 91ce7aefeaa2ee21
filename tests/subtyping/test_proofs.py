"""Derivations are found for all that holds, and the checker accepts nothing else."""

import json
import random
import shutil
import subprocess

import attrs
import pytest

from checker.syntax.commands import Assert
from lang import Limits
from lang.session import Session
from lang.syntax.source import Source as Text
from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Exists,
    Forall,
    Fun,
    LimitReached,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Var,
    Variant,
    is_equal,
    is_subtype,
)
from subtyping.paper import subtype_dfa
from subtyping.proofs import (
    Derivation,
    InvalidProof,
    Proof,
    proof_from_json,
    proof_latex,
    proof_text,
    proof_to_json,
    prove,
    verify,
)
from subtyping.syntax.types import Definition
from tests.support.programs import ROOT
from tests.support.random_types import PAPER, edit, questions
from tests.support.reference_subtyping import first_failure
from tests.support.scale import cases

a, b, x, y = map(Var, "abxy")


def checked(proof):
    verify(proof_from_json(json.loads(json.dumps(proof_to_json(proof)))))
    return proof.derivation


def steps_of(derivation):
    found = [derivation]
    for step in found:
        found += step.premises
    return found


@pytest.mark.parametrize("name", ["landmarks", "paper", "extended"])
def test_every_true_conformance_claim_has_a_derivation(name):
    session = Session("kernel", Limits(), print)
    program = session.check(
        [Text((ROOT / f"tests/conformance/{name}.tl").read_text(encoding="utf-8"), name)], keep=True
    )
    claims = [c for unit in program.units for c in unit.core if isinstance(c, Assert) and not c.negated]
    assert len(claims) > 20
    for claim in claims:
        checked(proof := prove(claim.sub, claim.sup, session.decider.bounds, equal=claim.equal))
        assert not set('…%"') & set(proof_text(proof))


@pytest.mark.parametrize("equal", [False, True])
def test_theorem_5_what_holds_has_a_derivation(equal):
    for sub, sup, bounds in questions(cases(600)):
        proof = prove(sub, sup, bounds, equal=equal)
        assert (proof is not None) == (is_equal(sub, sup) if equal else is_subtype(sub, sup, bounds))
        if proof:
            conclusion = checked(proof)
            assert conclusion.is_equality == equal
            assert is_equal(conclusion.left, sub) and is_equal(conclusion.right, sup)


def test_theorem_8_derivable_exactly_when_the_dfa_is_empty():
    for sub, sup, bounds in questions(cases(300), PAPER):
        proof = prove(sub, sup, bounds)
        assert bool(proof and checked(proof)) == subtype_dfa(sub, sup, bounds).holds


def replaced(derivation, old, new):
    if derivation is old:
        return new
    return attrs.evolve(derivation, premises=tuple(replaced(premise, old, new) for premise in derivation.premises))


def test_theorem_4_what_the_checker_accepts_holds_on_the_trees():
    """Derivations are tampered with in many ways. Each is then rejected, or else still proves a truth."""
    accepted = rejected = 0
    for seed, (sub, sup, bounds) in enumerate(questions(cases(400))):
        rng, proof = random.Random(seed), prove(sub, sup, bounds)
        steps = steps_of(proof.derivation) if proof else []
        for _ in range(8 * (0 < len(steps) < 200)):
            step, side = rng.choice([steps[0], rng.choice(steps)]), rng.choice(["left", "right"])
            change = rng.choice(
                [{side: edit(rng, getattr(step, side), proof.bounds)}] * 3
                + [{"rule": rng.choice(steps).rule}, {"premises": step.premises[1:]}]
            )
            forged = Proof(
                {k: v for k, v in proof.bounds.items() if rng.random() < 0.9},
                replaced(steps[0], step, attrs.evolve(step, **change)),
            )
            try:
                verify(forged)
            except InvalidProof:
                rejected += 1
                continue
            accepted += 1
            root = forged.derivation
            assert first_failure(root.left, root.right, forged.bounds, equal=root.is_equality)[0] is None
    assert min(accepted, rejected) > cases(50)


def D(rule, left, right, *premises, at=None, equation=None):
    return Derivation(rule, left, right, premises, at, equation)


SAME_A, SAME_X, SAME_TOP = D("EQVAR", a, a), D("EQVAR", x, x), D("EQTOP", TOP, TOP)
A_TOP, BOT_A, X_TOP = D("STTOP", a, TOP), D("STBOT", BOT, a), D("STTOP", x, TOP)
LOOP, ROLLED = Rec("x", Fun(a, x)), Fun(a, Rec("x", Fun(a, x)))
ROLL = D("EQROLL", LOOP, ROLLED)
BOX, HIGH = Constructor("Box", "+"), Base("High")
LOW = Base("Low", [HIGH])

# A right use of each rule, and a wrong conclusion to put in its place.
USES = [
    (SAME_A, {"right": b}),
    (SAME_TOP, {"right": BOT}),
    (D("EQBOT", BOT, BOT), {"left": TOP}),
    (D("EQBASE", LOW, LOW), {"right": HIGH}),
    (D("EQSYM", ROLLED, LOOP, ROLL), {"right": a}),
    (D("EQTRANS", LOOP, LOOP, ROLL, D("EQSYM", ROLLED, LOOP, ROLL)), {"right": a}),
    (ROLL, {"right": Fun(a, a)}),
    (D("EQUNQ", LOOP, LOOP, ROLL, ROLL, at="y", equation=Fun(a, y)), {"right": Rec("x", Fun(b, x))}),
    (D("EQFUN", Fun(a, a), Fun(a, a), SAME_A, SAME_A), {"right": Fun(a, b)}),
    (D("EQALL", Forall("x", a, x), Forall("y", a, y), SAME_A, SAME_X, at="x"), {"right": Forall("y", a, x)}),
    (D("EQSOME", Exists("x", a, x), Exists("y", a, y), SAME_A, SAME_X, at="x"), {"right": Forall("y", a, y)}),
    (D("EQSELF", SelfType("x", x), SelfType("y", y), SAME_X, at="x"), {"right": SelfType("y", x)}),
    (D("EQREC", LOOP, LOOP, D("EQFUN", Fun(a, x), Fun(a, x), SAME_A, SAME_X), at="x"), {"right": Rec("y", Fun(a, x))}),
    (D("EQRECORD", Record({"p": a}), Record({"p": a}), SAME_A), {"right": Record({"p": a}, {"p"})}),
    (D("EQVARIANT", Variant({"p": a}), Variant({"p": a}), SAME_A), {"right": Variant({"q": a})}),
    (D("EQCELL", Ref(a), Ref(a), SAME_A), {"right": Source(a)}),
    (D("EQSOURCE", Source(a), Source(a), SAME_A), {"left": Ref(a)}),
    (D("EQSINK", Sink(a), Sink(a), SAME_A), {"left": Sink(b)}),
    (D("EQAPPLIED", BOX(a), BOX(a), SAME_A), {"left": Constructor("Bag", "+")(a)}),
    (D("STREF", a, a, SAME_A), {"right": b}),
    (D("STTRANS", BOT, TOP, BOT_A, A_TOP), {"left": b}),
    (D("STBOUND", b, a), {"left": a, "right": b}),
    (A_TOP, {"right": b}),
    (BOT_A, {"left": b}),
    (D("STFUN", Fun(TOP, BOT), Fun(a, a), A_TOP, BOT_A), {"left": Fun(a, BOT), "right": Fun(TOP, a)}),
    (D("STALL", Forall("x", a, x), Forall("x", a, TOP), SAME_A, X_TOP, at="x"), {"left": Forall("x", TOP, x)}),
    (
        D("STSOME", Exists("x", a, x), Exists("x", a, a), SAME_A, D("STBOUND", x, a), at="x"),
        {"right": Exists("x", b, a)},
    ),
    (D("STSELF", SelfType("x", x), SelfType("x", TOP), X_TOP, at="x"), {"right": SelfType("x", a)}),
    (D("STRECORD", Record({"p": a}, {"p"}), Record({"p": TOP}), A_TOP), {"right": Record({"p": TOP}, {"p"})}),
    (D("STVARIANT", Variant({"p": a}), Variant({"p": TOP}), A_TOP), {"left": Variant({"p": a, "q": a})}),
    (D("STCELL", Ref(a), Ref(a), SAME_A), {"right": Ref(TOP), "premises": (A_TOP,)}),
    (D("STSOURCE", Ref(a), Source(TOP), A_TOP), {"left": Sink(a)}),
    (D("STSINK", Ref(TOP), Sink(a), A_TOP), {"left": Sink(a), "right": Sink(TOP)}),
    (D("STAPPLIED", BOX(a), BOX(TOP), A_TOP), {"left": BOX(TOP), "right": BOX(a)}),
    (D("STBASE", LOW, HIGH), {"left": HIGH, "right": LOW}),
]


@pytest.mark.parametrize(("step", "forgery"), USES, ids=[step.rule for step, _ in USES])
def test_a_forged_step_of_each_rule_is_rejected(step, forgery):
    checked(Proof({"b": a}, step))
    with pytest.raises(InvalidProof, match=step.rule):
        checked(Proof({"b": a}, attrs.evolve(step, **forgery)))


SIDE_CONDITIONS = {
    "STASSUME with nothing assumed": (D("STASSUME", TOP, BOT), "STASSUME"),
    "STASSUME of a goal that made no progress": (
        D("STTRANS", a, BOT, D("STASSUME", a, BOT), D("STBOT", BOT, BOT)),
        "STASSUME",
    ),
    "EQUNQ with σ = α": (D("EQUNQ", a, TOP, SAME_A, SAME_TOP, at="x", equation=x), "not contractive"),
    "EQUNQ with σ = rec β. α": (
        D(
            "EQUNQ",
            a,
            TOP,
            D("EQSYM", a, Rec("y", a), D("EQROLL", Rec("y", a), a)),
            D("EQSYM", TOP, Rec("y", TOP), D("EQROLL", Rec("y", TOP), TOP)),
            at="x",
            equation=Rec("y", x),
        ),
        "not contractive",
    ),
    "STALL at a variable that has a bound": (
        D("STALL", Forall("x", TOP, x), Forall("x", TOP, TOP), SAME_TOP, D("STTOP", b, TOP), at="b"),
        "not fresh",
    ),
    "STALL at a variable in a bound": (
        D("STALL", Forall("x", TOP, x), Forall("x", TOP, TOP), SAME_TOP, A_TOP, at="a"),
        "not fresh",
    ),
    "STALL at a variable in an assumption": (
        D(
            "STFUN",
            Fun(TOP, Forall("x", TOP, x)),
            Fun(y, Forall("x", TOP, TOP)),
            D("STTOP", y, TOP),
            D("STALL", Forall("x", TOP, x), Forall("x", TOP, TOP), SAME_TOP, D("STTOP", y, TOP), at="y"),
        ),
        "not fresh",
    ),
    "STALL at a variable in the conclusion": (
        D("STALL", Forall("x", TOP, x), Forall("x", TOP, y), SAME_TOP, D("STREF", y, y, D("EQVAR", y, y)), at="y"),
        "not fresh",
    ),
    "STSELF with its variable bounded": (
        D(
            "STSELF",
            SelfType("x", Source(x)),
            SelfType("x", Source(Source(x))),
            D("STSOURCE", Source(x), Source(Source(x)), D("STBOUND", x, Source(x))),
            at="x",
        ),
        "STBOUND",
    ),
    "a rule that does not exist": (D("STMAGIC", TOP, BOT), "STMAGIC"),
}


@pytest.mark.parametrize("name", SIDE_CONDITIONS)
def test_side_conditions_are_enforced(name):
    step, complaint = SIDE_CONDITIONS[name]
    with pytest.raises(InvalidProof, match=complaint):
        checked(Proof({"b": a}, step))


def test_a_derivation_holds_no_abbreviation_or_operator():
    with pytest.raises(TypeError, match="no abbreviations"):
        verify(Proof({}, D("STTOP", Fun(a, Definition("N")()), TOP)))
    for type_ in Operator("x", x), a(b):
        with pytest.raises(InvalidProof, match="no operators"):
            verify(Proof({}, D("STTOP", Fun(a, type_), TOP)))


def test_checking_stops_at_types_that_are_too_much_work(monkeypatch):
    monkeypatch.setattr("subtyping.proofs.verifier.MAX_TYPE_WORK", 10_000)
    large = TOP
    for number in range(400):
        large = Fun(Var(f"v{number}"), large)
    with pytest.raises(LimitReached, match="types of a derivation"):
        verify(Proof({}, D("STTOP", large, TOP)))


def test_a_damaged_file_is_refused_or_still_proves_a_truth():
    text = json.dumps(
        proof_to_json(
            prove(
                Record({"p": a, "q": BOX(LOW)}),
                Record({"p": Rec("x", Fun(TOP, x)), "q": BOX(HIGH)}),
                {"a": Fun(TOP, a)},
            )
        )
    )
    refused = 0
    for seed in range(600):
        rng, data = random.Random(seed), json.loads(text)
        entry = rng.choice([data, *data["types"], *data["steps"]])
        entry[rng.choice(list(entry))] = rng.choice(
            [None, -1, 0, 3, 999, True, "Rec", "Top", "", [], [0, 0], [[]], {}, 1.5]
        )
        try:
            verify(proof := proof_from_json(data))
        except InvalidProof:
            refused += 1
        else:
            assert is_subtype(proof.derivation.left, proof.derivation.right, proof.bounds)
    assert refused > 400


def test_a_stored_proof_of_format_version_1_still_verifies():
    stored = json.loads((ROOT / "tests/subtyping/proof_version_1.json").read_text(encoding="utf-8"))
    verify(proof := proof_from_json(stored["proof"]))
    assert str(proof) == "A <: Top -> A ⊢ {#a:A, b:A, c:All X. X} <: {b:Rec X. Top -> X, c:All X. Top}"
    with pytest.raises(InvalidProof, match="version 2"):
        proof_from_json(stored["proof"] | {"version": 2})


def test_an_exponential_derivation_stops_at_the_budget():
    sub, sup = BOT, a
    for _ in range(60):
        sub, sup = Record({"l": sub, "r": sub}), Record({"l": sup, "r": sup})
    with pytest.raises(LimitReached):
        prove(sub, sup, budget=2000)


AWKWARD = Record({"a_b%$&^~\\{": Var("α'"), "é": Var("Ω")})


def test_names_stay_text_in_latex():
    text = proof_latex(prove(AWKWARD, Record({"é": TOP})))
    assert text.isascii()
    assert not set("$&^~") & set(text.replace("$\\tau", "").replace("$\\par", ""))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    proofs = [prove(AWKWARD, Record({"é": TOP})), *filter(None, (prove(*question) for question in questions(8)))]
    for proof in proofs:
        (tmp_path / "proof.tex").write_text(proof_latex(proof))
        done = subprocess.run(["pdflatex", "-halt-on-error", "proof.tex"], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-1000:]
