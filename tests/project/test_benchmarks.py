"""The benchmark's harness treats all programs alike, and takes no failure for a result."""

import subprocess
import sys

import pytest

from benchmarks import install, measure, report
from benchmarks.measure import Bench, Job, Run, best, in_rounds
from tests.support.programs import ENVIRONMENT, ROOT


def rounds(folder, count, **jobs):
    return in_rounds(Bench(folder, None, count, with_peers=False, is_trial=True), list(jobs.items()))


def test_programs_take_turns(tmp_path):
    rounds(tmp_path, 3, **{name: Job(["sh", "-c", f"printf {name} >> order"]) for name in "ab"})
    assert (tmp_path / "order").read_text() == "abbaab"


def test_a_failure_ends_the_part_unless_it_is_a_verdict(tmp_path):
    command = ["sh", "-c", "exit 3"]
    assert [run.status for run in rounds(tmp_path, 2, peer=Job(command, may_fail=True))["peer"]] == [3, 3]
    with pytest.raises(SystemExit, match="status 3"):
        rounds(tmp_path, 1, ours=Job(command))


def test_a_run_that_is_stopped_is_not_repeated_and_meets_no_target(tmp_path, monkeypatch):
    monkeypatch.setattr(measure, "TIMEOUT_SECONDS", 0.1)
    [stopped] = rounds(tmp_path, 3, endless=Job([sys.executable, "-c", "import signal; signal.pause()"]))["endless"]
    finished = Run(0.01, 1, 0, "")
    assert best([finished, stopped]) is stopped
    assert report.against("it", 1000, stopped, finished)[2:] == ("unknown (timed out, 0.01 s)", "**no**")


def test_the_release_is_skipped_where_there_is_no_history(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(install, "ROOT", tmp_path)
    assert not install.release()
    assert "skipping the release" in capsys.readouterr().err


def test_a_trial_of_the_hosts_part_agrees_with_mypy():
    command = [sys.executable, "-m", "benchmarks", "--trial", "hosts"]
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    [row] = [line for line in done.stdout.splitlines() if "agreement with mypy" in line]
    assert float(row.split("|")[3].partition("%")[0]) >= 95
