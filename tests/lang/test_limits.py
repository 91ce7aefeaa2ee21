"""What must work, and what must be refused as a limit."""

import subprocess
import sys

import pytest

from lang import Interpreter, Limits
from tests.support.deep_programs import deep_programs
from tests.support.programs import ENVIRONMENT, last, only_error
from tests.support.scale import cases

# Recursion through C would overflow this small a stack long before it would overflow a user's.
ON_A_SMALL_STACK = """
import sys, threading
from tests.support.deep_programs import deep_programs
from tests.support.programs import Interpreter, encoded

def check():
    text, expected = deep_programs(int(sys.argv[2]))[sys.argv[1]]
    result = Interpreter().run(text).results[-1]
    print(result.text == expected, "…" not in result.type, result.value is not None, bool(encoded(text)))

# From 3.13 on, Python itself needs a full stack just to free any deeply nested object.
threading.stack_size(256 * 1024 if sys.version_info < (3, 13) else 8 * 1024 * 1024)
threading.Thread(target=check).start()
"""
IN_FULL = ("sum to the right", "records", "bounds", "let in values")


@pytest.mark.parametrize("name", deep_programs(1))
def test_deep_nesting(name):
    depth = 25_000 if name in IN_FULL else min(cases(2000), 25_000)
    command = [sys.executable, "-c", ON_A_SMALL_STACK, name, str(depth)]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.stdout == "True True True True\n", done.stderr[-2000:]


def test_a_million_nested_calls():
    assert (
        last("letrec f:Nat -> Nat = lambda n. if iszero n then 0 else 1 + f (pred n) in f 1000000;") == "1000000 : Nat"
    )


def test_integers_of_any_length():
    digits = "1234567890" * 3000
    assert last(f"0 - {digits} * 1000;") == f"-{digits}000 : Int"
    assert last(f"intToString {digits};") == f'"{digits}" : String'


SQUARING = "D0 X = {X, X};" + "".join(f"D{i + 1} X = D{i} (D{i} X);" for i in range(60))


def test_abbreviations_that_square_are_unfolded_only_as_needed():
    assert last(SQUARING + "assert D60 Nat <: {{Top}}; lambda d:D60 Nat. d as D60 Nat;") == "<fun> : D60 Nat -> D60 Nat"


def test_a_value_and_a_type_with_2_to_the_60_leaves():
    result = Interpreter().run("let v = 1 in " + "let v = {v, v} in " * 60 + "v;").results[0]
    assert "…" in result.text and "…" in result.type
    assert len(result.text) + len(result.type) < 1_000_000
    assert result.value[0] is result.value[1]


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ({"source_size": 10}, "1 + 1 + 1 + 1;"),
        ({"nesting": 100}, "x = " + "{" * 200 + "1" + "}" * 200 + "; x.1;"),
        ({"nesting": 100}, "T = " + "Nat -> " * 200 + "Nat; lambda t:T. t 1;"),
        ({"states": 5000}, SQUARING + "assert D60 Nat <: D60 Int;"),
        ({"states": 5000}, SQUARING + "assert not D60 Nat <: D60 Bool;"),
        ({"pairs": 10}, "assert not (Rec X. {{{{X}}}}) == (Rec X. {{{{{X}}}}});"),
        ({"call_depth": 1000}, "letrec f:Nat -> Nat = lambda n. 1 + f n in try f 0 with 0;"),
        ({"call_depth": 1000}, "fix (lambda n:Nat. succ n);"),
        ({"steps": 1000}, "(lambda x:(Rec X. X -> Nat). x x) (lambda x:(Rec X. X -> Nat). x x);"),
        ({"value_size": 1000}, 'letrec f:String -> Nat = lambda s. f (s ++ s) in f "a";'),
        ({"value_size": 1000}, "letrec f:Nat -> Nat = lambda n. f (n * n) in f 2;"),
    ],
)
def test_a_limit_is_reported_as_a_limit(limit, text):
    error = only_error(text, limits=Limits(**limit))
    assert error.code == "limit"
    assert f"{next(iter(limit.values())):,}" in error.message


def test_a_wide_type_prints_in_full():
    fields = ", ".join(f"f{i}:Nat -> Nat" for i in range(30_000))
    assert last(f"lambda r:{{{fields}}}. 0;") == f"<fun> : {{{fields}}} -> Nat"
