"""The playground, used as a visitor uses it."""

from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from editors.playground.build import ROOT

MARKUP = "<img src=x onerror=document.title=1>"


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
