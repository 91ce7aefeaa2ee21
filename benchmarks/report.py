"""The tables and the plot of docs/performance.md."""

import math
import os
import platform
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from benchmarks.measure import Run

Row = Sequence[str]

_MACHINE = f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores, CPython {platform.python_version()}"
MOST_GROWTH = 15


def table(header: Row, rows: Iterable[Row]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def method(runs: int | None = None) -> str:
    return f"Measured on {_MACHINE}" + (f"; the best of {runs} run{'s' * (runs > 1)}." if runs else ".")


def targets(rows: Iterable[Row], runs: int | None = None) -> str:
    return f"{method(runs)}\n\n" + table(["what", "target", "measured", "met"], rows)


def met(holds: bool) -> str:
    return "yes" if holds else "**no**"


def at_most(what: str, most: float, ratio: float, detail: str = "", digits: int = 2) -> Row:
    return what, f"≤ {most}×", f"{_times(ratio, digits)} {detail}".strip(), met(ratio <= most)


def against(what: str, most: float, ours: Run, theirs: Run, detail: str | None = None) -> Row:
    detail = f"({seconds(ours)}, {seconds(theirs)})" if detail is None else detail
    return at_most(what, most, _ratios(ours, theirs)[0], detail)


def growth(what: str, small: Run, large: Run) -> Row:
    """The runs have start-up taken off."""
    holds = all(ratio <= MOST_GROWTH for ratio in _ratios(large, small))
    return what, f"≤ {MOST_GROWTH}×", grown(small, large), met(holds)


def grown(small: Run, large: Run) -> str:
    time, memory = _ratios(large, small)
    return f"{_times(time, 1)} time, {_times(memory, 1)} memory"


def seconds(run: Run) -> str:
    return "timed out" if run.status is None else f"{run.seconds:.2f} s"


def cost(run: Run) -> str:
    return f"{seconds(run)}, {run.megabytes:.0f} MB"


def _ratios(run: Run, base: Run) -> tuple[float, float]:
    """Of time and of memory. Where there is none it is NaN, which meets no target."""

    def ratio(a: float, b: float) -> float:
        return a / b if min(a, b) > 0 and None not in (run.status, base.status) else math.nan

    return ratio(run.seconds, base.seconds), ratio(run.megabytes, base.megabytes)


def _times(ratio: float, digits: int) -> str:
    return "unknown" if math.isnan(ratio) else f"{ratio:.{digits}f}×"


def rewrite(page: Path, sections: Mapping[str, str]) -> None:
    """A section that has no place on the page is for developers alone."""
    text = page.read_text(encoding="utf-8")
    for name, section in sections.items():
        before, opening, rest = text.partition(f"<!-- {name} -->\n")
        if opening:
            text = f"{before}{opening}{section}\n{rest[rest.index('<!-- end -->') :]}"
    page.write_text(text, encoding="utf-8")


def plot(curves: Mapping[str, Mapping[int, Run]], path: Path) -> None:
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "toylang"})
    figure, axes = pyplot.subplots(figsize=(8, 5), layout="constrained")
    for family, runs in curves.items():
        # Less is lost in the noise of start-up.
        visible = {n: run.seconds for n, run in runs.items() if run.status == 0 and run.seconds > 0.02}
        axes.loglog(list(visible), list(visible.values()), "s--" if family == "tower" else "o-", label=family)
    axes.loglog([1000, 10000], [0.03, 0.3], ":", color="grey", label="linear")
    axes.set(xlabel="N", ylabel="seconds, less start-up", title="toylang check")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    figure.savefig(path, metadata={"Date": None, "Creator": None})
