"""An installed copy works away from the checkout."""

import os
import subprocess
import sys
import tomllib

import lark
import pytest
from packaging.requirements import Requirement

from tests.support.programs import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("toylang_fsub-*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_install_runs_an_example(source, tmp_path):
    target, example = tmp_path / "site", ROOT / "examples/encoding_by_hand.tl"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, source(tmp_path)], check=True)
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(target)}, "encoding": "utf-8"}
    output = subprocess.check_output([target / "bin/toylang", "run", example], **options)
    assert output == example.with_suffix(".out").read_text(encoding="utf-8")
    where = subprocess.check_output([sys.executable, "-c", "import lang; print(lang.__file__)"], **options)
    assert where.startswith(str(target))
    assert len(list(target.glob("*/py.typed"))) == 3


def test_the_command_works_beside_a_hosts_modules_of_the_same_names(tmp_path):
    target = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, wheel(tmp_path)], check=True)
    for name in "lang", "checker", "subtyping":
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the host was imported')")
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": f"{tmp_path}{os.pathsep}{target}"}, "text": True}
    for command in [target / "bin/toylang"], [sys.executable, "-m", "toylang_command"]:
        assert subprocess.check_output([*command, "sub", "Nat", "Int"], **options) == "yes: Nat <: Int\n"


def test_no_future_version_of_lark_is_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [allowed] = [each.specifier for each in map(Requirement, project["dependencies"]) if each.name == "lark"]
    assert lark.__version__ in allowed
    assert [each.operator for each in allowed if each.operator.startswith("<")] == ["<="]
