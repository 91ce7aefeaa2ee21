"""What it costs to leave type arguments out, and how many of them toylang and tsc infer."""

from collections.abc import Iterator

from benchmarks import checkers, install, report
from benchmarks.measure import Bench, Job, best, in_rounds, note

_SIZES = 1000, 10000
_CALLS = 1000


def tables(bench: Bench) -> dict[str, str]:
    header = ["checker", "accepted as written", "of those, inferred", "share"]
    return {
        "inference targets": report.targets(_targets(bench), bench.rounds),
        "inference shares": report.table(header, _shares(bench)),
    }


def _targets(bench: Bench) -> Iterator[report.Row]:
    start_up = "start-up", Job([install.PRESENT, "check", bench.empty_program()])
    schedule = []
    for n in _SIZES:
        for family in "inferred", "written":
            schedule += [start_up, (f"{family} {n}", Job([install.PRESENT, "check", bench.program(family, n)]))]
    runs = in_rounds(bench, schedule)
    net = {key: best(each).less(best(runs["start-up"])) for key, each in runs.items()}
    low, high = _SIZES
    yield report.growth(f"`inferred` from {low:,} to {high:,}", net[f"inferred {low}"], net[f"inferred {high}"])
    for n in _SIZES:
        yield report.against(f"`inferred {n}` against `written {n}`", 2, net[f"inferred {n}"], net[f"written {n}"])


def _shares(bench: Bench) -> Iterator[report.Row]:
    from benchmarks import calls  # only now: it loads toylang, whose memory would count in that of every later run

    note("generated calls")
    questions = calls.calls(bench.size(_CALLS))
    verdicts = {"toylang": calls.ask_toylang(questions)}
    for tsc in checkers.installed([peer for peer in checkers.PEERS if bench.with_peers and peer.name == "tsc"]):
        verdicts[tsc.title()] = calls.ask_tsc(tsc, questions, bench.folder)
    for name, (written, erased) in verdicts.items():
        found = len(written & erased)
        yield name, f"{len(written):,} of {len(questions):,}", f"{found:,}", f"{found / len(written):.1%}"
