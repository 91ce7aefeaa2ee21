"""Calls go on in the heap when Python's stack has no more room, and mean the same there."""

import inspect
import subprocess
import sys

import pytest

from lang import Interpreter, Limits, ToylangError
from lang.runtime import machine
from tests.support.deep_programs import deep_programs
from tests.support.programs import ENVIRONMENT
from tests.support.random_programs import well_typed
from tests.support.scale import cases
from tests.support.soundness import judge

DEPTH = 5000
DOWN = "letrec down:Nat -> Nat = lambda n. if iszero n then bottom unit else 1 + down (pred n) in down"
COUNTDOWN = f"c = ref {DEPTH}; done = lambda _:Unit. if iszero (!c) then true else (c := pred (!c); false);"
# Each gives DEPTH, and calls `bottom`, which gives 0, at its deepest.
RECURSIONS = {
    "worker": f"{DOWN} {DEPTH};",
    "worker of two": f"""letrec f:Nat -> Nat -> Nat = lambda k. lambda n.
        if iszero n then bottom unit else k + f k (pred n) in f 1 {DEPTH};""",
    "curried": f"""letrec f:Nat -> Nat -> Nat -> Nat = lambda j. lambda k. lambda n.
        if iszero n then bottom unit else let g = f j k in j + k + g (pred n) in f 0 1 {DEPTH};""",
    "closures": f"""letrec wrap:Nat -> (Unit -> Nat) -> Nat = lambda n. lambda k.
        if iszero n then k unit else wrap (pred n) (lambda u:Unit. 1 + k u) in wrap {DEPTH} bottom;""",
    "tail calls": f"""apply = lambda f:Nat -> Nat. lambda n:Nat. f n;
        letrec f:Nat -> Nat = lambda n. if iszero n then bottom unit else 1 + apply f (pred n) in f {DEPTH};""",
    "fix of a value": COUNTDOWN + "fix (lambda n:Nat. if done unit then bottom unit else succ n);",
    "fix of a variable": COUNTDOWN + "g = lambda n:Nat. if done unit then bottom unit else succ n; fix g;",
    "fix of a curried worker": COUNTDOWN
    + "letrec g:Nat -> Nat -> Nat = lambda k. lambda n. if done unit then bottom unit else k + n in fix (g 1);",
    "type abstractions": COUNTDOWN
    + "letrec f:All X. Nat = lambda X. if done unit then bottom unit else succ (f [X]) in f [Nat];",
    "methods": f"""class C {{ method down (n: Nat): Nat = if iszero n then bottom unit else 1 + self#down (pred n); }}
        new C {{}}#down {DEPTH};""",
    "try at each level": f"""letrec f:Nat -> Nat = lambda n.
        if iszero n then bottom unit else 1 + (try f (pred n) with 0) in f {DEPTH};""",
    "error through every level": f"""letrec f:Nat -> Nat = lambda n.
        if iszero n then 1 / bottom unit * 0 else 1 + f (pred n) in try f {DEPTH} with {DEPTH};""",
    "error caught at each level": f"""c = ref 0; letrec f:Nat -> Nat = lambda n.
        if iszero n then 1 / bottom unit * 0 else try f (pred n) with (c := succ (!c); error)
        in try f {DEPTH} with !c;""",
    "tail calls of several arguments": f"""
        apply = lambda X. lambda f:X -> Nat. lambda x:X. let y = f x in y;
        pass = lambda f:Nat -> Nat. lambda n:Nat. apply [Nat] f n;
        letrec f:Nat -> Nat = lambda n. if iszero n then bottom unit else 1 + pass f (pred n) in f {DEPTH};""",
    "a second recursion at the bottom": f"""g = {DOWN};
        letrec f:Nat -> Nat = lambda n. if iszero n then g {DEPTH // 2} else 1 + f (pred n) in f {DEPTH // 2};""",
    "fix of a defined generator": f"""g = lambda f:Nat -> Nat. lambda n:Nat.
        if iszero n then bottom unit else 1 + f (pred n); fix g {DEPTH};""",
    "chunks": "letrec f:Nat -> Nat = lambda n. if iszero n then bottom unit else "
    + "if true then " * 70
    + "1 + f (pred n)"
    + " else 0" * 70
    + f" in f {DEPTH};",
    "host callbacks": f"""letrec f:Nat -> Nat = lambda n. if iszero n then bottom unit
        else 1 + (if n % 100 == 0 then back f (pred n) else f (pred n)) in f {DEPTH};""",
}


def nested(frames, action):
    return nested(frames - 1, action) if frames else action()


def value_of(toy, text):
    report = toy.run(text)
    assert not report.diagnostics
    return report.results[-1].value


@pytest.fixture
def on_the_heap(monkeypatch):
    monkeypatch.setattr(machine, "_FRAMES_FOR_A_HOST", 10**9)


