"""`Decider.solve` finds a solution wherever one was planted, and says "none" only where there is none."""

import itertools
import pickle
import random
from collections import Counter

import pytest

from benchmarks.planted import BASE_BOUNDS
from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Decider,
    Forall,
    Fun,
    LimitReached,
    NoSolution,
    Operator,
    Rec,
    Record,
    Ref,
    Unknown,
    Var,
    equations,
    is_equal,
    substitute,
)
from subtyping.internals import occurrences
from subtyping.rules import Rule
from tests.support.random_calls import call
from tests.support.random_types import EVERYTHING, LANGUAGE, edit, questions
from tests.support.scale import cases

x, y, nat, whole, boolean = map(Var, ["x", "y", "Nat", "Int", "Bool"])


def satisfies(types, unknowns, pairs):
    decider = Decider(BASE_BOUNDS)
    required = [*pairs, *[(Var(name), bound) for name, bound in unknowns.items()]]
    return all(decider.is_subtype(substitute(sub, types), substitute(sup, types)) for sub, sup in required)


def solve(unknowns, pairs, result=TOP):
    return Decider(BASE_BOUNDS).solve(unknowns, pairs, result=result)


@pytest.mark.generated
def test_a_planted_solution_is_always_found():
    for problem in map(call, range(cases(600))):
        assert satisfies(problem.witnesses, problem.unknowns, problem.pairs())
        assert satisfies(solve(problem.unknowns, problem.pairs(), problem.result), problem.unknowns, problem.pairs())


@pytest.mark.generated
def test_beyond_the_first_order_types_a_planted_solution_is_never_denied():
    outcomes = Counter()
    for problem in (call(seed, EVERYTHING) for seed in range(cases(400))):
        try:
            outcomes[satisfies(solve(problem.unknowns, problem.pairs()), problem.unknowns, problem.pairs())] += 1
        except Unknown:
            outcomes["unknown"] += 1
    assert not outcomes[False] and outcomes[True] > 0.97 * outcomes.total()


@pytest.mark.generated
def test_a_damaged_problem_is_solved_or_has_no_solution_among_its_own_types():
    outcomes = Counter()
    for seed in range(cases(400)):
        rng, problem = random.Random(seed), call(seed)
        pairs = [
            (edit(rng, sub, {}) if not sub.free & problem.unknowns.keys() else sub, sup) for sub, sup in problem.pairs()
        ]
        try:
            outcomes[satisfies(solve(problem.unknowns, pairs), problem.unknowns, pairs)] += 1
        except NoSolution:
            outcomes["none"] += 1
            for choice in itertools.product(*[(w, TOP, BOT) for w in problem.witnesses.values()]):
                assert not satisfies(dict(zip(problem.unknowns, choice, strict=True)), problem.unknowns, pairs)
        except Unknown:  # an edit may mark a field updatable
            outcomes["unknown"] += 1
    assert (
        not outcomes[False]
        and min(outcomes[True], outcomes["none"]) > 0.2 * outcomes.total() > 20 * outcomes["unknown"]
    )


def test_an_f_bound_that_the_join_of_the_arguments_misses():
    card = Rec("c", Record({"beats": Fun(Var("c"), boolean), "best": Var("c")}))
    trump = Record({"beats": Fun(card, boolean), "best": card, "suit": nat})
    ranked = Record({"beats": Fun(x, boolean), "best": x})
    assert solve({"x": ranked}, [(trump, x)], x)["x"] is card
    with pytest.raises(NoSolution) as failure:
        solve({"x": ranked}, [(nat, x)])
    for found in failure.value, pickle.loads(pickle.dumps(failure.value)):
        assert (found.unknown, found.lower, found.upper, found.places) == ("x", nat, ranked, (0, "x"))
        assert (found.counterexample.sub, found.counterexample.sup) == (nat, ranked)


@pytest.mark.parametrize(
    ("pairs", "result", "wanted"),
    [
        ([(nat, x), (x, whole)], x, nat),
        ([(nat, x), (x, whole)], Fun(x, nat), whole),
        ([], x, BOT),
        ([(Record({"next": x, "f": Fun(nat, nat)}), x)], x, Rec("r", Record({"next": Var("r"), "f": Fun(nat, nat)}))),
        ([(Ref(whole), Ref(x)), (nat, x)], x, whole),
        ([(Fun(y, y), x), (nat, y), (y, whole)], x, Fun(nat, nat)),
        ([(Forall("a", nat, Fun(Var("a"), Var("a"))), Forall("b", nat, Fun(Var("b"), x)))], x, nat),
        ([(Forall("a", TOP, Fun(Var("a"), nat)), Forall("b", TOP, Fun(x, nat)))], Fun(x, nat), BOT),
    ],
)
def test_the_solution_keeps_the_result_small(pairs, result, wanted):
    assert is_equal(solve({"x": TOP, "y": TOP}, pairs, result)["x"], wanted)


