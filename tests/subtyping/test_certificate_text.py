"""How certificates and their claims are written."""

from itertools import product

from subtyping import TOP, Base, Forall, Fun, Record, Var
from subtyping.certificates.certificate import Certificate, Goal
from subtyping.proofs import certificate_text, certify
from subtyping.syntax.definitions import define
from subtyping.syntax.types import Definition


def defined(name, body, parameters=()):
    definition = Definition(name, parameters)
    define({definition: body})
    return definition


def claim(left, right=TOP, rule="kernel", bounds=None, equal=False):
    return str(Certificate(rule, bounds or {}, (Goal(left, right, "alike", equal),)))


def test_distinct_claims_print_differently():
    a, x, empty = Var("A"), Var("X"), Record({})
    first, second = defined("A", empty)(), defined("A", Fun(TOP, TOP))()
    types = [
        *[TOP, a, Var("Top"), Var("A%1"), Base("A"), first, second, Var("@1"), Var("A\n  where A = {}")],
        *[defined(name, empty)() for name in ("Top", "", "@1", "А", "where")],
        defined("A", a)(),
        defined("F", Fun(x, a), ["X"])(TOP),
        defined("F", Fun(a, a), ["A"])(TOP),
        defined("F", Fun(Var("A%1"), a), ["A%1"])(a),
        Forall("A", TOP, first),
        Forall("A", TOP, a),
        Forall("A", TOP, defined("G", a)()),
    ]
    claims = [claim(left, right) for left, right in product(types, types)]
    claims += [claim(a, rule="top"), claim(a, rule="full"), claim(a, equal=True), claim(a, bounds={"A": empty})]
    assert len(set(claims)) == len(claims)


def test_a_claim_has_its_rule_and_its_definitions():
    box = defined("Top", Fun(Var("A%1"), Var("A")), ["A%1"])
    assert claim(box(TOP), defined("A", TOP)(), "top").splitlines() == [
        'under the top rule, ⊢ "Top" Top <: "A"#2',
        "  where \"Top\" A' = A' -> A",
        '  where "A"#2 = Top',
    ]


def test_a_deep_type_is_named_in_parts_and_never_cut():
    sub, sup = Record({"needle": TOP}), Record({})
    for _ in range(500):
        sub, sup = Record({"a": sub}), Record({"a": sup})
    text = certificate_text(certify(sub, sup))
    assert "needle" in text and "…" not in text
    assert len(text) < 250_000
