"""What a host is promised: unions, intersections, `DYNAMIC`, its own rules and its class table."""

import functools
import operator
import pickle

import pytest

from subtyping import (
    BOT,
    DYNAMIC,
    TOP,
    Base,
    Constructor,
    Decider,
    Forall,
    Fun,
    IllFormed,
    Intersection,
    NotContractive,
    Operator,
    Rec,
    Record,
    Ref,
    Union,
    Unknown,
    Var,
    equations,
    is_equal,
    is_subtype,
)
from tests.support.random_sets import Call

a, b, c, x = *map(Base, "ABC"), Var("X")
t, none, whole, text = Var("T"), Base("None"), Base("int"), Base("str")
List = Constructor("list", "=")
Iterator = equations({"Iterator": Operator("T", Record({"next": t | none, "iter": Var("Iterator")(t)}))})["Iterator"]


def supertypes(class_type):  # a `Base`, or a `Constructor` at variables
    if class_type.parts() and class_type.constructor == List:
        return [Record({"iter": Iterator(class_type.parts()[0])})]
    return [whole] if class_type == Base("bool") else []


def test_a_small_language():
    decider = Decider(supertypes=supertypes)
    assert decider.is_subtype(List(whole), Record({"iter": Iterator(Union([whole, text]))}))
    assert decider.is_equal(List(whole | none), List(none | Base("bool") | whole))
    assert decider.is_subtype(List(DYNAMIC), List(text)) and not decider.is_subtype(List(whole | text), List(text))
    assert decider.is_subtype(Intersection([Fun(whole, whole), Fun(text, text)]), Fun(text, text | none))
    assert decider.is_subtype(
        Forall("T", whole | text, Fun(t & Record({"a": whole}), t)),
        Forall("T", text | whole, Fun(t & Record({"a": whole}), whole | text)),
    )
    assert decider.is_subtype(
        Rec("J", whole | Record({"a": Var("J")})), Rec("K", text | whole | Record({"a": Var("K")}))
    )
    assert decider.is_subtype(Call("def", "--+", 1)(whole, text, whole), Call("def", "-+", 1)(whole, whole | none))
    assert decider.is_equal(decider.solve({"T": TOP}, [(whole | none, t | none)], result=t)["T"], whole)
    assert decider.is_equal(
        decider.solve({"T": TOP}, [(whole, t), (text, t)], result=t, unions=True)["T"], whole | text
    )


def table(classes):
    return Decider(supertypes=lambda class_type: classes.get(class_type, []))


def test_with_no_members_they_are_bot_and_top():
    assert (Union(iter([])), Intersection(iter([]))) == (BOT, TOP)


@pytest.mark.parametrize("around", [lambda t: Record({"a": t}), lambda t: Fun(TOP, t), Constructor("Box", "+")])
def test_a_union_does_not_distribute_through_a_constructor(around):
    assert is_subtype(around(a) | around(b), around(a | b))
    assert not is_subtype(around(a | b), around(a) | around(b))


def test_records_fit_together_and_other_constructors_alone():
    assert is_subtype(Record({"l": a}) & Record({"l": b, "m": c}), Record({"l": a & b, "m": c}))
    assert not is_subtype(Record({"l": a}, "l") & Record({"l": b}, "l"), Record({"l": a & b}, "l"))
    assert not is_subtype(Fun(a, c) & Fun(b, c), Fun(a | b, c))


def test_a_circle_of_bounds_adds_nothing():
    assert not is_subtype(x, a, {"X": x | a})
    assert is_subtype(x, a, {"X": x & a})


def test_the_dynamic_type_is_related_to_all_and_relates_nothing_else():
    assert is_subtype(TOP, DYNAMIC) and is_subtype(DYNAMIC, BOT) and is_equal(Ref(Ref(DYNAMIC)), Ref(Ref(a)))
    assert is_subtype(DYNAMIC & a, b) and not is_subtype(DYNAMIC | a, b)


