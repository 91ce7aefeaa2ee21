"""The language as a library."""

import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor

import pytest

from lang import Interpreter, Limits, Tagged, ToylangError
from tests.support.programs import last, only_error


def value(text, toy=None):
    report = (toy or Interpreter()).run(text)
    assert report.ok, report.diagnostics[0]
    return report.results[-1].value


def test_the_documented_example():
    toy = Interpreter()
    toy.define("double", "Nat -> Nat", lambda n: 2 * n)
    report = toy.run("double 21;")
    assert (report.ok, report.results[0].value, list(report.diagnostics)) == (True, 42, [])


def test_data_comes_back_as_python_data():
    assert value('{a=1.5, b={true, unit}, c=<some="x">, d={}};') == {
        "a": 1.5,
        "b": (True, None),
        "c": Tagged("some", "x"),
        "d": {},
    }
    assert value("{a=1, b=2} as {a:Nat};") == {"a": 1}


def test_functions_objects_and_cells_can_be_used():
    toy = Interpreter()
    add = value("lambda a:Nat. lambda b:Nat. a + b;", toy)
    assert add(1, 2) == add(1)(2) == 3
    assert value("lambda _:Unit. 7;")() == 7
    assert value("lambda X. lambda x:X. x;")(sys) is sys
    assert value("lambda f:Nat -> Nat -> Nat. f 2 5;")(lambda a, b: a**b) == 32
    point = value("class P { field x: Int; method move (d: Int): Self = self <- x = self.x + d; } new P {x=1};", toy)
    assert point.move(2).move(3).x == value("lambda p:P. p.x + 5;", toy)(point) == 6
    cell = value("c = ref 1;", toy)
    cell.set(5)
    assert cell.get() == value("!c;", toy) == 5
    with pytest.raises(ToylangError, match="-1 is not a value of type `Nat`"):
        cell.set(-1)
    with pytest.raises(ToylangError, match="division"):
        value("lambda n:Nat. 1 / n;")(0)
    with pytest.raises(TypeError, match="too many"):
        add(1, 2, 3)


def test_python_cannot_break_an_abstraction():
    toy = Interpreter()
    module = value("{*Nat, {zero=0, show=intToString}} as {Some X, {zero:X, show:X -> String}};", toy)
    assert module["show"](module["zero"]) == "0"
    with pytest.raises(ToylangError):
        module["show"](5)
    toy.run("class A { field n: Nat; method eq (o: Self): Bool = self.n == o.n; } class B extends A { field m: Nat; }")
    exact = value("new exact A {n=1};", toy)
    assert exact.eq(exact)
    assert value("lambda X <# A. lambda a:X. a#eq a;", toy)(exact)
    with pytest.raises(ToylangError):
        value("new B {n=1, m=2} as A;", toy).eq(value("new A {n=1};", toy))


@pytest.mark.parametrize(
    ("type_", "function", "use", "expected"),
    [
        ("Nat -> Nat -> Nat", lambda a, b: a + b, "f 1 2", 3),
        ("Nat -> Nat -> Nat", lambda a: lambda b: a + b, "f 1 2", 3),
        ("Unit -> String", lambda: "now", "f unit", "now"),
        ("(Nat -> Nat) -> Nat", lambda g: g(g(1)), "f (lambda n. n * 3)", 9),
        ("All X. X -> X", lambda x: x, "f [{a:Nat}] {a=4}", {"a": 4}),
        ("{a:Nat} -> <ok:{Nat, Nat}>", lambda r: ("ok", (r["a"], 2)), "f {a=1}", Tagged("ok", (1, 2))),
        ("String -> Nat", len, 'f "four"', 4),
        ("{pi:Float}", {"pi": 3.0}, "f.pi", 3.0),
    ],
)
def test_host_values(type_, function, use, expected):
    toy = Interpreter()
    toy.define("f", type_, function)
    assert value(f"{use};", toy) == expected


def forever(n):
    return forever(n)


