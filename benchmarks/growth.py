"""For developers: how checking grows with errors, chains, local definitions and imports."""

import gc
import time
from collections.abc import Iterator

from benchmarks import families, report
from benchmarks.measure import Bench
from lang import Interpreter

_SIZES = {"unended": 300, "sends": 400, "chain": 400, "lets": 400, "files": 100}


def tables(bench: Bench) -> dict[str, str]:
    return {"growth in one process": report.targets(_targets(bench), bench.rounds)}


def _targets(bench: Bench) -> Iterator[report.Row]:
    for family, n in _SIZES.items():
        _seconds(family, 2)  # loads what it needs
        rounds = [[_seconds(family, bench.size(size)) for size in (n, 10 * n)] for _ in range(bench.rounds)]
        small, large = map(min, zip(*rounds, strict=True))
        what, detail = f"`{family}` from {n:,} to {10 * n:,}", f"({small:.2f} s, {large:.2f} s)"
        yield report.at_most(what, report.MOST_GROWTH, large / small, detail, digits=1)


def _seconds(family: str, n: int) -> float:
    texts = families.files(n) if family == "files" else {"main.tl": families.FAMILIES[family](n)}
    name, toy = next(reversed(texts)), Interpreter(loader=texts.get)
    gc.collect()
    began = time.process_time()
    errors = toy.check(texts[name], name).diagnostics
    seconds = time.process_time() - began
    if len(errors) != (n if family == "unended" else 0):
        raise SystemExit(f"`{family} {n}` has {len(errors)} errors")
    return seconds
