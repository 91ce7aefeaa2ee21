"""Every way to loop spends steps, and all but a tail call spend depth."""

import pytest

from lang import Interpreter, Limits
from lang.runtime import machine

TAIL_LOOPS = [
    "letrec f (n:Nat):Nat = f n in f 0",
    "letrec f (n:Nat):Nat = g n and g (n:Nat):Nat = f n in f 0",
    "f = fix (lambda f:All X. Nat. lambda X. f [X]); f [Nat]",
    "letrec f:All X. All Y. Nat = lambda X. lambda Y. f [Y] [X] in f [Nat] [Nat]",
    "g = lambda f:All X. Nat. lambda X. f [X]; fix g [Nat]",
    "g = lambda f:Nat -> Nat. lambda n:Nat. f n; fix g 0",
    "letrec r:{f:All X. Nat} = {f=lambda X. r.f [X]} in r.f [Nat]",
    "c = ref (lambda X. 0); c := (lambda X. (!c) [X]); (!c) [Nat]",
    "class C { method m (a: Nat) (b: Nat): Nat = self#m b a; } new C {}#m 1 2",
]
NESTING_LOOPS = [
    "letrec n:Nat = n in n",
    "letrec r:{a:Nat} = {a=r.a} in r",
    "letrec f:All X. Nat = lambda X. succ (f [X]) in f [Nat]",
    "fix succ",
    "g = lambda n:Nat. n; fix g",
    "g = lambda k:Nat. lambda n:Nat. k + n; fix (g 1)",
    "g = lambda k:Nat. lambda n:Nat. if iszero k then n else k; fix (g 0)",
    "g = lambda n:Nat. try n with 0; fix g",
    "c = ref 0; g = lambda n:Nat. (c := 1; n); fix g",
    "g = lambda n:Nat. (lambda u:Unit. n) unit; fix g",
    "letrec f (n:Nat):Nat = back f n in f 0",
]


@pytest.fixture(autouse=True, params=[300, 10**9], ids=["stack", "heap"])
def on_the_stack_and_in_the_heap(request, monkeypatch):
    monkeypatch.setattr(machine, "_FRAMES_FOR_A_HOST", request.param)


def run(text, **limits):
    toy = Interpreter(limits=Limits(**limits))
    toy.define("back", "(Nat -> Nat) -> Nat -> Nat", lambda f, n: f(n))
    return toy.run(f"{text};")


def limit_reached(text, **limits):
    [error] = run(text, **limits).diagnostics
    assert error.code == "limit"
    return error.message


@pytest.mark.parametrize("text", TAIL_LOOPS)
def test_a_tail_loop_spends_steps_and_no_depth(text):
    assert "1,000 steps" in limit_reached(text, steps=1000, call_depth=10)


@pytest.mark.parametrize("text", NESTING_LOOPS)
def test_any_other_loop_reaches_the_nearer_limit(text):
    assert "40 steps" in limit_reached(text, steps=40)
    assert "40 nested calls" in limit_reached(text, steps=1000, call_depth=40)


def test_a_type_abstraction_that_ends_in_a_call_does_the_rest_once():
    levels = "".join(f"f{i + 1} = lambda X. add (f{i} [X]) (f{i} [X]);" for i in range(40))
    text = f"add = (lambda _:Unit. lambda a:Nat. lambda b:Nat. a + b) unit; f0 = lambda X. 1; {levels} f40 [Nat]"
    assert run(text, steps=1000).results[-1].value == 2**40


def test_a_cell_that_holds_itself_is_printed():
    text = "T = Rec T. <end, next:Ref T>; c = ref (<end> as T); c := <next=c>; c"
    assert run(text, steps=10).results[-1].text == "ref <next=…>"
