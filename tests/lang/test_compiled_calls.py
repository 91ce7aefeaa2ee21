"""The shortcuts that the compiler takes change nothing that a program can see."""

import pytest

from lang import Interpreter, Limits, ToylangError
from lang.runtime import machine
from tests.support.programs import last, only_error
from tests.support.soundness import judge

COUNT = "c = ref 0; tick = lambda _:Unit. (c := succ (!c); !c);"
STEP = "if tick unit > 3 then k else k + n + n"
DEEP = "if true then " * 70 + STEP + " else 0" * 70
METHODS = """whole = {m=lambda a:Nat. lambda b:Nat. lambda d:Nat. a * 100 + b * 10 + d};
    early = {m=lambda a:Nat. let t = tick unit in lambda b:Nat. lambda d:Nat. t * 1000 + a * 100 + b * 10 + d};
    late = {m=lambda a:Nat. lambda b:Nat. let t = tick unit in lambda d:Nat. t * 1000 + a * 100 + b * 10 + d};
    made = lambda k:Nat. {m=lambda a:Nat. lambda b:Nat. lambda d:Nat. k * 1000 + a * 100 + b * 10 + d};"""
PROGRAMS = {
    "fix of the last parameter": f"g = lambda k:Nat. lambda n:Nat. {STEP}; fix (g 1);",
    "fix after a type": f"g = lambda X. lambda k:Nat. lambda Y. lambda n:Nat. {STEP}; fix (g [Nat] 1 [Bool]);",
    "fix of the first parameter": """g = lambda f:Nat -> Nat. lambda n:Nat.
        if iszero n then tick unit else f (pred n) + f 0; fix g 3;""",
    "fix of a closure": f"r = (lambda k:Nat. {{g=lambda n:Nat. {STEP}}}) 2; fix r.g;",
    "fix of a local function": f"let k = 2 in let g = lambda n:Nat. {STEP} in fix g + g 1;",
    "fix of a function with chunks": f"g = lambda k:Nat. lambda n:Nat. {DEEP}; fix (g 1);",
    "fix of a function in a chunk": "h = lambda k:Nat. "
    + "if true then " * 70
    + f"(lambda n:Nat. {STEP})"
    + " else succ" * 70
    + "; fix (h 1);",
    "fix under another fix": f"""g = lambda m:Nat. let k = 1 in let h = lambda n:Nat. {STEP} in
        if tick unit > 1 then fix h else m + h 2; fix g;""",
    "fix of a loop": """g = fix (lambda g:Nat -> Nat -> Nat. lambda k:Nat. lambda n:Nat.
        if tick unit > 6 then k else g (succ k) n); fix (g 0);""",
    "a delayed record": """g = lambda r:{a:Unit -> Nat, b:Nat}. {b=tick unit, a=lambda _:Unit.
        letrec f:Nat -> Nat = lambda n. if iszero n then 0 else if r.b > 4 then n else f (pred n) in f 9};
        (fix g).a unit;""",
    "a copy of a delayed parameter": """g = lambda n:Nat. if tick unit > 2 then 1 else
        let m = n in (lambda f:Unit -> Nat. f unit + f unit) (lambda _:Unit. m); fix g;""",
    "fields in a loop": """k = {a={b=1}}; letrec f:{n:Nat} -> Nat -> Nat = lambda r. lambda s.
        if iszero r.n then s else let q = {m=r.n} in f {n=pred r.n} (s + k.a.b + q.m) in f {n=4} 0;""",
    "pred beside a test": """f = lambda n:Nat. lambda m:Nat.
        {if iszero n then pred n else pred n + pred m, pred n}; {f 0 0, f 2 0};""",
    "more arguments than parameters": """f = lambda a:Nat. let t = tick unit in lambda b:Nat. a * 100 + t * 10 + b;
        f (tick unit) (tick unit); let r = f (tick unit) (tick unit) in r;""",
    "a function that only passes its argument on": """g = lambda a:Nat. lambda b:Nat. a * 10 + b;
        {(let f = g (tick unit) in lambda y:Nat. f y) (tick unit), (let f = g 1 in lambda y:Nat. g y) 2 3,
         let z = 7 in (let f = g 1 in lambda y:Nat. f z) 2};""",
    "a chain of small functions": "f0 = lambda a:Nat. lambda b:Nat. a / b;"
    + "".join(f"f{i + 1} = lambda a:Nat. lambda b:Nat. f{i} (succ a) b;" for i in range(9))
    + "{f9 1 2, 1 + f9 1 2, try f9 1 0 with 7}; f9 1 0;",
    "the order of a command that is not compiled": "{tick unit, <a=tick unit>, {b=tick unit}.b};",
    "methods with and without a worker": f"""{METHODS} use = lambda r:{{m:Nat -> Nat -> Nat -> Nat}}.
        {{r.m (tick unit) (tick unit) (tick unit), (lambda _:Unit. r.m (tick unit) 0 (tick unit)) unit}};
        {{use whole, use early, use late, use (made 5)}};""",
    "fewer arguments than a method has": f"""{METHODS} let f = whole.m (tick unit) (tick unit) in {{f 1, f 2}};""",
    "methods that take types": """r = {m=lambda X. lambda x:X. lambda Y. lambda y:Y. {x, y}, id=lambda X. lambda x:X. x,
        n=lambda X. (c := 7; lambda x:X. x), last=lambda a:Nat. lambda b:Nat. lambda X. tick unit};
        f = lambda _:Unit. {r.m [Nat] (tick unit) [Bool] true, r.id [Nat] 3, r.n [Nat] (!c), r.last 1 2 [Nat]};
        g = lambda _:Unit. r.id [Nat] 4; {f unit, g unit};""",
    "fix of a method": f"""r = {{g=lambda k:Nat. lambda n:Nat. {STEP},
        h=lambda f:Nat -> Nat. lambda n:Nat. if iszero n then tick unit else f (pred n)}};
        {{fix (r.g 1), fix r.h 3}};""",
    "methods under fix": f"""{METHODS} fix (lambda n:Nat. 0);
        g = lambda n:Nat. if tick unit > 4 then 1 else whole.m n 1 n + early.m 1 n 1; fix g;""",
}


