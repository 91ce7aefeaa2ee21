"""Building, comparing, substituting into and printing types."""

import pickle
import random

import attrs
import pytest

from lang import Limits
from lang.session import Session
from lang.syntax.source import Source as Text
from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Decider,
    Forall,
    Fun,
    IllFormed,
    NotContractive,
    Rec,
    Record,
    Var,
    equations,
    is_equal,
    is_subtype,
    substitute,
)
from subtyping.paper import treeof
from subtyping.syntax.definitions import define
from subtyping.syntax.names import NO_NAMES, union, union_all, without
from subtyping.syntax.printing import Vocabulary, show
from subtyping.syntax.types import Definition, Operator, Ref
from tests.support.random_types import LANGUAGE, questions
from tests.support.scale import cases

x, y, a = Var("x"), Var("y"), Var("a")


class NoAbbreviations(Vocabulary):
    def abbreviation(self, use):
        return None


def reads_back(text, original):
    session = Session("kernel", Limits(), print)
    parsed = session.read_type(Text(text, "type"), opaque_names=True)
    names = {variable.name: Var(name) for name, variable in session.checker.scope.opaque.items()}
    return is_equal(substitute(parsed, names), original)


def test_types_are_immutable_values():
    record = Record({"p": Fun(x, y), "q": TOP}, updatable={"q"})
    same = Record({"q": TOP, "p": Fun(Var("x"), y)}, {"q"})
    assert record == same == pickle.loads(pickle.dumps(record))
    assert len({record, same, Record(record.fields)}) == 2
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        record.fields = {}
    with pytest.raises(TypeError):
        record.fields["r"] = TOP


@pytest.mark.parametrize(
    ("build", "error"),
    [
        (lambda: Rec("x", x), NotContractive),
        (lambda: Rec("x", Rec("y", x)), NotContractive),
        (lambda: equations({"x": y, "y": x}), NotContractive),
        (lambda: Record({}, {"p"}), IllFormed),
        (lambda: Constructor("List", "+")(x, y), IllFormed),
        (lambda: Fun("x", TOP), TypeError),
        (lambda: is_subtype("x", TOP), TypeError),
    ],
)
def test_what_is_no_type_is_refused(build, error):
    with pytest.raises(error):
        build()


def test_sets_of_names_behave_as_sets():
    rng, pool = random.Random(0), [(NO_NAMES, set())]
    for _ in range(1500):
        (first, first_model), (second, second_model) = rng.choices(pool[-30:], k=2)
        names = [f"n{rng.randrange(400)}" for _ in range(3)]
        more = {f"n{rng.randrange(4000)}" for _ in range(rng.choice([0] * 20 + [300]))} | set(names)
        pool.append((union_all([first, *[frozenset([name]) for name in more]]), first_model | more))
        pool.append((union(first, second), first_model | second_model) if rng.random() < 0.3 else pool[0])
        pool.append((without(first, names[0]), first_model - {names[0]}))
        for actual, model in pool[-3:]:
            assert (sorted(actual), len(actual), names[1] in actual) == (sorted(model), len(model), names[1] in model)
    assert max(len(names) for names, _ in pool) > 100


def test_substitution_captures_nothing_and_shares_the_rest():
    untouched = Fun(TOP, BOT)
    result = substitute(Forall("x", untouched, Fun(y, x)), {"y": x})
    assert is_equal(result, Forall("a", untouched, Fun(x, a)))
    assert result.bound is untouched


def test_substitution_agrees_with_applying_an_abbreviation():
    """The decider applies an abbreviation by environments, with no substitution."""
    for body, other, _ in questions(cases(400), LANGUAGE):
        arguments = {"A": Fun(Var("X"), Var("Y")), "B": Fun(Var("Z"), other), "C": Var("A")}
        definition = Definition("F", list(arguments))
        define({definition: body})
        assert is_equal(substitute(body, arguments), definition(*arguments.values()))


def test_printed_types_read_back_as_equal():
    for sub, sup, bounds in questions(cases(400), [*LANGUAGE, "abbreviation", "shared"]):
        captured = substitute(sub, {"A": Var("X"), "B": Var("Y")})
        for type_ in sub, captured, Decider(bounds).join(sub, sup):
            text = show(type_, NoAbbreviations())
            assert "…" in text or reads_back(text, type_), text


def test_printing_keeps_names():
    assert str(Forall("Item", Fun(Var("Item"), TOP), Record({"1": a, "2": Rec("R", Fun(a, Var("R")))}))) == (
        "All Item<:Item -> Top. {a, Rec R. a -> R}"
    )


def test_an_operator_is_shortened_only_to_an_equal_one():
    k, unary = Definition("K", ["A", "B"]), ((),)
    define({k: Var("A")})
    texts = {
        "K": Operator("x", Operator("y", k(x, y))),
        "K a": Operator("x", k(a, x)),
        "Ref": Operator("x", Ref(x)),
        "lambda x. lambda x. K x x": Operator("x", Operator("x", k(x, x))),
        "lambda x. lambda x. a x x": Operator("x", Operator("x", a(x, x))),
        "lambda x. lambda y. lambda x. a x y x": Operator("x", Operator("y", Operator("x", a(x, y, x)))),
        "lambda x. K x x": Operator("x", k(x, x)),
        "lambda x. x x": Operator("x", x(x)),
        "lambda x::*=>*. K a x": Operator("x", k(a, x), unary),
        "lambda x::*=>*. Ref x": Operator("x", Ref(x), unary),
    }
    assert list(map(str, texts.values())) == list(texts)


def test_a_shortened_operator_is_cut_where_sharing_makes_it_exponential():
    type_ = a
    for _ in range(60):
        type_ = Operator("x", y(type_, type_, x))
    assert "…" in str(type_)


def test_equations_are_solved_without_unfolding():
    size = 300
    bodies = {
        f"T{i}": Record({f"to{j}": Var(f"T{(i * j + 1) % size}") for j in range(6)} | {"it": a}) for i in range(size)
    }
    solved = equations(bodies)
    assert is_equal(solved["T0"], Rec("x", Record({f"to{j}": x for j in range(6)} | {"it": a})))
    assert is_equal(Forall("a", TOP, solved["T1"]), Forall("y", TOP, substitute(solved["T2"], {"a": y})))
    assert treeof(Forall("a", TOP, solved["T1"])).subtree(["body", "to3", "it"]).label == 0


def test_a_host_can_order_base_types_and_add_constructors():
    sized, ordered = Base("Sized"), Base("Ordered")
    text, items = Base("Text", [sized, ordered]), Base("Items", [sized])
    mapping = Constructor("Map", "=+")
    assert is_subtype(mapping(text, text), mapping(text, ordered))
    assert not is_subtype(mapping(text, text), mapping(ordered, text))
    assert not is_subtype(items, ordered)
    assert Decider().join(text, items) == sized
