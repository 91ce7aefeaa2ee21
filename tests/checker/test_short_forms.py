"""What tests/programs/short_forms.tl cannot say in a marked line."""

import pytest

from lang import Interpreter, Limits
from lang.repl.entry import is_complete
from lang.syntax.parser import parse_program
from lang.syntax.source import Source
from tests.support.programs import encoded, errors, last, only_error
from tests.support.reference_evaluator import Evaluator


def test_a_command_gives_a_result_for_each_name():
    report = Interpreter().run("let {a, {_, b}} = {1, {2, true}}; letrec f (n: Nat): Int = g and g: Int = 1;")
    results = [(result.name, result.type, result.text) for result in report.results]
    assert results == [("a", "Nat", "1"), ("b", "Bool", "true"), ("f", "Nat -> Int", "<fun>"), ("g", "Int", "1")]


def test_a_pattern_that_fails_is_one_error_and_hides_nothing():
    toy = Interpreter()
    assert [error.code for error in toy.run("a = 1; let {a, b} = {2, 1 / 0}; 3;").diagnostics] == ["division-by-zero"]
    assert toy.run("a;").results[0].value == 1


@pytest.mark.parametrize(
    "definition",
    [
        "let {f, g} = nothing;",
        "let {f, x={g}} = 1 +;",
        "let {f, g, f} = {succ, succ, succ};",
        "letrec f (n: Nat): Nat = true and g (n: Nat): Nat = f n;",
        "letrec f (n: Nat): Nat = + and g (n: Nat): Nat = f n;",
        "letrec f (n: Nothing): Nat = g n and g (n: Nat): Nat = f n;",
    ],
)
def test_a_failed_definition_is_one_error(definition):
    assert [error.line for error in errors(f"{definition}\nlet {{a, b}} = {{f, g}};\na (b 1);")] == [1]


@pytest.mark.parametrize("name", ["whole", "group", "theParts", "x"])
def test_generated_names_are_out_of_reach(name):
    text = f"let {{a}} = {{1}}; letrec f: Nat = case <v={{1}}> of <v={{b}}> ==> {name} and g: Nat = 1;"
    assert only_error(text).message == f"`{name}` is not defined"


def test_tail_calls_between_functions_and_from_the_last_arm_take_no_space():
    text = """
        letrec even (n: Nat): Bool = case <c> as <a, b, c> of <a> ==> false | _ ==> n == 0 || odd (pred n)
        and odd (n: Nat): Bool = n != 0 && even (pred n);
        even 20001;
    """
    assert last(text, limits=Limits(call_depth=50)) == "false : Bool"


def test_the_last_arm_is_written_once():
    assert encoded("v = <a> as <a, b, c, d>;" + "case v of <a> ==> 0 | _ ==> " * 5 + "12345;").count("12345") == 1


def test_one_recursive_function_is_the_plain_letrec():
    assert encoded("letrec f (n: Nat): Nat = f n;") == encoded("f = letrec f:Nat -> Nat = lambda n. f n in f;")


def test_a_read_only_field_is_called_that():
    error = only_error("class C { readonly field x: Nat; } new C {x=1} <- x = 2;")
    assert error.message.startswith("field `x` of `C` is read-only")


@pytest.mark.parametrize("text", ["let f (n: Nat) = n;", "x : <a, b> = <a>;", "-1", "<a>", "case <a> of _ ==> 1"])
def test_complete_entries(text):
    assert is_complete(text)


@pytest.mark.parametrize(
    "text",
    ["let f (n: Nat) =", "letrec f (n: Nat): Nat = g n", "letrec f: Nat = 1 and", "let {a,", "type T = <a:C> and"],
)
def test_incomplete_entries(text):
    assert not is_complete(text)


@pytest.mark.parametrize(
    "text",
    [
        "let {a, {y=b}} = {1, {y=2}}; -a - b;",
        "letrec f [A] (a: A) (n: Nat): A = if n == 0 then a else g [A] a n "
        "and g [B] (b: B) (n: Nat): B = f [B] b (pred n); f [Nat] 7 3;",
        "r = ref 0; letrec a: Nat = (r := !r + 1; 1) and b: Nat = a + a in !r + b;",
        "case <c> as <a, b, c> of <a> ==> 1.0 | _ ==> -0.0;",
    ],
)
def test_the_reference_evaluator_agrees(text):
    reference = Evaluator(steps=10_000)
    *_, expected = [reference.run(each.command) for each in parse_program(Source(text, "program"))]
    assert last(text).startswith(f"{expected!r} : ")
