"""Laws that hold of generated questions beyond the paper. Each check says what came of one seed."""

import contextlib
import itertools
import random
from collections import Counter
from functools import partial

import pytest

from subtyping import (
    BOT,
    TOP,
    Constructor,
    Decider,
    Forall,
    Fun,
    IllFormed,
    LimitReached,
    NoSolution,
    NotContractive,
    Rec,
    Record,
    Unknown,
    Var,
    substitute,
)
from subtyping.beyond.budget import FULL_BUDGET
from subtyping.errors import Undetermined
from subtyping.syntax.types import kind_of, operator_of
from tests.support import random_constraints
from tests.support.comparison import BUDGET, RELATIONS, compare
from tests.support.random_beyond import FAMILIES, draft, question
from tests.support.random_beyond.drafts import LARGE, SMALL
from tests.support.random_beyond.hierarchies import BOUNDS, class_and_abbreviation, history
from tests.support.random_beyond.maker import Maker
from tests.support.reference_subtyping import first_failure
from tests.support.scale import cases

pytestmark = pytest.mark.generated

MAX_PAIRS = 5_000  # far more than any of these problems needs, so a solver that reaches it would never end
STRUCTURAL = [family for family in FAMILIES if family not in ("classes", "inherited")]


def shares(check, quick):
    """Of the seeds, the share that gave each outcome."""
    outcomes = Counter()
    for seed in range(cases(quick)):
        try:
            outcomes[check(seed)] += 1
        except Exception as error:
            error.add_note(f"at seed {seed}")
            raise
    return Counter({outcome: count / outcomes.total() for outcome, count in outcomes.items()})


