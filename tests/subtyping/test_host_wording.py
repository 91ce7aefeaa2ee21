"""How a host's types, and the reasons about them, are written."""

import functools
import operator

import pytest

from checker import Checker, commands
from subtyping import (
    BOT,
    DYNAMIC,
    TOP,
    Base,
    Constructor,
    Counterexample,
    Decider,
    Forall,
    Fun,
    Intersection,
    Operator,
    Rec,
    Record,
    Ref,
    Signature,
    Step,
    Union,
    Var,
    Variance,
    equations,
)
from subtyping.counterexample import no_solution_text
from subtyping.syntax.printing import show

A, B, C = map(Base, "ABC")
LIST = Constructor("List", "+")
PLUS, MINUS = Variance.COVARIANT, Variance.CONTRAVARIANT


@pytest.mark.parametrize(
    ("type_", "text"),
    [
        (A | B | C, "A | B | C"),
        (A & B | C, "A & B | C"),
        (A & (B | C), "A & (B | C)"),
        (Fun(A | B, B & C), "(A | B) -> B & C"),
        (Fun(A, B) | Forall("X", TOP, A) | LIST(A), "(A -> B) | (All X. A) | List A"),
        (LIST(A | DYNAMIC), "List (A | Dynamic)"),
        (LIST(Union([A])) & Union([Intersection([B | C])]), "List A & (B | C)"),
        (Rec("X", A | Record({"a": Var("X")})), "Rec X. A | {a:X}"),
        (Forall("Dynamic", TOP, Var("Dynamic") | DYNAMIC), "All Dynamic'. Dynamic' | Dynamic"),
        (Signature("a, /, b=1, *r, key_, **m")(A, B | C, C, A, B, C), "(A, /, b: B | C = ..., *C, key_: A, **B) -> C"),
        (Signature("a=1, /, *, _")(A, B, C), "(A = ..., /, *, _: B) -> C"),
        (Signature("")(A) & Signature("...")(B), "(() -> A) & ((...) -> B)"),
    ],
)
def test_text(type_, text):
    assert str(type_) == text


def test_long_and_deep_unions():
    members = [Base(f"C{number}") for number in range(5000)]
    assert str(functools.reduce(operator.or_, members)) == str(Union(members))
    assert show(Union(members), most=3) == "C0 | C1 | C2 | …"


def tree(label):
    return equations({"X": Record({label: Var("X")})})["X"]


@pytest.mark.parametrize(
    ("sub", "sup", "text"),
    [
        (A, B, "`A` is not a subtype of `B`: the subtype does not inherit from `B`"),
        (
            Base("X", [A]),
            Base("X"),
            "`X` is a base type made below `A`, and `X'` is a base type made with no supertypes",
        ),
        (
            Base("Y", [Base("X", [A])]),
            Base("X"),
            "`X'` is a base type made below `A`, and `X` is a base type made with",
        ),
        (LIST(A), Constructor("List", "=")(A), "`List` is a constructor with the variances `+`, and `List'` is a"),
        (Var("A"), A, "`A` is a variable, and `A'` is a base type"),
        (A, Var("A"), "and `A'` is a variable"),
        (Var("X%1"), Var("X%2"), "`X` is not a subtype of `X'`"),
        (
            Record({"a": tree("a")}),
            Record({"a": tree("a"), "b": tree("b")}),
            "`{a:X}` is not a subtype of `{a:X', b:X'2}`",
        ),
        (Ref(A), Constructor("Ref", "=")(A), "`Ref A` is not a subtype of `Ref' A`"),
        (TOP, Base("Top"), "`Top` is not a subtype of `Top'`"),
        (Signature("x")(A, A), Signature("x")(B, A), "in parameter `x`, `B` is not"),
        (Signature("x")(A, A), Signature("x, /")(A, B), "in the result, `A` is not"),
        (Signature("x")(A, A), Signature("y")(A, A), "the subtype takes no keyword argument `y`"),
    ],
)
def test_different_types_are_told_apart(sub, sup, text):
    found = Decider().counterexample(sub, sup)
    assert text in str(found) and str(found).endswith(found.reason)


def test_two_base_types_are_of_one_kind():
    assert Decider().counterexample(A, B, equal=True).reason == "they are different base types"


def test_no_solution_has_one_vocabulary():
    lower, upper = LIST(Base("T")), LIST(Base("T", [A]))
    text = no_solution_text(Decider().counterexample(lower, upper), "T%3", lower, upper)
    assert text.startswith(
        "`T` must be at least `List T'` and at most `List T'2`, but in parameter 1 of `List`, `T'` is"
    )


def test_the_checker_tells_a_hosts_type_from_its_own():
    [error] = Checker().check(commands.Assert(Base("Nat"), Var("Nat"), False, False)).diagnostics
    assert "`Nat'` is not a subtype of `Nat`" in error.message and "`Nat` is a variable" in error.message


def field(label):
    return Step("field", label, PLUS, PLUS, "{}")


def choice(path, *alternatives):
    return Counterexample(path, A, B | C, PLUS, "alternatives", alternatives=alternatives)


def clash(*path):
    return Counterexample(path, TOP, BOT, PLUS, "constructors")


def test_the_text_follows_the_alternative_that_got_furthest():
    member = Step("member", "2", PLUS, PLUS, "union")
    nowhere = choice((member,), clash(), clash(member))
    assert str(nowhere) == "in member 2 of the union, `A` is not a subtype of `B | C`: no alternative fits"
    found = choice((field("a"),), clash(field("b")), choice((field("c"),), clash(), clash(field("d"))))
    assert [step.label for step in found.furthest().path] == ["a", "c", "d"]
    assert "no alternative fits; for the nearest, in field `c`, in field `d`, `Top` is not" in str(found)
    assert "second is below the first" in str(Step("direction", "", MINUS, MINUS, "union"))


def test_choices_may_be_deep_and_shared():
    found = clash()
    for _ in range(5000):
        found = choice((field("a"),), found, found)
    assert str(found).count("field `a`") == 5000 and repr(found) and hash(found)


def test_equations_with_parameters_keep_their_names():
    stream = equations({"Stream": Operator("T", Record({"next": Var("Stream")(Var("T"))}))})["Stream"]
    assert str(stream(A | B)) == "Stream (A | B)"
