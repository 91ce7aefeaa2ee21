"""An edit that is offered removes its error, a hint is true, and neither costs much or leaves a trace."""

import pickle
import random
import subprocess
import sys

import attrs
import pytest

from checker import Checker
from lang import Diagnostic, Edit, Interpreter, Limits
from lang.advice import adviser
from lang.analysis import Analysis
from lang.session import Session
from lang.syntax.source import Source
from subtyping.beyond.budget import FULL_BUDGET
from tests.lang.test_fuzz import mutated
from tests.support.programs import ENVIRONMENT, errors, toylang
from tests.support.scale import cases

PRELUDE = """
class P { field x: Int; field y: Int; method getX: Int = self.x; method plus (a: Int) (b: Int): Int = a + b; }
class Box[A] { field item: A; } class Empty { }
class Url { field path: String; method at (s: String): Url = self <- path = s; method or (u: Url): Url = u;
  method with' (f: String -> String): Url = self; method build: String = self.path; }
p = new P {x=1, y=2}; add = lambda a:Int. lambda b:Int. a + b; L A = {h:A}; Two A B = {A, B}; n = 3;
url = new Url {path=""}; text = "a"; counter = ref 0; pair = {sum=add};
"""

# A command with a gap, a habit to put there, and what the edit makes of it.
HABITS = [
    ("@;", "add(1, 2)", "add 1 2"),
    ("abs @;", "add(1, 2)", "(add 1 2)"),
    ("abs (@);", "add (n + 1 , add n 2)", "add (n + 1) (add n 2)"),
    ("@;", "p.getX()", "p#getX"),
    ("class C { method m: Int = @; }", "p#getX( )", "p#getX"),
    ("@;", "p.plus(1, n)", "p#plus 1 n"),
    ("@;", "pair.sum(1, n)", "pair.sum 1 n"),
    ("@;", 'url.at("a").at("b").build()', 'url#at "a" |> #at "b" |> #build'),
    ("@;", 'url#at "/x"#at "/y"#build', 'url#at "/x" |> #at "/y" |> #build'),
    ("@;", "url#at text#at text#build", "url#at text |> #at text |> #build"),
    ("@;", "url#at (text ++ text)#build", "url#at (text ++ text) |> #build"),
    ("@;", 'url#at("a")#at("b")', 'url#at("a") |> #at("b")'),
    ("@;", 'url\n  #at "a" // first\n  #build', 'url\n  #at "a" // first\n  |> #build'),
    ("@;", 'new Url {path=""}#at "a"#build', 'new Url {path=""}#at "a" |> #build'),
    ("@;", 'url.at("a").at("b")', 'url#at "a" |> #at "b"'),
    ("@;", "url#or url#build", "url#or url |> #build"),
    ("@;", "url#or url#or url#build", "url#or url |> #or url |> #build"),
    ("@;", "url#at url#build#build", "url#at url#build |> #build"),
    ("@;", 'url#at "a".path', 'url#at "a" |> .path'),
    ("text ++ @;", 'url#at "a"#build', '(url#at "a" |> #build)'),
    ("counter := @;", "!counter |> succ", "(!counter |> succ)"),
    ("p <- x = @;", "p.x |> add 1", "(p.x |> add 1)"),
    ("if @ == 2 then 1 else 2;", "n |> succ", "(n |> succ)"),
    ("@;", "url#with' (lambda s. s)#build", "url#with' (lambda s. s) |> #build"),
    ("@;", "new P(1, n)", "new P {x = 1, y = n}"),
    ("@;", "new P(y=1, x=2)", "new P {y = 1, x = 2}"),
    ("@;", "new Box(1)", "new Box {item = 1}"),
    ("@;", "new Empty", "new Empty {}"),
    ("new P @;", "{x: 1, y: 2}", "{x = 1, y = 2}"),
    ("v : @;", "L<Nat>", "L Nat"),
    ("v : @;", "Two<L<Nat>, Bool>", "Two (L Nat) Bool"),
    ("new @ {item=1};", "Box<Nat>", "Box [Nat]"),
    ("class @ { }", "C<A, B extends P>", "C [A, B <: P]"),
    ("class C extends @ { }", "Box<Nat>", "Box Nat"),
    ("class C [A @ P] { }", "extends", "<:"),
    ("class @ { field x: Nat; }", "point", "Point"),
    ("class C { @: Int = a; }", "method m(a: Int, b: Int)", "method m (a: Int) (b: Int)"),
    ("class C { @: Int = 1; }", "method m()", "method m"),
    ("class C { field x: Int; method m: Int = @.x; }", "this", "self"),
    ("class C { field size: Int; method m: Int = @; }", "size", "self.size"),
    ("class C { method size: Int = @; }", "size", "self#size"),
    ("class C { field x: Int@ }", "", ";"),
    ("class C { @field x: Int; }", "private ", ""),
    ("class C { method m: Nat = @1; }", "return ", ""),
    ("class C @ P { }", "implements", "extends"),
    ("@class C { method m: Nat; }", "abstract ", ""),
    ("p@;", ".getX", "#getX"),
    ("p@;", "#x", ".x"),
    ("!@;", "countr", "counter"),
    ("url@;", "#biuld", "#build"),
    ("new Url {@=text};", "paht", "path"),
    ("(@ x) as Nat -> Nat;", "x =>", "lambda x."),
    ("(@ a) as Nat -> Nat -> Nat;", "fun a b ->", "lambda a b."),
    ("f = @ a;", "(a: Int, b: Int) =>", "lambda a: Int. lambda b: Int."),
    ("f = @ a;", "lambda (a:Int).", "lambda a:Int."),
    ("fix @;", "lambda f:Nat -> Nat. succ", "(lambda f:Nat -> Nat. succ)"),
    ("succ @;", "!counter", "(!counter)"),
    ("fold @;", "Nat", "[Nat]"),
    ("v = @;", '(1, "a,  )")', '{1, "a,  )"}'),
    ("v = @;", "()", "unit"),
    ("if @ then 1 else 2;", "True", "true"),
    ("if n @ 1 then 1 else 2;", "=", "=="),
    ("true @ false;", "and", "&&"),
    ("@ k = 1;", "const", "let"),
    ("@ = a;", "let f(a: Int, b: Int)", "let f (a: Int) (b: Int)"),
    ("@ f (a: Nat): Nat = f a;", "let rec", "letrec"),
    ("@ f (a: Nat): Nat = g a and g (a: Nat): Nat = f a;", "let", "letrec"),
    ("@ f (a: Nat): Nat = f a;", "let", "letrec"),
    ("@v : Nat -> Nat = lambda a. v a;", "", "letrec "),
    ("let @ = {1, 2} in a;", "(a, b)", "{a, b}"),
    ("case <a=1> of <a=x> @ x;", "->", "==>"),
    ("lambda v:<a, b>. case v of <a> ==> @ | <b> ==> 2;", "case <c> of <c> ==> 1", "(case <c> of <c> ==> 1)"),
    ("lambda v:<a, b>. case v of <a> ==> @ | _ ==> 2;", "case <c> of <c> ==> 1", "(case <c> of <c> ==> 1)"),
    ("abs @;", "-1", "(-1)"),
    ("add @ 2;", "-n", "(-n)"),
    ("add 1 @;", "-1", "(-1)"),
    ("@;", "'a'", '"a"'),
    ("@;", '"a" + text + intToString(n)', '"a" ++ text ++ intToString(n)'),
    ("succ (@);", "n - 1", "pred n"),
    ("succ (@);", "n + n - 1", "pred (n + n)"),
    ("succ (@);", "n - 2", "abs (n - 2)"),
    ("@T A = {a: T A};", "", "type "),
    ("v : @;", "Boolean", "Bool"),
    ("v : @;", "int", "Int"),
    ("v = 1@\nw = 2;", "", ";"),
    ("succ 1@\nsucc 2;", "", ";"),
]


