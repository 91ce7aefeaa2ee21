"""A limit ends every loop, and changes nothing but where a generated program stops."""

import inspect
import random
import sys

import pytest

from lang import Interpreter, Limits
from tests.support.random_programs import ALL_FORMS, endless, well_typed
from tests.support.scale import cases, reporting
from tests.support.soundness import no_crash_or_hang

pytestmark = pytest.mark.generated

CALLS_PER_STEP = 100  # of Python's, with room to spare
CALLS_TO_COMPILE = 50_000


class Escaped(BaseException):
    """Not an `Exception`, so that nothing in the product catches it."""


def run_counting_calls(text, limits):
    """From the moment that the program prints, Python may make only as many calls as its steps account for."""
    calls = iter(range(CALLS_TO_COMPILE + CALLS_PER_STEP * limits.steps, -1, -1))

    def count(frame, event, argument):
        if event == "call" and not next(calls):
            raise Escaped

    try:
        with no_crash_or_hang():  # for a loop that makes no calls
            return Interpreter(limits=limits, output=lambda _: sys.setprofile(count)).run(text)
    except Escaped:
        raise AssertionError("it goes on without spending steps") from None
    finally:
        sys.setprofile(None)


def test_every_loop_ends_at_a_limit():
    at_steps = 0
    for seed in range(cases(180)):
        rng = random.Random(seed)
        limits = Limits(steps=rng.choice([20, 400]), call_depth=rng.choice([10, 10**6, 10**6]), value_size=1000)
        with reporting(seed, text := endless(seed)):
            diagnostics = run_counting_calls(text, limits).diagnostics
            assert [diagnostic.code for diagnostic in diagnostics] == ["limit"], diagnostics
        at_steps += "steps" in diagnostics[0].message
    assert at_steps > 0.5 * cases(180)


def outcomes(report):
    """What each command gave, by line."""
    results = [(result.line, result.text) for result in report.results]
    return sorted([*results, *[(error.line, error.code) for error in report.diagnostics]])


def test_a_small_limit_only_cuts_a_program_short():
    small = {"steps": 30, "call_depth": 4, "value_size": 8, "nesting": 25, "states": 30, "pairs": 20}
    cut_short = 0
    for seed in range(cases(42)):
        rng, name = random.Random(seed), list(small)[seed % len(small)]
        limits = Limits(**{name: rng.randint(1, small[name])})
        with reporting(f"{seed}, under {limits}", text := well_typed(seed, ALL_FORMS)):
            whole, limited = Interpreter().run(text), Interpreter(limits=limits).run(text)
            stops = [error.line for error in limited.diagnostics if error.code in ("limit", "unknown")]
            if name in ("nesting", "states", "pairs") and stops:  # the checker's, so nothing ran
                assert len(stops) == len(limited.diagnostics) and not limited.output, limited.diagnostics
            elif stops:
                before = [[each for each in outcomes(report) if each[0] < stops[0]] for report in (whole, limited)]
                assert before[0] == before[1]
            else:
                assert (outcomes(limited), limited.output) == (outcomes(whole), whole.output)
        cut_short += bool(stops)
    assert 0.3 * cases(42) < cut_short < 0.9 * cases(42)


def with_frames_left(frames, action):
    def descend(levels):
        return descend(levels - 1) if levels > 0 else action()

    return descend(sys.getrecursionlimit() - len(inspect.stack(0)) - frames)


def test_a_host_that_is_deep_in_its_own_stack_gets_the_same_results():
    with_results = 0
    for seed in range(cases(30)):
        with reporting(seed, text := well_typed(seed, ALL_FORMS)):
            usual = Interpreter().run(text)
            deep = with_frames_left([200, 320][seed % 2], lambda text=text: Interpreter().run(text))
            assert (outcomes(deep), deep.output) == (outcomes(usual), usual.output)
        with_results += usual.ok
    assert with_results > 0.5 * cases(30)
