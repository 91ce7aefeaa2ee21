"""A syntax error in a member costs only that member."""

import pytest

from lang import Interpreter
from tests.lang.test_analysis import analysed, answers
from tests.lang.test_linear_work import calls
from tests.support.programs import errors
from tests.support.random_programs import with_a_broken_member
from tests.support.scale import cases

SYNTAX = ("syntax", "missing-semicolon")
BROKEN_BODIES = [
    f"method m (n: Nat): Nat = {body}"
    for body in [
        *["", ";", "n", "succ", "n +;", "(n;", "(n", "succ (n;", "{a=n;", "{a=", "{", "n};", "n);", "a=n}.a;"],
        *[
            '"abc;',
            '"a } b;',
            "self.",
            "self#",
            "self.;",
            "(self#",
            "let k = n; k;",
            "unit; n;",
            "if true then",
            "<a=n;",
            "n ? 1;",
        ],
    ]
]
BROKEN_HEADERS = [
    *["method", "method m", "method m (", "method m (n", "method m (n:", "method m (n: Nat", "method m (n: Nat)"],
    *["method m (n: Nat):", "method m (n: Nat): Nat", "method m [", "method (n: Nat): Nat = n;", "oops", "meth"],
    *["metod m (n: Nat): Nat = n;", "method m (n: Nat): Nat { return n; }", "method m (n: Nat) = n;", "method M: Nat;"],
]
BROKEN_FIELDS = ["field", "field f", "field f:", "field f: Nat", "field f: {a:", "field f: Nat = 1;", "readonly", "fi"]
FIELD, METHOD = "field f: Nat;", "method m (n: Nat): Nat = n;"
OTHERS = ["field g: Bool;", "method twice: Nat = self#m (self#m self.f);", "method wrong: Nat = self.g;"]
LAYOUTS = {"lines": "\n  ", "flat": "\n", "crlf": "\r\n\t", "one line": " "}
USES = """
class D extends C { method m (n: Nat): Nat = super#m n; method set: Self = self <- f = 2; }
interface I { field f: Nat; method m (n: Nat): Int; }
class E extends I { method m (n: Nat): Int = 0; }
c = new C {f=1, g=true};
succ (c#m c.f); c as I; (new exact D {f=1, g=true}) as C;
assert C <: I; assert D <: C; assert not C <: D; assert not I <: C;
(if true then c else new E {f=1})#m 1 + 1;
lambda j:Joined. lambda b:Before. {j#c#twice, b.c#m 1} as After;
succ c.g;
"""


def group(members, layout):
    gap = LAYOUTS[layout]
    body = gap + gap.join(members) + (gap.rstrip(" \t") or " ")
    return f"type Before = {{c: C}} and class C {{{body}}} and Joined {{ method c: C; }} and type After = {{Nat, Nat}};"


def marked(error):
    return error.source_line[error.column - 1 : error.end_column - 1]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("member", [*BROKEN_BODIES, *BROKEN_HEADERS, *BROKEN_FIELDS])
def test_one_error_for_the_member_and_the_rest_is_checked(member, layout):
    others = [METHOD if member in BROKEN_FIELDS else FIELD, *OTHERS]
    for place in 0, 2, 4:
        text = group([*others[:place], member, *others[place:]], layout) + USES
        found = errors(text)
        assert [marked(each) for each in found if each.code not in SYNTAX] == ["self.g", "c.g"], text
        assert len(found) == 3, text


@pytest.mark.parametrize("member", BROKEN_BODIES)
def test_a_method_whose_header_was_read_keeps_its_type(member):
    found = errors(f"class C {{\n  {member}\n}}\nc = new C {{}};\nc#m true;\nc#other;")
    assert [(each.line, each.code) for each in found[1:]] == [(5, "not-a-subtype"), (6, "no-such-method")]
    assert found[0].line == 2


def test_each_broken_member_has_its_own_error():
    members = [
        each for each in [*BROKEN_BODIES, *BROKEN_HEADERS, *BROKEN_FIELDS] if each.startswith(("method", "field"))
    ]
    found = errors("class C {\n  " + "\n  ".join(members) + "\n}")
    assert [each.line for each in found] == list(range(2, len(members) + 2))


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("class C { field f: ; field g: Nat; } new C {g=1}; new C {f=1, g=1};", ""),
        ("class C { field f: ; field g: Nat; } new C {f=1}; new C {g=1, h=1};", "bad-new bad-new"),
        ("class C { method m (; } (new C {})#n; (new C {}).m;", "no-such-method no-such-field"),
        ("class C { method ge } (new C {})#get; (new C {}).get;", "no-such-field"),
        ("class A { method m: Nat; } class C extends A { method } new C {};", ""),
        ("class C { method m: Nat; method } new C {};", "abstract-class"),
        ("class C { method m (; method m: Nat = true; }", "not-a-subtype"),
        ("interface I { method m: Nat = ; } lambda i:I. succ i#m;", ""),
        ("class C { method } interface I { } assert not I <: C; assert not Nat <: Int;", "assertion-failed"),
        ("class C { method m (; } class D extends C { } assert not D <: C;", ""),
        ("class B [A] { field f: ; method m (a: A): A = a; } b = new B {f=1}; b#m 1;", ""),
        ("class C { method m (; method n: Nat; } assert C <: Nat;", "assertion-failed"),
        ("class C { method m: Nat = self#n; /* method n: Nat = 1; }", ""),
        ('class C { method a: String = "a; method b: String = "b"; } succ (new C {})#b;', "not-a-subtype"),
        ("class C { method m (field: Nat): Nat = succ field +; method method: Nat = true; }", "not-a-subtype"),
        ("class C {\n  method m: Nat = 1;\nc = new C {};\nc#m true;", "wrong-type"),
        ("class C {\n  method m: Nat = self.\nc = new C {};\nc#m true;", "wrong-type"),
        ("class C {\n  method m: Nat = 1;\nand class D { field c: C; }\nlambda d:D. d.c#m true;", "wrong-type"),
        ("class C {\n  method m: Nat = 1;\nclass D extends C { }\n(new D {})#m true;", "wrong-type"),
        ("class C {\n  method m: Top = {a=1\n}\n(new C {})#n;", "no-such-method"),
        ("class C { method m: Nat = true;", "not-a-subtype"),
        ("class C { field f: Nat", ""),
        (
            "class V { method a: Nat = 1; method b (n: Nat): Ref }"
            "let use [R] (v: {mt: {a: Exact V -> R, b: Exact V -> Nat -> R}}): R = error; succ (use (new exact V {}));",
            "",
        ),
        ("class C { field f: Nat\n  field g: Nat; }\nnew C {};", "bad-new"),
        ("class C { field f: ; } and type T = Nat\nx: T = true;", "missing-semicolon not-a-subtype"),
        ("class C { field f: (; } and class D extends { }\nnew C {}; new D {}; succ true;", "syntax not-a-subtype"),
    ],
)
def test_what_is_reported_besides(text, codes):
    found = [each.code for each in errors(text)]
    found.remove(next(code for code in found if code in SYNTAX))
    assert found == codes.split()


