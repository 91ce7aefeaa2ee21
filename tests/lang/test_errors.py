"""What errors say, where they point, and how they look."""

import pytest

from lang.display.diagnostics import render
from lang.display.layout import fitted
from tests.support.programs import errors, only_error


def plain(diagnostic, width=80):
    return render(diagnostic, width, lambda text, colour: text)


@pytest.mark.parametrize(
    ("text", "marked", "phrase"),
    [
        ("lambda x:a. x;", "a", "capital letter"),
        ("lambda x:Nat x;", "x", "expected `.`, but found `x`"),
        ("{A=1};", "A", "lower-case"),
        ("{X, 1} = 2;", "1", "expected a name"),
        ("x = (1 + 2;\ny = x;", "(", "never closed"),
        ("{a=1, b=};", "}", "expected a term"),
        ("if true then 1;", ";", "expected `else`"),
        ("case <a=1> of <a=x> => x;", "=>", "write `==>`"),
        ("1 < 2 < 3;", "<", "do not chain"),
        ("<a=1 > 2>;", ";", "parentheses"),
        ("succ !r;", "!", "parentheses"),
        ("{in=1};", "in", "keyword"),
        ('"a\\q";', '"a\\q"', "not an escape"),
        ('s = "abc;\ns;', '"', "not closed"),
        ("1; /* /* */", "/*", "never closed"),
        ("“a”;", "“", "U+201C"),
        ("(lambda X. 1) Nat;", "Nat", "brackets"),
        ("counter = 1; countr;", "countr", "did you mean `counter`"),
        ("{width=1}.widht;", "{width=1}.widht", "did you mean `width`"),
        ("succ 1\nsucc 2;", "succ 1", "`;` is missing"),
        ('1 + "a";', '"a"', "cannot take"),
        ("{a=1, b={c=true}} as {a:Nat, b:{c:Nat}};", "true", "expected: Nat"),
    ],
)
def test_an_error_points_at_the_fault_and_helps(text, marked, phrase):
    error = only_error(text)
    assert error.source_line[error.column - 1 : error.end_column - 1] == marked
    assert phrase in error.message


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("x = 1\ny = x + 1;\ny;", (1, 6)),
        ("A = Nat\nB = A;", (1, 8)),
        ("1 + 1", (1, 6)),
        ("class C { field x: Nat\n  field y: Nat; }\nnew C {y=1};", (1, 23)),
    ],
)
def test_a_missing_semicolon_is_one_error(text, place):
    error = only_error(text)
    assert (error.code, error.line, error.column) == ("missing-semicolon", *place)


def test_parsing_resumes_at_the_next_command():
    found = errors("a = 1 +; b = {;\nc = a b;\nd = succ true;\ne = (unit; ]);\nf = g;")
    assert [(d.line, d.code) for d in found] == [
        (1, "syntax"),
        (1, "syntax"),
        (3, "not-a-subtype"),
        (4, "syntax"),
        (5, "unknown-name"),
    ]


@pytest.mark.parametrize("broken", ["{X, x} = 1 +;", "let {X, x} = 1;"])
def test_a_broken_opening_still_declares_its_names(broken):
    assert only_error(f"{broken}\nlambda y:X. x;").line == 1


def test_marks_line_up_under_tabs_and_wide_characters():
    lines = plain(only_error('\t{"日本", oops};')).split("\n")
    assert lines[3:5] == ['1 |     {"日本", oops};', "  |              ^^^^"]


@pytest.mark.parametrize(("text", "width"), [("กิน", 2), ("ที่นี่", 2), ("❤️", 2), ("👍🏽", 2), ("e\u0301", 1)])
def test_marks_line_up_under_vowel_signs_and_emoji(text, width):
    after = plain(only_error(f'{{"{text}", oops}};')).split("\n")[4]
    under = plain(only_error(f'succ "{text}";')).split("\n")[4]
    assert (after, under) == ("  | " + " " * (5 + width) + "^^^^", "  |      " + "^" * (2 + width))


def test_wide_characters_count_double_towards_the_width():
    *_, line, marks = plain(only_error(f'{{"{"日" * 50}", oops, "{"本" * 50}"}};'), 60).split("\n")[:5]
    assert len(line) + line.count("日") + line.count("本") <= 60
    assert marks.index("^") == line.index("oops") + line.count("日")
    assert fitted('{"日本語", "日本語"}', 16) == '{\n  "日本語",\n  "日本語"\n}'


def test_a_long_line_and_long_types_fit_the_width():
    wide = "{" + ", ".join(f"field{i}:Nat -> Nat" for i in range(500)) + "}"
    text = plain(only_error(f"lambda r:{wide}. r as {{other:Nat}};"), 60)
    assert max(map(len, text.split("\n"))) <= 60
    assert "…" in text and text.count("\n") < 60


def test_control_characters_in_the_source_never_reach_the_terminal():
    assert "\x1b" not in plain(only_error('"\x1b[31m[red]" as Nat;'))


def test_layout_breaks_the_outermost_brackets_first():
    assert fitted('{a={b=1, c="x, {y"}, d=<e=2>}', 24) == '{\n  a={b=1, c="x, {y"},\n  d=<e=2>\n}'


@pytest.mark.parametrize(
    "unfinished", ["x = 1; }", "p.", "x = 1 +", "f (1 +", "lambda x:Nat.", "T = {a:Nat} ->", "if p"]
)
@pytest.mark.parametrize("first", ["class Q { field x: Int; }", "type Q = {x:Int};", "Q = {x:Int};", "q = 1; Q = Bot;"])
def test_an_unfinished_line_costs_none_of_the_declarations_after_it(unfinished, first):
    if "(" in unfinished and not first.startswith(("class", "type")):
        first = f"type U = Unit; {first}"
    found = errors(f"p = {{a=1}};\n{unfinished}\n{first}\nlambda q:Q. q.x + succ true;\nnope;")
    assert [(error.line, error.code) for error in found] == [(2, "syntax"), (4, "not-a-subtype"), (5, "unknown-name")]
    assert found[0].edit is None