def offset(text, line, column):
    return sum(len(each) + 1 for each in text.split("\n")[: line - 1]) + column - 1


def span(text, place):
    return offset(text, place.line, place.column), offset(text, place.end_line, place.end_column)


def applied(text, edit):
    start, end = span(text, edit)
    return text[:start] + edit.replacement + text[end:]


def check(text):
    return Interpreter().check(text).diagnostics


def count_edits_that_remove_their_errors(text):
    text = Source(text, "").text
    offered = [error for error in check(text) if error.edit]
    for error in offered[:4]:
        (start, end), (first, _), edited = span(text, error.edit), span(text, error), applied(text, error.edit)
        place = first if first <= start else first + len(edited) - len(text) if first >= end else start
        left = [(each.message.partition("\n")[0], span(edited, each)[0]) for each in check(edited)]
        assert (error.message.partition("\n")[0], place) not in left, (text, error)
    return len(offered)


@pytest.mark.parametrize(("context", "habit", "mended"), HABITS)
def test_a_habit_gets_its_edit(context, habit, mended):
    text, good = (PRELUDE + context.replace("@", each) for each in (habit, mended))
    offered = [error for error in check(text) if error.edit]
    assert {applied(text, error.edit) for error in offered} == {good}
    assert all(error.message.count("\nhelp: ") == 1 + (error.code == "needs-annotation") for error in offered)
    assert not errors(good)


