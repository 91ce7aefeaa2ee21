"""The playground, used as a visitor uses it."""

from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from editors.playground.build import ROOT

MARKUP = "<img src=x onerror=document.title=1>"
UNDECIDED = "A <: All X. All Z<:(All Y<:X. All W<:Y. W). Z; assert A <: All X<:A. All Z<:X. Z;"


@pytest.fixture(scope="module")
def page(visitor, site):
    with visitor() as page:
        page.goto(site)
        yield page


def editor(page):
    return page.locator("#editor .cm-content")


def write(page, text):
    editor(page).click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def run(page, text):
    write(page, text)
    page.click("#run")


def ask(page, question):
    page.click("#tab-ask")
    page.fill("#question", question)
    page.click("#ask-button")


def test_it_opens_on_a_program_that_runs(visitor, site):
    with visitor() as page:
        page.goto(site)
        expect(page.locator("#results .result").first).to_be_visible()
        expect(page.locator("body")).to_have_attribute("data-state", "ready")
        expect(page.locator("#results .error")).to_have_count(0)


def test_an_example_with_an_import(page):
    page.select_option("#examples", "examples/ordinary.tl")
    expect(editor(page)).to_contain_text('import "lists.tl";')
    page.click("#run")
    last = (ROOT / "examples/ordinary.out").read_text(encoding="utf-8").splitlines()[-1]
    expect(page.locator("#results")).to_contain_text(last)


def test_an_error_is_marked_and_explained(page):
    write(page, '"😀"; succ missing;')
    expect(page.locator("#editor .cm-lintRange-error")).to_have_text("missing")
    page.click("#run")
    expect(page.locator("#results .error")).to_contain_text("unknown-name")


def test_hover(page):
    write(page, "pair = {1, true};\npair;")
    page.locator("#editor .cm-line").last.hover(position={"x": 24, "y": 8})
    expect(page.locator(".cm-tooltip")).to_contain_text("pair : {Nat, Bool}")


def test_the_encoding(page):
    write(page, "class Counter { field count: Nat; method get: Nat = self.count; }")
    page.click("#tab-encoding")
    expect(page.locator("#encoding")).to_contain_text("Self")
    expect(page.locator("#encoding")).to_contain_text("count")


def test_both_answers(page):
    write(page, "Wide = Rec X. {eq:X -> Bool, n:Nat}; Narrow = Rec X. {eq:X -> Bool};")
    ask(page, "Wide <: {n:Int}")
    expect(page.locator("#answer .verdict.yes")).to_contain_text("Wide <: {n:Int}")
    expect(page.locator("#answer .certificate")).not_to_be_empty()
    ask(page, "Wide <: Narrow")
    expect(page.locator("#answer")).to_contain_text("has no field `n`")
    assert 'stroke="#cc2222"' in unquote(page.locator("#answer img").get_attribute("src"))


def test_a_loop_is_stopped_and_the_page_goes_on(page):
    run(page, "letrec spin: Nat -> Nat = lambda n:Nat. spin n in spin 0;")
    expect(page.locator("body")).to_have_attribute("data-state", "running")
    page.wait_for_timeout(500)
    page.click("#stop")
    expect(page.locator("#results")).to_contain_text("Stopped")
    run(page, "6 * 7;")
    expect(page.locator("#results")).to_contain_text("42 : Nat")


def test_markup_is_shown_as_text(page):
    run(page, f'print "{MARKUP}"; "{MARKUP}";')
    for kind in ("output", "result"):
        expect(page.locator(f"#results .{kind}").filter(has_text=MARKUP)).to_have_count(1)
    expect(page.locator("img[src=x]")).to_have_count(0)
    run(page, f'import "{MARKUP}";')
    expect(page.locator("#results .error")).to_contain_text(MARKUP)
    expect(page.locator("img[src=x]")).to_have_count(0)
    assert "toylang" in page.title()