@pytest.mark.parametrize("combine", [operator.or_, operator.and_])
@pytest.mark.parametrize(
    "make",
    [
        lambda combine: Rec("X", combine(x, a)),
        lambda combine: equations({"X": combine(a, Var("Y")), "Y": combine(x, b)}),
        lambda combine: equations({"X": Operator("T", combine(t, x(List(t))))}),
        lambda combine: equations({"F": Operator("T", combine(t, a)), "X": Var("F")(x)}),
        lambda combine: Rec("X", equations({"F": Operator("T", combine(t, a))})["F"](x)),
    ],
)
def test_a_union_or_an_intersection_does_not_guard_a_recursion(make, combine):
    with pytest.raises(NotContractive):
        make(combine)


def test_a_choice_has_a_counterexample_for_each_alternative_and_tells_the_furthest():
    found = Decider().counterexample(Fun(a, Record({"deep": a})), b | Fun(a, Record({"deep": c})))
    assert len(found.alternatives) == 2 and "field `deep`" in str(found)


def test_a_case_with_no_atom_at_hand_is_no_choice_without_alternatives():
    found = Decider().counterexample((a | b) & (b | a), c | (c & a))
    assert all(each.alternatives or each.problem != "alternatives" for each in found.alternatives)


def test_a_counterexample_follows_members_into_the_arguments_of_a_growing_equation():
    growing = equations({"E": Operator("T", Record({"next": Var("E")(t | t), "value": t | c}))})["E"]
    assert "field `value`" in str(Decider().counterexample(growing(a | b), growing(a)))


def test_what_was_proved_under_an_assumption_is_void_once_that_fails():
    def loop(end):
        return Rec("X", Record({"next": Ref(TOP) | Record({"back": x}), "end": end}))

    def inner(end):
        return Ref(TOP) | Record({"back": loop(end)})

    assert not is_subtype(Record({"p": loop(a), "q": inner(a)}), Record({"p": loop(b)}) | Record({"q": inner(b)}))


def test_a_reason_from_a_hosts_rule_is_told():
    found = Decider().counterexample(Call("def", "-+", 1)(a, a), Call("def", "+")(a))
    assert "it cannot take every call that the other can" in str(found)


@pytest.mark.parametrize("classes", [{a: [a]}, {a: [b], b: [a]}, {a: [b], b: [c], c: [b]}])
def test_a_circle_of_supertypes_is_ill_formed(classes):
    decider = table(classes)
    for _ in range(2):
        with pytest.raises(IllFormed):
            decider.is_subtype(a, text)
    assert decider.is_subtype(text, text | none)


def test_a_base_keeps_the_supertypes_that_it_was_made_with():
    made = Base("Made", [a])
    assert table({made: [b], a: [c]}).is_subtype(made, a & b & c)
    decider = table({made: [b], a: [Record({"m": whole})], b: [Record({"m": text})]})
    assert decider.is_subtype(made, Record({"m": whole})) and not decider.is_subtype(made, Record({"m": text}))


def test_a_class_that_was_given_to_inherit_is_not_asked_for():
    asked = []
    decider = Decider(supertypes=lambda class_type: asked.append(class_type) or [c] * (class_type == a))
    decider.inherit(a, b)
    assert decider.is_subtype(a, b) and not decider.is_subtype(a, c) and a not in asked


def test_own_members_hide_inherited_ones_and_an_earlier_parents_those_of_a_later():
    decider = table(
        {a: [Record({"l": whole, "m": whole})], b: [Record({"m": text, "n": text})], c: [a, b, Record({"l": none})]}
    )
    assert decider.is_subtype(c, Record({"l": none, "m": whole, "n": text}))
    assert not decider.is_subtype(c, Record({"l": whole})) and not decider.is_subtype(c, Record({"m": text}))


