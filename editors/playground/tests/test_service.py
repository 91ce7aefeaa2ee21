"""service.py without a browser."""

import html
import json
import re

import pytest

from editors.playground.build import HERE, examples
from editors.playground.service import Service

SERVICE = Service(json.dumps(examples()))


def call(method, text, *rest, path="program.tl"):
    return json.loads(SERVICE(json.dumps({"method": method, "args": [text, path, *rest]})))


def test_the_summary_of_the_syntax_runs():
    blocks = re.findall(r"(?s)<pre>\n(.*?)</pre>", (HERE / "src/syntax.html").read_text(encoding="utf-8"))
    program = html.unescape("\n".join(blocks))
    items = call("run", program)["items"]
    assert [item for item in items if item["kind"] == "error"] == []
    values = {item["line"]: item["value"] for item in items if item["value"]}
    claims = [
        (line, found[1]) for line, text in enumerate(program.split("\n"), 1) if (found := re.search("// => (.*)", text))
    ]
    assert len(claims) > 10
    for line, value in claims:
        assert values[max(start for start in values if start <= line)] == value


@pytest.mark.parametrize("path", ["program.tl", "examples/lists.tl", "examples/classes/points.tl"])
@pytest.mark.parametrize("imported", ["lists.tl", "./lists.tl", "examples/lists.tl"])
def test_any_draft_imports_the_lists(path, imported):
    program = f'import "{imported}"; length (range 0 3);'
    assert call("check", program, path=path)["diagnostics"] == []
    assert call("run", program, path=path)["items"][-1]["value"] == "3"
    assert call("ask", program, "List Nat <: List Int", path=path)["verdict"] == "yes"


def test_a_path_is_first_relative_to_the_example():
    path = "examples/classes/points.tl"
    assert call("check", 'import "../lists.tl"; nil;', path=path)["diagnostics"] == []
    assert call("check", 'import "nowhere/lists.tl";', path=path)["diagnostics"][0]["code"] == "unreadable"


@pytest.mark.parametrize(
    "error",
    ["succ missing;", "1 +;", "Q = {x:Missing};", "class C { method m: Nat = ; }", 'import "no.tl";', "Y <: Missing;"],
)
def test_an_unrelated_error_stops_no_answer(error):
    for program in f"P = {{x:Nat}};\n{error}", f"{error}\nP = {{x:Nat}};":
        assert call("check", program)["diagnostics"]
        assert [call("ask", program, each)["verdict"] for each in ("P <: {x:Int}", "P <: {y:Int}")] == ["yes", "no"]


@pytest.mark.parametrize(
    ("program", "said"),
    [
        ("P = {x:Missing};", "`P` has an error in its declaration"),
        ("P = {x:Nat, x:Bool};", "`P` has an error"),
        ("P = {x:Nat}; P = {x:;", "`P` has an error"),
        ("P <: Missing;", "`P` has an error"),
        ("clas P { field x: Nat; }", "`P` has an error"),
        ("class P { field x: Nat; method m (: Nat = 1; }", "`P` has an error"),
        ("type Q = {x:Missing} and P = {q:Q};", "`P` has an error"),
        ("Q = {x:Missing}; P = {q:Q}; Q = Nat;", "`P` depends on `Q`"),
        ("class Q { field x: Nat; field x: Int; } class P extends Q {}", "`P` depends on `Q`"),
        ("Q = Missing; class R extends Q {} class P extends R {}", "`P` depends on `Q`"),
        ("Q = Missing; class P { field q: Q; }", "`P` depends on `Q`"),
        ("Q = {x:Nat, x:Bool}; P <: Q;", "`P` depends on `Q`"),
        ("P = {x:Nat, x:Bool}; P = {a:P};", "`P` has an error"),
        ("class Q { fild y: Int; } P = Exact Q;", "`P` depends on `Q`"),
        ('import "errors/objects.tl"; P = Label;', "`P` depends on `Label`"),
        ("P = {x:Nat};\ntyp P = {x:Nat, y:Nat};", "`P` has an error"),
        ("P = {x:Nat};\nclas P { field y: Nat; }", "`P` has an error"),
        ("P = {x:Nat};\n/* note\nP = {y:Nat};", "`P` has an error in or before its declaration"),
        ("q = missing; {P, p} = q;", "has left `P` incomplete"),
        ("/* note\nclass P {}", "may have hidden its declaration"),
        ('/* note\nimport "lists.tl";', "may have hidden its declaration"),
        ("Q = {x:Nat} P = Q;", "may have hidden its declaration"),
        ('import "no.tl";', "may have hidden its declaration"),
        ('import "no.tl"; type P = {q:Q};', "`P` has an error"),
    ],
)
def test_a_name_in_error_gets_no_verdict(program, said):
    for question in "P <: Top", "assert not {a:P} == Nat;":
        answer = call("ask", program, question)
        assert answer["verdict"] == "error" and said in answer["summary"]
        assert answer["notes"] or "incomplete" in said