def test_a_link_holds_the_program_and_loses_no_draft(page, visitor, site):
    write(page, '"shared λ😀";')
    page.click("#share")
    page.wait_for_url(f"{site}#*")
    link = page.url
    write(page, '"my draft";')
    page.wait_for_url(site)  # an edit takes the link out of the address bar, which the browser learns a moment later
    page.reload()
    expect(editor(page)).to_have_text('"my draft";')
    page.goto("about:blank")
    page.goto(link)
    expect(editor(page)).to_have_text('"shared λ😀";')
    page.get_by_role("button", name="Back to your draft").click()
    expect(editor(page)).to_have_text('"my draft";')
    with visitor() as other:
        other.goto(link)
        expect(editor(other)).to_have_text('"shared λ😀";')
        other.click("#run")
        expect(other.locator("#results")).to_contain_text('"shared λ😀" : String')


def lines(page):
    return page.locator("#editor .cm-line")


def options(page):
    return page.locator(".cm-tooltip-autocomplete .cm-completionLabel")


def settle(page):
    """The check follows any request for completions, so by its end a list would be open."""
    expect(page.locator("#problems")).not_to_have_text("Not checked yet")


def test_completion(page):
    write(page, '"😀"; point = {across=1, down=2};\n')
    page.keyboard.type("poi")
    expect(options(page)).to_have_text(["point"])
    page.keyboard.type("nt.")
    expect(options(page)).to_have_text(["across", "down"])
    options(page).last.click()
    expect(lines(page).last).to_have_text("point.down")


def test_no_list_opens_after_a_lambda_and_enter_ends_a_whole_word(page):
    write(page, "f = lambda x:Nat")
    page.keyboard.type(".")
    settle(page)
    expect(options(page)).to_have_count(0)
    page.keyboard.type(" succ")
    expect(options(page).first).to_have_text("succ")
    settle(page)
    page.keyboard.press("Enter")
    expect(lines(page)).to_have_count(2)


def test_brackets_close_and_lines_indent(page):
    write(page, "class C ")
    page.keyboard.type("{\nmethod m (a': Nat): Nat =\n1;\nfield x: Nat;")
    expected = ["class C {", "  method m (a': Nat): Nat =", "    1;", "  field x: Nat;", "}"]
    assert lines(page).all_text_contents() == expected


def test_enter_takes_nothing_from_a_list_that_opened_unasked(page):
    write(page, "class Point { field x: Int; field y: Int; field z: Int; }\np = new Point ")
    page.keyboard.type("{")
    expect(options(page)).to_have_text(["x", "y", "z"])
    page.wait_for_timeout(200)  # CodeMirror ignores keys just after a list opens
    page.keyboard.type("\ny = 1,")
    expect(options(page)).to_have_text(["x", "z"])
    page.wait_for_timeout(200)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert lines(page).all_text_contents()[1:] == ["p = new Point {", "  y = 1,z", "}"]


@pytest.mark.parametrize(
    "text",
    [
        "r = {a=1}\n  |> .a\n  |> succ;\n1;",
        "class A {\n  field x: Nat;\n}\nand B {}\nr = {a=1}\n  |> .a;",
        "class A {\n  method m: Nat = {\n    a=1\n  }.a\n    |> succ;\n}\n1;",
    ],
)
def test_typing_every_character_gives_the_text_laid_out(page, text):
    write(page, ";")
    page.keyboard.press("Backspace")
    page.keyboard.type("\n".join(line.strip() for line in text.split("\n")))
    assert lines(page).all_text_contents() == text.split("\n")


def test_a_quick_fix_is_applied_only_to_its_own_text(page):
    write(page, '"😀"; sucx 1;')
    page.locator(".cm-lintRange-error").hover()
    stale = page.locator(".cm-diagnosticAction").element_handle()
    page.keyboard.press("Home")
    page.keyboard.insert_text("2; ")
    stale.evaluate("button => button.click()")
    expect(editor(page)).to_have_text('2; "😀"; sucx 1;')
    settle(page)
    page.locator(".cm-lintRange-error").hover()
    page.click(".cm-diagnosticAction")
    expect(editor(page)).to_have_text('2; "😀"; succ 1;')
    expect(page.locator("#problems")).to_have_text("No type errors")


def test_inferred_type_arguments_and_chains_are_shown(page):
    write(page, "let id [A] (a: A) = a;\nid true |> not;")
    expect(lines(page).last.locator(".inferred")).to_have_attribute("data-text", "[Bool]")
    expect(lines(page).last.locator(".tok-keyword", has_text="|>")).to_have_count(1)