def test_one_ancestor_at_two_arguments_counts_as_both():
    decider = table({a: [List(whole), b], b: [List(text)]})
    assert decider.is_subtype(a, List(whole) & List(text)) and not decider.is_subtype(a, List(whole | text))


@pytest.mark.parametrize("type_", [a | b & x, DYNAMIC, Rec("X", a | Call("def", "-+", 1)(x, b))])
def test_the_types_can_be_pickled(type_):
    assert pickle.loads(pickle.dumps(type_)) == type_


def test_a_solution_of_equations_can_be_pickled():
    assert is_equal(pickle.loads(pickle.dumps(Iterator))(a), Iterator(a))


def pigeons(holes):
    """Each pigeon is in some hole, so two share one. No way of splitting shows that in few steps."""
    places = [[Base(f"p{pigeon}h{hole}") for hole in range(holes)] for pigeon in range(holes + 1)]
    shared = [
        one & other
        for i, row in enumerate(places)
        for earlier in places[:i]
        for one, other in zip(row, earlier, strict=True)
    ]
    return Intersection(map(Union, places)), Union(shared)


def test_a_blow_up_ends_in_unknown():
    decider = Decider(full_budget=5_000)
    for ask in decider.is_subtype, decider.counterexample:
        with pytest.raises(Unknown):
            ask(*pigeons(12))
    assert decider.is_subtype(*pigeons(2))


def test_unions_are_not_split_where_what_is_at_hand_fits():
    unions = [Base(f"L{i}") | Base(f"R{i}") for i in range(200)]
    assert is_subtype(Intersection([*unions, a]), a) and is_subtype(Intersection(unions), Intersection(unions[::-1]))


def test_deep_nesting_costs_no_stack():
    bases = [Base(f"B{i}") for i in range(20_000)]
    union, intersection = (functools.reduce(combine, bases) for combine in (operator.or_, operator.and_))
    assert is_subtype(union, Union(bases[::-1])) and is_subtype(intersection, bases[0] & bases[-1])
    assert str(Decider().counterexample(a, union))


def test_a_bound_does_not_prove_itself_equal_to_another():
    x = Var("X")
    below_a, unbounded = Forall("X", x & Base("A"), TOP), Forall("X", x, TOP)
    assert not Decider().is_equal(below_a, unbounded)
    assert not Decider().is_equal(unbounded, below_a)
    assert Decider().counterexample(unbounded, below_a, equal=True)
    assert Decider().is_equal(below_a, Forall("X", Base("A") & x, TOP))


def test_a_table_may_ask_its_own_decider():
    a, b, k, seq = Base("A"), Base("B"), Base("K"), Constructor("Seq", "+")
    solved = equations({
        "S": Record({"n": Var("S1"), "z": a}), "S1": Record({"back": Var("S"), "k": k}),
        "U": Record({"n": Var("U1"), "z": b}), "U1": Record({"back": Var("U"), "k": b}),
    })  # fmt: skip
    decider = Decider(supertypes=lambda own: [b] if own == k and decider.is_subtype(a, a | b) else [])
    assert not decider.is_subtype(seq(solved["S"]), seq(solved["U"]))
    assert not decider.is_subtype(seq(solved["S1"]), seq(solved["U1"]))


def test_an_override_on_one_side_of_a_diamond_counts():
    a, b, c, d, number = map(Base, "ABCDN")
    whole = Base("Whole", [number])
    table = {a: [Record({"m": number})], b: [a], c: [a, Record({"m": whole})], d: [b, c]}
    decider, wanted = Decider(supertypes=lambda own: table.get(own, ())), Record({"m": whole})
    assert decider.is_subtype(d, wanted)
    assert decider.is_equal(decider.join(d, Record({"m": whole, "z": TOP})), wanted)
    decider.inherit(heir := Base("E"), d)
    decider.inherit(b, a)
    assert decider.is_subtype(heir, wanted) and decider.is_subtype(d, wanted)


