"""Measure every family, ask the peers the same questions, and print the tables."""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import inference, peers, report
from benchmarks.measure import Run, once

ROOT = Path(__file__).resolve().parent.parent
TOYLANG = str(Path(sys.executable).with_name("toylang"))
MACHINE = f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores, CPython {platform.python_version()}"

ROUNDS = 9
SIZES = {
    "needle": [20, 120, 1000, 3000, 10000],
    "web": [10, 100, 300, 1000],
    "ring": [30, 100, 300, 316, 1000],
    "doubling": [60, 1000, 3000, 10000],
    "telescope": [1000, 3000, 10000],
    "program": [1000, 3000, 10000],
    "classes": [100, 300, 1000],
    "questions": [1000, 3000, 10000],
    "phase": [30, 100, 316],
    "nest": [30, 100, 316],
    "tower": [10, 20, 40],
}
INFERENCE_SIZES = {"inferred": [1000, 3000, 10000], "written": [1000, 3000, 10000]}
START_UPS = [
    [TOYLANG, "run", "empty.tl"],
    [TOYLANG, "run", "--rule", "kernel", "empty.tl"],
    [sys.executable, "-c", "import lark, typer, attrs"],
]
FOR_PEERS = {"needle": [20, 120, 1000], "web": [10, 100, 1000], "ring": [30, 300], "doubling": [60, 1000]}


def _ours(folder: Path, families: dict[str, list[int]]) -> tuple[dict[report.Question, Run], list[Run]]:
    """The best run of each program, and of each start-up command.

    Every program runs once a round, and the start-up commands between families. A slow spell of the machine then
    cannot cover all the runs of one.
    """
    runs: dict[report.Question, list[Run]] = {(family, n): [] for family, sizes in families.items() for n in sizes}
    starts: list[list[Run]] = [[] for _ in START_UPS]
    (folder / "empty.tl").touch()
    for family, n in runs:
        # In a process of its own: a child's peak memory starts from that of its parent.
        with open(folder / f"{family}{n}.tl", "wb") as program:
            subprocess.run(
                [sys.executable, ROOT / "benchmarks/families.py", family, str(n)], stdout=program, check=True
            )
    for number in range(1, ROUNDS + 1):
        print(f"toylang, round {number} of {ROUNDS}", file=sys.stderr)
        for family, sizes in families.items():
            for command, results in zip(START_UPS, starts, strict=True):
                results.append(once(command, folder))
            for n in sizes:
                runs[family, n].append(once([TOYLANG, "check", f"{family}{n}.tl"], folder))
    return {question: _best(results) for question, results in runs.items()}, [_best(results) for results in starts]


def _best(runs: list[Run]) -> Run:
    """The fastest, unless one failed: that is the one to report, however slow."""
    return min(runs, key=lambda run: (run.status == 0, run.seconds))


def _theirs(peer: peers.Peer, family: str, n: int, folder: Path) -> tuple[Run, str]:
    run, verdict = peer.ask(family, n, folder)
    (peers.HOME / f"{peer.name}-{family}-{n}.txt").write_text(run.output, encoding="utf-8")
    print(f"{peer.name} {family} {n}: {verdict}, {run.seconds:.2f} s", file=sys.stderr)
    return run, verdict


def _measure(folder: Path, with_peers: bool) -> report.Measurements:
    available = peers.installed(peers.PEERS) if with_peers else []
    ours, (empty, with_options, imports) = _ours(folder, SIZES)
    in_process = json.loads(once([sys.executable, "-m", "benchmarks.evaluation"], ROOT).output)
    questions = [(family, n) for family, sizes in FOR_PEERS.items() for n in sizes]
    theirs = {f"{peer.name} {peer.version()}": {q: _theirs(peer, *q, folder) for q in questions} for peer in available}
    return report.Measurements(MACHINE, ours, theirs, empty, with_options, imports, **in_process)


def _measure_inference(folder: Path, with_peers: bool) -> report.Inference:
    ours, (empty, *_) = _ours(folder, INFERENCE_SIZES)
    calls = inference.calls(inference.CALLS)
    verdicts = {"toylang": inference.ask_toylang(calls)}
    for tsc in peers.installed([peer for peer in peers.PEERS if with_peers and peer.name == "tsc"]):
        verdicts[f"tsc {tsc.version()}"] = inference.ask_tsc(tsc, calls, folder)
    return report.Inference(MACHINE, ours, empty, len(calls), verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tasks.py benchmark", description=__doc__)
    parser.add_argument("--no-peers", action="store_true", help="measure only toylang")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--only-inference", action="store_true", help="measure only inferred type arguments")
    only.add_argument("--only-editing", action="store_true", help="measure only the analysis of a text being edited")
    parser.add_argument("--write", action="store_true", help="put the tables and the plot into docs/")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measured = (
            None if options.only_inference or options.only_editing else _measure(Path(folder), not options.no_peers)
        )
        inferred = None if options.only_editing else _measure_inference(Path(folder), not options.no_peers)
    tables = (report.tables(measured) if measured else {}) | (report.inference_tables(inferred) if inferred else {})
    if not options.only_inference:
        edits = json.loads(once([sys.executable, "-m", "benchmarks.editing"], ROOT).output)
        tables |= report.editing_tables(report.Editing(MACHINE, **edits))
    print("\n\n".join(tables.values()))
    if options.write:
        report.rewrite(ROOT / "docs/performance.md", tables)
        if measured:
            report.plot(measured, ROOT / "docs/images/growth.svg")
    if any(run.status != 0 for part in (measured, inferred) if part for run in part.ours.values()):
        sys.exit("toylang did not answer every question rightly")


main()
