"""Measure toylang alone, and against production checkers, plain Python and its release, and print the tables."""

import argparse
import importlib
import multiprocessing
import shutil
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import install, report
from benchmarks.measure import Bench, note

# Each is a module with a function `tables`.
PARTS = ["peers", "sizes", "evaluation", "inference", "editing", "hosts", "growth", "release"]
_IN_ONE_PROCESS = {"growth", "evaluation", "editing", "hosts"}


def _measure(part: str, bench: Bench) -> None:
    tables = importlib.import_module(f"benchmarks.{part}").tables(bench)
    print("\n\n".join(tables.values()), end="\n\n", flush=True)
    if bench.docs:
        report.rewrite(bench.docs / "performance.md", tables)


def _succeeds(part: str, bench: Bench) -> bool:
    """A part has a process of its own, because a program's peak memory starts from that of whatever ran it."""
    note(f"== {part}")
    began = time.perf_counter()
    process = multiprocessing.get_context("fork").Process(target=_measure, args=(part, bench))
    process.start()
    process.join()
    note(f"== {part} {'failed after' if process.exitcode else 'took'} {time.perf_counter() - began:.0f} s")
    return process.exitcode == 0


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tasks.py benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default, all")
    parser.add_argument("--rounds", type=int, default=3, help="how often each program is run (default: 3)")
    parser.add_argument("--no-peers", action="store_true", help="leave out the production checkers")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--write", action="store_true", help="put each part's tables into docs/ as soon as it is done")
    mode.add_argument("--trial", action="store_true", help="try the harness on tiny programs; the figures mean nothing")
    options = parser.parse_args()
    wanted = set(options.parts or PARTS)
    if unknown := wanted - set(PARTS):
        parser.error(f"there is no part {min(unknown)}: the parts are {', '.join(PARTS)}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    options.parts = [part for part in PARTS if part in wanted and not (options.no_peers and part == "peers")]
    return options


def main() -> None:
    options = _options()
    if set(options.parts) - _IN_ONE_PROCESS:
        install.present()
    with tempfile.TemporaryDirectory() as name:
        folder, docs = Path(name), install.ROOT / "docs"
        if options.trial:
            docs = shutil.copytree(docs, folder / "docs")
        written = docs if options.write or options.trial else None
        bench = Bench(folder, written, options.rounds, not options.no_peers, options.trial)
        failed = [part for part in options.parts if not _succeeds(part, bench)]
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


main()
