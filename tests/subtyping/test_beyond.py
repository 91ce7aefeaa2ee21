"""The general search against the naive reference and the polynomial decider, and what is built on it."""

import contextlib
import itertools
import pickle

import pytest

from subtyping import (
    BOT,
    TOP,
    Decider,
    Forall,
    Fun,
    IllFormed,
    LimitReached,
    Operator,
    Rec,
    Record,
    Rule,
    Unknown,
    Var,
    is_equal,
    is_subtype,
)
from subtyping.beyond.growth import mark_growth
from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Goal
from subtyping.beyond.search import Search
from subtyping.beyond.verdicts import Asker, refute
from subtyping.internals import Definition
from subtyping.proofs import certify, verify
from subtyping.syntax.definitions import define
from subtyping.syntax.types import top_of
from tests.support.random_beyond import INT, NAT, UNARY
from tests.support.random_types import questions
from tests.support.scale import cases

A, B, F, M, N, X = map(Var, "ABFMNX")


@pytest.mark.parametrize("rule", [Rule.KERNEL, Rule.TOP, None])
def test_the_search_agrees_with_the_polynomial_decider(rule):
    for sub, sup, bounds in questions(cases(500)):
        decider = Decider(bounds, rule=rule or Rule.KERNEL)
        refutation = refute(
            Goal(sub, sup, rule),
            Matcher(decider.context, decider.new_budget(), decider.rule),
            Asker(lambda _: None, lambda _: None, 100_000),
        )
        found = decider.counterexample(sub, sup, equal=rule is None)
        assert (refutation and refutation.path.length) == (found and len(found.path)), (sub, sup, bounds)


def defined(parameters, body, kinds=()):
    definition = Definition("F", parameters, kinds)
    define({definition: body(definition)})
    mark_growth([definition])
    return definition


IDENTITY = defined("A", lambda _: A)
FIRST = defined("AB", lambda _: A)
CONSTANT = defined("A", lambda _: Record({"a": NAT}))

REGULAR = {
    "constant": ("A", lambda f: Record({"a": A, "b": f(TOP)})),
    "constant within itself": ("A", lambda f: Record({"a": A, "b": f(f(TOP))})),
    "swapped": ("AB", lambda f: Fun(A, f(B, A))),
    "grows once": ("AB", lambda f: Record({"a": A, "b": f(Fun(B, B), B)})),
    "ignored": ("AB", lambda f: Fun(A, f(A, Fun(B, B)))),
    "through the identity": ("A", lambda f: Fun(A, f(IDENTITY(IDENTITY(A))))),
    "through a projection": ("A", lambda f: Fun(A, f(FIRST(A, Fun(A, A))))),
    "through a constant": ("A", lambda f: Fun(A, f(CONSTANT(A)))),
    "through an idle Rec": ("A", lambda f: Fun(A, f(Rec("X", A)))),
    "at a new variable": ("A", lambda f: Fun(A, Forall("X", TOP, f(X)))),
}


@pytest.mark.parametrize(("parameters", "body"), REGULAR.values(), ids=REGULAR)
def test_a_regular_type_stays_on_the_polynomial_path(parameters, body, monkeypatch):
    monkeypatch.delattr(Search, "steps")
    one, other = defined(parameters, body), defined(parameters, body)
    assert one.growing == ()
    assert is_equal(one(*[NAT] * len(parameters)), other(*[NAT] * len(parameters)))
    assert not is_equal(one(*[NAT] * len(parameters)), other(*[INT] * len(parameters)))


def test_an_operator_that_is_passed_on_does_not_grow():
    assert defined("M", lambda f: Record({"a": M(f(Operator("X", M(X))))}), (UNARY,)).growing == ()


def test_a_large_group_with_map_methods_is_never_unknown():
    def group(size):
        members = [Definition(f"C{index}", "A") for index in range(size)]
        bodies = {
            member: Record({"get": A, "map": Forall("B", TOP, Fun(Fun(A, B), members[(index + 1) % size](B)))})
            for index, member in enumerate(members)
        }
        define(bodies)
        mark_growth(bodies)
        return members[0]

    decider = Decider(full_budget=100)
    assert decider.is_subtype(group(300)(NAT), group(300)(INT))
    assert decider.is_subtype(group(20)(NAT), group(21)(INT))


def test_an_operator_that_grows_alike_on_both_sides():
    def body(f):
        return Record({"here": A, "there": M(NAT), "deeper": f(Operator("X", M(M(X))), A)})

    one, other = (defined("MA", body, (UNARY, ())) for _ in range(2))
    wrap = Operator("X", Record({"a": X}))
    assert is_subtype(one(wrap, NAT), one(wrap, INT)) and is_equal(one(wrap, NAT), other(wrap, NAT))
    assert not is_subtype(one(wrap, INT), other(wrap, NAT))