def test_the_rule_is_the_first_line(page):
    question = "(All X. X) <: (All X<:Nat. X)"
    write(page, f"assert {question};")
    expect(page.locator("#problems")).to_have_text("1 error")
    ask(page, question)
    expect(page.locator("#answer .verdict.no")).to_contain_text("under the kernel rule")
    page.select_option("#rule", "top")
    expect(page.locator("#answer .verdict.yes")).to_contain_text("under the top rule")
    expect(page.locator("#problems")).to_have_text("No type errors")
    page.select_option("#rule", "full")
    with page.expect_download() as saved:
        page.click("#save")
    assert saved.value.path().read_text(encoding="utf-8") == f"// rule: full\nassert {question};"
    editor(page).press("ControlOrMeta+z")
    expect(page.locator("#rule")).to_have_value("top")
    for line, rule in ("//Rule:FULL ", "full"), ("// rule: top of all", "kernel"), ("\n// rule: top", "kernel"):
        write(page, f"{line}\n1;")
        ask(page, "Nat <: Int")
        expect(page.locator("#answer .verdict")).to_contain_text(f"under the {rule} rule")
        expect(page.locator("#rule")).to_have_value(rule)


def test_the_status_speaks_only_of_checked_text(page):
    problems = page.locator("#problems")
    run(page, "letrec spin: Nat -> Nat = lambda n:Nat. spin n in spin 0;")  # which holds up every later check
    expect(page.locator("body")).to_have_attribute("data-state", "running")
    write(page, "succ true;")
    assert problems.text_content() == "Not checked yet"
    page.click("#stop")
    expect(problems).to_have_text("1 error")
    write(page, "1;")
    expect(problems).to_have_text("No type errors")
    switch = """menu => {
        menu.value = "examples/errors/subtyping.tl";
        menu.dispatchEvent(new Event("change"));
        return document.getElementById("problems").textContent;
    }"""
    assert page.locator("#examples").evaluate(switch) == "Not checked yet"
    write(page, f"// rule: full\n{UNDECIDED}")
    expect(problems).to_have_text("Not fully checked: a limit was reached")


@pytest.mark.parametrize(
    ("on_check", "said"),
    [('postMessage({ crash: "out of memory" })', "Not checked: No answer"), ("return", "Not checked: stopped")],
)
def test_the_status_after_a_check_that_never_ends(visitor, site, on_check, said):
    worker = f"""onmessage = ({{ data }}) => {{
        if (data.args?.[0] === "2;") {on_check};
        else postMessage({{ answer: {{ diagnostics: [], hints: [], items: [] }} }});
    }};"""
    with visitor() as page:
        page.context.route("**/worker.js", lambda route: route.fulfill(content_type="text/javascript", body=worker))
        page.goto(site)
        expect(page.locator("#problems")).to_have_text("No type errors")
        write(page, "2;")
        if "stopped" in said:
            page.click("#stop")
        expect(page.locator("#problems")).to_contain_text(said)


def test_the_status_when_nothing_loads(visitor, site):
    with visitor() as page:
        page.route("**/toylang.zip", lambda route: route.fulfill(status=404))
        page.goto(site)
        expect(page.locator("#problems")).to_have_text("Not checked: toylang is not loaded")


def test_the_summary_fits_one_screen(page):
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Syntax").click()
    with opened.value as summary:
        expect(summary.locator(".tok-keyword", has_text="|>").first).to_be_visible()
        assert summary.evaluate("document.documentElement.scrollHeight <= innerHeight")


def test_a_warning_is_no_error(visitor, site):
    warning = '{ from: 9, to: 12, severity: "warning", message: "not a rule", isAnswer: true }'
    worker = f"onmessage = () => postMessage({{ answer: {{ diagnostics: [{warning}], hints: [], items: [] }} }});"
    with visitor() as page:
        page.context.route("**/worker.js", lambda route: route.fulfill(content_type="text/javascript", body=worker))
        page.goto(site)
        expect(page.locator("#problems")).to_have_text("No type errors, 1 warning")
        expect(page.locator(".cm-lintRange-warning")).to_have_count(1)
