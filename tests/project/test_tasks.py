"""CI finds the newer Pythons that a machine has."""

import sys

import tasks

MINOR = sys.version_info.minor


def test_one_working_python_is_found_for_each_newer_version(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path / "pyenv"))
    assert tasks.newer_pythons() == {}

    def python(folder, version, status=0):
        path = tmp_path / folder / f"python3.{version}"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\nexit {status}\n")
        path.chmod(0o755)
        return path

    python("bin", MINOR)
    python("bin", f"{MINOR + 3}-config")
    python("bin", MINOR + 2, status=127)  # a shim for a version that is not selected
    python("pyenv/versions/a/bin", MINOR + 1)
    assert tasks.newer_pythons() == {f"3.{MINOR + 1}": tmp_path / f"pyenv/versions/a/bin/python3.{MINOR + 1}"}
    on_path, in_pyenv = python("bin", MINOR + 1), python("pyenv/versions/b/bin", MINOR + 2)
    assert tasks.newer_pythons() == {f"3.{MINOR + 1}": on_path, f"3.{MINOR + 2}": in_pyenv}
