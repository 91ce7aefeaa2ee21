"""A host's classes: what `Decider.inherit` accepts, what it refuses, and what follows."""

import itertools
import pickle

import pytest

from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Decider,
    Forall,
    Fun,
    IllFormed,
    NoSolution,
    Operator,
    Rec,
    Record,
    Ref,
    Var,
)

T, U = Var("T"), Var("U")
NUMBER, TEXT = Base("Number"), Base("Text")
WHOLE = Base("Whole", [NUMBER])
A, B, C, D = map(Base, "ABCD")
Iterable, List, Comparable = Constructor("Iterable", "+"), Constructor("List", "="), Constructor("Comparable", "-")
Stack = Constructor("Stack", "=")

LIBRARY = [
    (List(T), Iterable(T), Record({"get": Fun(WHOLE, T)})),
    (TEXT, Comparable(TEXT), Iterable(TEXT)),
    (Stack(U), List(U), Record({"pop": U})),
    (Iterable(U), Record({"first": U})),
]


def declared(*declarations):
    decider = Decider()
    for declaration in declarations:
        decider.inherit(*declaration)
    return decider


def test_classes_are_declared_in_any_order():
    for order in itertools.permutations(LIBRARY):
        decider = Decider()
        for declaration in order:
            assert not decider.is_subtype(Stack(TEXT), List(NUMBER))
            decider.inherit(*declaration)
        assert decider.is_subtype(Stack(WHOLE), Iterable(NUMBER))
        assert decider.is_subtype(Stack(TEXT), Record({"get": Fun(WHOLE, Comparable(TEXT)), "first": TEXT, "pop": TOP}))
        assert not decider.is_subtype(Stack(WHOLE), List(NUMBER))
        assert not decider.is_subtype(List(TEXT), Record({"pop": TOP}))
        assert not decider.is_subtype(Record({"first": TEXT}), Iterable(TEXT))
        assert not decider.is_equal(Stack(TEXT), List(TEXT))


def test_joins_and_solutions_follow_the_hierarchy():
    decider = declared(*LIBRARY)
    assert decider.is_equal(decider.join(List(WHOLE), Iterable(NUMBER)), Iterable(NUMBER))
    assert decider.is_equal(decider.join(Stack(WHOLE), List(NUMBER)), Iterable(NUMBER))
    assert decider.meet(Stack(WHOLE), List(NUMBER)) == BOT
    assert decider.solve({"T": Comparable(T)}, [(List(TEXT), Iterable(T))], result=T) == {"T": TEXT}
    with pytest.raises(NoSolution, match="`T` must be at least `Whole`"):
        decider.solve({"T": Comparable(T)}, [(List(WHOLE), Iterable(T))])


def test_a_counterexample_speaks_in_the_hosts_names():
    decider = declared(*LIBRARY)
    found = decider.counterexample(Stack(WHOLE), Iterable(Comparable(TEXT)))
    assert [(step.variable, step.bound) for step in found.path[0].promotions] == [(Stack(WHOLE), Iterable(WHOLE))]
    assert str(found).startswith("in parameter 1 of `Iterable`, `Whole` is not a subtype of `Comparable Text`")
    assert str(decider.counterexample(TEXT, List(TEXT))).endswith("does not inherit from `List`")