@pytest.mark.parametrize("seed", range(cases(40)))
def test_edits_among_other_damage_remove_their_errors(seed):
    rng = random.Random(seed)
    commands = [
        context.replace("@", rng.choice([habit, habit, good])) for context, habit, good in rng.sample(HABITS, 6)
    ]
    text = rng.choice(["\n", "\n", " ", " // é\r\n  "]).join(commands)
    for _ in range(seed % 3):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(["", " ", *"();,", rng.choice(HABITS)[1]]) + text[at + rng.randrange(3) :]
    count_edits_that_remove_their_errors(PRELUDE + text)


def test_edits_of_fuzzed_texts_remove_their_errors():
    assert sum(count_edits_that_remove_their_errors(mutated(seed)) for seed in range(cases(120))) > 10


ORDERED = "interface Ord [T] { method leq (o: T): Bool; } class V { method leq (o: Self): Bool = true; }"
LEQ = "let leq [X <: Ord X] (a: X) (b: X) = a#leq b;"
MATCHED = f"{ORDERED} {LEQ.replace('<:', '<#')} leq (new exact V {{}}) (new exact V {{}});"


@pytest.mark.parametrize(
    ("text", "phrase", "mended"),
    [
        ("f = lambda k:Nat. f k;", "needs `letrec` and a type", "letrec f: Nat -> Nat = lambda k:Nat. f k;"),
        ("let f a b = a;", "parentheses and a type", "let f (a: Nat) (b: Nat) = a;"),
        ("class C { method m: Nat { return 1; } }", "no `return`", "class C { method m: Nat = 1; }"),
        ("let {left, right} = {left=1, right=2};", "`{left=x}`", "let {left=x} = {left=1, right=2};"),
        ("let {x, y} = p;", "label", "let {x=x, y=y} = p;"),
        ("case {1, 2} of {a, b} ==> a;", "`let {a, b} = t in u`", "let {a, b} = {1, 2} in a;"),
        ("case {1, 2} of (a, b) ==> a;", "`let {a, b} = t in u`", "let {a, b} = {1, 2} in a;"),
        ("case n of 0 ==> 1 | _ ==> 2;", "never a literal", "if n == 0 then 1 else 2;"),
        ('case <a=text> of <a="x"> ==> 1;', "never a literal", 'case <a=text> of <a=s> ==> s == "x";'),
        ("class C { field x: Nat = 0; }", "no default", "class C { field x: Nat; } new C {x=0};"),
        ("class C { method m (a: Nat) = a; }", "result type", "class C { method m (a: Nat): Nat = a; }"),
        ("class C { method m: Nat = print 1; n; }", "`(a; b)`", "class C { method m: Nat = (print 1; n); }"),
        ("new P;", "needs braces", "new P {x=1, y=1};"),
        ("class Some { }", "keyword", "class Just { }"),
        ("class case { }", "keyword", "class Case { }"),
        ("let f [A, B >: A] (x: A) = x;", "no lower bounds", "let f [B, A <: B] (x: A) = x;"),
        (f"{ORDERED} {LEQ} leq (new V {{}}) (new V {{}});", "`<#`, and the object is made with `new exact`", MATCHED),
        (f"{ORDERED} {LEQ} leq [V];", "`<#`, and the object is made with `new exact`", MATCHED),
        ('url#at "a"#nothing;', "`|>`", 'url#at "a" |> #build;'),
        ("add(1, true);", "as in `f a b`", "add 1 2;"),
        ("class A { field b: B; } class B { field a: A; }", "`and`", "class A { field b: B; } and B { field a: A; }"),
        ("type A = {b: B}; class B { field a: A; }", "`and`", "type A = {b: B} and class B { field a: A; }"),
        (
            "class A { method m: A = make 1; } let make (k: Nat) = new A {};",
            "make the function a method",
            "class A { method m: A = self#make 1; method make (k: Nat): A = new A {}; }",
        ),
        ("assert {a: Exact P} <: {a: P};", "`o as C`", "new exact P {x=1, y=1} as P;"),
        ("(lambda X<:P. 1) [Exact P];", "`X <# C`", "(lambda X<#P. 1) [Exact P];"),
        (
            "class B { method me: B = self; } class D extends B { method me: Self = self; }",
            "`o as C`",
            "class B { method me: B = self; } class D extends B { method me: B = self as B; }",
        ),
    ],
)
def test_a_plain_hint_can_be_followed(text, phrase, mended):
    error = check(PRELUDE + text)[0]
    [line] = [line for line in error.message.split("\n") if line.startswith("help: ")]
    assert phrase in line and error.edit is None
    assert not errors(PRELUDE + mended)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("succ (n * -1);", "pred"),
        ("succ (abs 1 + (n - 1));", "pred"),
        ("let f [A, B >: A] (x: A) = x;", "comparison"),
        ("let make (k: Nat) = new A {}; class A { method m: A = make 1; }", "`and`"),
        ("v : Zq; // class Zq { }", "later"),
        ('v : Zq; "; Zq = Nat";', "later"),
        ("/* ; zq = */ zq;", "letrec"),
        ("(let zq = 1 in 2) + zq;", "letrec"),
        ("zq := zq;", "letrec"),
        ("assert Nat <: P;", "pack"),
        ("class A { method m: A; } class B { method m: Self; } assert A <: B;", "new exact"),
        ("{f=abs} -1;", "negative"),
        ("print p#nothing;", "|>"),
        ("succ countr;", "did you mean"),
        ("class C { field size: Bool; method m: Int = size; }", "self.size"),
        ("class C { field size: Int; method m: Int = let size = size in 1; }", "letrec"),
        ("class C { field size: Int; method m: Int = size; } size = 1;", "move it up"),
        ("lambda v:<a:Nat, b:Nat>. case v of <a=x> ==> case v of <a=y> ==> 1 | <c=z> ==> 2;", "parentheses"),
    ],
)
def test_no_advice_for_another_error(text, phrase):
    found = check(PRELUDE + text)
    assert found and not any(phrase in error.message for error in found)


