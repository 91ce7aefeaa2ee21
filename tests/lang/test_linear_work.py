"""Ten times the program takes about ten times the work, which is counted in calls."""

import cProfile
import pstats
import random

import pytest

from benchmarks import families
from lang import Interpreter
from lang.names import Names


def calls(texts):
    name, toy = next(reversed(texts)), Interpreter(loader=texts.get)
    with cProfile.Profile() as profile:
        report = toy.check(texts[name], name)
    return pstats.Stats(profile).total_calls, len(report.diagnostics)


@pytest.mark.parametrize(
    ("texts", "errors"), [(families.files, 0), (lambda n: {"main": families.unended(n)}, 300)], ids=["files", "unended"]
)
def test_growth(texts, errors):
    calls(texts(2))
    (small, _), (large, found) = calls(texts(30)), calls(texts(300))
    assert found == errors
    assert large < 13 * small


STACK = """class Stack [A] { field first: <none, some:A>;
  method push (a: A): Self = self <- first = <some=a>;
  method keep (f: A -> Bool): Self = self;
  method top (a: A): A = a;
  method map [B] (f: A -> B): Stack B = new Stack {first=<none>}; }
let empty [A]: Stack A = new Stack {first=<none>};
let single [A] (a: A) = empty#push a;
let id [A] (a: A) = a;
"""


@pytest.mark.parametrize(
    ("chain", "errors"),
    [
        (lambda n: "empty" + " |> #push 1 |> #push (-1)" * n, 0),
        (lambda n: "single 1" + " |> #map (lambda x. x + 1) |> #push (-1)" * n, 0),
        (lambda n: "single 1" + " |> #keep (lambda x. x > 0)" * n + " |> #push (-1)", 0),
        (lambda n: "empty" + " |> #keep (lambda x. x > 0)" * n, 1),
        (lambda n: "single 1 |> #push (-1)" + " |> id |> #push 2" * n, 0),
        (lambda n: "1" + " |> single |> #top (-1) |> abs" * n, 0),
        (lambda n: "single 1 |> #push (succ true)" + " |> id |> #push 2" * n, 1),
        (lambda n: "(single 1)#top (" * n + "succ true" + ")" * n, 1),
    ],
)
def test_chains(chain, errors):
    (small, _), (large, found) = (calls({"main": f"{STACK}{chain(n)};"}) for n in (50, 200))
    assert found == errors
    assert large < 5 * small


def test_chains_that_all_need_a_second_way_end_in_a_limit_and_not_in_a_mismatch():
    start, end = "((single 1)#keep (lambda x. ", ") |> #push (-1) |> #top 0) > 0"

    def codes(depth):
        report = Interpreter().check(f"{STACK}{start * depth}true{end * depth};")
        return [error.code for error in report.diagnostics]

    assert (codes(12), codes(40)) == ([], ["needs-annotation"])


def test_shared_names_are_what_copies_would_be():
    pick, made = random.Random(0), [(Names(), {})]
    for _ in range(200):
        own = {f"x{pick.randrange(500)}": object() for _ in range(8)}
        parts = [*pick.choices(made, k=2), (own.items(), own)]
        pick.shuffle(parts)
        names, copy = Names(*(part for part, _ in parts)), parts[0][1] | parts[1][1] | parts[2][1]
        assert (list(names.items()), len(names), names.get("y")) == (list(copy.items()), len(copy), None)
        made.append((names, copy))
