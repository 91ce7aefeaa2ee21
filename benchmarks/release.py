"""For developers: the working tree against the released commit. Its table is printed, and goes on no page."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import install, report, sizes
from benchmarks.measure import Bench, Job, best, in_rounds

_MOST = 1.1
_KEYS = 12_000


def tables(bench: Bench) -> dict[str, str]:
    if not install.release():
        return {}
    commands = install.PRESENT, install.RELEASE
    asked = [*sizes.questions(bench), *_programs_to_run(bench)]
    schedule = [((what, command), Job([command, *arguments])) for what, arguments in asked for command in commands]
    runs, rows = in_rounds(bench, schedule), []
    for what in dict(asked):
        ours, theirs = (best(runs[what, command]) for command in commands)
        rows.append(report.against(what, _MOST, ours, theirs, f"({report.cost(ours)}; {report.cost(theirs)})"))
    return {"release": report.targets(rows, bench.rounds)}


def _programs_to_run(bench: Bench) -> Iterator[tuple[str, list[str]]]:
    before, after = Path(__file__).with_name("ordinary.tl").read_text(encoding="utf-8").split("range 0 1000")
    (bench.folder / "ordinary.tl").write_text(f"{before}range 0 {bench.size(_KEYS)}{after}", encoding="utf-8")
    yield f"`run` on ordinary.tl with {_KEYS:,} keys", ["run", "ordinary.tl"]
    yield "`run` on `program 10000`", ["run", bench.program("program", 10000)]