def test_an_independent_error_does_not_hide_an_edit():
    first, second = check(PRELUDE + "{!countr, succ true};")
    assert (first.edit.replacement, second.edit) == ("counter", None)
    assert check(PRELUDE + "{add(1, 2), 1 + + 1};")[0].edit.replacement == "add 1 2"


def test_a_trial_has_the_scope_that_the_command_had():
    assert check("width = 1; width = succ widht;")[0].edit.replacement == "width"
    assert check("width = true; width = succ widht;")[0].edit is None


@pytest.mark.parametrize("name", ["main.tl", "main.f"])
def test_a_trial_leaves_nothing_behind(name, monkeypatch):
    def state(checker):
        scope, complain = checker.scope, checker._complaints
        tables = [len(table) for table in checker._tables()]
        return dict(scope.terms), dict(scope.types), scope.mark(), scope.here, tables, complain.follows_an_error

    def watched(checker, *arguments, **options):
        before, found = state(checker), try_out(checker, *arguments, **options)
        trials.append(state(checker) == before)
        return found

    try_out, trials = Checker.try_out, []
    monkeypatch.setattr(Checker, "try_out", watched)
    Analysis(name).update(PRELUDE + "\n".join(context.replace("@", habit) for context, habit, _ in HABITS))
    assert len(trials) > 50 and all(trials)