@pytest.mark.parametrize(
    ("type_", "function"),
    [
        ("Nat -> Nat", lambda n: 1 // 0),
        ("Nat -> Nat", lambda n: -1),
        ("Nat -> Nat", lambda n: True),
        ("Nat -> Nat", sys.exit),
        ("Nat -> Nat", forever),
        ("Nat -> {a:Nat}", lambda n: {"b": 1}),
        ("Nat -> Bot", lambda n: n),
        ("Nat -> Nat -> Nat", lambda n: "no function"),
    ],
)
def test_a_misbehaving_host_function_is_a_run_time_error(type_, function):
    toy = Interpreter()
    toy.define("f", type_, function)
    report = toy.run("f 1;\ntry (let _ = f 1 in 0) with 9;")
    assert [(d.code, d.line) for d in report.diagnostics] == [("host-error", 1)]
    assert report.results[0].value == 9


def test_a_polymorphic_host_function_cannot_invent_a_value():
    toy = Interpreter()
    toy.define("f", "All X. X -> X", lambda x: 5)
    assert toy.run("f [Bool] true;").diagnostics[0].code == "host-error"


@pytest.mark.parametrize(
    ("name", "type_", "thing"), [("Big", "Nat", 1), ("x", "Nat ->", 1), ("x", "Nta", 1), ("x", "Nat", "1")]
)
def test_a_bad_definition_raises_and_defines_nothing(name, type_, thing):
    toy = Interpreter()
    with pytest.raises(ToylangError):
        toy.define(name, type_, thing)
    assert toy.run("x;").diagnostics[0].code == "unknown-name"


def host(declarations, **definitions):
    toy = Interpreter()
    assert toy.run(declarations).ok
    for name, (type_, thing) in definitions.items():
        toy.define(name, type_, thing)
    return toy


@pytest.mark.parametrize("thing", [sys, 5, None, "text", (1, 2), {"a": 1}, [], len], ids=repr)
@pytest.mark.parametrize("type_", ["Db", "Pool", "Same", "Future Nat", "Round"])
def test_a_declared_type_holds_any_object(type_, thing):
    toy = host(
        "Db; Pool <: Db; Same = Db; Future::*=>*; Round <: About and About <: Round;",
        it=(type_, thing),
        make=(f"Unit -> {{got:{type_}}}", lambda: {"got": thing}),
        same=(f"{type_} -> Bool", lambda given: given is thing),
    )
    assert value("it;", toy) is value("it as Top;", toy) is value("!(ref (make unit).got);", toy) is thing
    assert value("same it && same (make unit).got;", toy)
    assert value(f"lambda x:{type_}. x;", toy)(thing) is thing
    report = toy.run("print it; {it};")
    assert (report.output, report.results[1].text) == ("<host value>\n", "{<host value>}")
    for text in ("it.a;", "it + 1;", "it unit;", "it == it;", "same 5;", "same {a=1};", "same (it as Top);"):
        assert not toy.check(text).ok, text


@pytest.mark.parametrize(
    ("bound", "thing", "use"),
    [
        ("Nat", 7, "it + 0"),
        ("{n:Nat}", {"n": 7, "more": sys}, "it.n"),
        ("{next:Unit -> Db, n:Nat}", {"n": 7, "next": lambda: 1 // 0}, "it.n"),
        ("<a:Nat>", ("a", 7), "case it of <a=n> ==> n"),
        ("Nat -> Nat", lambda n: n + 1, "it 6"),
    ],
)
def test_a_declared_type_holds_only_what_is_within_its_bound(bound, thing, use):
    toy = host(f"Db <: {bound}; Pool <: Db;", it=("Pool", thing), bad=("Unit -> Db", object))
    assert value(f"{use};", toy) == 7
    assert value("it;", toy) is value("it as Db;", toy) is thing
    assert toy.run("bad unit;").diagnostics[0].code == "host-error"
    with pytest.raises(ToylangError, match="is not a value of type"):
        toy.define("other", "Pool", object())


def test_a_copy_that_a_program_updated_is_not_the_hosts_object():
    toy = host("Db <: {#n:Nat};", it=("Db", {"n": 1}))
    assert value("it <- n = 2;", toy).n == 2


@pytest.mark.parametrize("type_", ["X", "Below", "Never", "I X", "M Nat"])
def test_only_declared_types_take_the_hosts_objects(type_):
    toy = host(
        "{X, x} = {*Nat, 1} as {Some X, X}; Below <: X; Never <: Bot; I <: lambda A. A;"
        "{M, m} = {*lambda A. A, 1} as {Some M::*=>*, M Nat};"
    )
    for thing in (1, sys):
        with pytest.raises(ToylangError, match="is not a value of type"):
            toy.define("forged", type_, thing)


def test_a_hosts_object_stays_hidden_behind_a_hidden_type_or_a_parameter():
    seen = []
    toy = host(
        "Db;", db=("Db", sys), peek=("All X. X -> Unit", seen.append), forge=("All X<:Db. X -> X", lambda _: sys)
    )
    hidden = value("(peek db; {*Db, db} as {Some X<:Db, X});", toy)
    assert hidden is not sys and seen[0] is not sys
    assert value("lambda d:Db. d;", toy)(hidden) is sys
    assert toy.run("forge db;").diagnostics[0].code == "host-error"


@pytest.mark.parametrize(
    ("type_", "thing", "use"),
    [
        ("Unit -> Float", time.time, "f unit > 0.0"),
        ("Unit -> Db", dict, "let _ = f unit in true"),
        ("Unit -> Nat", lambda n=3: n, "f unit == 3"),
        ("Unit -> Nat", lambda unit: 3, "f unit == 3"),
        ("Unit -> Nat", lambda *units: len(units), "f unit == 1"),
        ("Unit -> Unit", deque().append, "f unit == unit"),
        ("All X. Unit -> Float", time.time, "f [Nat] unit > 0.0"),
        ("Unit -> Nat -> Nat", lambda: lambda n: n + 1, "f unit 2 == 3"),
        ("Unit -> Nat -> Nat", lambda unit, n: n + 1, "f unit 2 == 3"),
        ("Unit -> Nat -> Nat", lambda unit: lambda n: n + 1, "f unit 2 == 3"),
        ("Nat -> Unit -> Nat", lambda n: lambda n=n: n, "f 3 unit == 3"),
        ("{now:Unit -> Float}", {"now": time.time}, "f.now unit > 0.0"),
    ],
)
def test_a_function_from_unit_need_take_no_argument(type_, thing, use):
    assert value(f"{use};", host("Db;", f=(type_, thing))) is True


def test_an_applied_operator_variable_is_abstract():
    toy = host("Module = {Some M::*=>*, {it:M Nat, use:M Nat -> Nat}};")
    for inside in ("1", "{n=1}"):
        module = value(f"{{*lambda A. Top, {{it={inside}, use=lambda x:Top. 7}}}} as Module;", toy)
        assert module["it"] not in (1, {"n": 1}) and module["use"](module["it"]) == 7
        with pytest.raises(ToylangError):
            module["use"](1)
    bounded = value("{*lambda A. {n:A}, {n=1}} as {Some M<:(lambda A. {n:A}), M Nat};", toy)
    assert bounded.n == 1 and not isinstance(bounded, dict)


def test_an_operator_parameter_is_taken_at_its_bound():
    assert value("lambda F::*=>*. lambda x:F Nat. x;")(sys) is sys
    assert value("lambda F<:(lambda A. {n:A}). lambda x:F Nat. x.n;")({"n": 4}) == 4
    twice = value("lambda C<:(lambda A. {item:A, pair:Unit -> C {A, A}}). lambda c:C Nat. (c.pair unit).item;")

    def box(item):
        return {"item": item, "pair": lambda: box((item, item))}

    assert twice(box(2)) == (2, 2)
    for text in ("lambda I<:(lambda A. A). lambda x:(Rec R. I R). 0;", "lambda I<:(lambda A. I A). lambda x:I Nat. 0;"):
        with pytest.raises(ToylangError):
            value(text)(1)
    assert value("f [lambda A. {A}] {1};", host("", f=("All F::*=>*. F Nat -> F Nat", lambda x: x))) == (1,)


def test_values_of_a_type_that_grows():
    tree = Tagged("two", Tagged("two", Tagged("one", ((1, 2), (3, 4)))))
    toy = host("type Perfect A = <one:A, two:Perfect {A, A}>;", tree=("Perfect Nat", tree))
    assert value("tree;", toy) == tree
    with pytest.raises(ToylangError, match="is not a value"):
        toy.define("lopsided", "Perfect Nat", ("two", ("one", 1)))
    circle = {"get": len}
    circle["up"] = circle
    toy.run("type Up A = {up:Up {A}, get:Unit -> A};")
    with pytest.raises(ToylangError, match="cannot contain itself"):
        toy.define("circle", "Up Nat", circle)
    toy.define("finite", "{up:{up:{}}}", circle)


def test_errors_lose_nothing():
    toy = Interpreter()
    toy.run("x = 1; T = Nat;")
    assert not toy.run("x = true; T = Bool; oops;").ok
    assert toy.check("x = true;").ok
    assert [d.code for d in toy.run("x = error; x; 2;").diagnostics] == ["error", "no-value"]
    assert value("x as T;", toy) == 1


def test_output_is_collected_and_nothing_is_printed(capsys):
    assert Interpreter().run('print "a"; print {1, "b"};').output == 'a\n{1, "b"}\n'
    assert capsys.readouterr() == ("", "")


def test_interpreters_share_nothing_and_run_in_threads():
    def work(n):
        toy = Interpreter()
        toy.define("base", "Nat", n)
        return value(
            "letrec f:Nat -> Nat = lambda n. if iszero n then base else 1 + f (pred n) in f (base * 9000);", toy
        )

    limit = sys.getrecursionlimit()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(16))) == [n * 9001 for n in range(16)]
    assert sys.getrecursionlimit() == limit
    assert only_error("base;").code == "unknown-name"


def test_a_shallow_program_never_touches_the_recursion_limit():
    toy = Interpreter()
    toy.define("limit", "Unit -> Nat", sys.getrecursionlimit)
    assert value("limit unit;", toy) == sys.getrecursionlimit()


def test_no_try_catches_a_limit_even_through_the_host():
    toy = Interpreter(limits=Limits(steps=5000))
    toy.define("call", "(Unit -> Nat) -> Nat", lambda f: f())
    spin = "letrec spin:Unit -> Nat = lambda u. spin u in"
    for text in (
        f"{spin} try spin unit with 0;",
        f"{spin} try call spin with 0;",
        "letrec f:Unit -> Nat = lambda u. call f in f unit;",
    ):
        assert [d.code for d in toy.run(text).diagnostics] == ["limit"]
    assert value("call (lambda u. 3);", toy) == 3


def test_a_cell_that_holds_itself_prints():
    assert last("c = ref (unit as Top); (c := {c}; c);") == "ref {…} : Ref Top"
