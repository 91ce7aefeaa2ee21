"""What `verify` prints reads back as exactly what it checked, whatever names the file chooses."""

import contextlib
import json
import random
from collections import Counter
from pathlib import Path

import pytest

from lang.cli.paper import verify_file
from subtyping import IllFormed, LimitReached
from subtyping.certificates.certificate import Certificate, Goal
from subtyping.proofs import Derivation, Proof, certify, proof_from_json, proof_to_json, prove
from subtyping.syntax import claims
from subtyping.syntax import types as t
from tests.support import random_beyond, random_types
from tests.support.claim_reader import Statement, alike, read_claim
from tests.support.scale import cases

KINDS = [(), (), (), ((),), ((), ()), (((),), ())]
NAMES = [
    *["A", "A'", "A'2", "A%1", "A%2", "X", "X'", "R", "1", "2", "@1", "@2", "", "%", "'", "Top", "Ref", "lambda"],
    *["where", "base", "under", '"A"', '"A"#2', "A B", "A. Bot", "A\n  where A = Top", "\\", "\u0410", "α", "#a"],
]


def statement(proof):
    if isinstance(proof, Certificate):
        goal = proof.goals[0]
        return Statement(proof.rule, proof.bounds, goal.left, "==" if goal.equal else "<:", goal.right)
    root = proof.derivation
    return Statement(None, proof.bounds, root.left, "==" if root.is_equality else "<:", root.right)


@pytest.fixture
def printed(tmp_path, capsys):
    """The claim that `verify` prints for a file, which must read back; or "" if the file is rejected."""

    def verified(data):
        (path := tmp_path / "proof.json").write_text(json.dumps(data))
        with contextlib.suppress(LimitReached):
            verify_file(str(path), as_json=False)
        verdict, _, text = capsys.readouterr().out.partition(": ")
        if verdict != "verified":
            return ""
        assert alike(read_claim(text), statement(proof_from_json(data))), text
        return text

    return verified


def mutated(data, rng):
    """Names are replaced throughout, which may merge them, and here and there, which may change what they mean."""
    pool, renaming = rng.sample(NAMES, rng.randint(1, 5)), {}
    throughout, locally = rng.choice([0.2, 0.6, 1]), rng.choice([0, 0, 0.1])

    def new(name):
        renaming.setdefault(name, rng.choice(pool) if rng.random() < throughout else name)
        return rng.choice([*pool, *renaming.values()]) if rng.random() < locally else renaming[name]

    def copy(value, key=None):
        if isinstance(value, list):
            return [copy(item, key) for item in value]
        if isinstance(value, dict) and key in ("bounds", "renaming"):
            return {new(name): copy(item, "name") for name, item in value.items()}
        if isinstance(value, dict):
            return {name: copy(item, name) for name, item in value.items()}
        is_name = key in ("name", "parameters", "variable", "promotions", "labels", "updatable")
        return new(value) if is_name and isinstance(value, str) else value

    return copy(data)


def anything_below_top(rng, is_certificate):
    """Kinds are not respected and parts are shared across scopes, as a file may do both."""
    made, names = [], [f"V{number}" for number in range(6)]
    definitions = [
        t.Definition(f"D{number}", rng.sample(names, arity), tuple(rng.choices(KINDS, k=arity)), implicit=not number)
        for number, arity in enumerate(rng.choices(range(4), k=3 * is_certificate))
    ]

    def base(depth):
        return t.Base(f"B{rng.randrange(3)}", [base(depth - 1) for _ in range(rng.randint(0, depth))])

    def type_(depth):
        if made and rng.random() < 0.1:
            return rng.choice(made)
        if depth <= 0:
            return rng.choice([t.TOP, t.BOT, base(2), *map(t.Var, names)])
        made.append(compound(rng.choice(names), lambda: type_(depth - rng.randint(1, 2))))
        return made[-1]

    def compound(name, part):
        labels = rng.choice([rng.sample(["a", "b", "1", "2"], 2), ["1", "2"], ["1"], []])
        match rng.randrange(12 if is_certificate else 8):
            case 0 | 1:
                return t.Fun(part(), part())
            case 2:
                return rng.choice([t.Forall, t.Exists])(name, rng.choice([t.TOP, part()]), part())
            case 3:
                return rng.choice([t.SelfType(name, part()), t.Rec(name, t.Fun(part(), part()))])
            case 4:
                return t.Record({label: part() for label in labels}, labels[: rng.randrange(2)])
            case 5:
                return t.Variant({label: part() for label in labels})
            case 6:
                return rng.choice([t.Ref, t.Source, t.Sink])(part())
            case 7:
                return t.Constructor(f"C{rng.randrange(2)}", rng.choices("+-=", k=len(labels)))(
                    *[part() for _ in labels]
                )
            case 8:
                return t.Forall(name, t.top_of(rng.choice(KINDS)), t.Var(name)(part()))
            case 9:
                return t.Operator(name, part(), rng.choice(KINDS))
        definition = rng.choice(definitions)
        arity = len(definition.parameters)
        passed_on = [t.Var(each) for each in rng.sample(names, rng.randint(0, arity))]  # what η would drop
        body = rng.choice([definition, t.Var(name)])(*[part() for _ in range(arity - len(passed_on))], *passed_on)
        return t.operator_of(passed_on, definition.kinds[arity - len(passed_on) :], body)

    for definition in definitions:
        definition.body = t.Fun(type_(2), type_(1))
    bounds, left = {name: type_(2) for name in rng.sample(names, rng.randrange(3))}, type_(rng.randint(1, 7))
    if is_certificate:
        return Certificate(rng.choice(["kernel", "top", "full"]), bounds, (Goal(t.Ref(left), t.TOP, "Top"),))
    return Proof(bounds, Derivation("STTOP", left, t.TOP))


