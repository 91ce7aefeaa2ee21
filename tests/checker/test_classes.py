"""Generated hierarchies against a plain model of overriding and `super`."""

import random

from lang import Interpreter
from tests.support.programs import assert_encoding_is_faithful, last, only_error
from tests.support.scale import cases

METHODS = 4


def hierarchy(rng):
    """For each class: its parent, and for each method that it defines, the calls that the body makes."""
    classes = []
    for number in range(rng.randint(2, 7)):
        parent = rng.randrange(number) if number else None
        defined = range(METHODS) if parent is None else rng.sample(range(METHODS), rng.randint(0, METHODS))
        # A method calls only lower methods, or its own through `super`, so every call ends.
        calls = {m: [("self", k) for k in range(m)] + [("super", k) for k in range(m + 1) if number] for m in defined}
        classes.append((parent, {m: rng.sample(options, min(len(options), 2)) for m, options in calls.items()}))
    return classes


def trace(classes, receiver, start, method):
    while method not in classes[start][1]:
        start = classes[start][0]
    parent, bodies = classes[start]
    inner = (trace(classes, receiver, receiver if target == "self" else parent, k) for target, k in bodies[method])
    return f"C{start}.m{method}({''.join(inner)})"


def source(classes, rng):
    declarations = []
    for number, (parent, bodies) in enumerate(classes):
        members = [f"field f{number}: A;", f"method set{number} (a: A): Self = self <- f{number} = a;"]
        for m, calls in bodies.items():
            inner = "".join(f"{target}#m{k} ++ " for target, k in calls)
            members.append(f'method m{m}: String = "C{number}.m{m}(" ++ {inner}")";')
        declarations.append(
            f"C{number} [A] {'' if parent is None else f'extends C{parent} [A] '}{{ {' '.join(members)} }}"
        )
    return "class " + rng.choice(["\nclass ", "\nand "]).join(declarations) + "\n"


def ancestry(classes, number):
    return [] if number is None else [number, *ancestry(classes, classes[number][0])]


def test_dispatch_follows_the_model():
    for seed in range(cases(20)):
        rng = random.Random(seed)
        classes = hierarchy(rng)
        text, expected = source(classes, rng), []
        for number in range(len(classes)):
            fields = ", ".join(f"f{k}={k}" for k in ancestry(classes, number))
            for method in range(METHODS):
                made = f"new {rng.choice(['', 'exact '])}C{number} [Nat] {{{fields}}}"
                view = rng.choice(["", f" as C{rng.choice(ancestry(classes, number))} Nat"])
                text += f"(({made}{view})#set0 9)#m{method};\n"
                expected.append(trace(classes, number, number, method))
        report = Interpreter().run(text)
        assert [result.value for result in report.results] == expected, text
        assert_encoding_is_faithful(text)


def test_the_objects_of_a_class_share_one_table():
    report = Interpreter().run("""
        class Chain [A] { field item: A; method again: Chain A = new Chain [A] {item = self.item}; }
        and Maker { method make: Chain Bool = new Chain [Bool] {item = true}; }
        new Chain [Nat] {item=1}; new exact Chain [String] {item=""};
        (new Chain [Nat] {item=2})#again#again; (new Maker {})#make;
    """)
    assert len(report.results) == 4
    assert len({id(result.value._value["mt"]) for result in report.results}) == 1


POINTS = "class Point { field x: Int; method move (d: Int): Self = self; method same (o: Self): Bool = true; }"


def test_types_speak_the_users_language():
    siblings = "class A extends Point { field a: Nat; } class B extends Point { field b: Nat; }"
    assert (
        last(f"{POINTS} {siblings} if true then new A {{x=1, a=2}} else new B {{x=1, b=2}};")
        == "object {x=1, a=2} : Point"
    )
    assert (
        last(f"{POINTS} lambda P <# Point. lambda p:Exact Point. p#move;")
        == "<fun> : All P<#Point. Exact Point -> Int -> Exact Point"
    )


def test_errors_do_not_show_the_encoding():
    for text, phrase in [
        (
            "class A extends Point { method move (d: Nat): Self = self; }",
            "`move` overrides `Point.move` with a type that is not a subtype",
        ),
        (
            "interface I { method move (d: Top): Self; } lambda p:Point. p as I;",
            "in method `move`, in the argument of `move`",
        ),
        ("class A { field y: Int; } lambda p:Point. p as A;", "no field `y`"),
        ("(lambda P <# Point. 0) [Point];", "`Point` does not match `Point`"),
    ]:
        message = only_error(POINTS + text).message
        assert phrase in message
        assert "mt" not in message
