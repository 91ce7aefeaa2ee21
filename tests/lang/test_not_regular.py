"""The paper's constructions say when a type is outside what they cover, and take every type that is inside."""

import pytest

from tests.support.programs import toylang

TYPES = """
type Nest T = {here:T, deeper:Nest {T, T}};
type Unused T = {up:Unused {T}};
type Widget T = {state:T, parent:Widget Top};
Fix F::*=>* = Rec R. F R;
"""


@pytest.fixture
def ask(tmp_path):
    (tmp_path / "types.tl").write_text(TYPES)
    return lambda *arguments: toylang(*arguments, "--load", tmp_path / "types.tl")


def commands(type_):
    questions = [["sub", type_, type_, *options] for options in (["--algorithm", "dfa"], ["--dot"])]
    return [["tree", type_], ["automaton", type_], *questions, ["sub", f"{{{type_}, Nat}}", f"{{{type_}}}", "--proof"]]


@pytest.mark.parametrize(
    ("type_", "why"),
    [("{Nest Nat}", "`Nest` recurs at ever new arguments"), ("All M::*=>*. Fix M", "`M` is an operator variable")],
)
def test_a_type_beyond_the_paper_is_named(ask, type_, why):
    for command in commands(type_):
        done = ask(*command)
        assert why in done.stdout + done.stderr
        assert done.returncode == (0 if "--proof" in command else 4)


def test_a_regular_type_is_covered_however_it_is_written(ask):
    for command in commands("{Unused Nat, Widget Nat, Fix Source}"):
        done = ask(*command)
        assert (done.returncode, "only for" in done.stdout) == (0, False), done.stderr
