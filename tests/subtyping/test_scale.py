"""Work is counted, never timed."""

import pytest

from benchmarks.families import FAMILIES
from lang import Interpreter
from subtyping import (
    BOT,
    TOP,
    Decider,
    Forall,
    Fun,
    LimitReached,
    Rec,
    Record,
    Unknown,
    Var,
    is_equal,
    is_subtype,
    substitute,
)
from subtyping.engine import correspondence, pairs, shortest, states


@pytest.fixture
def work(monkeypatch):
    """Counts the states made, the pairs found and the steps through regions while a program is checked."""
    made = {states.Graph: [], pairs.Pairs: [], correspondence.Correspondence: []}
    for cls, instances in made.items():

        def recording(self, *arguments, original=cls.__init__, instances=instances, **options):
            instances.append(self)
            original(self, *arguments, **options)

        monkeypatch.setattr(cls, "__init__", recording)

    def count(family, n):
        for instances in made.values():
            instances.clear()
        report = Interpreter().check(FAMILIES[family](n))
        assert report.ok, report.diagnostics[0]
        graphs, searches, flows = made.values()
        return sum(g.size for g in graphs) + sum(len(s.subs) for s in searches) + sum(f.steps for f in flows)

    return count


@pytest.mark.parametrize(
    ("family", "n", "degree"),
    [
        *[(f, 100, 1) for f in ("needle", "web", "doubling", "telescope", "program", "classes")],
        ("ring", 40, 2),
        ("phase", 30, 2),
        ("nest", 30, 2),
    ],
)
def test_work_grows_as_the_pairs_do(work, family, n, degree):
    assert work(family, 2 * n) <= 1.1 * 2**degree * work(family, n)


@pytest.mark.parametrize("family", ["tower", "wheel"])
def test_the_worst_case_is_cubic(work, family):
    assert 2**2.5 < work(family, 32) / work(family, 16) <= 2**3


def test_of_many_unsound_variables_only_the_nearest_is_searched(monkeypatch):
    def telescope(order):
        body = TOP
        for i in range(100):
            body = Fun(Var(f"x{i}"), body)
        for i in order:
            body = Forall(f"x{i}", TOP, body)
        return body

    visits = []
    monkeypatch.setattr(shortest, "_Visit", lambda *a, visit=shortest._Visit: visits.append(a) or visit(*a))
    assert len(Decider().counterexample(telescope(range(100)), telescope(range(99, -1, -1))).path) == 101
    assert 0 < len(visits) < 200


def test_more_questions_about_the_same_types_add_little(work):
    assert work("questions", 2000) - work("questions", 200) < 10 * 1800


def test_depth_and_sharing_cost_no_stack_and_no_blow_up():
    deep_sub, deep_sup, shared = BOT, Var("a"), Var("a")
    for _ in range(25_000):
        deep_sub, deep_sup = Forall("x", TOP, Fun(Var("x"), deep_sub)), Forall("y", TOP, Fun(Var("y"), deep_sup))
    assert is_subtype(deep_sub, deep_sup)
    assert len(Decider().counterexample(deep_sup, deep_sub).path) == 50_000
    assert substitute(deep_sup, {"a": BOT}) != deep_sub
    assert str(deep_sub).count("All") == 25_000
    for _ in range(200):
        shared = Record({"l": Forall("x", TOP, shared), "r": Forall("y", TOP, shared)})
    copy = substitute(shared, {"a": Var("b")})
    assert is_equal(Forall("a", TOP, shared), Forall("b", TOP, copy))
    assert hash(copy) == hash(substitute(shared, {"a": Var("b")}))
    assert "…" in repr(shared)


def loop(length):
    body = Var("r")
    for _ in range(length):
        body = Fun(TOP, body)
    return Rec("r", body)


@pytest.mark.parametrize("limit", [{"max_states": 50}, {"max_pairs": 500}])
def test_a_limit_is_no_answer_and_leaves_the_decider_usable(limit):
    decider = Decider(**limit)
    for _ in range(2):
        with pytest.raises(LimitReached):
            decider.is_subtype(loop(40), loop(41))
        assert decider.is_subtype(loop(4), loop(5))


def test_ghellis_divergent_example_is_unknown_under_the_full_rule():
    def negation(type_):
        return Forall("z", type_, Var("z"))

    x, y, x0 = Var("x"), Var("y"), Var("x0")
    bounds = {"x0": Forall("x", TOP, negation(Forall("y", x, negation(y))))}
    sup = Forall("x", x0, negation(x))
    with pytest.raises(Unknown):
        is_subtype(x0, sup, bounds, rule="full")
    assert not is_subtype(x0, sup, bounds)
    # A failure is found even beside a branch that never ends.
    assert not is_subtype(
        Record({"a": x0, "b": Fun(TOP, TOP)}), Record({"a": sup, "b": Fun(TOP, BOT)}), bounds, rule="full"
    )


def test_the_full_rule_closes_what_neither_other_rule_accepts():
    x, narrow = Var("x"), Fun(TOP, TOP)
    sub = Rec("r", Forall("x", TOP, Record({"it": x, "next": Var("r")})))
    sup = Rec("r", Forall("x", narrow, Record({"it": narrow, "next": Var("r")})))
    assert [is_subtype(sub, sup, rule=rule) for rule in ("kernel", "top", "full")] == [False, False, True]