@pytest.mark.parametrize("is_certificate", [False, True])
@pytest.mark.parametrize("shares", [False, True])
def test_any_claim_reads_back(printed, monkeypatch, is_certificate, shares):
    if shares:
        monkeypatch.setattr(claims, "_REPEATS_ALLOWED", 0)
    seen = Counter()
    for seed in range(cases(80)):
        rng = random.Random(seed)
        data = proof_to_json(anything_below_top(rng, is_certificate))
        for text in map(printed, [data, *[mutated(data, rng) for _ in range(3)]]):
            seen.update(mark for mark in ("⊢", '"#2', "@1 ", "lambda ", "::") if mark in text)
    assert seen["⊢"] > cases(120) and seen['"#2'] > cases(10)
    assert seen["@1 "] > cases(10) or not shares
    assert min(seen["lambda "], seen["::"]) > cases(10) or not is_certificate


def evidence(seed, family):
    if family in ("derivation", "certificate"):
        return (prove if family == "derivation" else certify)(*random_types.question(seed), equal=seed % 4 == 0)
    return certify(*random_beyond.question(seed, family)[:3], budget=3_000)


@pytest.mark.parametrize("family", ["derivation", "certificate", "operators", "higher"])
def test_the_claim_of_found_evidence_reads_back(printed, family):
    accepted = 0
    for seed in range(cases(50)):
        rng, proof = random.Random(seed), None
        with contextlib.suppress(LimitReached, IllFormed):
            proof = evidence(seed, family)
        if proof:
            data = proof_to_json(proof)
            assert printed(data)
            accepted += sum(bool(printed(mutated(data, rng))) for _ in range(4))
    assert accepted > cases(8)


@pytest.mark.parametrize("name", ["proof_version_1", "proof_version_2", "misprinted_claim"])
def test_the_claim_of_a_kept_file_reads_back(printed, name):
    data, rng = json.loads(Path(__file__).with_name(f"{name}.json").read_text(encoding="utf-8")), random.Random(0)
    data = data.get("proof", data)
    assert printed(data)
    for _ in range(cases(20)):
        printed(mutated(data, rng))


def test_an_operator_whose_parameters_have_one_name_is_written_out(printed):
    data = json.loads(Path(__file__).with_name("misprinted_claim.json").read_text(encoding="utf-8"))
    assert printed(data["proof"]).splitlines() == [
        "under the kernel rule, ⊢ App (lambda B. lambda B. K B B) <: Bot",
        "  where App (M::*=>*=>*) = M Top Bot",
        "  where K A B = A",
    ]


def test_a_deep_claim_needs_no_stack():
    type_ = t.TOP
    for number in range(5000):
        type_ = t.Forall(f"X%{number}", t.TOP, t.Fun(t.Var(f"X%{number + 1}"), type_))
    assert str(Proof({}, Derivation("STTOP", type_, t.TOP))).count("All") == 5000
    assert str(Certificate("kernel", {}, (Goal(type_, t.TOP, "Top"),))).count("All") == 5000