@pytest.mark.parametrize("frames_for_a_host", [300, 10**9], ids=["stack", "heap"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_agrees_with_the_reference(name, frames_for_a_host, monkeypatch):
    monkeypatch.setattr(machine, "_FRAMES_FOR_A_HOST", frames_for_a_host)
    assert judge(f"{COUNT} {PROGRAMS[name]} !c;") == "sound"


def test_tail_calls_between_known_functions_take_no_space():
    text = """step = lambda f:Nat -> Nat. lambda n:Nat. f (pred n);
        loop = fix (lambda loop:Nat -> Nat. lambda n:Nat. if iszero n then 7 else step loop n); loop 5000;"""
    assert Interpreter(limits=Limits(call_depth=5)).run(text).results[-1].value == 7


def test_tail_calls_to_methods_take_no_space():
    text = """class Down { method to (n: Nat) (k: Nat): Nat = if iszero n then k else self#to (pred n) (succ k); }
        (new Down {})#to 5000 2;"""
    assert Interpreter(limits=Limits(call_depth=5)).run(text).results[-1].value == 5002
    assert "steps" in only_error(text, limits=Limits(steps=4000)).message


def test_a_long_chain_of_definitions_is_held_to_the_limits_and_not_to_the_stack():
    text = "f0 = lambda n:Nat. n;" + "".join(f"f{i + 1} = lambda n:Nat. 1 + f{i} n;" for i in range(1200)) + "f1200 0;"
    assert last(text) == "1200 : Nat"
    assert "nested calls" in only_error(text, limits=Limits(call_depth=1190)).message
    assert "steps" in only_error(text, limits=Limits(steps=1200)).message


def test_the_depth_is_exact_on_borrowed_stack():
    text = """g = fix (lambda g:Nat -> Nat. lambda n:Nat. if iszero n then 0 else 1 + g (pred n));
        letrec f:Nat -> Nat -> Nat = lambda m. lambda n. if iszero n then 0 + g m else 1 + f m (pred n) in f;"""
    f = Interpreter(limits=Limits(call_depth=1000)).run(text).results[-1].value
    assert f(8, 990) == 998
    with pytest.raises(ToylangError, match="nested calls"):
        f(9, 990)


@pytest.mark.parametrize("call_depth", [1, 2, 3, 50, 700])
def test_a_base_case_counts_towards_the_depth_and_has_its_effect_once(call_depth):
    text = """ends = ref 0;
        letrec f (n:Nat):Nat = if n == 0 then (ends := !ends + 1; 0) else if n == 1 then 1 + f 0 else 1 + f (pred n);"""
    toy = Interpreter(limits=Limits(call_depth=call_depth))
    f = toy.run(text).results[-1].value
    assert f(call_depth - 1) == call_depth - 1
    with pytest.raises(ToylangError, match="nested calls"):
        f(call_depth)
    assert toy.run("!ends;").results[0].value == 1


def test_a_function_with_many_closures_makes_the_later_ones_elsewhere():
    lets = "".join(f"let f{i + 1} (x: Nat) = f{i} x + k in " for i in range(700))
    report = Interpreter().run(f"let run (k: Nat) = let f0 (x: Nat) = x in {lets} (lambda v:Nat. f700 v) 1; run 2;")
    assert report.results[-1].value == 1401