def test_a_solution_keeps_the_hosts_names():
    of = equations({"List": Record({"item": Var("a"), "rest": Var("List")})})["List"].definition
    assert solve({"x": TOP, "y": TOP}, [(of(y), x), (nat, y)], x)["x"] == of(nat)


def test_base_types_with_no_join():
    left, right = Base("Left"), Base("Right")
    one, other = Base("One", [left, right]), Base("Other", [left, right])
    assert solve({"x": TOP}, [(one, x), (other, x), (x, right)], x)["x"] == right


def test_an_unknown_may_have_the_name_of_a_declared_variable():
    assert Decider({"y": x}).solve({"x": nat}, [(Constructor("C", "+")(nat), Constructor("C", "+")(x))])["x"] == nat
    with pytest.raises(NoSolution):
        Decider({"y": x}).solve({"x": nat}, [(y, x)])


def test_a_long_chain_of_unknowns_and_the_limit_on_pairs():
    names = [f"u{i}" for i in range(1500)]
    chain = [(Fun(nat, Var(low)), Var(high)) for low, high in itertools.pairwise(names)]
    assert solve(dict.fromkeys(names, TOP), chain, Var(names[-1]))["u1"] == Fun(nat, BOT)
    with pytest.raises(LimitReached):
        Decider(max_pairs=100).solve(dict.fromkeys(names, TOP), chain)


@pytest.mark.parametrize("rule", [Rule.KERNEL, Rule.TOP])
def test_occurrences_say_when_an_argument_may_change(rule):
    decider = Decider({"Nat": whole}, rule=rule)
    for body, _, _ in questions(cases(300), [*LANGUAGE, "abbreviation"]):
        ways, low, high = occurrences("A", body, rule), substitute(body, {"A": nat}), substitute(body, {"A": whole})
        assert (decider.is_subtype(low, high), decider.is_subtype(high, low)) == (ways <= {"+"}, ways <= {"-"})


def test_a_variable_that_another_decider_made_is_not_taken_for_an_unknown():
    foreign = Decider().fresh_variable("x")
    with pytest.raises(NoSolution):
        Decider().solve({"x": nat}, [(foreign, x)])


def test_an_unknown_may_be_an_operator():
    found = solve({"x": Operator("a", TOP)}, [(x(nat), Record({"f": nat}))])["x"]
    assert is_equal(found, Operator("a", BOT))


def test_a_choice_of_supertype_is_taken_back_when_another_unknown_needs_it():
    """Only one of the two types that x can be has a supertype in common with c that is below both of y's bounds."""
    one, two, three, four = map(Base, ["One", "Two", "Three", "Four"])
    shared = Base("Shared", [three, four])
    wrong, right, c = Base("Wrong", [one, two, three, four]), Base("Right", [one, two, shared]), Base("C", [shared])
    for parents in itertools.permutations([wrong, right]):
        pairs = [(Base("A", parents), x), (Base("B", parents), x), (x, one), (x, two)]
        pairs += [(x, y), (c, y), (y, three), (y, four)]
        assert solve({"x": TOP, "y": TOP}, pairs, x) == {"x": right, "y": shared}


def test_an_unknown_operator_has_the_kind_of_its_bound():
    anything = Operator("a", TOP)
    assert is_equal(solve({"x": anything}, [(Forall("z", x, TOP), Forall("z", anything, TOP))])["x"], anything)


def test_a_proposal_that_is_not_contractive_is_passed_over():
    pairs = [(Operator("a", Var("a")), x), (nat, Rec("r", x(Var("r"))))]
    assert is_equal(solve({"x": Operator("a", TOP)}, pairs, x(nat))["x"], Operator("a", TOP))


@pytest.mark.parametrize("result", [Ref(x), Fun(x, x)], ids=str)
@pytest.mark.parametrize("bound", [Record({"name": nat}), Record({"next": y})], ids=str)
def test_an_unknown_keeps_its_bound_under_an_invariant_result(result, bound):
    unknowns = {"x": TOP, "y": bound, "between": TOP, "other": TOP}
    pairs = [(y, Var("between")), (Var("between"), x), (Var("other"), x)]
    types = solve(unknowns, pairs, result)
    assert satisfies(types, unknowns, pairs)
    assert is_equal(types["x"], Rec("y", bound))
