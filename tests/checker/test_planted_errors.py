"""One error in a generated program is reported, and nothing that merely follows from it."""

import re

import pytest

from lang import Interpreter
from tests.support.random_programs import ALL_FORMS, flawed, mutant
from tests.support.random_programs.flaws import in_a_command, in_a_term, in_a_type
from tests.support.scale import cases, reporting

pytestmark = pytest.mark.generated


def checked(text):
    """The diagnostics, none of which may show the type of what is in error."""
    diagnostics = Interpreter().check(text).diagnostics
    for diagnostic in diagnostics:
        assert "?" not in re.sub(r"did you mean .*", "", diagnostic.message), diagnostic
    return diagnostics


@pytest.mark.parametrize(("plant", "count"), [(in_a_term, 125), (in_a_type, 120), (in_a_command, 90)])
def test_only_the_planted_error_is_reported(plant, count):
    """A generator may write one term twice, and its error with it."""
    once = 0
    for seed in range(cases(count)):
        text, code = flawed(plant, seed)
        with reporting(seed, text):
            diagnostics = checked(text)
            assert {diagnostic.code for diagnostic in diagnostics} == {code}, "\n".join(map(str, diagnostics))
            assert len(diagnostics) <= max(1, text.count("/* flaw */")), "\n".join(map(str, diagnostics))
        once += len(diagnostics) == 1
    assert once > 0.9 * cases(count)


def test_no_error_in_a_mutant_shows_the_error_type():
    rejected = 0
    for seed in range(cases(50)):
        with reporting(seed, text := mutant(seed, ALL_FORMS)):
            rejected += bool(checked(text))
    assert rejected > 0.3 * cases(50)
