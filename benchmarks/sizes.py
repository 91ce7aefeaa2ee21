"""What each family of programs costs at two sizes, as a whole process."""

from collections.abc import Iterator
from itertools import pairwise

from benchmarks import install, report
from benchmarks.measure import Bench, Job, Run, best, in_rounds

SIZES = {
    "program": [1000, 10000],
    "classes": [100, 1000],
    "written": [1000, 10000],
    "needle": [1000, 10000],
    "web": [100, 1000],
    "doubling": [1000, 10000],
    "telescope": [1000, 10000],
    "questions": [1000, 10000],
    "ring": [316, 1000],
    "phase": [100, 316],
    "nest": [100, 316],
    "tower": [40, 80],
    "wheel": [12, 24],
}
START_UP = "start-up"


def questions(bench: Bench) -> Iterator[tuple[str, list[str]]]:
    """Each with the arguments of `toylang`. Start-up comes again before each family."""
    for family, sizes in SIZES.items():
        yield START_UP, ["run", bench.empty_program()]
        yield from ((f"`{family} {n}`", ["check", bench.program(family, n)]) for n in sizes)


def tables(bench: Bench) -> dict[str, str]:
    schedule = [(what, Job([install.PRESENT, *arguments])) for what, arguments in questions(bench)]
    runs = {what: best(each) for what, each in in_rounds(bench, schedule).items()}
    curves = {
        family: {n: runs[f"`{family} {n}`"].less(runs[START_UP]) for n in sizes} for family, sizes in SIZES.items()
    }
    if bench.docs:
        report.plot(curves, bench.docs / "images/growth.svg")
    rows = [_row(family, low, high, runs, curves[family]) for family in SIZES for low, high in pairwise(SIZES[family])]
    table = report.table(["family", "N", "cost", "larger N", "cost", "growth"], rows)
    return {"sizes": f"{report.method(bench.rounds)} An empty program takes {report.cost(runs[START_UP])}.\n\n{table}"}


def _row(family: str, low: int, high: int, runs: dict[str, Run], net: dict[int, Run]) -> report.Row:
    small, large = (report.cost(runs[f"`{family} {n}`"]) for n in (low, high))
    return f"`{family}`", f"{low:,}", small, f"{high:,}", large, report.grown(net[low], net[high])
