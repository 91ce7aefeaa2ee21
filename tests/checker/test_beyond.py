"""Nested types and operator variables, where they meet inference, joins and messages."""

import pytest

from checker import Checker, commands
from lang.syntax.parser import parse_program
from lang.syntax.source import Source
from subtyping import TOP, Application, Forall, Fun, Operator, Var
from tests.support.programs import assert_encoding_is_faithful, last, only_error

SEQUENCES = """
interface Seq [A] { method map [B] (f: A -> B): Seq B; method has (a: A): Bool; method first (other: A): A; }
class Nil [A] extends Seq [A] {
  method map [B] (f: A -> B): Seq B = new Nil {};
  method has (a: A): Bool = false;
  method first (other: A): A = other;
  method isNil: Bool = true;
}
class One [A] extends Nil [A] { field it: A; }
interface View [A] { method get: A; method tag [B] (b: B): View {A, B}; }
class Left [A] extends View [A] {
  field left: A; method get: A = self.left; method tag [B] (b: B): View {A, B} = new Left {left={self.left, b}};
}
class Right [A] extends View [A] {
  field right: A; method get: A = self.right; method tag [B] (b: B): View {A, B} = new Right {right={self.right, b}};
}
"""


@pytest.mark.parametrize(
    ("left", "right", "join"),
    [
        ("new Nil {}", "new One {it=1}", "Nil Nat"),
        ("new One {it=true}", "new Nil {}", "Nil Bool"),
        ("new Left {left=1}", "new Right {right=1}", "View Nat"),
        ("new Left {left=1}", "new Right {right=0 - 1}", "View Int"),
        ("new Left {left=1}", "new Right {right=true}", "View Top"),
    ],
)
def test_branches_join_at_a_class(left, right, join):
    text = f"{SEQUENCES} if true then {left} else {right};"
    assert last(text).endswith(f" : {join}")
    assert_encoding_is_faithful(text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("let f [F::*=>*] [A] (x:F A) = x; f (ref 1);", "never inferred: write it, as in `t [F]`"),
        ("let f [A] [F::*=>*] (x:F A) = x; f (ref 1);", "never inferred: write it, as in `t [A] [F]`"),
        ("let f [F::*=>*] (x:F Nat) = x; f as Ref Nat -> Ref Nat;", "never inferred"),
        ("class W [F::*=>*] [A] { field it: F A; } new W {it=ref 1};", "`new W [F] [T]`"),
    ],
)
def test_an_argument_that_is_not_inferred_is_asked_for(text, advice):
    assert advice in only_error(text).message


def test_a_lambda_past_the_limit_of_tries_needs_an_annotation():
    def program(depth):
        inner = "lambda n. n - 1"
        return (
            "let twice [A] (a:A) (f:A -> A): A = f (f a);"
            + "twice 0 (lambda m. let _ = " * depth
            + f"twice 1 ({inner})"
            + " in m)" * depth
            + ";"
        )

    assert last(program(3)) == "0 : Nat"
    assert only_error(program(70)).code == "needs-annotation"


F, H, M, ANY = Var("F"), Var("H"), Var("M"), Operator("A", TOP)


def codes(*program):
    """Of a program that is partly text and partly a host's commands."""
    checker, found = Checker(), []
    for part in "F::*=>*; H::(*=>*)=>*;", *program:
        for command in [p.command for p in parse_program(Source(part, "test"))] if isinstance(part, str) else [part]:
            found += [diagnostic.code for diagnostic in checker.check(command).diagnostics]
    return found


@pytest.mark.parametrize(
    "type_",
    [
        ANY,
        Fun(ANY, ANY),
        Application(Var("Nat"), (TOP,)),
        Application(F, (TOP, TOP)),
        Application(F, (F,)),
        Application(H, (TOP,)),
        Forall("X", TOP, F),
        Forall("M", ANY, M),
        Forall("F", TOP, Application(F, (TOP,))),
    ],
    ids=str,
)
def test_a_hosts_type_of_the_wrong_kind_is_one_error(type_):
    assert codes(commands.Declare("x", type_)) == ["wrong-kind"]


def test_a_hosts_operator_variable_takes_its_kind_from_its_bound():
    declaration = commands.Declare("x", Forall("M", F, Fun(Application(M, (TOP,)), Application(H, (M,)))))
    assert codes(declaration, "x [F] as F Top -> H F;") == []
    assert codes(declaration, "x [Ref];") == ["not-a-subtype"]


PARTS_WITH_UNKNOWNS = ["{{{}, nil}}", "{{#n={}}}", "source {}", "new Box {{v={}}}", "{{same {}, same nil}}"]


@pytest.mark.parametrize("inner", PARTS_WITH_UNKNOWNS)
@pytest.mark.parametrize("outer", PARTS_WITH_UNKNOWNS)
@pytest.mark.parametrize("fold", ["twice (lambda x. {})", "once unit (lambda x. lambda y. {})"])
def test_an_accumulator_is_widened_whatever_unknowns_its_step_has(fold, outer, inner):
    start, step = (f"({outer.format(f'({inner.format(number)})')})" for number in ("1", "(-1)"))
    prelude = """
    nil = lambda A. <nil=unit> as <nil:Unit, one:A>; let same [A] (a:A) = a; let source [A] (a:A): Source A = ref a;
    class Box [A] { readonly field v: A; }
    let twice [A] (f:A -> A) (a:A) = f (f a); let once [A] [B] (b:B) (f:A -> B -> A) (a:A) = f a b;"""
    assert "Int" in last(f"{prelude} {fold.format(step)} {start};")
