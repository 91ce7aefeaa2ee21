"""The checker as a library, and the types that it reports."""

import pytest

from checker import Checker, TypeParameter, commands, terms
from subtyping import TOP, Forall, Fun, Record, Var, is_equal, substitute
from tests.support.programs import errors, last
from tests.support.random_types import LANGUAGE, questions
from tests.support.scale import cases

NAT = Var("Nat")


def test_a_host_gets_types_and_diagnostics_as_data():
    checker = Checker()
    assert checker.check(commands.DeclareTypes([TypeParameter("T", Record({"n": NAT}))])).ok
    assert checker.check(commands.Declare("t", Var("T"))).ok
    assert checker.check(terms.Project(terms.Variable("t"), "n")).type == NAT
    identity = terms.TypeLambda("X", None, terms.Lambda("x", Var("X"), terms.Variable("x")))
    assert is_equal(checker.check(identity).type, Forall("Y", TOP, Fun(Var("Y"), Var("Y"))))
    checked = checker.check(terms.Apply(terms.Variable("succ"), terms.Literal("one", span="anything")))
    [error] = checked.diagnostics
    assert (checked.type, error.code, error.span) == (None, "not-a-subtype", "anything")
    assert (error.expected, error.found, error.counterexample.path) == (NAT, Var("String"), ())


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        ("lambda X. lambda x:X. lambda X. lambda y:X. x;", "All X. X -> All X'. X' -> X"),
        ("Counter = Rec P. {inc:Unit -> P}; lambda c:Counter. c.inc;", "Counter -> Unit -> Counter"),
        ("T = {a:Nat}; f = lambda t:T. t; T = Bool; f;", "{a:Nat} -> {a:Nat}"),
        ("type L = {n:L}; f = lambda l:L. 0; L = Nat; f;", "(Rec L. {n:L}) -> Nat"),
        ("T = Nat; f = lambda t:T. t; lambda T. lambda t:T. f;", "All T'. T' -> T -> T"),
        ("X; f = lambda x:X. x; X; lambda x:X. f;", "X -> X' -> X'"),
        ("lambda x:Bot. x.a x [Nat];", "Bot -> Bot"),
        ("if true then {a=1, b=true} else {a=0 - 1};", "{a:Int}"),
        ("if true then <a=1> else <b=unit>;", "<b:Unit, a:Nat>"),
    ],
)
def test_printed_types(text, type_):
    assert last(text).partition(" : ")[2] == type_


def test_applying_operators_is_substitution():
    for body, argument, _ in questions(cases(150), LANGUAGE):
        once = substitute(body, {"A": argument})
        twice = substitute(body, {"A": once})
        assert not errors(
            f"""
            A; B; C; F A = {body}; Twice G::*=>* X = G (G X); Under G::*=>* = All X. All Y. G X;
            assert F ({argument}) == {once};
            assert Twice F ({argument}) == {twice};
            assert Twice (lambda A. {body}) ({argument}) == {twice};
            assert (All Y. Under (lambda A. Y -> {body})) == All P. All Q. All R. P -> F Q;
        """.replace(f"Y -> {body}", f"Y -> ({body})")
        )
