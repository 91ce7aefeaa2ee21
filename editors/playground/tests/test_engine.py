"""src/engine.js without the page: toylang gives in a browser what it gives on the command line."""

import pytest

from editors.playground.build import ROOT, examples
from editors.playground.service import MAX_PRINTED
from lang import Interpreter

LOOP = "letrec spin: Nat -> Nat = lambda n:Nat. spin n in spin 0;"
START = """async () => {
    const { Engine } = await import("./engine.js");
    window.fractions = [];
    window.engine = new Engine({ onProgress: (fraction) => fractions.push(fraction) });
    return engine.ready.then(() => "ready", (error) => error.message);
}"""


@pytest.fixture(scope="module")
def page(visitor, site):
    with visitor() as page:
        page.goto(f"{site}licences.txt")
        assert page.evaluate(START) == "ready"
        yield page


def call(page, method, text, *rest, path="program.tl"):
    return page.evaluate("([method, ...args]) => engine[method](...args)", [method, text, path, *rest])


def values(page, text):
    return [item.get("value") or item.get("code") for item in call(page, "run", text)["items"] if not item.get("name")]


def test_progress_only_grows(page):
    fractions = page.evaluate("fractions")
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1) and len(set(fractions)) > 4


@pytest.mark.parametrize("example", examples(), ids=lambda example: example["path"])
def test_example(page, example):
    text, path = example["text"], example["path"]
    report = Interpreter(loader=lambda name: (ROOT / name).read_text(encoding="utf-8")).run(text, path)
    items = call(page, "run", text, path=path)["items"]
    errors = [(error.code, error.line, error.message) for error in report.diagnostics]
    assert [(item["code"], item["line"], item["message"]) for item in items if item["kind"] == "error"] == errors
    checked = call(page, "check", text, path=path)["diagnostics"]
    assert [(item["code"], item["line"], item["message"]) for item in checked] == errors
    if report.ok:
        lines = [item.get("text") or f"{item['name'] or item['value']} : {item['type']}\n" for item in items]
        assert "".join(lines) == (ROOT / path).with_suffix(".out").read_text(encoding="utf-8")


def test_deep_calls_and_long_lists(page):
    program = """
        List = Rec L. <nil:Unit, cons:{Nat, L}>;
        upTo = fix (lambda f:Nat -> List. lambda n:Nat.
          if iszero n then <nil=unit> as List else <cons={n, f (pred n)}> as List);
        length = fix (lambda f:List -> Nat. lambda l:List. case l of <nil=u> ==> 0 | <cons=c> ==> succ (f c.2));
        length (upTo 5000);
        length (upTo 50000);
    """
    assert values(page, program) == ["5000", "50000"]


def test_endless_recursion_reaches_a_limit(page):
    assert values(page, "letrec f: Nat -> Nat = lambda n:Nat. succ (f n) in f 0; 7;") == ["limit", "7"]


def test_endless_printing_reaches_a_limit(page):
    program = 'letrec f: Nat -> Nat = lambda n:Nat. (print "again"; f n) in f 0; 7;'
    output, error, result = call(page, "run", program)["items"]
    assert output["text"] == ("again\n" * MAX_PRINTED)[:MAX_PRINTED]
    assert (error["code"], result["value"]) == ("limit", "7")


@pytest.mark.parametrize("before", ["", '"😀😀λ"; ', '\ufeff"😀";\r\n\r\n'])
def test_offsets_are_those_of_javascript(page, before):
    start = len(before.encode("utf-16-le")) // 2
    (error,) = call(page, "check", f"{before}missing;")["diagnostics"]
    assert (error["code"], error["from"], error["to"]) == ("unknown-name", start, start + 7)
    hover = call(page, "hover", f"{before}succ 1;", start)
    assert hover == {"from": start, "to": start + 4, "text": "succ : Nat -> Nat"}


def test_an_error_in_an_imported_file_has_no_place_in_the_editor(page):
    errors = call(page, "check", 'import "examples/errors/subtyping.tl";')["diagnostics"]
    assert {(error["file"], error["from"], error["to"]) for error in errors} == {
        ("examples/errors/subtyping.tl", None, None)
    }


def test_the_encoding_runs(page):
    encoded = call(page, "encode", "// rule: top\nclass C { field x: Nat; method m: Nat = self.x; }\n(new C {x=3})#m;")
    assert encoded["text"].startswith("// rule: top\n") and "class C" not in encoded["text"].replace("// class", "")
    assert values(page, encoded["text"]) == ["3"]


ALL = "(All X<:Top. X) <: (All X<:Nat. X)"


@pytest.mark.parametrize(
    ("program", "question", "verdict", "evidence"),
    [
        ("P = {x:Nat};", "{x:Nat, y:Nat} <: P", "yes", "certificate"),
        ("P = {x:Nat};", "{x:Nat, y:Nat} == P", "no", "dot"),
        ("", ALL, "no", "dot"),
        ("// rule: top\n", ALL, "yes", "certificate"),
        ("// rule: full\n", "Top <: Nat", "no", None),
        ("type Nest A = {next:Nest {A, A}, it:A};", "Nest Nat <: Nest Bool", "no", None),
        ("", "Nat <:", "error", None),
        ("", "", "error", None),
        ("P = {x:Nat}; assert Top <: P; succ true;", "Top <: P", "no", "dot"),
        ("P = {x:Missing};", "P <: {x:Nat}", "error", None),
        ('import "missing.tl";', "P <: {x:Nat}", "error", None),
        ("P = {x:Nat}; 1 +;", "assert not Top <: P;", "yes", "dot"),
    ],
)
def test_questions(page, program, question, verdict, evidence):
    answer = call(page, "ask", program, question)
    assert answer["verdict"] == verdict and answer["summary"]
    assert [key for key in ("certificate", "dot") if answer[key]] == ([evidence] if evidence else [])


def test_stop_rejects_every_call_and_later_ones_work(page):
    stop = """(loop) => {
        const calls = [engine.run(loop, "program.tl"), engine.check("1;", "program.tl")];
        setTimeout(() => engine.stop(), 300);
        return Promise.all(calls.map((call) => call.catch((error) => error.name)));
    }"""
    assert page.evaluate(stop, LOOP) == ["Stopped", "Stopped"]
    assert values(page, "1 + 1;") == ["2"]


def test_a_crash_takes_only_its_own_call(page):
    crash = """() => Promise.all([
        engine.run(null, "program.tl").catch((error) => error.name),
        engine.run("2;", "program.tl").then(({ items }) => items[0].value),
    ])"""
    assert page.evaluate(crash) == ["Crashed", "2"]


@pytest.mark.parametrize(("status", "message"), [(404, "could not be downloaded"), (200, "could not be started")])
def test_a_broken_download_is_reported(visitor, site, status, message):
    with visitor() as page:
        page.route("**/pyodide.asm.wasm", lambda route: route.fulfill(status=status, body="not this"))
        page.goto(f"{site}licences.txt")
        assert message in page.evaluate(START)
