"""The core as the judge of the layers above it, and the corners of its rules."""

import pytest

from checker import Checker, terms
from checker.core.attempt import Attempt
from lang import Interpreter
from subtyping import BOT
from tests.support.core_lint import LintFailure, errors_in_the_core_alone
from tests.support.programs import assert_encoding_is_faithful, errors, last, only_error

POINT = "class P { field x: Int; method m: Self = self; }"


def test_the_core_knows_no_objects():
    by_hand = "O = Self X. {mt:{}, x:Nat};"
    assert not errors(f"{by_hand} lambda o:O. o.x; {{mt={{}}, x=1}} as O; x : Exact O;")
    for text in "lambda o:O. o.x;", "{mt={}, x=1} as O;", "x : Exact O;":
        assert errors_in_the_core_alone(by_hand + text, "kernel")


@pytest.mark.parametrize(
    ("target", "fault"),
    [
        ("checker.objects.repacking.Repacker.convert", lambda self, term, *_: (yield from ()) or term),
        ("checker.objects.packing.Packing.pack", lambda self, typed, expected, span: typed._replace(type=expected)),
    ],
)
def test_the_core_catches_a_wrong_translation(target, fault, monkeypatch):
    monkeypatch.setattr(target, fault)
    with pytest.raises(LintFailure):
        Interpreter().run(POINT + "(new P {x=1})#m; (new exact P {x=1}) as P;")


def test_an_error_that_is_lost_is_an_internal_error_and_nothing_runs(monkeypatch):
    monkeypatch.setattr(Attempt, "undo", lambda self: self._marks[0][0].clear())  # as if it took back only the report
    interpreter = Interpreter()
    assert not interpreter.run("nope;").ok
    report = interpreter.run('print "ran"; (lambda s:Sink Nat. unit) (ref (0 - 1));')
    assert ([each.code for each in report.diagnostics], report.output) == (["internal"], "")


def test_a_command_in_error_gives_no_core():
    assert not Checker().check(terms.Apply(terms.Literal(1), terms.Literal(2))).core


BOT_USES = [
    "error ({})",
    "(error as Bot) := {}",
    "(error as Bot) <- a = {}",
    "(error as Bot)#m ({})",
    "error [Nat] ({})",
]
ARGUMENTS = [
    "lambda x. x + x#m",
    "lambda x. x + 1",
    "{a=lambda x. x.b (lambda y. !y)}",
    "lambda X. lambda x. case x of <a=y> ==> y",
    "if true then lambda x. x 1 else <a=lambda x. x>",
    "let {X, x} = error in ref (lambda y. x)",
]


@pytest.mark.parametrize("use", BOT_USES)
def test_bot_takes_any_argument(use):
    for argument in ARGUMENTS:
        text = f"try (let _ = {use.format(argument)} in 0) with 1;"
        assert last(text) == "1 : Nat"
        assert_encoding_is_faithful(text)


def test_an_argument_of_bot_is_still_checked():
    assert only_error("error (lambda x. succ true);").code == "not-a-subtype"
    assert Checker().check(terms.Apply(terms.Error(), terms.Lambda("x", None, terms.Variable("x")))).type == BOT


@pytest.mark.parametrize(
    "inner", ["All X. X", "Rec X. {X}", "{Some X, X}", "M ((lambda X. X) Bool)", "All X<:{X}. M X"]
)
def test_a_name_in_an_operator_means_what_it_meant_there(inner):
    expanded = inner.replace("M ", "Ref ")
    assert not errors(f"""
        X = Nat; F M::*=>* = {{a: {inner}, b: X}}; G M::*=>* = {{b: X, a: {inner}, c: (lambda N::*=>*. N X) M}};
        X = Bool;
        assert F Ref == {{a: {expanded}, b: Nat}};
        assert (All X. G Ref) == All Y. {{a: {expanded}, b: Nat, c: Ref Nat}};
    """)


def test_a_long_chain_of_operators():
    chain = "".join(f"F{i + 1} M::*=>* = lambda A. {{F{i} M A}};" for i in range(250))
    assert not errors(f"F0 M::*=>* A = M A; {chain} assert F250 (lambda B. B) Nat <: {{{{Top}}}};")


@pytest.mark.parametrize("receiver", ["o", "(o as Exact Q)", "(o as Q)"])
def test_a_receiver_is_evaluated_once(receiver):
    assert (
        last(f"""
        made = ref 0; class Q {{ field f: Unit -> Nat; method m: Nat = 1; }}
        q = letrec o:Exact Q = (made := !made + 1; new exact Q {{f = lambda u. {receiver}#m}}) in o;
        (made := 0; let n = q.f unit in !made);
    """)
        == "1 : Nat"
    )


@pytest.mark.parametrize(
    "text",
    [
        "(ref {a=1}) as Sink {a:Nat, b:Nat}",
        "(ref {a={}}) as Sink {a:{b:Nat}}",
        "(ref (lambda x:Nat. x as Int)) as Sink (Int -> Nat)",
        "(ref <a=0 - 1>) as Sink <a:Nat>",
        "(ref (lambda x. x + 1)) as Sink (Nat -> Nat)",
        "(ref 1) as Sink Int",
        "(ref {#a=1}) as Sink {#a:Int}",
        "(ref {a=" * 40 + "1" + "}) as Sink {a:Bot, b:Nat}" * 40,
    ],
)
def test_a_new_cell_fits_a_sink_at_either_type(text):
    assert not errors(text + ";")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("(lambda f:Bool -> Bool. f) (lambda n:Nat. n);", "Nat -> Nat"),
        ("(lambda n:Nat. if true then n else 1) as Bool -> Bool;", "Nat -> Nat"),
        ("(lambda n:Nat. lambda m:Nat. m) as Nat -> Bool -> Bool;", "Nat -> Nat"),
        ("(lambda n:Bool. 1) as Bool -> Bool;", "Nat"),
        ("{a=1} as {a:Bool, b:Nat};", "Nat"),
        ("(ref true) as Sink Nat;", "Ref Bool"),
        ("fix (lambda n:Nat. true);", "Bool"),
    ],
)
def test_one_mismatch_is_one_error_at_the_terms_own_type(text, found):
    assert f"found: {found}\n" in only_error(text).message + "\n"


@pytest.mark.parametrize("hiding", ["Exact = Nat;", "Exact;", "P = Nat;", ""])
def test_a_type_reads_back_whatever_is_hidden(hiding):
    text = f"{POINT} p = lambda X <# P. new exact P {{x=1}}; {hiding}"
    assert not errors(f"{text} p as {last(text + 'p;').partition(' : ')[2]};")


def test_a_package_opened_at_the_top_level_stays_abstract():
    opened = "{C, c} = {*Nat, {zero=0, get=succ}} as {Some X<:Int, {zero:X, get:X -> Nat}};"
    assert last(f"{opened} c.get (c.zero as C) + c.zero;") == "1 : Int"
    assert only_error(f"{opened} c.get 0;").code == "not-a-subtype"
    assert only_error(f"{opened} old = c; {opened} c.get old.zero;").code == "not-a-subtype"
    assert only_error("{C, c} = 1; c.get as C;").code == "wrong-type"
