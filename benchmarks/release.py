"""The working tree against the released commit: every family, two programs that are run, and start-up."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from benchmarks import install, report
from benchmarks.measure import Bench, Job, Run, best, checked, in_rounds

# Who ran what.
Runs = dict[tuple[str, str], Run]

SIZES = {
    "tower": [20, 40, 80],
    "wheel": [12, 24],
    "needle": [1000, 10000],
    "web": [100, 1000],
    "doubling": [1000, 10000],
    "telescope": [1000, 10000],
    "program": [1000, 10000],
    "classes": [100, 1000],
    "questions": [1000, 10000],
    "written": [1000, 10000],
    "ring": [316, 1000],
    "phase": [100, 316],
    "nest": [100, 316],
}
_KEYS = 12_000
_ORDINARY, _LONG = f"`run` on ordinary.tl with {_KEYS:,} keys", "`run` on `program 10000`"
_START_UP, _BARE_LOOP = "start-up", "a bare loop over a million pairs"
_TARGETS = {"`tower 40`": 0.2, _ORDINARY: 0.6, _LONG: 0.7}  # for the rest, 1.1
_TOO_SLOW_FOR_THE_RELEASE = "`tower 80`"
_PAIRS = "def f():\n s = set()\n for i in range({n}):\n  for j in range({n}): s.add((i, j))\nf()"


def tables(bench: Bench) -> dict[str, str]:
    commands = {"toylang": install.PRESENT} | ({"release": install.RELEASE} if install.release() else {})
    for command in commands.values():
        checked([command, "run", bench.program("program", 10)], bench.folder)  # fills the cache of its parser
    runs = {key: best(each) for key, each in in_rounds(bench, list(_schedule(bench, commands))).items()}
    if bench.docs:
        report.plot({family: _curve(runs, "toylang", family) for family in SIZES}, bench.docs / "images/growth.svg")
    return {
        "release": report.targets(_targets(runs), bench.rounds),
        "growth": report.targets(_growth(runs), bench.rounds),
    }


def _schedule(bench: Bench, commands: dict[str, Path]) -> Iterator[tuple[tuple[str, str], Job]]:
    def each(what: str, *arguments: str) -> Iterator[tuple[tuple[str, str], Job]]:
        for who, command in commands.items():
            if (who, what) != ("release", _TOO_SLOW_FOR_THE_RELEASE):
                yield (who, what), Job([command, *arguments])

    python = install.PRESENT.with_name("python")
    for family, sizes in SIZES.items():
        yield from each(_START_UP, "run", bench.empty_program())
        yield ("python", _START_UP), Job([python, "-c", "import lark, typer, attrs"])
        for n in sizes:
            yield from each(f"`{family} {n}`", "check", bench.program(family, n))
        if family == "ring":
            yield ("python", _BARE_LOOP), Job([python, "-c", _PAIRS.format(n=bench.size(1000))])
    before, after = Path(__file__).with_name("ordinary.tl").read_text(encoding="utf-8").split("range 0 1000")
    (bench.folder / "ordinary.tl").write_text(f"{before}range 0 {bench.size(_KEYS)}{after}", encoding="utf-8")
    yield from each(_ORDINARY, "run", "ordinary.tl")
    yield from each(_LONG, "run", bench.program("program", 10000))


def _curve(runs: Runs, who: str, family: str) -> dict[int, Run]:
    keys = {n: (who, f"`{family} {n}`") for n in SIZES[family]}
    return {n: runs[key].less(runs[who, _START_UP]) for n, key in keys.items() if key in runs}


def _targets(runs: Runs) -> Iterator[report.Row]:
    for what in dict.fromkeys([*_TARGETS, *(what for _, what in runs)]):
        if (ours := runs.get(("toylang", what))) and (theirs := runs.get(("release", what))):
            costs = f"({report.cost(ours)}; {report.cost(theirs)})"
            yield report.against(what, _TARGETS.get(what, 1.1), ours, theirs, costs)
        elif ours:
            yield what, "", report.cost(ours), ""
    start_up, ring = runs["toylang", _START_UP], runs["toylang", "`ring 1000`"]
    yield report.against("start-up, against importing lark, typer and attrs", 2, start_up, runs["python", _START_UP])
    yield report.against(f"`ring 1000`, against {_BARE_LOOP}", 10, ring, runs["python", _BARE_LOOP])
    is_small = ring.status == 0 and ring.megabytes < 400
    yield "`ring 1000`, peak memory", "< 400 MB", f"{ring.megabytes:.0f} MB", report.met(is_small)


def _growth(runs: Runs) -> Iterator[report.Row]:
    for family, sizes in SIZES.items():
        ours, theirs = _curve(runs, "toylang", family), _curve(runs, "release", family)
        for low, high in pairwise(sizes):
            remark = f"(the release: {report.grown(theirs[low], theirs[high])})" if high in theirs else ""
            most = {"most": 9} if family in ("tower", "wheel") else {}
            yield report.growth(f"`{family}` from {low:,} to {high:,}", ours[low], ours[high], remark, **most)
