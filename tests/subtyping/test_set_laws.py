"""Laws that hold of generated questions with unions, intersections, `DYNAMIC` and a host's rules and classes."""

import contextlib
import itertools
import pickle
import random
from collections import Counter

import pytest

from subtyping import (
    BOT,
    TOP,
    Application,
    Base,
    Counterexample,
    Decider,
    Intersection,
    NoSolution,
    NotContractive,
    Record,
    Union,
    Unknown,
    Var,
    substitute,
)
from subtyping.syntax.types import Combination, Named, nodes
from tests.support.random_sets import BUDGET, FAMILIES, RULES, Lineages, Overrides, World, circular_quantifiers
from tests.support.reference_sets import Reference
from tests.support.scale import cases, reporting

pytestmark = pytest.mark.generated
each_family = pytest.mark.parametrize("family", FAMILIES)


def shares(check, family, quick, **options):
    """Of the worlds, the share that gave each outcome."""
    outcomes = Counter()
    for seed in range(cases(quick // 2 if family == "growing" else quick)):
        with reporting(seed, world := World(seed, family, **options)):
            outcomes[check(world)] += 1
    return Counter({outcome: count / outcomes.total() for outcome, count in outcomes.items()})


def verdict(world, sub, sup, equal=False, decider=None):
    """None if there is none."""
    decider = decider or world.decider()
    with contextlib.suppress(Unknown, NotContractive):
        return (decider.is_equal if equal else decider.is_subtype)(world.solved(sub), world.solved(sup))
    return None


def agreed(one, other, *shown):
    assert {one, other} != {True, False}, f"{one} and {other}: {shown}"
    return one if one == other else None


def questions(world):
    first, second, third = world.sides
    return [(first, second, False), (second, first, False), (first, third, False), (first, second, True)]


def has_sets(*types):
    found, pending = set(), list(types)
    for node in (node for type_ in pending for node in nodes(type_)):
        if isinstance(node, Named) and node.definition not in found:
            found.add(node.definition)
            pending.append(node.definition.body)
        if isinstance(node, Combination):
            return True
    return False


def is_mixed(share, least=0.15):
    return min(share[True], share[False]) > least and share[None] < 0.3


@each_family
@pytest.mark.parametrize("steps", [None, 0, 5], ids=["depth first", "by the search", "by both"])
def test_verdicts_match_the_reference(family, steps, monkeypatch):
    if steps is not None:
        monkeypatch.setattr("subtyping.beyond.descent._STEPS", steps)

    def check(world):
        room = 25 if family == "growing" else 100
        found = [agreed(verdict(world, *q), world.reference().decide(*q, room=room), q) for q in questions(world)]
        return world.rng.choice(found)

    share = shares(check, family, 150)
    # Where arguments grow, the reference can seldom say yes.
    assert min(share[True], share[False]) > 0.1 if family == "growing" else is_mixed(share)


@pytest.mark.parametrize("steps", [None, 0], ids=["depth first", "by the search"])
def test_a_dense_table_matches_the_reference_whatever_was_asked_before(steps, monkeypatch):
    if steps is not None:
        monkeypatch.setattr("subtyping.beyond.descent._STEPS", steps)
    found = Counter()
    for seed in range(cases(60)):
        with reporting(seed, world := Lineages(seed)):
            used = Decider(supertypes=world.supertypes)
            for asked in (world.question() for _ in range(25)):
                expected = Reference(supertypes=world.supertypes).decide(*asked)
                agreed(expected, used.is_subtype(*asked), asked)
                copies = pickle.loads(pickle.dumps(asked))
                assert copies == asked
                found[agreed(expected, Decider(supertypes=world.supertypes).is_subtype(*copies), asked)] += 1
    assert min(found[True], found[False]) > 0.15 * found.total()


def test_inherit_beside_a_table_matches_the_reference():
    for seed in range(cases(100)):
        with reporting(seed, world := Overrides(seed)):
            decider, reference = Decider(supertypes=lambda own: world.table.get(own, [])), world.reference()
            for own in world.told:
                decider.inherit(own, *world.table[own])
            for own in world.table:
                for member in (each for each in reference.members(own) if each.fields):
                    [(label, size)] = member.fields.items()
                    smaller = world.sizes[world.sizes.index(size) + 1 :][:1]
                    assert decider.is_subtype(own, member), (own, member)
                    assert not any(decider.is_subtype(own, Record({label: each})) for each in smaller), (own, member)


@pytest.mark.parametrize("rule", RULES)
def test_quantifiers_with_circular_bounds_match_the_reference(rule):
    found = Counter()
    for seed in range(cases(150)):
        with reporting(seed, sides := circular_quantifiers(random.Random(seed))):
            decider = Decider(rule=rule, full_budget=BUDGET)
            for equal, ask in enumerate([decider.is_subtype, decider.is_equal]):
                found[agreed(ask(*sides), Reference(rule=rule).decide(*sides, bool(equal)), equal)] += 1
    assert min(found[True], found[False]) > 0.05 * found.total()


def require_well_formed(found):
    assert isinstance(found, Counterexample) and isinstance(found.alternatives, tuple)
    assert str(found) and "%" not in str(found)
    assert found.alternatives or found.problem != "alternatives"
    for alternative in found.alternatives:
        require_well_formed(alternative)


@each_family
def test_there_is_a_counterexample_exactly_when_the_answer_is_no(family):
    def check(world):
        has_alternatives = False
        for sub, sup, equal in questions(world):
            if (holds := verdict(world, sub, sup, equal)) is not None:
                found = world.decider(full_budget=4 * BUDGET).counterexample(
                    *map(world.solved, (sub, sup)), equal=equal
                )
                assert (found is None) == holds, (sub, sup, equal)
                if found:
                    require_well_formed(found)
                    has_alternatives |= bool(found.alternatives)
        return has_alternatives

    assert shares(check, family, 100)[True] > 0.1


@each_family
def test_subtyping_and_equality_are_transitive(family):
    def check(world):
        decider, sides, chains = world.decider(), world.sides, []
        for equal in False, True:
            pairs = itertools.permutations(range(3), 2)
            holds = {(i, j): verdict(world, sides[i], sides[j], equal, decider) for i, j in pairs}
            found = [(i, j, k) for i, j, k in itertools.permutations(range(3)) if holds[i, j] and holds[j, k]]
            assert all(holds[i, k] is not False for i, _, k in found), (equal, holds)
            chains += found
        return bool(chains) and len(set(sides)) == 3

    assert shares(check, family, 60, tame=True)[True] > 0.3


def rewritten(type_, change):
    """With `change` applied to each union and intersection."""
    parts = [rewritten(part, change) for part in type_.parts()]
    if isinstance(type_, Combination):
        return change(type(type_), parts)
    return type_.with_parts(parts) if parts else type_


def regrouped(rng, kind, members):
    members = rng.sample(members, len(members)) + rng.sample(members, rng.randrange(2))
    cut = rng.randrange(len(members) + 1)
    return kind([*members[:cut], kind(members[cut:])])


def padded(rng, kind, members):
    """The new members are absorbed by one that was there."""
    dual = Intersection if kind is Union else Union
    return regrouped(rng, kind, [*members, *[dual([members[0], Base(f"Pad{index}")]) for index in range(2)]])


@each_family
@pytest.mark.parametrize("change", [regrouped, padded])
def test_the_order_and_nesting_of_members_make_no_difference(family, change):
    def check(world):
        *sides, equal = asked = world.rng.choice(questions(world))
        changed = [rewritten(side, lambda *found: change(world.rng, *found)) for side in sides]
        return agreed(verdict(world, *asked), verdict(world, *changed, equal), changed, equal)

    assert is_mixed(shares(check, family, 60))


@each_family
def test_a_large_union_is_decided_like_a_small_one(family):
    strangers = [Base(f"Pad{i}") for i in range(18)] + [Record({f"pad{i}": TOP}) for i in range(3)]

    def check(world):
        rng, (sub, *others) = world.rng, world.sides
        others = [part for each in others for part in (each.members if isinstance(each, Union) else [each])]
        many = Union(rng.sample(others + strangers, len(others + strangers)))
        small = verdict(world, sub, Union(others))
        agreed(small, verdict(world, sub, many), sub, many)
        agreed(small, verdict(world, Union([*strangers, sub]), many), sub, many)
        agreed(verdict(world, sub & strangers[0], many), True, sub, many)
        narrowed = Intersection([*[Var(f"Pad{i}") for i in range(18)], sub])
        return agreed(small, verdict(world, narrowed, Union(others)), sub, others)

    assert is_mixed(shares(check, family, 60), least=0.08)


def test_inherit_and_a_class_table_give_one_answer():
    def check(world):
        if Record({}) in nodes(*world.sides):  # only a table puts a class with no members below it
            return None
        told = world.decider(supertypes=None)
        for class_type, supertypes in world.table.items():
            told.inherit(class_type, *supertypes)
        return world.rng.choice([agreed(verdict(world, *q), verdict(world, *q, told), q) for q in questions(world)])

    share = shares(check, "classes", 300, tame=True)
    assert min(share[True], share[False]) > 0.2


@pytest.mark.parametrize("family", ["classes", "everything"])
def test_a_class_is_asked_for_once_and_an_exception_changes_no_later_answer(family):
    def check(world):
        answered, raised = Counter(), []

        def supertypes(class_type):
            if len(raised) < 5 and world.rng.random() < 0.3:
                raised.append(LookupError(class_type))
                raise raised[-1]
            answered[getattr(class_type, "constructor", class_type)] += 1
            return world.supertypes(class_type)

        decider, caught = world.decider(supertypes=supertypes), []
        for asked in questions(world) * 3:
            try:
                agreed(verdict(world, *asked, decider), verdict(world, *asked), asked)
            except LookupError as error:
                caught.append(error)
        assert caught == raised and set(answered.values()) <= {1}
        return bool(raised and answered)

    assert shares(check, family, 60)[True] > 0.2


@each_family
def test_a_used_decider_answers_as_a_new_one(family):
    def check(world):
        used, found = world.decider(), []
        inner = [(a, b, False) for a, b in zip(*[side.parts() for side in world.sides[:2]], strict=False)]
        inner = [q for q in inner if not isinstance(world.sides[0], Application) and is_closed(world, *q[:2])]
        for name in "AB":
            found += [agreed(verdict(world, *q, used), verdict(world, *q), q) for q in questions(world) + inner]
            world.bounds[name] = world.rng.choice([BOT, TOP, Base("Int") | Var(name), Base("Text") & Var("A")])
            used.declare({name: world.bounds[name]})
        return None not in found

    assert shares(check, family, 30)[True] > 0.6


def is_closed(world, *types):
    names = {each.name for each in world.variables}
    return all(type_.free <= names for type_ in types)


def require_not_refuted(world, pairs):
    for sub, sup in pairs:
        assert "%" not in f"{sub} {sup}"
        assert world.reference().decide(sub, sup, room=60) is not False, (sub, sup)


@each_family
@pytest.mark.parametrize("sets", [True, False])
def test_joins_and_meets_are_bounds_and_make_up_no_union(family, sets):
    def check(world):
        decider, sides = world.decider(), [world.solved(side) for side in world.sides[::2]]
        try:
            join, meet = decider.join(*sides), decider.meet(*sides)
        except (Unknown, NotContractive):
            return False
        require_not_refuted(world, [pair for side in sides for pair in [(side, join), (meet, side)]])
        assert has_sets(*sides, *given(world)) or not has_sets(join, meet), (join, meet)
        return join != TOP or meet != BOT

    assert shares(check, family, 30, sets=sets)[True] > 0.4


def given(world):
    return [*world.bounds.values(), *itertools.chain(*world.table.values())]


def with_holes(world, type_, witnesses):
    """Some closed parts become unknowns, and `witnesses` is told what they were."""
    if is_closed(world, type_) and world.rng.random() < 0.3:
        name = next((name for name, known in witnesses.items() if known == type_), f"U{len(witnesses)}")
        witnesses[name] = type_
        return Var(name)
    parts = [with_holes(world, part, witnesses) for part in type_.parts()]
    return type_.with_parts(parts) if parts else type_


def forgotten(world):
    """Pairs in which some parts are unknowns, what those were, and whether the pairs held."""
    pairs, witnesses = list(itertools.permutations(world.sides, 2)), {}
    true = [pair for pair in pairs if verdict(world, *pair)]
    pairs = world.rng.sample(true, min(2, len(true))) if true and world.rng.random() < 0.8 else pairs[:2]
    holes = [tuple(with_holes(world, side, witnesses) for side in pair) for pair in pairs]
    return holes, witnesses, all(pair in true for pair in pairs)


def surrounded(world):
    """Two unknowns among several types that are above or below what they stand for."""
    rng, near = world.rng, [*world.sides[:2], world.type(1), world.type(1)]
    witnesses = {name: rng.choice([Union, Intersection])(rng.sample(near, 2)) for name in "UV"}
    near += [world.edited(each) for each in [*near, *witnesses.values()]] + [*witnesses.values(), Var("U"), Var("V")]
    frames = [Var("H")] * 3 + [world.type(1, [Var("H")] * 20) for _ in range(2)]
    pairs = []
    for _ in range(12):
        frame, both = rng.choice(frames), rng.sample([Var(rng.choice("UV")), rng.choice(near)], 2)
        with contextlib.suppress(NotContractive):
            pair = tuple(substitute(frame, {"H": side}) for side in both)
            pairs += [pair] * bool(verdict(world, *[substitute(side, witnesses) for side in pair]))
    return pairs, witnesses, True


@each_family
@pytest.mark.parametrize("problem", [forgotten, surrounded])
@pytest.mark.parametrize("unions", [True, False])
def test_a_solution_is_right_and_a_planted_one_is_never_denied(family, problem, unions):
    def check(world):
        rng, (pairs, witnesses, is_planted) = world.rng, problem(world)
        pairs = [tuple(map(world.solved, pair)) for pair in pairs]
        unknowns = {name: world.solved(rng.choice([TOP, TOP, known])) for name, known in witnesses.items()}
        result = rng.choice([TOP, *map(Var, unknowns), *itertools.chain(*pairs[:1])])
        with reporting("as above", f"{unknowns=}\n{pairs=}\n{result=}\n{witnesses=}"):
            try:
                types = world.decider(max_pairs=50_000).solve(unknowns, pairs, result=result, unions=unions)
            except NoSolution as failure:
                assert (world.dynamic or not is_planted) and "%" not in str(failure), failure
                return "none"
            except (Unknown, NotContractive) as failure:
                assert "%" not in str(failure)
                return "unknown"
            required = pairs + [(Var(name), bound) for name, bound in unknowns.items()]
            require_not_refuted(world, [(substitute(sub, types), substitute(sup, types)) for sub, sup in required])
            assert unions or has_sets(*itertools.chain(*required), *given(world)) or not has_sets(*types.values())
        return "solved" if unknowns and pairs else "trivial"

    for sets in True, False:
        assert shares(check, family, 20, sets=sets)["solved"] > 0.3