def with_trials(text, monkeypatch):
    made, try_out = [], Checker.try_out

    def counted(checker, commands, *arguments, **options):
        made.append(commands)
        return try_out(checker, commands, *arguments, **options)

    monkeypatch.setattr(Checker, "try_out", counted)
    return check(text), made


def test_a_source_has_a_budget(monkeypatch):
    monkeypatch.setattr(adviser, "BUDGET", 10_000)
    text = "abs -1;\n" * 200
    found, made = with_trials(text, monkeypatch)
    assert len(found) == 200 and found[0].edit and not found[-1].edit and len(made) < 100
    analysis = Analysis("<input>")
    for each in (text[:80], text[:800], text):
        analysis.update(each)
    assert list(analysis.diagnostics) == list(found)


@pytest.mark.parametrize(("count", "trials"), [(200, adviser.TRIALS), (5000, 0)])
def test_a_command_has_few_trials(count, trials, monkeypatch):
    found, made = with_trials("{" + "abs -1, " * count + "1};", monkeypatch)
    assert (len(found), len(made)) == (count, trials)


def test_trials_never_pay_for_a_search_that_has_no_end():
    growing = "A <: All X. All Z<:(All Y<:X. All W<:Y. W). Z; value : A;"
    session = Session("full", Limits(), print)
    program = session.check([Source(growing + "valeu as All X<:A. All Z<:X. Z;" * 50, "main")], keep=False)
    assert [(error.code, error.edit) for error in program.diagnostics] == [("unknown-name", None)] * 50
    assert 0 < session.decider.new_budget().spending.spent < FULL_BUDGET


def test_an_edit_follows_its_command_in_an_edited_text():
    analysis = Analysis("main.tl", {"lib.tl": "\n\nabs -2;"}.get)
    for text in ["abs -1;", "abs -1; 2;", "\n 3; abs -1; 2;", 'import "lib.tl";']:
        analysis.update(text)
        [error] = analysis.diagnostics
        assert not check(applied(text if error.file == "main.tl" else "\n\nabs -2;", error.edit))


def test_an_edit_is_a_value():
    [error] = check("abs -1;")
    assert error.edit == Edit(1, 5, 1, 7, "(-1)", "Write `(-1)`")
    assert pickle.loads(pickle.dumps(error)) == error
    assert Diagnostic(*attrs.astuple(error, recurse=False)[:10]).edit is None


def test_a_question_gets_advice_on_its_syntax():
    assert "write `Ref Nat`" in toylang("sub", "Ref<Nat>", "Top").stderr


def test_a_program_with_no_error_loads_no_advice():
    code = "import sys, lang; lang.Interpreter().run('1;'); assert 'lang.advice' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], env=ENVIRONMENT, check=True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("class C extends Box {a:Nat} { }", "a record type goes in parentheses"),
        ("class C extends Box Nat;", "expected `{`"),
        ("type T = Nat; and class C { field t: T; }", "no `;` comes before it"),
    ],
)
def test_slips_in_a_class_header(text, words):
    [error, *_] = [each for each in errors(PRELUDE + text) if each.code == "syntax"]
    assert words in error.message
    assert error.edit is None
