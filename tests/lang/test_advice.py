"""Each habit gets one line of help, and what that line says to write is accepted."""

import pytest

from tests.support.programs import errors

PRELUDE = """
class P { field x: Int; field y: Int; method getX: Int = self.x; method plus (a: Int) (b: Int): Int = a + b; }
class Box[A] { field item: A; }
p = new P {x=1, y=2}; add = lambda a:Int. lambda b:Int. a + b; L A = {h:A}; Two A B = {A, B}; n = 3;
"""


def helps(text):
    found = errors(PRELUDE + text)
    assert found
    return [line for line in found[0].message.split("\n") if line.startswith("help: ")]


@pytest.mark.parametrize(
    ("context", "habit", "advice"),
    [
        ("@;", "add(1, 2)", "add 1 2"),
        ("abs (@);", "add (n + 1 , /* a, b */ add n 2)", "add (n + 1) (add n 2)"),
        ("@;", "p.getX()", "p#getX"),
        ("class C { method m: Int = @; }", "p#getX( )", "p#getX"),
        ("@;", "p.plus(1, n)", "p#plus 1 n"),
        ("@;", "new P(1, n)", "new P {x = 1, y = n}"),
        ("new P @;", "{x: 1, y: 2}", "{x = 1, y = 2}"),
        ("v : @;", "L<Nat>", "L Nat"),
        ("v : @;", "Two<L<Nat>, Bool>", "Two (L Nat) Bool"),
        ("new @ {item=1};", "Box<Nat>", "Box [Nat]"),
        ("class @ { }", "C<A, B>", "C [A, B]"),
        ("class C { @: Int = a; }", "method m(a: Int, b: Int)", "method m (a: Int) (b: Int)"),
        ("class C { @ Int = 1; }", "method m():", "method m:"),
        ("class C { field x: Int; method m: Int = @; }", "this.x", "self.x"),
        ("class C @ { }", "implements P", "extends P"),
        ("@ C { method m: Nat; }", "abstract class", "class"),
        ("(@ x) as Nat -> Nat;", "x =>", "lambda x."),
        ("(@ a) as Nat -> Nat -> Nat;", "fun a b ->", "lambda a. lambda b."),
        ("f = @ a;", "(a: Int, b: Int) =>", "lambda a: Int. lambda b: Int."),
        ("v = @;", '(1, "a,  )")', '{1, "a,  )"}'),
        ("if true then @ else {2, 1};", "(1, 2)", "{1, 2}"),
        ("@ = a;", "let f(a: Int, b: Int)", "let f (a: Int) (b: Int)"),
        ("T = Nat; @ = a;", "let f a b", "let f (a: T) (b: T)"),
        ("@ f (a: Nat): Nat = f a;", "let rec", "letrec"),
        ("@ f (a: Nat): Nat = g a and g (a: Nat): Nat = f a;", "let", "letrec"),
        ("@ f a;", "let f (a: Nat): Nat =", "letrec f (a: Nat): Nat ="),
        ("@ lambda a. v a;", "v : Nat -> Nat =", "letrec v: Nat -> Nat ="),
        ("@ = {1, 2} in a;", "let (a, b)", "let {a, b}"),
        ("abs @;", "-1", "(-1)"),
        ("add @ 2;", "-n", "(-n)"),
        ("add 1 @;", "-1", "(-1)"),
        ("Step = Int -> Int; (abs as Step) @;", "-1", "(-1)"),
        ("@;", "'a'", '"a"'),
        ("@;", '"a" + "b"', '"a" ++ "b"'),
        ("succ (@);", "n - 1", "pred n"),
        ("succ (@);", "n - 2", "abs (n - 2)"),
        ("@ {a: T A};", "T A =", "type T A ="),
        ("class A { field b: B; } @ { field a: A; }", "class B", "and class B"),
        ("type A = {b: B}@ {a: A};", "; type B =", " and B ="),
        ("v : @;", "Boolean", "Bool"),
    ],
)
def test_the_advice_is_accepted(context, habit, advice):
    [line] = helps(context.replace("@", habit))
    assert advice.strip() in line
    assert not errors(PRELUDE + context.replace("@", advice))


@pytest.mark.parametrize(
    ("text", "phrase", "mended"),
    [
        ("f = lambda k:Nat. f k;", "`letrec f: T = ", "letrec f: Nat -> Nat = lambda k:Nat. f k in f;"),
        ("let f = lambda k:Nat. f k in f;", "`letrec f: T = ", "letrec f: Nat -> Nat = lambda k:Nat. f k in f;"),
        ("class C { method m: Nat = return 1; }", "no `return`", "class C { method m: Nat = 1; }"),
        ("class C { method m: Nat { return 1; } }", "no `return`", "class C { method m: Nat = 1; }"),
        ("const k = 1;", "`k = ...;`", "k = 1;"),
        (
            "lambda v:<a:Nat, b:Nat>. case v of <a=x> ==> case <c=1> of <c=y> ==> 1 | <b=z> ==> 2;",
            "parentheses",
            "lambda v:<a:Nat, b:Nat>. case v of <a=x> ==> (case <c=1> of <c=y> ==> 1) | <b=z> ==> 2;",
        ),
        ("assert {a: Exact P} <: {a: P};", "`o as C`", "new exact P {x=1, y=1} as P;"),
        ("(lambda X<:P. 1) [Exact P];", "`X <# C`", "(lambda X<#P. 1) [Exact P];"),
        (
            "class B { method me: B = self; } class D extends B { method me: Self = self; }",
            "`o as C`",
            "class B { method me: B = self; } class D extends B { method me: B = self as B; }",
        ),
    ],
)
def test_the_advice_in_words_can_be_followed(text, phrase, mended):
    [line] = helps(text)
    assert phrase in line
    assert not errors(PRELUDE + mended)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("v : Zq; // class Zq { }", "later"),
        ('v : Zq; "; Zq = Nat";', "later"),
        ("/* ; zq = */ zq;", "letrec"),
        ("(let zq = 1 in 2) + zq;", "letrec"),
        ("succ (abs 1 + (n - 1));", "pred"),
        ("assert Nat <: P;", "pack"),
        ("{f=abs} -1;", "negative"),
        ("lambda v:<a:Nat, b:Nat>. case v of <a=x> ==> case v of <a=y> ==> 1 | <c=z> ==> 2;", "parentheses"),
    ],
)
def test_no_advice_for_another_error(text, phrase):
    assert not any(phrase in line for line in helps(text))


def test_an_inner_case_that_takes_the_last_arm():
    [line] = helps("let f (a: <x, y>) = case a of <x> ==> case <u> of <u> ==> 1 | _ ==> 3;")
    assert "takes the arm for `_`" in line
