"""Runs whole processes in rounds, and records their time, peak memory, exit status and output. POSIX only."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

Key = TypeVar("Key")

TIMEOUT_SECONDS = 20
# With the first, Python would compile a program afresh at every start; with the second, run some other copy of it.
_ENVIRONMENT = {k: value for k, value in os.environ.items() if k not in ("PYTHONDONTWRITEBYTECODE", "PYTHONPATH")}


class Bench(NamedTuple):
    """What a part is given."""

    folder: Path  # for its programs
    docs: Path | None  # where the results go
    rounds: int
    with_peers: bool
    is_trial: bool

    def size(self, n: int) -> int:
        return max(2, n // 100) if self.is_trial else n

    def program(self, family: str, n: int) -> str:
        """The name of a new file, written by another process so that this one stays small."""
        command = [sys.executable, str(Path(__file__).with_name("families.py")), family, str(self.size(n))]
        with open(self.folder / f"{family}{n}.tl", "wb") as file:
            subprocess.run(command, stdout=file, check=True)
        return f"{family}{n}.tl"

    def empty_program(self) -> str:
        (self.folder / "empty.tl").touch()
        return "empty.tl"


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int | None  # None if it timed out
    output: str

    def less(self, start_up: "Run") -> "Run":
        return self._replace(seconds=self.seconds - start_up.seconds, megabytes=self.megabytes - start_up.megabytes)


class Job(NamedTuple):
    command: Sequence[str | Path]
    may_fail: bool = False  # then the caller judges its exit status


def note(text: str) -> None:
    print(f"{time.strftime('%H:%M:%S')} {text}", file=sys.stderr, flush=True)


def in_rounds(bench: Bench, schedule: Sequence[tuple[Key, Job]]) -> dict[Key, list[Run]]:
    """Goes through the schedule once a round, in turn forwards and backwards, so that no job always comes first.

    A job that times out is not run again. One that fails ends the part, unless it may.
    """
    runs: dict[Key, list[Run]] = {key: [] for key, _ in schedule}
    for number in range(1, bench.rounds + 1):
        for key, job in schedule if number % 2 else reversed(schedule):
            if runs[key] and runs[key][-1].status is None:
                continue
            run = (once if job.may_fail else checked)(job.command, bench.folder)
            runs[key].append(run)
            note(f"round {number} of {bench.rounds}: {key}: {run.seconds:.2f} s{', timed out' * (run.status is None)}")
    return runs


def best(runs: Sequence[Run]) -> Run:
    """Other work on the machine only ever adds time, so the fastest run is the best estimate. A time-out stands."""
    return min(runs, key=lambda run: (run.status is not None, run.seconds))


def checked(command: Sequence[str | Path], folder: Path) -> Run:
    run = once(command, folder)
    if run.status:
        raise SystemExit(f"{' '.join(map(str, command))} ended with status {run.status}:\n{run.output[:2000]}")
    return run


def once(command: Sequence[str | Path], folder: Path) -> Run:
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=_ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        timer = threading.Timer(TIMEOUT_SECONDS, _kill, [process.pid])
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
            _kill(process.pid)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        timed_out = seconds >= TIMEOUT_SECONDS
        return Run(
            seconds, megabytes, None if timed_out else process.returncode, output.read(100_000).decode(errors="replace")
        )


def _kill(group: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)