def test_nothing_is_run_or_kept():
    toy = Interpreter()
    assert [each.code for each in toy.run("class C { method m: Nat = ; }\n1 / 0;").diagnostics] == ["syntax"]
    assert [each.code for each in toy.run("new C {};").diagnostics] == ["unknown-type"]


def test_each_member_gets_its_advice():
    members = ["method a(): Nat = 1;", "field x: Nat", "private field y: Nat;", "method b: Nat = this.x;"]
    members += ["method c: Nat = return 1;", *(f"field f{n}: Nat" for n in range(40))]
    found = errors("class C {\n  " + "\n  ".join(members) + "\n}")
    assert [each.edit and each.edit.replacement for each in found] == ["method a", ";", "", "self", "", *[";"] * 40]


@pytest.mark.parametrize(
    "text",
    [
        lambda n: "class C {\n" + "".join(f"  method m{i}: Nat = (self.\n" for i in range(n)) + "}",
        lambda n: "class C { " + "".join(f"method m{i} (x: {{ " for i in range(n)) + "}",
        lambda n: "class C {\n" + "  method\n" * n + "}",
        lambda n: "class C {\n  method m: Nat = 1;\n" * n,
        lambda n: "class C { method m: Nat = {a=1; } " * n,
        lambda n: "class C {} " + "".join(f"and C{i} {{ field f: (; }} " for i in range(n)),
    ],
)
def test_work_is_linear(text, monkeypatch):
    monkeypatch.setattr("lang.advice.adviser.BUDGET", 0)  # it has a bound of its own, which would hide the growth
    calls({"main": text(2)})
    (small, _), (large, found) = (calls({"main": text(n)}) for n in (100, 1000))
    assert found == 1000
    assert large < 11 * small


def test_typing_a_member_gives_what_a_fresh_analysis_gives():
    member, analysis = 'method k (s: String): Top = {a=(self#m 1), b="}"};', analysed("")
    for length in range(len(member) + 1):
        text = group([FIELD, member[:length], METHOD], "lines") + "\nc = new C {f=1};\nc#m 1;"
        analysis.update(text)
        offsets = [len(text) - 4, text.index(FIELD) + len(FIELD) + 3 + length]
        assert answers(analysis, offsets) == answers(analysed(text), offsets)
        assert analysis.hover(offsets[0]).text == "m : Nat -> Nat"
        assert "\N{REPLACEMENT CHARACTER}" not in str([answers(analysis, offsets), analysis.hover(text.index("C {f"))])


@pytest.mark.parametrize("seed", range(cases(40)))
def test_a_generated_class_with_a_broken_member(seed):
    whole, damaged, (start, end) = with_a_broken_member(seed)
    before, after, growth = analysed(whole), analysed(damaged), len(damaged) - len(whole)
    assert [(each.code in SYNTAX, each.line) for each in after.diagnostics] == [(True, whole.count("\n", 0, start) + 1)]

    def declarations(analysis, end):
        """Outside the member: each with the hover of its name, unless that shows the members of a class."""
        symbols = [each for symbol in analysis.outline() for each in (symbol, *symbol.children)]
        return [
            (each.name, each.kind, analysis.hover(each.name_span[0]).text if each.kind in ("field", "method") else "")
            for each in symbols
            if not start <= each.name_span[0] < end and each.kind not in ("variable", "function")
        ]

    assert declarations(after, end + growth) == declarations(before, end)


@pytest.mark.parametrize(
    "member",
    [
        "field x: Nat; method m: Bool = true and Foo;",
        "field x: Nat; method m (left: class Expr): Nat = 1;",
        'field x: Nat;\n  method m: Nat =\n    print "a";\n    print "b";\n    1;',
        "field y: Nat, x: Nat;",
        "field x: Nat; method m: Nat; = 1;",
        "field x: Nat; method m: Bool = 1; == 1;",
        "field x: Nat; method m: Nat = 1;;",
    ],
)
def test_one_slip_is_one_error(member):
    [error] = errors(f"class A {{\n  {member}\n  method k: Nat = 1;\n}}\n(new A {{x=1}}).x + (new A {{x=2}})#k;")
    assert error.code in SYNTAX
    assert ("several steps" in error.message) == ("print" in member)