def test_a_mismatch_deep_in_an_operator_that_doubles():
    twice = defined("MA", lambda f: Record({"here": M(A), "deeper": f(Operator("X", M(M(X))), A)}), (UNARY, ()))
    deep = X
    for _ in range(40):
        deep = Record({"a": deep})
    found = Decider().counterexample(twice(Operator("X", deep), INT), twice(Operator("X", deep), NAT))
    assert (len(found.path), found.sub, found.sup) == (41, INT, NAT)


def test_an_operator_variable_is_below_its_bound_by_eta():
    bounds = {"M": Operator("A", N(A)), "N": top_of(UNARY)}
    assert is_subtype(M, N, bounds) and not is_subtype(N, M, bounds)
    verify(certify(M, N, bounds))


@pytest.mark.parametrize("rule", list(Rule))
@pytest.mark.parametrize("bound", [M, N, Operator("A", N(A))], ids=str)
def test_a_bound_has_one_kind_however_it_is_written(bound, rule):
    for other in TOP, BOT:
        for sub, sup in itertools.permutations([Forall("X", other, A), Forall("X", bound, A)]):
            assert not is_subtype(sub, sup, {"M": N, "N": top_of(UNARY)}, rule=rule)


def test_a_later_alternative_holds_where_an_earlier_one_would_never_end():
    slow = defined("A", lambda f: Fun(A, f(Record({"a": A}))))
    fast = defined("A", lambda f: Fun(A, f(Record({"a": Record({"a": A})}))))
    loop = Rec("X", Record({"a": X}))
    first, second = Fun(Fun(TOP, NAT), slow(loop)), Fun(Fun(TOP, INT), fast(loop))
    assert is_subtype(M(second, first), M(second, second), {"M": Operator("X", Operator("B", M(X, X)))})


def test_a_mismatch_is_found_beside_promotions_that_never_end():
    decider = Decider({"M": Operator("X", M(M(X)))})
    with pytest.raises(Unknown, match="the arguments of `M` keep growing"):
        decider.is_subtype(M(NAT), M(INT))
    assert not decider.is_subtype(Fun(M(INT), Fun(TOP, INT)), Fun(M(NAT), Fun(TOP, NAT)))


def test_a_long_way_to_an_endless_circle_hides_none_of_its_variables():
    operators = [Var(f"M{index}") for index in range(110)]
    above = [*operators[1:], operators[95]]
    bounds = {low.name: Operator("X", high(Record({"a": X}))) for low, high in zip(operators, above, strict=True)}
    argument = NAT
    for _ in range(105):
        argument = Record({"a": argument})
    assert is_subtype(operators[0](NAT), operators[105](argument), bounds)


def test_a_bound_need_not_show_its_parameters():
    short, long = Operator("F", F, UNARY), Operator("F", Operator("X", F(X)), UNARY)
    assert is_subtype(Forall("M", short, TOP), Forall("M", long, TOP))
    assert is_equal(Forall("M", N, M(NAT)), Forall("M", Operator("X", N(X)), M(NAT)))


def test_a_variable_hides_an_operator_of_its_name():
    sub, sup = Forall("M", M, N(M)), Forall("X", X, TOP)
    assert is_subtype(sub, sup, {"M": top_of(UNARY), "N": top_of(UNARY)})


SELF_APPLICATION = Operator("X", X(X))
ILL_KINDED = [M, M(NAT), M(NAT, NAT), M(M), M(SELF_APPLICATION), SELF_APPLICATION, Fun(SELF_APPLICATION, M(M(M)))]


@pytest.mark.parametrize("bound", [NAT, M, M(M), SELF_APPLICATION, Operator("X", M), Operator("X", M(X, X))], ids=str)
def test_ill_kinded_types_end_in_an_answer_or_an_error(bound, monkeypatch):
    monkeypatch.setattr("subtyping.syntax.substitution.MAX_APPLICATIONS", 500)
    decider = Decider({"M": bound}, full_budget=2_000)
    for sub in ILL_KINDED:
        for sup in NAT, M, M(INT), SELF_APPLICATION:
            with contextlib.suppress(IllFormed, LimitReached):
                assert decider.is_subtype(sub, sup) == (decider.counterexample(sub, sup) is None)
                assert decider.is_subtype(sub, decider.join(sub, sup))


def test_operators_survive_pickling():
    original = Forall("M", Operator("F", F(NAT), UNARY), M(Operator("X", X)))
    assert pickle.loads(pickle.dumps(original)) == original
    nest = defined("A", lambda f: Record({"a": A, "b": f(Fun(TOP, A))}))
    assert is_subtype(nest(NAT), nest(INT))
    sub, sup = pickle.loads(pickle.dumps((nest(NAT), nest(INT))))
    assert is_subtype(sub, sup) and not is_subtype(sup, sub)
