"""Everything in the README and docs/ that can be run is run."""

import doctest
import importlib
import re
from typing import get_args

import attrs
import pytest

from checker.diagnostics import Code
from lang import Limits
from lang.report import NO_ANSWER_CODES, RUN_TIME_CODES
from tests.support.manual import PAGES, blocks, shell
from tests.support.programs import ROOT, assert_encoding_is_faithful, assert_marked_lines, only_error


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda page: page.name)


@pages_with("toylang")
def test_programs(page):
    """A block may use what the accepted blocks before it declare."""
    accepted = ""
    for block in blocks(page, "toylang"):
        assert_marked_lines(accepted.replace("// =>", "//") + block)
        accepted += "" if "// error" in block else block
    assert_encoding_is_faithful(accepted)


@pages_with("console")
def test_commands(page):
    for block in blocks(page, "console"):
        commands = re.findall(r"(?m)^\$ (.*)", block)
        assert "".join(f"$ {command}\n{shell(command)}" for command in commands) == block


@pages_with("pycon")
def test_python(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, None)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


@pytest.mark.parametrize("package", ["subtyping", "checker", "lang"])
def test_package_docstrings(package):
    failed, attempted = doctest.testmod(importlib.import_module(package))
    assert attempted and not failed


ERRORS = re.findall(r"(?m)^\| `([a-z-]+)` \|.*? \| `(.*)` \|$", (ROOT / "docs/errors.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("code", "example"), ERRORS, ids=[code for code, _ in ERRORS])
def test_each_error_code_has_an_example_that_gives_it(code, example):
    if "toylang " in example or example.startswith("python "):
        assert re.findall(r"error\[(.*?)\]", shell(example.replace("\\|", "|"))) == [code]
    else:
        assert only_error(example, limits=Limits(call_depth=10_000)).code == code


def test_every_error_code_is_listed():
    reading = {"unreadable", "encoding", "circular-import", "syntax", "missing-semicolon", "no-encoding"}
    assert {"internal", *[code for code, _ in ERRORS]} == {*get_args(Code), *RUN_TIME_CODES, *NO_ANSWER_CODES, *reading}


def test_the_stated_limits_are_the_defaults():
    text = (ROOT / "docs/embedding.md").read_text(encoding="utf-8")
    for name, default in attrs.asdict(Limits()).items():
        assert f"| `{name}` | {f'{default:,}' if default else 'none'} |" in text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8")))
    assert links
    for path, anchor in links:
        target = page.parent / path
        assert target.exists(), path
        if anchor and target.suffix == ".md":
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace("'", "").replace(" ", "-") for heading in headings]


def test_each_cell_of_the_comparison_is_backed_by_its_line():
    text = (ROOT / "docs/objects.md").read_text(encoding="utf-8")
    cells = re.findall(r"\[([^]]*)\]\(\.\./(examples/gallery/\w+\.tl)#L(\d+)\)", text)
    columns = ["subtyping", "Self results", "binary methods", "shared tables", "needs"]
    assert len(cells) == 8 * len(columns)
    for index, (claim, path, number) in enumerate(cells):
        line = (ROOT / path).read_text(encoding="utf-8").split("\n")[int(number) - 1]
        assert f"// [{columns[index % len(columns)]}] {claim}" in line
