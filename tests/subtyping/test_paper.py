"""Trees, automata and the DFA."""

import random
import re

import pytest

from subtyping import BOT, TOP, Decider, Forall, Fun, IllFormed, LimitReached, Rec, Record, Var, is_equal, substitute
from subtyping.paper import (
    Automaton,
    Bound,
    Free,
    Shape,
    automaton_dot,
    automaton_of,
    exploration_dot,
    explored_pairs,
    minimal,
    shape_of,
    subtype_dfa,
    treeof,
    type_of,
)
from tests.support.random_types import FREE, disguise, edit, questions
from tests.support.scale import cases

DEPTH = 5
ARROW, FORALL = Shape(Fun), Shape(Forall)
x, r = Var("x"), Var("r")


def random_automaton(rng):
    """Any wiring of the paper's labels at all. Raises `IllFormed` for many."""
    states = range(rng.randint(2, 7))
    labels = {q: rng.choice([ARROW, ARROW, FORALL, FORALL, shape_of(TOP), Free("A"), None, None]) for q in states}
    binders = [q for q in states if labels[q] == FORALL] or [0]
    labels = {q: label or Bound(rng.choice(binders), rng.choice("LRR")) for q, label in labels.items()}
    return Automaton(0, labels, {q: rng.choices(states, k=2) for q in states if labels[q] in (ARROW, FORALL)})


def random_automata(count):
    for seed in range(count):
        try:
            yield random_automaton(random.Random(seed))
        except IllFormed:
            continue


def test_the_tree_of_figure_1():
    tree = treeof(Forall("a", TOP, Rec("b", Fun(Var("a"), Forall("c", TOP, Var("b"))))))
    assert [tree.subtree("R" + "RR" * turns + "L").label for turns in range(4)] == [0, 1, 2, 3]


def test_shifting_moves_only_the_free_indices():
    type_ = Rec("r", Forall("x", Var("a"), Fun(x, r)))
    tree = treeof(type_, ["a"])
    assert tree.subtree("RR").agrees_with(tree.shift(1), 8)
    assert not tree.subtree("RR").agrees_with(tree, 8)
    assert tree.shift(2).agrees_with(treeof(type_, ["p", "q", "a"]), 8)


def test_theorem_3_every_type_has_a_regular_tree_and_every_regular_tree_a_type():
    for type_, _, _ in questions(cases(300)):
        automaton = automaton_of(type_)
        assert treeof(automaton, FREE).agrees_with(treeof(type_, FREE), DEPTH)
        assert treeof(type_of(automaton), FREE).agrees_with(treeof(type_, FREE), DEPTH)
        assert is_equal(type_of(automaton), type_)


def test_theorem_6_the_tree_of_any_automaton_is_the_tree_of_a_type():
    with_variables = 0
    for automaton in random_automata(cases(4000)):
        type_ = type_of(automaton)
        assert treeof(type_, FREE).agrees_with(treeof(automaton, FREE), DEPTH + 2)
        assert subtype_dfa(automaton, automaton_of(type_), equal=True).holds
        assert subtype_dfa(automaton, minimal(automaton), equal=True).holds
        with_variables += any(isinstance(label, Bound) for label in automaton.labels.values())
    assert with_variables > cases(40)


@pytest.mark.parametrize(("rule", "equal"), [("kernel", False), ("top", False), ("kernel", True)])
def test_theorem_7_the_dfa_is_empty_exactly_when_the_decider_says_yes(rule, equal):
    for sub, sup, bounds in questions(cases(1200)):
        dfa = subtype_dfa(sub, sup, bounds, rule=rule, equal=equal)
        found = Decider(bounds, rule=rule).counterexample(sub, sup, equal=equal)
        assert dfa.holds == (found is None), (sub, sup, bounds)
        assert dfa.holds or len(dfa.failure) == len(found.path)


@pytest.mark.parametrize(
    ("labels", "transitions", "complaint"),
    [
        ({0: ARROW, 1: FORALL, 2: Bound(1)}, {0: [1, 2], 1: [0, 2]}, "without passing"),
        ({0: FORALL, 1: Bound(0, "R")}, {0: [1, 1]}, "L edge"),
        ({0: ARROW, 1: Bound(0)}, {0: [1, 1]}, "no quantifier"),
        ({0: ARROW}, {0: [0]}, "needs 2 transitions"),
        ({0: ARROW}, {0: [0, 1]}, "no label"),
    ],
)
def test_an_ill_formed_automaton_is_refused(labels, transitions, complaint):
    with pytest.raises(IllFormed, match=complaint):
        Automaton(0, labels, transitions)


def test_minimal_automata_are_equal_and_canonical():
    for seed, (type_, _, bounds) in enumerate(questions(cases(300))):
        rng, smallest = random.Random(seed), minimal(automaton_of(type_))
        assert is_equal(type_of(smallest), type_)
        assert len(smallest) == len(minimal(automaton_of(disguise(rng, type_)))) <= len(automaton_of(type_))
        both = Fun(type_, edit(rng, type_, bounds))
        assert is_equal(type_of(minimal(automaton_of(both))), both)


def test_minimising_shortens_loops_and_keeps_binders_apart():
    assert str(type_of(minimal(automaton_of(Rec("r", Fun(TOP, Fun(TOP, r))))))) == "Rec X. Top -> X"
    outer_variable = Forall("x", TOP, Fun(x, Rec("r", Forall("y", TOP, Fun(x, r)))))
    smallest = minimal(automaton_of(outer_variable))
    assert list(smallest.labels.values()).count(FORALL) == 2
    assert is_equal(type_of(smallest), outer_variable)


def test_the_dfa_stops_at_its_budget():
    wide = Record({f"f{i}": Forall("x", TOP, Fun(x, Var(f"a{i}"))) for i in range(20)})
    with pytest.raises(LimitReached):
        subtype_dfa(wide, substitute(wide, {"a0": TOP}), budget=10)


@pytest.mark.parametrize("search", [explored_pairs, subtype_dfa])
def test_a_drawing_marks_the_failing_path(search):
    for sub, sup, bounds in questions(cases(300)):
        exploration = search(sub, sup, bounds)
        assert exploration.holds == Decider(bounds).is_subtype(sub, sup)
        assert exploration_dot(exploration).count("fillcolor") == (not exploration.holds)


def test_a_hosts_names_stay_text_in_dot():
    dot = automaton_dot(automaton_of(Record({'a"];\\N': BOT})))
    assert '[label="a\\"];\\\\N"];' in dot


@pytest.mark.parametrize("labels", [[f"field{i}" for i in range(1700)], ["&" * 20_000], ["名" * 300_000]])
def test_long_labels_stay_within_what_graphviz_reads(labels):
    record = Record(dict.fromkeys(labels, BOT))
    for dot in automaton_dot(automaton_of(record)), exploration_dot(subtype_dfa(record, record)):
        strings = re.findall(r'"((?:[^"\\]|\\.)*)"', dot)
        assert max(len(string.encode()) for string in strings) < 2000
        assert max(line.count("\\n") for line in dot.splitlines()) <= 1000