def relation_for(seed):
    """Odd seeds have short forms, so the relation changes only at every other one."""
    return RELATIONS[seed // 2 % len(RELATIONS)]


def verdict(decider, sub, sup, equal=False):
    """None if there is none."""
    with contextlib.suppress(Unknown, NotContractive):
        return (decider.is_equal if equal else decider.is_subtype)(sub, sup)
    return None


def answer(asked, rule="kernel", equal=False, budget=BUDGET):
    return verdict(asked.decider(rule=rule, full_budget=budget), asked.sub, asked.sup, equal)


def decider_for(asked, seed, full_budget=BUDGET, **options):
    """Classes are generated under the Kernel rule, and another may refuse them."""
    return asked.decider(rule="kernel" if asked.classes else relation_for(seed)[0], full_budget=full_budget, **options)


def agreed(one, other, shown):
    assert {one, other} != {True, False}, str(shown)
    return one if one == other else None


@pytest.mark.parametrize("family", FAMILIES)
def test_verdicts_and_shortest_paths_match_the_unrolled_trees(family):
    def check(seed):
        asked = question(seed, family)
        answers = {relation: compare(asked, *relation) for relation in RELATIONS}
        return answers[relation_for(seed)]

    share = shares(check, 600 if family == "operators" else 150)
    assert min(share["yes"], share["no"]) > 0.08 and share["yes"] + share["no"] > 0.85


@pytest.mark.parametrize("family", FAMILIES)
def test_there_is_a_counterexample_exactly_when_the_answer_is_no(family):
    def check(seed):
        asked, equal = question(seed, family), relation_for(seed)[1]
        holds = verdict(decider_for(asked, seed), asked.sub, asked.sup, equal)
        if holds is not None:
            assert (decider_for(asked, seed).counterexample(asked.sub, asked.sup, equal=equal) is None) == holds
        return holds

    assert shares(check, 40)[False] > 0.05


@pytest.mark.parametrize("family", FAMILIES)
def test_subtyping_and_equality_are_transitive(family):
    def check(seed):
        (asked, sides), equal = draft(seed, family)[0].defined(), relation_for(seed)[1]
        decider, places = decider_for(asked, seed), range(len(sides))
        holds = {(i, j): verdict(decider, sides[i], sides[j], equal) for i, j in itertools.permutations(places, 2)}
        chains = [(i, j, k) for i, j, k in itertools.permutations(places) if holds[i, j] and holds[j, k]]
        assert all(holds[i, k] is not False for i, _, k in chains), f"{asked}\n{sides}"
        return bool(chains) and len(set(sides)) > 1

    assert shares(check, 40)[True] > 0.04


@pytest.mark.parametrize("family", STRUCTURAL)
def test_a_claim_stays_true_when_a_variable_is_replaced_within_its_bound(family):
    def check(seed):
        (drafted, maker), (rule, equal) = draft(seed, family), relation_for(seed)
        used = sorted(name for name in drafted.bounds if any(name in side.free for side in drafted.sides[:2]))
        if not used or not answer(drafted.question(), rule, equal):
            return False
        name = maker.rng.choice(used)
        others = dict(drafted.bounds)
        kind = kind_of(bound := others.pop(name))
        least = operator_of([Var("P")] * len(kind), kind, BOT)
        below = substitute(bound, {name: least})
        for replacement in maker.type(3, others, kind), maker.edited(below, others), below, least:
            with contextlib.suppress(IllFormed):
                instance = drafted._replace(bounds=others, sides=[*drafted.sides[:2], Var(name), bound])
                instance, sides = instance.mapped(partial(substitute, replacements={name: replacement})).defined()
                if verdict(decider := instance.decider(rule=rule, full_budget=BUDGET), *sides[2:]):
                    assert verdict(decider, *sides[:2], equal) is not False, (
                        f"{drafted.question()}\nbut not\n{instance}"
                    )
                    return True
        return False

    assert shares(check, 150)[True] > 0.02


@pytest.mark.parametrize("family", ["operators", "higher", "growing", "alike"])
def test_short_and_long_forms_get_one_answer(family):
    def check(seed):
        drafted, maker = draft(seed, family)
        shortened = drafted.shortened(maker.rng)
        if shortened == drafted:
            return None
        long, short = drafted.question(), shortened.question()
        answers = {each: agreed(answer(long, *each), answer(short, *each), short) for each in RELATIONS}
        return answers[relation_for(seed)]

    share = shares(check, 600 if family == "operators" else 40)
    assert share[True] + share[False] > 0.1


@pytest.mark.parametrize("family", FAMILIES)
def test_a_used_decider_answers_as_a_new_one(family):
    def check(seed):
        asked, sides = draft(seed, family)[0].defined()
        used = decider_for(asked, seed)
        for (sub, sup), equal in zip(itertools.permutations(sides, 2), itertools.cycle([False, True, False])):
            found = agreed(verdict(used, sub, sup, equal), verdict(decider_for(asked, seed), sub, sup, equal), asked)
        return found is not None

    assert shares(check, 15)[True] > 0.6


@pytest.mark.parametrize("family", ["higher", "growing", "alike"])
def test_the_size_of_an_operator_makes_no_difference(family):
    def check(seed):
        drafted = draft(seed, family)[0]
        if drafted.mapped(partial(substitute, replacements={"Pad": TOP})) == drafted:
            return False
        small, large = (drafted._replace(padding=padding).question() for padding in (SMALL, LARGE))
        expected = answer(small, *relation_for(seed))
        # A larger type may cost more, but only in proportion.
        assert expected is None or answer(large, *relation_for(seed), budget=10 * BUDGET) == expected, str(large)
        return expected is not None

    assert shares(check, 120)[True] > 0.15


def test_one_abbreviation_at_the_same_operators_is_never_unknown():
    def check(seed):
        asked = question(seed, "alike")
        with contextlib.suppress(NotContractive):
            decider = asked.decider(rule=("kernel", "top")[seed // 2 % 2], full_budget=4 * BUDGET)
            decider.is_equal(asked.sub, asked.sup)
            return decider.is_subtype(asked.sub, asked.sup) and asked.sub != asked.sup
        return None

    assert shares(check, 400)[True] > 0.05


def test_a_class_is_decided_like_the_same_type_written_structurally():
    def check(seed):
        drafts = class_and_abbreviation(Maker(random.Random(seed), operators=False))
        declared, written = (each.question() for each in drafts)
        assert answer(declared) == answer(written) is not None, str(declared)
        return answer(written)

    share = shares(check, 150)
    assert min(share[True], share[False]) > 0.1


def test_a_class_stays_below_what_it_inherits_and_a_refusal_changes_nothing():
    def check(seed):
        decider, inherited, refusals = Decider(BOUNDS, full_budget=BUDGET), [], 0
        steps = list(history(Maker(random.Random(seed), operators=False)))
        proposed = [(step[0], above) for step in steps if isinstance(step, tuple) for above in step[1:]]

        def state():
            return dict(decider.bounds), [holds(*pair) for pair in proposed]

        def holds(sub, sup):
            with contextlib.suppress(IllFormed):  # a `Base` whose parents disagree has to be declared itself
                return verdict(decider, sub, sup)
            return None

        before = state()
        for index, step in enumerate(steps, 1):
            try:
                decider.declare(step) if isinstance(step, dict) else decider.inherit(*step)
            except (IllFormed, Unknown):
                refusals += 1
                assert state() == before, steps[:index]
            else:
                inherited += [] if isinstance(step, dict) else [(step[0], above) for above in step[1:]]
                before = state()
                assert all(holds(*pair) is not False for pair in inherited), steps[:index]
        return 0 < refusals < len(steps) - 3

    assert shares(check, 100)[True] > 0.8


@pytest.mark.parametrize("family", FAMILIES)
def test_joins_and_meets_are_bounds(family):
    def check(seed):
        asked = question(seed, family)
        decider, sides = decider_for(asked, seed), asked[:2]
        try:
            join, meet = decider.join(*sides), decider.meet(*sides)
        except (Unknown, NotContractive):
            return False
        finally:
            assert decider.bounds == asked.bounds
        assert "%" not in f"{join} {meet}"
        for sub, sup in [pair for side in sides for pair in [(side, join), (meet, side)]]:
            failure, _ = first_failure(sub, sup, *asked[2:], rule=decider.rule, room=100, depth=10)
            assert failure is None, f"{asked}\n{join=}\n{meet=}"
        return join != TOP or meet != BOT

    assert shares(check, 60)[True] > 0.3


def test_regular_types_need_no_budget():
    """Two loops out of phase, of classes, quantifiers or operator variables, that differ in unshared fields."""
    low, high, x = Constructor("Low", "+"), Constructor("High", "+"), Var("X")
    layers = [
        lambda inner, class_: class_(inner),
        lambda inner, _: Rec("Y", Record({"n": inner, "m": Var("M")(TOP)})),
        lambda inner, _: Forall("X", TOP, Fun(x, Record({"n": inner}))),
    ]

    def check(seed):
        rng, decider = random.Random(seed), Decider({"M": operator_of([x], ((),), TOP)}, full_budget=0)
        decider.inherit(low(x), high(x))
        layer, lengths = layers[seed % len(layers)], rng.sample(range(2, 12), 2)

        def loop(length, class_, label=None):
            body = Var("R")
            for index in range(length):
                body = layer(Record({"a": body} | ({f"{label}{index}": TOP} if label else {})), class_)
            return Rec("R", body)

        one, other = loop(lengths[0], low, "p"), loop(lengths[1], low, "q")
        assert decider.is_subtype(one, loop(lengths[1], high))
        assert decider.is_equal(decider.join(one, other), loop(1, low))
        return True

    assert shares(check, 15)[True] == 1


def solved(problem, seed=0, budget=BUDGET):
    """What came of the problem, and whether its witnesses were a solution."""
    asked = problem.setting
    decider = decider_for(asked, seed, budget, max_pairs=MAX_PAIRS)
    is_planted = all(verdict(decider, *pair) for pair in problem.required(problem.witnesses))
    try:
        types = decider.solve(problem.unknowns, problem.pairs, result=problem.result)
    except NoSolution as failure:
        assert not is_planted and "%" not in str(failure), f"{problem}\n{failure}"
        return "none", False
    except Unknown as unknown:
        assert "%" not in str(unknown)
        return "undetermined" if isinstance(unknown, Undetermined) else "unknown", is_planted
    except IllFormed as error:
        assert isinstance(error, NotContractive) or any(map(kind_of, problem.unknowns.values())), str(problem)
        return "ill formed", is_planted
    except LimitReached as limit:
        raise AssertionError(f"no end to\n{problem}") from limit
    finally:
        assert decider.bounds == asked.bounds, str(problem)
    for sub, sup in problem.required(types):
        failure, _ = first_failure(sub, sup, *asked[2:], rule=decider.rule, room=100, depth=10)
        assert failure is None and "%" not in f"{sub} {sup}", f"{problem}\n{types}"
    return "solved", is_planted


@pytest.mark.parametrize(("generator", "quick"), [("first_order", 150), ("several_parents", 60)])
def test_among_types_with_several_supertypes_a_planted_solution_is_always_found(generator, quick):
    def check(seed):
        problem = getattr(random_constraints, generator)(seed)
        assert solved(problem, budget=FULL_BUDGET) == ("solved", True), str(problem)
        return len(problem.pairs) > 3

    assert shares(check, quick)[True] > 0.2


@pytest.mark.parametrize("family", FAMILIES)
def test_there_is_a_type_between_a_subtype_and_its_supertype(family):
    def check(seed):
        problem = random_constraints.between(seed, family)
        outcome, is_planted = solved(problem, seed)
        assert outcome != "undetermined" or not is_planted or kind_of(problem.unknowns["S"]), str(problem)
        return outcome

    share = shares(check, 40)
    assert share["solved"] > 0.05 and share["solved"] + share["none"] > 0.6


@pytest.mark.parametrize("family", FAMILIES)
def test_parts_that_were_forgotten_are_never_denied(family):
    assert shares(lambda seed: solved(random_constraints.with_holes(seed, family), seed), 80)["solved", True] > 0.1


@pytest.mark.parametrize("generator", ["cyclic", "among_classes", "unknown_operator"])
def test_a_planted_solution_is_never_denied(generator):
    assert shares(lambda seed: solved(getattr(random_constraints, generator)(seed))[1], 80)[True] > 0.3
