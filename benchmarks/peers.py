"""toylang against production checkers, on the same questions."""

from benchmarks import checkers, install, report
from benchmarks.measure import Bench, Job, Run, best, in_rounds
from benchmarks.translations import EXPECTED

SIZES = {"needle": [20, 120, 1000], "web": [10, 100, 1000], "ring": [30, 300], "doubling": [60, 1000]}


def tables(bench: Bench) -> dict[str, str]:
    peers = {peer.title(): peer for peer in checkers.installed(checkers.PEERS)}
    questions = [(family, n) for family, sizes in SIZES.items() for n in sizes]
    schedule = []
    for family, n in questions:
        schedule.append((("toylang", family, n), Job([install.PRESENT, "check", bench.program(family, n)])))
        schedule += [((who, family, n), peer.job(family, bench.size(n), bench.folder)) for who, peer in peers.items()]
    runs, faults = {}, {}
    for key, each in in_rounds(bench, schedule).items():
        who, family, n = key
        runs[key], faults[key] = best(each), _fault(peers.get(who), each, EXPECTED[family])
        if who in peers:
            (install.HOME / f"{peers[who].name}-{family}-{n}.txt").write_text(runs[key].output, encoding="utf-8")

    def cell(*key: str | int) -> str:
        return f"**{faults[key]}**, " * bool(faults[key]) + report.cost(runs[key]._replace(status=0))

    names = ["toylang", *peers]
    rows = [(f"`{family} {n}`", EXPECTED[family], *(cell(who, family, n) for who in names)) for family, n in questions]
    return {"peers": f"{report.method(bench.rounds)}\n\n{report.table(['question', 'answer', *names], rows)}"}


def _fault(peer: checkers.Peer | None, runs: list[Run], expected: str) -> str:
    """Empty if every run is right. toylang's programs assert their answers, so it is right whenever it succeeds."""
    if runs[-1].status is None:
        return "timed out"
    verdict, *others = set(map(peer.verdict, runs)) if peer else {expected}
    if others:
        return "unclear"
    return "" if verdict == expected else "wrong" if verdict in ("yes", "no") else verdict
