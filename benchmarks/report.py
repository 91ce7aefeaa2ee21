"""Measurements become the tables and the plot of docs/performance.md."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.inference import Verdicts
from benchmarks.measure import Run
from benchmarks.translations import EXPECTED

Question = tuple[str, int]

# Each step is ten times the size; for the last three, ten times the pairs or the text.
GROWTH = {
    "needle": (1000, 10000),
    "web": (100, 1000),
    "doubling": (1000, 10000),
    "telescope": (1000, 10000),
    "program": (1000, 10000),
    "classes": (100, 1000),
    "questions": (1000, 10000),
    "ring": (316, 1000),
    "phase": (100, 316),
    "nest": (100, 316),
}
RACES = [("needle", 1000), ("web", 100), ("web", 1000), ("ring", 30), ("doubling", 60)]


class Measurements(NamedTuple):
    machine: str
    ours: dict[Question, Run]
    peers: dict[str, dict[Question, tuple[Run, str]]]
    empty: Run
    empty_with_options: Run
    imports: Run
    bare_pairs: float
    comparisons: dict[str, tuple[float, float]]


class Inference(NamedTuple):
    machine: str
    ours: dict[Question, Run]
    empty: Run
    calls: int
    verdicts: dict[str, Verdicts]


class Editing(NamedTuple):
    """Times are in seconds, and memory in bytes."""

    machine: str
    check: float
    first_update: float
    edits: dict[str, float]
    memory: tuple[int, int]
    longest_silences: dict[str, float]


def tables(measured: Measurements) -> dict[str, str]:
    return {
        "targets": f"Measured on {measured.machine}.\n\n"
        + _table(["what", "target", "measured", "met"], _targets(measured)),
        "peers": _table(["question", "answer", "toylang", *measured.peers], _against_peers(measured)),
        "families": _table(["family", "N: seconds, peak MB"], _families(measured)),
    }


def inference_tables(measured: Inference) -> dict[str, str]:
    ours, empty = measured.ours, measured.empty
    targets = [_growth("inferred", 1000, 10000, ours, empty)]
    for n in 1000, 10000:
        inferred, written = (ours[family, n].seconds - empty.seconds for family in ("inferred", "written"))
        ratio = f"{inferred / written:.2f}× ({inferred:.2f} s, {written:.2f} s)"
        met = "yes" if inferred <= 2 * written else "**no**"
        targets.append((f"`inferred {n}` against `written {n}`", "≤ 2×", ratio, met))
    shares = []
    for name, (with_arguments, without) in measured.verdicts.items():
        found = len(with_arguments & without)
        share = f"{found / len(with_arguments):.1%}"
        shares.append((name, f"{len(with_arguments):,} of {measured.calls:,}", f"{found:,}", share))
    return {
        "inference shares": _table(["checker", "accepted as written", "of those, inferred", "share"], shares),
        "inference targets": f"Measured on {measured.machine}.\n\n"
        + _table(["what", "target", "measured", "met"], targets),
    }


def editing_tables(measured: Editing) -> dict[str, str]:
    def met(holds: bool) -> str:
        return "yes" if holds else "**no**"

    check, (early, late) = measured.check, measured.memory
    rows = [
        ("first analysis of `program 2000`", "", f"{measured.first_update / check:.2f}× a check ({check:.2f} s)", "")
    ]
    for what, seconds in measured.edits.items():
        share = f"{seconds / check:.3f}× ({seconds * 1000:.1f} ms)"
        rows.append((f"{what} at its end", "≤ 0.1× a check", share, met(seconds <= check / 10)))
    sizes = f"{early / 1024:,.0f} KiB, then {late / 1024:,.0f} KiB"
    rows.append(("memory before and after 1,000 edits", "≤ 1.05×", sizes, met(late <= 1.05 * early)))
    for what, seconds in measured.longest_silences.items():
        rows.append((f"longest wait to cancel `{what}`", "", f"{seconds * 1000:.0f} ms", ""))
    return {"editing": f"Measured on {measured.machine}.\n\n" + _table(["what", "target", "measured", "met"], rows)}


def rewrite(page: Path, sections: dict[str, str]) -> None:
    text = page.read_text(encoding="utf-8")
    for name, table in sections.items():
        before, opening, rest = text.partition(f"<!-- {name} -->\n")
        text = f"{before}{opening}{table}\n{rest[rest.index('<!-- end -->') :]}"
    page.write_text(text, encoding="utf-8")


def plot(measured: Measurements, path: Path) -> None:
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "toylang"})
    figure, axes = pyplot.subplots(figsize=(8, 5), layout="constrained")
    for family in dict.fromkeys(family for family, _ in measured.ours):
        points = [
            (n, run.seconds - measured.empty.seconds) for (name, n), run in measured.ours.items() if name == family
        ]
        visible = [point for point in points if point[1] > 0.02]  # less is lost in the noise of start-up
        axes.loglog(*zip(*visible, strict=True), "s--" if family == "tower" else "o-", label=family)
    axes.loglog([1000, 10000], [0.03, 0.3], ":", color="grey", label="linear")
    axes.set(xlabel="N", ylabel="seconds, less start-up", title="toylang check")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def _targets(measured: Measurements) -> Iterator[Sequence[str]]:
    def row(what: str, most: float, ratio: float, detail: str = "") -> Sequence[str]:
        return what, f"≤ {most}×", f"{ratio:.2f}× {detail}".strip(), "yes" if ratio <= most else "**no**"

    ours, empty = measured.ours, measured.empty
    right = sum(run.status == 0 for run in ours.values())
    yield "right verdicts", "all", f"{right} of {len(ours)}", "yes" if right == len(ours) else "**no**"
    for peer, answers in measured.peers.items():
        for race in RACES if peer.startswith(("mypy", "pyright")) else ():
            run, verdict = answers[race]
            detail = (
                "" if verdict == EXPECTED[race[0]] else f"(it {'is wrong' if verdict in ('yes', 'no') else verdict})"
            )
            yield row(f"`{race[0]} {race[1]}` against {peer}", 1, ours[race].seconds / run.seconds, detail)
    for family, (low, high) in GROWTH.items():
        yield _growth(family, low, high, ours, empty)
    ring = ours["ring", 1000]
    yield row(
        "`ring 1000` against a bare loop", 10, ring.seconds / measured.bare_pairs, f"({measured.bare_pairs:.2f} s)"
    )
    yield (
        "`ring 1000`, peak memory",
        "< 400 MB",
        f"{ring.megabytes:.0f} MB",
        "yes" if ring.megabytes < 400 else "**no**",
    )
    for what, run in ("start-up", empty), ("start-up with `--rule`", measured.empty_with_options):
        yield row(f"{what} against the imports", 2, run.seconds / measured.imports.seconds, f"({run.seconds:.2f} s)")
    for what, (toylang, python) in measured.comparisons.items():
        yield row(f"{what} against Python", 5, toylang / python, f"({toylang:.2f} s)")


def _growth(family: str, low: int, high: int, ours: dict[Question, Run], empty: Run) -> Sequence[str]:
    small, large = ours[family, low], ours[family, high]
    time = (large.seconds - empty.seconds) / (small.seconds - empty.seconds)
    memory = (large.megabytes - empty.megabytes) / (small.megabytes - empty.megabytes)
    met = "yes" if max(time, memory) <= 15 else "**no**"
    return f"`{family}` from {low:,} to {high:,}", "≤ 15×", f"{time:.1f}× time, {memory:.1f}× memory", met


def _against_peers(measured: Measurements) -> Iterator[Sequence[str]]:
    def cell(run: Run, verdict: str, expected: str) -> str:
        remark = "" if verdict == expected else f"**{'wrong' if verdict in ('yes', 'no') else verdict}**, "
        return f"{remark}{run.seconds:.2f} s, {run.megabytes:.0f} MB"

    for question in next(iter(measured.peers.values()), {}):
        expected, ours = EXPECTED[question[0]], measured.ours[question]
        cells = [cell(*answers[question], expected) for answers in measured.peers.values()]
        yield (
            f"`{question[0]} {question[1]}`",
            expected,
            cell(ours, "failed" if ours.status != 0 else expected, expected),
            *cells,
        )


def _families(measured: Measurements) -> Iterator[Sequence[str]]:
    for family in dict.fromkeys(family for family, _ in measured.ours):
        runs = [(n, run) for (name, n), run in measured.ours.items() if name == family]
        yield f"`{family}`", " · ".join(f"{n:,}: {run.seconds:.2f}, {run.megabytes:.0f}" for n, run in runs)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
