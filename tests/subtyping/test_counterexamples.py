"""Every "no" can be replayed on the trees."""

import pytest

from subtyping import TOP, Decider, Forall, Fun, Record, Unknown, Var, Variance
from subtyping.paper import Shape, treeof
from subtyping.rules import Mismatch, premises, shape_of
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import Bot, Exists, SelfType, Top
from tests.support.random_types import FREE, questions
from tests.support.scale import cases


def replay(found, sub, sup, bounds, rule):
    """Follow the path on de Bruijn trees, as section 2.3 does. Gives the two trees at its end."""
    sub, sup, variance = treeof(sub, FREE), treeof(sup, FREE), Variance.COVARIANT
    beta = [treeof(bounds.get(name, TOP), FREE) for name in FREE]
    for step in [*found.path, found]:
        unpromoted = sub
        for _ in step.promotions:
            sub = beta[sub.label]
        if step is found:
            assert variance is found.variance
            return unpromoted, sub, sup, beta
        if sup.binds:
            tighter = sub if sup.label.kind is Exists else sup
            bound = treeof(TOP) if rule == "top" or sup.label.kind is SelfType else tighter.children["bound"]
            beta = [bound, *[tree.shift(1) for tree in beta]]
        sub, sup = (tree.children[step.label or step.position] for tree in (sub, sup))
        if step.change is Variance.CONTRAVARIANT:
            sub, sup = sup, sub
        variance = variance.then(step.change)
        assert variance is step.variance
    raise AssertionError


@pytest.mark.parametrize("rule", ["kernel", "top", "full"])
def test_theorem_2_a_counterexample_leads_to_a_final_subproblem_that_fails(rule):
    replayed = 0
    for left, right, bounds in questions(cases(800)):
        try:
            found = Decider(bounds, rule=rule, full_budget=20_000).counterexample(left, right)
        except Unknown:
            continue
        if found is None:
            continue
        replayed += 1
        unpromoted, sub, sup, beta = replay(found, left, right, bounds, rule)
        for tree, reported in (unpromoted, unfold(found.sub)), (sup, unfold(found.sup)):
            assert isinstance(tree.label, int) if isinstance(reported, Var) else tree.label == shape_of(reported)
        equal = found.variance is Variance.INVARIANT
        if isinstance(sub.label, Shape) and isinstance(sup.label, Shape):
            assert premises(sub.label, sup.label, None if equal else Decider(rule=rule).rule) == Mismatch(
                found.problem, found.label
            )
            continue
        for _ in range(1 if equal else len(beta) + 1):  # no promotion, however long, makes a match
            assert unpromoted.label != sup.label or not isinstance(sup.label, int)
            assert equal or (unpromoted.label != Shape(Bot) and sup.label != Shape(Top))
            unpromoted = beta[unpromoted.label] if isinstance(unpromoted.label, int) else unpromoted
    assert replayed > cases(200)


def test_a_counterexample_names_its_promotions_and_flips():
    x, y = Var("X"), Var("Y")
    bound = Record({"eq": Fun(x, TOP)})
    found = Decider().counterexample(Forall("X", bound, x), Forall("X", bound, Record({"eq": Fun(y, TOP)})))
    assert [(step.position, step.label, step.variance) for step in found.path] == [
        ("body", "", "+"),
        ("field", "eq", "+"),
        ("argument", "", "-"),
    ]
    assert [(p.variable, p.bound) for p in found.path[1].promotions] == [(x, bound)]
    assert (found.sub, found.sup, found.problem) == (y, x, "variables")
    assert "flips" in found.path[2].why


def test_unequal_bounds_are_blamed_before_what_is_promoted_to_them():
    def side(bound, body):
        return Forall("A", TOP, Forall("B", Record({}), Forall("X", Var(bound), body)))

    found = Decider().counterexample(side("A", Var("X")), side("B", Record({})))
    assert [step.position for step in found.path] == ["body", "body", "bound"]