REFUSED = [
    ((Iterable(T), Stack(T)), "`Iterable T` would inherit from itself, through `Stack T`"),
    ((A, A), "would inherit from itself"),
    ((NUMBER, WHOLE), "would inherit from itself"),
    ((NUMBER, Base("Small", [WHOLE])), "would inherit from itself"),
    ((A, List(TEXT), Iterable(WHOLE)), "`A` would inherit both `Iterable Text` and `Iterable Whole`"),
    ((A, Iterable(WHOLE), Iterable(NUMBER)), "would inherit both"),
    ((Stack(T), Iterable(TEXT)), "`Stack U` would inherit both `Iterable U` and `Iterable Text`"),
    ((Comparable(T), Iterable(TOP)), "`Text` would inherit both"),
    ((Comparable(T), Iterable(T)), "`T` is declared contravariant in `Comparable T`, but is covariant"),
    ((Iterable(T), Record({"cell": Ref(T)})), "but is invariant"),
    ((A, List(WHOLE), Record({"first": NUMBER})), "members of `A` must be .* field `first`, `Number` is not"),
    ((List(T), Record({"pop": TEXT})), "members of `Stack U` must be .* `U` is not a subtype of `Text`"),
    ((List(TEXT), A), "distinct variables"),
    ((T, A), "only a `Base`"),
    ((List(T), T), "not from `T`"),
]


@pytest.mark.parametrize(("declaration", "reason"), REFUSED)
def test_a_refusal_has_its_reason_and_changes_nothing(declaration, reason):
    decider = declared(*LIBRARY)
    samples = [A, NUMBER, WHOLE, TEXT, *[class_(TEXT) for class_ in (Iterable, List, Comparable, Stack)]]
    before = [list(decider.ancestors(sample)) for sample in samples]
    with pytest.raises(IllFormed, match=reason) as refusal:
        decider.inherit(*declaration)
    assert "%" not in str(refusal.value)
    assert [list(decider.ancestors(sample)) for sample in samples] == before
    decider.inherit(B, A, Stack(TEXT))


def test_a_diamond_has_the_narrowest_member_whichever_way_it_is_written():
    wide, narrow = Record({"size": NUMBER}), Record({"size": WHOLE})
    for parents in (B, C), (C, B), (A, C):
        for order in itertools.permutations([(A, wide, Iterable(TEXT)), (B, A), (C, A, narrow), (D, *parents)]):
            decider = declared(*order)
            assert decider.is_subtype(D, narrow) and decider.is_subtype(D, Iterable(TEXT))
            assert not decider.is_subtype(B, narrow)


def test_members_that_disagree_need_one_that_hides_both():
    decider = declared((A, Record({"x": NUMBER})), (B, Record({"x": TEXT})))
    with pytest.raises(IllFormed, match="members of `C`"):
        decider.inherit(C, A, B)
    decider.inherit(C, A, B, Record({"x": BOT}))
    assert decider.is_subtype(C, Record({"x": WHOLE}))


def test_an_updatable_member_stays_updatable():
    decider = declared((A, Record({"x": NUMBER}, {"x"})), (B, Record({"x": NUMBER})), (C, B, A))
    assert decider.is_subtype(C, Record({"x": NUMBER}, {"x"}))
    with pytest.raises(IllFormed, match="updatable"):
        decider.inherit(D, A, Record({"x": NUMBER}))


def test_a_member_may_return_its_own_class():
    decider = declared((A, Record({"copy": A}), Fun(WHOLE, A)), (B, A, Record({"copy": B}), Fun(NUMBER, B)))
    assert decider.is_subtype(B, Record({"copy": Record({"copy": B})})) and decider.is_subtype(B, Fun(NUMBER, A))
    assert not decider.is_subtype(A, Record({"copy": B}))


def test_a_base_type_has_what_its_own_supertypes_inherit():
    small, decider = Base("Small", [WHOLE]), Decider()
    assert not decider.is_subtype(small, Comparable(WHOLE))
    decider.inherit(NUMBER, Comparable(NUMBER))
    decider.inherit(A, small)
    assert decider.is_subtype(small, Comparable(WHOLE)) and not decider.is_subtype(small, Iterable(TOP))
    decider.inherit(WHOLE, Iterable(TEXT))
    assert all(decider.is_subtype(sub, sup) for sub in (small, A) for sup in (Iterable(TEXT), NUMBER))


