"""Installs the production checkers, asks them a question, and reads their verdict off their output."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks import translations
from benchmarks.install import HOME
from benchmarks.measure import Job, Run, checked, note

_GAVE_UP = r"Excessive|excessively deep|too complex"


class Peer(NamedTuple):
    name: str
    package: str
    from_npm: bool
    options: list[str]
    file: str
    translate: Callable[[str, int], str]
    refusal: str  # what it prints when it decides that the subtyping fails

    @property
    def program(self) -> Path:
        return HOME / ("node_modules/.bin" if self.from_npm else "venv/bin") / self.name

    def title(self) -> str:
        found = re.search(r"\d+\.\d+\.\d+", checked([self.program, "--version"], HOME).output)
        return f"{self.name} {found[0] if found else '?'}"

    def job(self, family: str, n: int, folder: Path) -> Job:
        file = f"{family}{n}_{self.file}"
        (folder / file).write_text(self.translate(family, n), encoding="utf-8")
        return Job([self.program, *self.options, file], may_fail=True)

    def verdict(self, run: Run) -> str:
        if run.status is None:
            return "timed out"
        if re.search(_GAVE_UP, run.output):
            return "gave up"
        if run.status == 0:
            return "yes"
        if run.status in (1, 2) and re.search(self.refusal, run.output):
            return "no"
        return (
            "crashed"
            if re.search(r"(?i)internal error|overflow|panic|RecursionError", run.output) or run.status < 0
            else "unclear"
        )


PEERS = [
    Peer(
        "tsc",
        "typescript@7.0.2",
        True,
        ["--noEmit", "--strict", "--lib", "es5"],
        "question.ts",
        translations.typescript,
        "TS2322",
    ),
    Peer(
        "mypy", "mypy==2.4.1", False, ["--cache-dir=/dev/null"], "question.py", translations.python, r"\[return-value\]"
    ),
    Peer(
        "pyright",
        "pyright@1.1.414",
        True,
        ["--pythonversion", "3.11"],
        "question.py",
        translations.python,
        "reportReturnType",
    ),
    Peer(
        "ty",
        "ty==1.4.0",
        False,
        ["check", "--python-version", "3.11"],
        "question.py",
        translations.python,
        "Return type does not match",
    ),
]


def installed(wanted: list[Peer]) -> list[Peer]:
    """The peers that are there or can be fetched. The others are skipped with a note."""
    HOME.mkdir(exist_ok=True)
    for peer in wanted:
        if not peer.program.exists():
            _install(peer)
        if not peer.program.exists():
            note(f"skipping {peer.name}: {peer.package} could not be installed")
    return [peer for peer in wanted if peer.program.exists()]


def _install(peer: Peer) -> None:
    if not peer.from_npm:
        subprocess.run([sys.executable, "-m", "venv", HOME / "venv"], capture_output=True, check=False)
        command = [str(HOME / "venv/bin/python"), "-m", "pip", "install", peer.package]
    else:
        command = ["npm", "install", "--prefix", str(HOME), "--no-package-lock", peer.package]
    if shutil.which(command[0]):
        subprocess.run(command, capture_output=True, check=False)
