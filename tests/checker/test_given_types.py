"""A type that a host builds means what its text means."""

import random

import pytest

from checker import Checker, commands, terms
from lang import Interpreter
from subtyping import TOP, Application, Exists, Forall, Fun, Operator, Rec, Record, Var
from tests.support.scale import cases, reporting

pytestmark = pytest.mark.generated


def any_type(rng, names, depth):
    """With no regard for kinds."""
    name = rng.choice("MXY")

    def part(*bound):
        return any_type(rng, [*names, *bound * 3], depth - 1)

    ways = [
        lambda: Fun(part(), part()),
        lambda: Rec(name, Record({"a": part(name)})),
        lambda: rng.choice([Forall, Exists])(name, TOP, part(name)),
        lambda: Forall("M", Operator("X", rng.choice([TOP, part("X")])), Application(Var("M"), [part("M")])),
        lambda: Forall("M", Var("Ref"), part("M")),
        lambda: Application(Var(rng.choice(names)), [part()]),
    ]
    return rng.choice(ways)() if depth > 0 else Var(rng.choice(names))


def test_a_built_type_is_accepted_exactly_if_its_text_is():
    accepted = 0
    for seed in range(cases(200)):
        rng = random.Random(seed)
        type_ = any_type(rng, ["Nat"] * 8 + ["Ref", "Nope"], rng.randint(1, 3))
        with reporting(seed, type_):
            checker, written = Checker(), Interpreter().check(f"x : {type_};")
            resolved = checker.resolve(type_)
            assert resolved.ok == written.ok, (resolved.diagnostics, written.diagnostics)
            pair, errors = checker.resolve_pair(type_, type_)
            assert bool(pair) != bool(errors)
            if resolved.ok:  # what the checker gives can be handed back
                accepted += 1
                assert checker.check(commands.Declare("x", resolved.type)).ok
                assert checker.check(terms.Ascribe(terms.Variable("x"), type_)).ok
                assert checker.decider.is_equal(*pair)
    assert 0.2 * cases(200) < accepted < 0.8 * cases(200)