def test_what_inherit_chose_for_one_label_hides_no_override_of_another():
    small, wide, narrow, heir = Base("Small", [whole]), *map(Base, ["Wide", "Narrow", "Heir"])
    decider = table({a: [Record({"m": whole})], c: [a, Record({"m": small})], heir: [b, c]})
    decider.inherit(wide, Record({"n": whole}))
    decider.inherit(narrow, Record({"n": whole}), Record({"n": small}))
    decider.inherit(b, a, wide, narrow)
    assert decider.is_subtype(heir, Record({"m": small, "n": small}))


def test_of_the_members_that_no_override_hides_the_first_parents_counts():
    a, b, c, d, x = map(Base, "ABCDX")
    table = {a: [Record({"m": TOP})], b: [a], x: [Record({"m": x})], c: [a, Record({"m": c})], d: [b, x, c]}
    decider = Decider(supertypes=lambda own: table.get(own, ()))
    assert decider.is_subtype(d, Record({"m": x})) and not decider.is_subtype(d, Record({"m": c}))


def test_an_ancestor_at_two_arguments_gives_the_members_of_both():
    a, b, c, seq = *map(Base, "ABC"), Constructor("Seq", "+")
    decider = Decider(
        supertypes=lambda own: [Record({"get": own.parts()[0]})] if own.parts() else [seq(a), seq(b)] * (own == c)
    )
    assert decider.is_subtype(c, Record({"get": a & b}))
    assert decider.solve({"T": b}, [(c, Record({"get": Var("T")}))]) == {"T": b}


def test_ancestors_that_keep_doubling_are_a_limit():
    seq, cell = Constructor("Seq", "+"), Constructor("Cell", "=")

    def supertypes(own):
        if not (own.parts() and own.constructor.name.isdigit() and own.constructor.name != "0"):
            return []
        above = Constructor(str(int(own.constructor.name) - 1), "+")
        return [above(seq(*own.parts())), above(cell(*own.parts()))]

    with pytest.raises(Unknown, match="keep doubling"):
        Decider(supertypes=supertypes).is_subtype(Constructor("40", "+")(TOP), Constructor("0", "+")(TOP))


def test_a_rule_that_is_assigned_by_name_is_that_rule():
    a, decider = Base("A"), Decider(rule="top")
    decider.rule = "kernel"
    assert not decider.is_subtype(Forall("X", TOP, a) | a, Forall("X", a, a) | a)


def test_an_operator_is_below_a_union_that_has_it():
    one, other = Operator("X", Base("A")), Operator("X", Base("B"))
    assert Decider().is_subtype(one, one | other) and Decider().is_subtype(one & other, other)
    assert Decider().counterexample(one, other | other)
    assert Decider({"M": Operator("X", TOP)}).is_subtype(Var("M"), Var("M") | one)


def test_fields_are_not_intersected_in_a_solution_unless_unions_are_asked_for():
    a, b, t = Base("A"), Base("B"), Var("T")
    pairs = [(Record({"a": a}) & Record({"a": b}), Record({"a": t}))]
    assert Decider().solve({"T": TOP}, pairs, result=t) == {"T": a}
    assert Decider().solve({"T": b}, pairs, result=t) == {"T": b}
    assert Decider().solve({"T": TOP}, pairs, result=t, unions=True) == {"T": a & b}


def test_a_field_of_several_records_is_solved_with_what_the_host_wrote():
    a, b, c, t = Base("A"), Base("B"), Base("C"), Var("T")

    def solved(one, other, *pairs):
        field = Record({"m": one}) & Record({"m": other}), Record({"m": t})
        return Decider().solve({"T": TOP}, [field, *pairs], result=t)["T"]

    assert solved(a, Base("B1", [b]), (Base("B2", [b]), t)) == b
    assert solved(a | b, b | c) == a | b
    assert solved(a & b, c, (t, a), (t, b)) == a & b