def test_a_base_type_whose_supertypes_disagree_gets_no_answer():
    decider, both = declared((A, Iterable(TEXT)), (B, Iterable(NUMBER))), Base("Both", [A, B])
    with pytest.raises(IllFormed, match="`Both` inherits both"):
        decider.is_subtype(both, Iterable(NUMBER))
    with pytest.raises(IllFormed, match="`Both` would inherit both"):
        decider.inherit(both)


def test_a_generic_member_captures_nothing():
    decider = declared((List(T), Record({"map": Forall("U", TOP, Fun(Fun(T, U), List(U)))})))
    assert decider.is_subtype(List(U), Record({"map": Forall("T", TOP, Fun(Fun(U, T), List(T)))}))
    assert not decider.is_subtype(List(U), Record({"map": Forall("T", TOP, Fun(Fun(T, T), List(T)))}))


def test_expansive_inheritance():
    """Kennedy and Pierce's example. Its goals never repeat, but the question about `List α` does."""
    decider = Decider(full_budget=20_000)
    decider.inherit(List(T), Comparable(Comparable(List(List(T)))))
    assert decider.is_subtype(List(TEXT), Comparable(List(TEXT)))
    assert decider.is_subtype(decider.meet(List(A), List(B)), decider.join(List(A), List(B)))


def test_a_large_hierarchy_is_never_unknown():
    classes = [Constructor(f"C{index}", "+") for index in range(600)]
    others = [Base(f"D{index}") for index in range(600)]
    decider = Decider(full_budget=100)
    for index, class_ in enumerate(classes):
        decider.inherit(class_(T), *[parent(T) for parent in classes[max(index - 2, 0) : index]])
        decider.inherit(others[index], class_(WHOLE))
    sub = Record({str(index): other for index, other in enumerate(others)})
    assert decider.is_subtype(sub, Record(dict.fromkeys(sub.fields, classes[0](NUMBER))))


def test_classes_survive_pickling():
    decider = declared(*LIBRARY)
    assert decider.is_subtype(*pickle.loads(pickle.dumps((Stack(WHOLE), Iterable(NUMBER)))))


def test_a_class_that_grows_is_decided_like_an_abbreviation():
    decider = declared((Stack(T), Record({"next": Stack(List(T))})))
    assert decider.is_subtype(Stack(TEXT), Rec("T", Record({"next": T})))


def test_a_later_bound_cannot_undo_an_override():
    decider = Decider({"T": WHOLE})
    decider.inherit(A, Record({"x": NUMBER}))
    decider.inherit(B, A, Record({"x": T}))
    with pytest.raises(IllFormed, match="members of `B`"):
        decider.declare({"T": TOP})
    assert decider.bounds == {"T": WHOLE}
    decider.declare({"T": NUMBER})
    assert decider.is_subtype(B, Record({"x": NUMBER})) and not decider.is_subtype(B, Record({"x": WHOLE}))


def test_a_solution_is_the_ancestor_that_is_needed():
    Collection = Constructor("Collection", "+")
    decider = declared(*[(each(T), Collection(T), Iterable(T)) for each in (List, Stack)])
    pairs = [(List(WHOLE), T), (Stack(Base("Real", [NUMBER])), T), (T, Iterable(U))]
    assert decider.is_equal(decider.solve({"T": TOP, "U": TOP}, pairs, result=T)["T"], Iterable(NUMBER))


def test_a_class_that_grows_has_a_solution_under_a_cyclic_bound():
    decider = declared((List(T), Iterable(List(List(T)))))
    found = decider.solve({"T": Iterable(T)}, [(List(TEXT), T)], result=T)
    assert decider.is_equal(found["T"], Rec("T", Iterable(T))) and not decider.bounds


def test_a_first_bound_cannot_undo_an_override_by_its_kind():
    decider = Decider(rule="full")
    decider.inherit(A, Record({"f": Forall("U", T, TOP)}))
    decider.inherit(B, A, Record({"f": Forall("U", TOP, TOP)}))
    with pytest.raises(IllFormed, match="different kinds"):
        decider.declare({"T": Operator("U", TOP)})
