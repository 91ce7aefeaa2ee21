"""Each example prints what the .out file beside it says."""

import re

import pytest

from tests.support.manual import shell
from tests.support.programs import ROOT, toylang

EXAMPLES = sorted(
    path.relative_to(ROOT) for pattern in ("*.tl", "*.py") for path in ROOT.glob(f"examples/**/{pattern}")
)


@pytest.mark.parametrize("path", EXAMPLES, ids=str)
def test_example(path):
    expected = (ROOT / path).with_suffix(".out").read_text(encoding="utf-8")
    if path.suffix == ".py":
        assert shell(f"python {path}") == expected
        return
    done = toylang("run", path)
    assert (done.returncode, done.stdout + done.stderr) == (int(path.parent.name == "errors"), expected)


@pytest.mark.parametrize(("rule", "status"), [("kernel", 1), ("top", 0), ("full", 0)])
def test_bounded_existentials_need_more_than_the_kernel_rule(rule, status):
    assert toylang("run", "--rule", rule, "examples/gallery/bounded_existentials_top.tl").returncode == status


def test_the_encoding_of_a_program_with_an_import_stands_alone():
    def values(output):
        return [line.partition(" : ")[0] for line in output.splitlines() if not re.match(r"[a-z]\w* : ", line)]

    done = toylang("run", "-", input=toylang("encode", "examples/ordinary.tl").stdout)
    expected = values((ROOT / "examples/ordinary.out").read_text(encoding="utf-8"))
    assert expected and (done.returncode, values(done.stdout)) == (0, expected)


@pytest.mark.parametrize("command", ["tree", "automaton"])
def test_a_loaded_example_is_checked_under_the_rule_that_it_names(command):
    assert toylang(command, "Top", "--load", "examples/gallery/bounded_existentials_top.tl").returncode == 0
