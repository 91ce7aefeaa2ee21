"""CI finds the newer Pythons that a machine has, and holds generated tests to their coverage."""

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


def test_each_group_is_measured_under_its_own_tests_and_has_its_own_threshold(monkeypatch):
    assert all((tasks.ROOT / folder).is_dir() for folders in tasks.COVERED_BY for folder in folders)
    monkeypatch.setattr(tasks, "COVERED_BY", {("a", "b"): ["-m", "one"], ("c",): ["-m", "other"]})
    first, first_report, second, second_report = tasks.coverage_commands(["-x"])
    assert {"--branch", "--source=a,b"} <= set(first) and first[-4:] == ["pytest", "-m", "one", "-x"]
    assert "--source=c" in second and "other" in second
    assert "--fail-under=95" in first_report and "--fail-under=95" in second_report


def test_what_is_left_out_of_the_measure_exists():
    assert all(any(tasks.ROOT.glob(pattern)) for pattern in tasks.WORDING)
    assert f"--omit={','.join(tasks.WORDING)}" in tasks.coverage_commands([])[-1]
