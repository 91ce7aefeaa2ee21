"""A first line such as `// rule: top` picks the rule."""

import pytest

from lang import Interpreter
from tests.support.programs import toylang

QUESTION = ["All X. X", "All X<:Nat. X"]
NEEDS_TOP = "assert All X. X <: All X<:Nat. X;"
NEEDS_KERNEL = "assert not All X. X <: All X<:Nat. X;"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "top.tl").write_text(f"// rule: top\n{NEEDS_TOP}")
    (tmp_path / "kernel.tl").write_text(f"// rule: kernel\n{NEEDS_KERNEL}")
    (tmp_path / "plain.tl").write_text(NEEDS_KERNEL)
    (tmp_path / "misspelt.tl").write_text(f"// rule: tpo\n{NEEDS_KERNEL}")
    return tmp_path


@pytest.mark.parametrize("start", ["// rule: top\n", "//rule:full \r\n", "\ufeff // Rule: Top\n"])
def test_the_line_picks_the_rule_for_its_own_text(start):
    toy = Interpreter()
    assert toy.check(start + NEEDS_TOP).ok and toy.run(start + NEEDS_TOP).ok
    assert toy.run(NEEDS_KERNEL).ok
    assert Interpreter(rule="kernel").run(start + NEEDS_KERNEL).ok


@pytest.mark.parametrize("start", ["\n// rule: top\n", "// rule: top level first\n", "// rule: tpo\n", "// rule:\n"])
def test_any_other_comment_is_only_a_comment(start):
    assert Interpreter().run(start + NEEDS_KERNEL).ok


@pytest.mark.parametrize(
    ("arguments", "status", "phrase"),
    [
        (["run", "top.tl"], 0, ""),
        (["check", "plain.tl", "top.tl", "plain.tl", "kernel.tl"], 0, ""),
        (["run", "--rule", "kernel", "top.tl"], 1, "assertion is false"),
        (["run", "misspelt.tl"], 0, "misspelt.tl:1: `tpo` is not a rule"),
        (["encode", "top.tl"], 0, "// rule: top\nassert"),
        (["encode", "top.tl", "plain.tl"], 1, "different rules"),
        (["sub", *QUESTION, "--load", "top.tl", "--load", "plain.tl"], 0, "yes"),
        (["sub", *QUESTION, "--load", "top.tl", "--load", "kernel.tl"], 1, "no"),
        (["sub", *QUESTION, "--load", "top.tl", "--proof"], 1, "// rule: top"),
        (["sub", *QUESTION, "--load", "top.tl", "--certificate"], 0, "under the top rule"),
        (["sub", *QUESTION, "--load", "top.tl", "--rule", "top", "--algorithm", "dfa"], 0, "yes"),
        (["sub", *QUESTION, "--load", "top.tl", "--rule", "top", "--proof"], 2, "--certificate"),
        (["eq", "Nat", "Nat", "--load", "top.tl", "--proof"], 0, "yes"),
    ],
    ids=lambda part: " ".join(part) if isinstance(part, list) else "",
)
def test_commands(folder, arguments, status, phrase):
    done = toylang(*arguments, cwd=folder)
    assert done.returncode == status, done.stderr
    assert phrase in done.stdout + done.stderr


@pytest.mark.parametrize("rule", ["top", "full"])
@pytest.mark.parametrize("options", ["--proof --json", "--latex", "--dot", "--algorithm dfa"])
def test_the_papers_tools_use_the_kernel_rule_and_say_so(rule, options):
    question = ["sub", "All X. {a:X}", "All X. {}", *options.split()]
    done = toylang(*question, "--load", "-", input=f"// rule: {rule}\n{NEEDS_TOP}")
    assert (done.returncode, done.stdout) == (0, toylang(*question).stdout)
    assert f"`// rule: {rule}`, but this answer is under the Kernel rule" in done.stderr


def test_the_prompt_follows_a_loaded_file_and_other_files_do_not(folder):
    done = toylang("repl", "top.tl", input=f":load plain.tl\n{NEEDS_TOP}\n:reload\n:reset", cwd=folder)
    assert (done.stdout, done.stderr) == ("the rule is top\nevery declaration is forgotten\nthe rule is kernel\n", "")


def test_a_rule_chosen_at_the_prompt_overrides_a_file(folder):
    assert "assertion is false" in toylang(input=":rule kernel\n:load top.tl", cwd=folder).stderr