@pytest.mark.parametrize("name", RECURSIONS)
def test_every_kind_of_call_goes_deep_under_the_same_recursion_limit(name):
    toy, seen = Interpreter(), []
    frames = 50 if name == "host callbacks" else 250
    toy.define("bottom", "Unit -> Nat", lambda: nested(frames, lambda: seen.append(sys.getrecursionlimit()) or 0))
    toy.define("back", "(Nat -> Nat) -> Nat -> Nat", lambda f, n: f(n))
    assert value_of(toy, RECURSIONS[name]) == DEPTH
    assert seen == [sys.getrecursionlimit()]


HOST = f"""
import json, sys, threading
from lang import Interpreter

def probe():
    try:
        json.loads("[" * 200000)
    except RecursionError:
        print(sys.getrecursionlimit())

def bottom():
    probe()
    thread = threading.Thread(target=probe)
    thread.start()
    thread.join()
    return 0

toy = Interpreter()
toy.define("bottom", "Unit -> Nat", bottom)
print(toy.run("{DOWN} 50000;").results[0].value)
"""


def test_a_deep_program_leaves_its_host_and_other_threads_their_protection():
    done = subprocess.run([sys.executable, "-c", HOST], env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["1000", "1000", "50000"]), done.stderr[-2000:]


def test_a_host_that_is_deep_in_its_own_stack_gets_the_value_or_a_limit():
    toy = Interpreter()
    down = value_of(toy, f"bottom = lambda _:Unit. 0; {DOWN};")
    free = sys.getrecursionlimit() - len(inspect.stack(0))
    assert nested(free - 150, lambda: down(DEPTH)) == DEPTH
    assert nested(free - 150, lambda: value_of(toy, f"{DOWN} {DEPTH};")) == DEPTH
    with pytest.raises(ToylangError, match="Python's stack") as raised:
        nested(free - 35, lambda: down(DEPTH))
    assert raised.value.code == "limit"
    assert down(DEPTH) == DEPTH


@pytest.mark.parametrize("call_depth", [10, 5000])
def test_the_depth_and_the_steps_are_counted_exactly_on_the_stack_and_in_the_heap(call_depth):
    for limits in Limits(call_depth=call_depth), Limits(steps=call_depth + 1):
        down = value_of(Interpreter(limits=limits), f"bottom = lambda _:Unit. 0; {DOWN};")
        assert down(call_depth - 1) == call_depth - 1
        with pytest.raises(ToylangError, match="steps" if limits.steps else "nested calls"):
            down(call_depth)


@pytest.mark.parametrize("between", [1, 7, 500])
def test_the_host_may_nest_sixty_calls_at_any_depth(between):
    toy = Interpreter()
    toy.define("back", "(Nat -> Nat) -> Nat -> Nat", lambda f, n: f(n))
    text = f"""letrec f:Nat -> Nat = lambda n. if iszero n then 0
        else 1 + (if n % {between} == 0 then back f (pred n) else f (pred n)) in f;"""
    f = value_of(toy, text)
    assert f(60 * between) == 60 * between
    with pytest.raises(ToylangError, match="nested calls to the host"):
        f(61 * between)


@pytest.mark.usefixtures("on_the_heap")
def test_generated_programs_agree_with_the_reference_in_the_heap():
    verdicts = [judge(well_typed(seed)) for seed in range(cases(100))]
    assert verdicts.count("sound") > 0.9 * len(verdicts)


@pytest.mark.usefixtures("on_the_heap")
def test_each_command_runs_its_own_code_in_the_heap():
    report = Interpreter().run("f = lambda n:Nat. n; 1 + f 1; 3; 3 + f 1;")
    assert [result.value for result in report.results[1:]] == [2, 3, 4]


@pytest.mark.usefixtures("on_the_heap")
@pytest.mark.parametrize("name", deep_programs(1))
def test_deep_terms_run_in_the_heap(name):
    text, expected = deep_programs(80)[name]
    assert Interpreter().run(text).results[-1].text == expected


@pytest.mark.parametrize(
    "term",
    [
        "fix succ",
        "fix pred",
        "fix not",
        "fix abs",
        "fix print",
        "fix (timesfloat 1.0)",
        "fix host",
        "fix (host2 1)",
        "fix ignore",
        "try fix succ with 0",
        "(lambda f:Bool -> Bool. fix f) not",
        "fix {f=succ}.f",
        "letrec f:Nat -> Nat = lambda n. if iszero n then fix succ else 1 + f (pred n) in f 5000",
    ],
)
def test_fix_of_a_function_that_needs_its_argument_diverges(term):
    toy, calls = Interpreter(), []
    toy.define("host", "Nat -> Nat", lambda n: calls.append(n) or 0)
    toy.define("host2", "Nat -> Nat -> Nat", lambda m, n: calls.append(n) or 0)
    toy.define("ignore", "Top -> Nat -> Nat", lambda m, n: calls.append(n) or 0)
    report = toy.run(f"{term}; 1;")
    assert [error.code for error in report.diagnostics] == ["limit"]
    assert "nested calls" in report.diagnostics[0].message
    assert [result.value for result in report.results] == [1] and not calls
