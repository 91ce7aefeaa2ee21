"""The claim that is printed for a proof is the one that was checked."""

import json
import random
import re

import pytest

from lang.cli.paper import verify_file
from subtyping import BOT, TOP, Base, Constructor, Exists, Forall, Fun, Record, Ref, SelfType, Var, Variant
from subtyping.certificates.counted import CountedTypes
from subtyping.proofs import Derivation, Proof, proof_latex, proof_text, proof_to_json, prove, verify
from tests.support.scale import cases

A, X = Var("A"), Var("X")
FALSE_BOT = Base("Bot")


def below_top(type_, bounds=None):
    return Proof(bounds or {}, Derivation("STTOP", type_, TOP))


CLAIMS = {
    'base "Bot", base "Top" <: "Bot" ⊢ "Top" <: "Bot"': prove(Base("Top", [FALSE_BOT]), FALSE_BOT),
    "base B, base C, base A <: B & C ⊢ A <: B": prove(Base("A", [Base("B"), Base("C")]), Base("B")),
    'constructor "Ref"(+) ⊢ "Ref" Bot <: "Ref" Top': prove(*map(Constructor("Ref", "+"), [BOT, TOP])),
    '"A%1" <: "A%2" ⊢ "A%1" <: "A%2"': Proof({"A%1": Var("A%2")}, Derivation("STBOUND", Var("A%1"), Var("A%2"))),
    '⊢ {"a:Top, b":Bot, "#c":A, "01":A, 2:A} <: Top': below_top(Record({"a:Top, b": BOT, "#c": A, "01": A, "2": A})),
    'base "A"#2, constructor "A"#3() ⊢ {A, "A"#2, "A"#3} <: Top': below_top(
        Record({"1": A, "2": Base("A"), "3": Constructor("A", "")()})
    ),
    'base "A"#2, base A <: "A"#2 ⊢ A <: "A"#2': prove(Base("A", [Base("A")]), Base("A")),
    "X <: A ⊢ All X'. X' <: Top": below_top(Forall("X", TOP, X), {"X": A}),
    "⊢ All X. X <: Top": below_top(Forall("Y. Bot -> All Z", TOP, Var("Y. Bot -> All Z"))),
    "⊢ {größe:α', self:名前} <: Top": below_top(Record({"größe": Var("α'"), "self": Var("名前")})),
}


@pytest.mark.parametrize("claim", CLAIMS, ids=range(len(CLAIMS)))
def test_verify_prints_the_claim_that_it_checked(claim, tmp_path, capsys):
    path = tmp_path / "proof.json"
    path.write_text(json.dumps(proof_to_json(CLAIMS[claim])))
    verify_file(str(path), as_json=False)
    assert capsys.readouterr().out == f"verified: {claim}\n"
    verify_file(str(path), as_json=True)
    assert json.loads(capsys.readouterr().out)["judgement"] == claim
    assert f"{claim.partition('⊢ ')[2]}    [" in proof_text(CLAIMS[claim])


MISLEADING = [
    *["Top", "Self", "rec", "lambda", "", " ", "A ", "A -> A", "A%1", "A%2", "@1", '"A"', '"A"#2', "\\u0410", "…"],
    *["⊤", "∀", "μX", "λ", "A′", "A\n", "A\x1b[2K", "A\u200b", "\u202eA", "\u3164", "\ud800", "e\u0301"],
    *["\uff21", "\U0001d434", "\u0410", "\u0391", "\u212a", "To\u03c1", "A\u2081", "\ufb01"],
]


@pytest.mark.parametrize("name", MISLEADING, ids=ascii)
def test_a_misleading_name_is_quoted_in_ascii(name):
    assert re.fullmatch(r'⊢ "[ -~]*" <: Top', str(below_top(Var(name))))


def random_claim(rng):
    names = ["A", rng.choice(["A'", "X", "1"]), rng.choice(MISLEADING)]

    def base(depth):
        return Base(rng.choice(names), [base(depth - 1) for _ in range(rng.randint(0, depth))])

    def type_(depth):
        name = rng.choice(names)
        if not depth:
            return rng.choice([TOP, Var(name), Var(name), base(1), Constructor(name, "")()])
        one, other = type_(depth - 1), type_(rng.randrange(depth))
        return rng.choice(
            [
                *[Fun(one, other), Ref(one), Constructor(rng.choice([name, "Ref"]), rng.choice("+-="))(one)],
                *[Forall(name, other, one), Exists(name, other, one), SelfType(name, one)],
                *[Record({name: one}, [name][: rng.randrange(2)]), Variant({name: one})],
            ]
        )

    bounds = {rng.choice(names): type_(0) for _ in range(rng.randrange(2))}
    return Proof(bounds, Derivation(rng.choice(["STREF", "EQSYM"]), type_(rng.randrange(3)), type_(0)))


@pytest.mark.parametrize("write", [str, proof_text, proof_latex])
def test_distinct_claims_print_differently(write):
    rng, number, meanings = random.Random(0), CountedTypes("steps", 10**9).outline, {}
    for _ in range(cases(2500)):
        proof = random_claim(rng)
        root, bounds = proof.derivation, {name: number(bound) for name, bound in proof.bounds.items()}
        meaning = root.is_equality, number(root.left), number(root.right), bounds
        assert meanings.setdefault(write(proof), meaning) == meaning, write(proof)
    assert len(meanings) > cases(1200)


def doubled(type_, times):
    for _ in range(times):
        type_ = Fun(type_, type_)
    return type_


@pytest.mark.parametrize("write", [str, proof_text, proof_latex])
def test_nothing_is_cut_from_a_claim(write):
    for large in doubled(X, 60), Record({f"l{i}": A for i in range(3000)}):
        one, other = (write(below_top(Forall("X", TOP, Fun(large, last)))) for last in (A, BOT))
        assert one != other
        assert "…" not in one and "ldots" not in one


def test_parts_that_repeat_too_often_are_named():
    verify(proof := below_top(Forall("X", TOP, doubled(Fun(X, A), 15))))
    definitions = ["@1 X = X -> A", *[f"@{n + 1} X = @{n} X -> @{n} X" for n in range(1, 15)]]
    assert str(proof) == f"⊢ All X. @15 X -> @15 X <: Top where {'; '.join(definitions)}"


def test_the_steps_use_the_names_of_the_claim():
    between = Base("A")
    steps = Derivation("STBOT", BOT, between), Derivation("STTOP", between, TOP)
    assert proof_text(Proof({"A": BOT}, Derivation("STTRANS", BOT, TOP, steps))).splitlines() == [
        'given base "A"#2',
        "given A <: Bot",
        "Bot <: Top    [STTRANS]",
        '  Bot <: "A"#2    [STBOT]',
        '  "A"#2 <: Top    [STTOP]',
    ]


def test_a_repeated_step_refers_to_its_line():
    same = Derivation("EQSYM", A, X, (Derivation("EQVAR", X, A),))
    root = Derivation("EQFUN", Fun(A, A), Fun(X, X), (same, same))
    lines = proof_text(Proof({"A": BOT}, root)).splitlines()
    assert (lines[2], lines[4]) == ("  A == X    [EQSYM]", "  A == X    [as on line 3]")
