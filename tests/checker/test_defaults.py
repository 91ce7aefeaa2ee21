"""An error that comes of a type argument that nothing constrained says where that was."""

import pytest

from lang import Interpreter
from tests.support.programs import only_error

PRELUDE = """class Box [A] { method put (a: A): Self = self; method get (a: A): A = a; \
method any: Top = 1; method copy: Box A = self; }
let box [A] (u: Unit): Box A = new Box {};
let pair [A, B] (a: A): {A, Box B} = {a, new Box {}};
let none [A]: <none, some:A> = <none>;
let cell [A] (u: Unit): Ref A = error;
let use (b: Box Nat) = 1;
"""


@pytest.mark.parametrize(
    ("text", "place", "example"),
    [
        ("b = new Box {};\nuse b;", "7:9", "`Box [Nat]`"),
        ("b = box unit;\nc = b#copy;\nuse c;", "7:5", "`box [Nat]`"),
        ("let b = box unit in use b;", "7:9", "`box [Nat]`"),
        ("r = {box unit, 1};\nuse r.1;", "7:6", "`box [Nat]`"),
        ("p = pair true;\nuse p.2;", "7:5", "`pair [Bool, Nat]`"),
        ("one = box unit;\nother = box unit;\nuse (print one; other);", "8:9", "`box [Nat]`"),
        ("b = box unit;\nsucc (b#get 1);", "7:5", "`box [Nat]`"),
        ("b = box unit;\nn = b#get 1;\nn + 1;", "7:5", "`box [T]`"),
        ("let both [A] (a: Box A) (b: Box A) = 1;\nb = box unit;\nboth b (box [Nat] unit);", "8:5", "`box [Nat]`"),
        (
            "let fold [R] (r: R) (f: R -> R) = r;\nb = fold (box unit) (lambda b. b#put 1);\nuse b;",
            "8:11",
            "`box [Nat]`",
        ),
        ("r = ref none;\nr := <some=1>;", "7:9", "`(none [T])`"),
        ("r = cell unit;\n(!r).name;", "7:5", "`cell [T]`"),
        ("r = cell unit;\n!r + 1;", "7:5", "`cell [T]`"),
    ],
)
def test_the_note_shows_the_place_and_what_to_write(text, place, example):
    note = only_error(PRELUDE + text).message.split("\n")[-1]
    assert note.startswith("note: nothing constrained")
    assert f":{place}, so " in note
    assert note.endswith(example)


@pytest.mark.parametrize(
    "text",
    [
        "b = box unit; (print b; succ true);",
        "b = box unit; use (box [Top] unit);",
        "b = box unit; succ b#any;",
        "let f [A] (n: Nat): {r: Ref A, t: Top} = error; p = f 1; succ p.t;",
        "b = box unit; x = 1 as Top; b#put (succ x);",
        "let b = (box unit)#put true in let x = 1 as Top in succ x;",
        "b = box unit; b#get 1; c = box [Top] unit; succ (c#get 1);",
    ],
)
def test_no_note_where_the_error_has_another_cause(text):
    assert "nothing constrained" not in only_error(PRELUDE + text).message


def test_the_place_may_be_in_another_file():
    toy = Interpreter(loader={"boxes.tl": PRELUDE + "b = box unit;"}.get)
    [error] = toy.check('import "boxes.tl"; use b;').diagnostics
    assert "at boxes.tl:7:5" in error.message


def test_a_chain_that_fails_either_way_is_reported_at_known_types():
    assert "found: Box Nat" in only_error(PRELUDE + "let one [A] (a: A) = box [A] unit; succ ((one 1)#put 2);").message
