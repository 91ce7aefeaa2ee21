"""Programs whose lines say what should come of them."""

import pytest

from tests.support.programs import ROOT, accepted_lines, assert_encoding_is_faithful, assert_marked_lines

PROGRAMS = sorted([*ROOT.glob("tests/programs/*.tl"), *ROOT.glob("tests/conformance/*.tl")])
ACCEPTED = [
    path
    for path in [*PROGRAMS, *sorted(ROOT.glob("examples/**/*.tl"))]
    if "rejected" not in path.name and path.parent.name != "errors" and path.name != "ordinary.tl"  # it imports
]


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_marked_lines(path):
    assert_marked_lines(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("rule", ["top", "full"])
@pytest.mark.parametrize("name", ["classes_accepted.tl", "class_corners_accepted.tl", "core_accepted.tl"])
def test_programs_under_the_other_rules(rule, name):
    text = f"// rule: {rule}\n" + (ROOT / "tests/programs" / name).read_text(encoding="utf-8")
    assert_marked_lines(text)
    assert_encoding_is_faithful(text)


def test_an_error_in_a_group_that_starts_with_a_type_ends_with_its_class():
    assert_marked_lines("type T = Nat and class D {\n  method m: Nat = 1 +; // error\n}\ny = 3;\ny;")


@pytest.mark.parametrize("path", ACCEPTED, ids=lambda path: path.name)
def test_the_encoding_is_a_core_program_with_the_same_values(path):
    assert_encoding_is_faithful(accepted_lines(path.read_text(encoding="utf-8")))
