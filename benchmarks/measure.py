"""Runs a whole process, and records its time, its peak memory and what it printed. POSIX only."""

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
from typing import NamedTuple

TIMEOUT_SECONDS = 60
_SECONDS_FOR_REPEATS = 12
# With this set, Python would compile the project afresh at every start, unlike an installed peer.
_ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int | None  # None if it timed out
    output: str


def once(command: Sequence[str], folder: Path) -> Run:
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


def fastest(command: Sequence[str], folder: Path, repeats: int) -> Run:
    """Other work on the machine only ever adds time, so the fastest run is the best estimate."""
    runs = [once(command, folder)]
    while len(runs) < repeats and sum(run.seconds for run in runs) < _SECONDS_FOR_REPEATS:
        runs.append(once(command, folder))
    return min(runs, key=lambda run: run.seconds)


def _kill(group: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)