@pytest.mark.parametrize(
    ("program", "question"),
    [
        ("id = lambda X. lambda x:X. ;\nT = Rec X. {a:X};", "T <: {a:T}"),
        ("let twice [A] (f: A -> A) (a: A) = f (f a;", "All A. A -> A <: All A. A -> Top"),
        ("X = {a:Nta}; T = All X. X -> X;", "T <: All X. X -> Top"),
        ("T = Nat;\nasert T <: Int;\nlet x: T = ;", "T <: Int"),
        ("Q = Missing; class T { method m: Nat = (lambda q:Q. 1) 2; }", "T <: T"),
        ("succ true;", "Undeclared <: Undeclared"),
    ],
)
def test_a_spelling_in_a_command_in_error_stops_no_answer(program, question):
    assert call("check", program)["diagnostics"]
    assert call("ask", program, question)["verdict"] == "yes"


def test_a_refusal_cites_the_error_that_caused_it():
    answer = call("ask", "X = Wrong;\nQ = Missing;\nP = All X. X -> Q;\n1 +;", "All X. X -> P <: Top")
    assert answer["summary"].startswith("`P` depends on `Q`") and answer["notes"][0].startswith("line 2:")


def test_a_name_that_is_declared_again_is_no_longer_in_error():
    assert call("ask", "P = Missing; P = Nat;", "P <: Int")["verdict"] == "yes"


@pytest.mark.parametrize(
    ("question", "verdict", "summary"),
    [
        ("assert Nat <: Int; // as it should be", "yes", "yes: Nat <: Int"),
        ("assert Nat == Int", "no", "no: Nat is not equal to Int"),
        ("assert not Int <: Nat;", "yes", "yes: the assertion holds, as Int is not a subtype of Nat"),
        ("assert not Nat <: Int;", "no", "no: the assertion fails, as Nat <: Int"),
        ("assert", "error", ""),
        ("assert Nat <: Int; assert Int <: Nat;", "error", ""),
    ],
)
def test_assertions(question, verdict, summary):
    answer = call("ask", "", question)
    assert answer["verdict"] == verdict and answer["summary"].startswith(summary)


def test_fixes_and_hints_are_placed_as_javascript_counts():
    program = '"😀"; let id [A] (a: A) = a; id 1; sucx 1;'
    checked = call("check", program)
    fix = checked["diagnostics"][0]["fix"]
    start = program.index("sucx") + 1
    assert (fix["from"], fix["to"], fix["insert"]) == (start, start + 4, "succ")
    assert [(hint["at"], hint["text"].strip()) for hint in checked["hints"]] == [(program.index("id 1") + 3, "[Nat]")]


def test_a_misspelt_rule_is_a_warning_that_stops_nothing():
    program = "// rule: tpo\nP = Nat; 1;"
    assert [each["severity"] for each in call("check", program)["diagnostics"]] == ["warning"]
    assert [item["value"] for item in call("run", program)["items"]] == ["1"]
    answer = call("ask", program, "P <: Int")
    assert (answer["verdict"], answer["rule"]) == ("yes", "kernel")


def test_a_type_error_in_a_body_leaves_the_class_its_type():
    program = "class P { field x: Nat; method m: Nat = true; } class Q extends P { field y: Nat; }"
    assert [call("ask", program, each)["verdict"] for each in ("Q <: P", "P <: Q")] == ["yes", "no"]
