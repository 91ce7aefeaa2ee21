"""Installs the working tree and the released commit in the same way: each by pip, in an environment of its own."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import note

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / "benchmarks/.peers"
RELEASED_COMMIT = "290b50f"
PRESENT = HOME / "present/bin/toylang"
RELEASE = HOME / RELEASED_COMMIT / "bin/toylang"


def present() -> None:
    note("installing the working tree")
    _install(ROOT, PRESENT)


def release() -> bool:
    """Whether it is installed. Its libraries get the versions that the working tree's have."""
    with tempfile.TemporaryDirectory() as folder:
        archive, versions = Path(folder, "release.tar"), Path(folder, "versions.txt")
        export = ["git", "-C", str(ROOT), "archive", f"--output={archive}", RELEASED_COMMIT]
        if not shutil.which("git") or subprocess.run(export, capture_output=True, check=False).returncode:
            note(f"skipping the release: there is no history with commit {RELEASED_COMMIT}")
            return False
        note(f"installing the release, {RELEASED_COMMIT}")
        versions.write_bytes(_pip(PRESENT, "freeze", "--exclude", "toylang-fsub"))
        _install(archive, RELEASE, "--constraint", str(versions))
    return True


def _install(source: Path, command: Path, *options: str) -> None:
    if not command.exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", command.parent.parent], check=True)
    _pip(command, "install", *options, str(source))  # pip always reinstalls a project that is given by its path


def _pip(command: Path, *arguments: str) -> bytes:
    pip = [str(command.with_name("python")), "-I", "-m", "pip", "--disable-pip-version-check"]
    return subprocess.check_output([*pip, *arguments])
