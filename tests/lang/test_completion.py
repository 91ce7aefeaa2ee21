"""Completion of classes, fields and labels. `‸` marks the cursor."""

import pytest

from tests.lang.test_analysis import analysed

PRELUDE = """class P { field x: Nat; field y: Nat; }
class Q [A] extends P { field z: A; }
interface I { } class Abstract { method m: Nat; } Alias = Q Nat;
class Stack [A] { field top: <none, some: A>; method push (a: A): Self = self; method size: Nat = 0; }
let empty [A]: Stack A = new Stack {top=<none>};
let single [A] (a: A) = empty#push a;
let orElse [A] (a: A) (o: <none, some: A>): A = a;
Light = <red, amber: Nat, green>; light: Light = <red>; let show (l: Light) = 1; p = new P {x=1, y=2};
"""


def completed(marked):
    text = PRELUDE + marked
    return analysed(text.replace("‸", "")).completions(text.index("‸"))


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("new ‸", "Stack Alias Q P exact"),
        ("succ (new exact S‸ {}).x;", "Stack Alias Q P"),
        ("class C { method m: C = new ‸\n}", "C Stack Alias Q P exact"),
        ("new P {‸", "x y"),
        ("new P {‸};", "x y"),
        ("new P {y=1, ‸\nq = 1;", "x"),
        ("new P {‸ y=1};", "x"),
        ("new P {‸x=1, y=1};", "x"),
        ("(new exact Q [Bool] {x=1, ‸}).x;", "y z"),
        ("new Q {z=new P {x=1, ‸}};", "y"),
        ("single (new Alias {‸", "x y z"),
        ("class C {\n  field f: ;\n  field\n  method m: C = new C {‸\n}", "f"),
        ("class C {\n  method m: C = new C {‸}\n  field z: Nat;\n}", "z"),
        ("class C {\n  method m: D = (new D {‸})\n} and D { field z: Nat; }", "z"),
        ("new Missing {‸", ""),
        ("l: Light = <‸", "red amber green"),
        ("l: Light = <am‸=1>;", "red amber green"),
        ("show <‸>;", "red amber green"),
        ("show <‸", "red amber green"),
        ("<‸> as Light;", "red amber green"),
        ("orElse 1 <‸", "none some"),
        ("new Stack {top=<‸", "none some"),
        ("l = <‸", ""),
        ("case light of ‸", ""),
        ("case light of <‸", "red amber green"),
        ("case light of <red> ==> 1 | <‸", "amber green"),
        ("case light of <‸ | <green> ==> 1;", "red amber"),
        ("case light of <a‸=n> ==> n | <red> ==> 1 | _ ==> 2;", "amber green"),
        ("class C {\n  method m (l: Light): Nat = case l of <red> ==> 1 | <‸\n  method n: Nat = 1;\n}", "amber green"),
        ("empty#‸", "push size"),
        ("empty.‸", "top"),
        ("p |> .‸", "x y"),
        ("empty |> #‸", "push size"),
        ("empty |> #push 1 |> #‸", "push size"),
        ("single 1 |> #push (-1) |> .‸", "top"),
        ("single 1 |> #‸ |> #size;", "push size"),
        ("single p |> #push p.‸ |> #size;", "x y"),
        ("(empty#push 1)#‸", "push size"),
        ("class C {\n  method a (\n  method b: Nat = self#‸\n  method\n  method c: Nat = (1;\n}", "a b c"),
        ("class C { field f: Nat; method a: Nat = ; method b: Nat = self.‸ field g: Nat; }", "f g"),
        ("class C { method b: Nat = {a=self}.a#‸", "b"),
        ("class C {\n  method b: Nat = (unit; self#‸;\n} and D { field f: ; }", "b"),
        ("class C { method a: Nat = ; } (new C {})#‸", "a"),
        *[
            (f"{binder}.‸", "")
            for binder in ["lambda a", "lambda a b", "lambda x:P", "lambda X<:P", "\\x", "1", "1 + 20"]
        ],
        *[(f"T = {binder} X.‸", "") for binder in ["All", "Rec", "Self", "lambda"]],
        ("lambda x:P.‸x;", ""),
    ],
)
def test_exactly(marked, expected):
    assert [each.label for each in completed(marked)] == expected.split()


@pytest.mark.parametrize(
    "marked", ["new P {x=‸", "1 < ‸", "1 <li‸;", "lambda x:P.li‸", "lambda x:P. ‸", "{‸", "p.new ‸"]
)
def test_names_are_still_offered(marked):
    assert "light" in [each.label for each in completed(marked)]


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("new Q [Bool] {‸", ("z", "Bool")),
        ("new Q {‸", ("z", "A")),
        ("empty#‸", ("push", "A -> Stack A")),
        ("show <‸", ("amber", "Nat")),
        ("single 1 |> #‸", ("push", "Nat -> Stack Nat")),
    ],
)
def test_details(marked, expected):
    assert expected in [(each.label, each.detail) for each in completed(marked)]


def test_the_outline_of_a_mixed_group():
    text = "type A = {b: B} and class B { field c: C; } and type C = Nat and interface D { }"
    assert [(each.kind, text[slice(*each.name_span)]) for each in analysed(text).outline()] == [
        ("type", "A"),
        ("class", "B"),
        ("type", "C"),
        ("interface", "D"),
    ]
