"""Phases 2 and 3 against the DFA, on types in which nothing but the correspondence can fail."""

import random

import pytest

from subtyping import BOT, TOP, Decider, Forall, Fun, Rec, Record, Ref, Var, is_subtype
from subtyping.paper import subtype_dfa
from subtyping.syntax.definitions import define
from subtyping.syntax.types import Definition
from tests.support.scale import cases

TWICE = Definition("Twice", ["P"])
define({TWICE: Record({"a": Var("P"), "b": Var("P")})})


def tangle(seed):
    """Every level is a quantifier over a record, so the two sides can close their loops at different levels."""
    rng = random.Random(seed)
    levels = rng.randint(1, 4)
    uppers = [rng.choice([TOP, Var(f"X{i - 1}"), Var(f"X{rng.randint(0, i)}")]) if i else TOP for i in range(levels)]
    chained = rng.random() < 0.6
    flips = rng.random() < 0.2
    wrap = rng.choice([TWICE, TWICE, Ref, lambda use: Record({"a": use, "b": use}), lambda use: use])

    def side(filler, choose):
        """In a loop among the quantifiers, bounds would differ. So a chain comes before a loop of its own."""
        names = [f"X{i}" for i in range(levels)] if chained else []
        loop = [f"Y{i}" for i in range(rng.randint(1, 3))]
        start = rng.randrange(len(loop))
        body = Var("R")
        for index in reversed(range(len(loop))):
            scope = rng.choice([names, names, names + loop[: index + 1]]) or loop[: index + 1]
            use = Var(choose(rng.choices(scope, k=2))) if rng.random() < 0.6 or wrap is Ref else filler
            body = Record({"it": wrap(use), "next": Fun(Fun(body, TOP), TOP) if flips else body, "also": body})
            body = Forall(loop[index], TOP, body)
            if index == start:
                body = Rec("R", body)
        for name, upper in reversed(list(zip(names, uppers, strict=False))):
            body = Forall(name, upper, body)
        return body

    sub, sup = side(BOT, max), side(TOP, min)
    return rng.choice([(sub, sup), (sub, sup), (Fun(sup, TOP), Fun(sub, TOP)), (Fun(sup, sub), Fun(sub, sup))])


@pytest.mark.parametrize("rule", ["kernel", "top"])
def test_verdicts_and_shortest_paths_match_the_dfa(rule):
    verdicts = []
    for seed in range(cases(300)):
        sub, sup = tangle(seed)
        expected = subtype_dfa(sub, sup, rule=rule).failure
        found = Decider(rule=rule).counterexample(sub, sup)
        assert (found and len(found.path)) == (expected and len(expected)), (sub, sup)
        verdicts.append(found is None)
    assert 0.1 < sum(verdicts) / len(verdicts) < 0.9


def looping(*uses):
    return Rec("r", Record({"next": Var("r"), **dict(zip("abc", uses, strict=False))}))


@pytest.mark.parametrize("stray", ["before", "after"])
def test_the_partner_must_be_on_the_chain_of_every_use(stray):
    def side(*uses):
        body = Forall("low", Var("x"), Forall("after", TOP, looping(*map(Var, uses))))
        return Forall("before", TOP, Forall("x", TOP, body))

    assert is_subtype(side("low", "x"), side("x", "x"))
    assert not is_subtype(side("low", stray), side("x", "x"))
    assert not is_subtype(side(stray, "low"), side("x", "x"))


def test_a_use_that_may_not_promote_must_be_the_partner_itself():
    def side(*uses):
        return Forall("x", TOP, Forall("low", Var("x"), looping(*uses)))

    x, low = Var("x"), Var("low")
    assert is_subtype(side(low, x), side(x, x))
    assert not is_subtype(side(low, x), side(x, x), rule="top")


def test_a_partner_that_is_opened_again_is_another_variable():
    x, r = Var("x"), Var("r")
    anew = Rec("r", Forall("x", TOP, Record({"it": x, "next": r, "also": r})))
    inner = Rec("r", Forall("y", TOP, Record({"it": x, "next": r, "also": r})))
    once = Forall("x", TOP, Record({"it": x, "next": inner, "also": inner}))

    def shared(side):
        return Forall("z", TOP, Record({"a": (part := Record({"z": Var("z"), "it": side})), "b": part}))

    assert not is_subtype(anew, once)
    assert not is_subtype(shared(anew), shared(once))
