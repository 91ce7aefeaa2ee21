"""An installed copy works away from the checkout."""

import os
import subprocess
import sys

import pytest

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
