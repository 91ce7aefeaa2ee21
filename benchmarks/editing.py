"""The analysis of a text that is being edited, in one process."""

import gc
import statistics
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable
from itertools import pairwise

from benchmarks import report
from benchmarks.families import FAMILIES, program
from benchmarks.measure import Bench, note
from lang import Interpreter
from lang.analysis import Analysis

_EDITS = {
    "an edit": "last = max [T0] best0 (make0 {n});",
    "an edit that leaves a syntax error": "last = max [T0] best0 (make0 {n}",
    "an edit of a class": "class Last {{ field item: T0; method key: Nat = self.item.key + {n}; }}",
}
_CHANGING = """class Box{n} [A] {{ field item{n}: A; method get: A = self.item{n}; method me: Self = self; }}
Pair{n} = lambda F::*=>*. All X{n}. {{first{n}: F X{n}}};
let twice{n} [A] (f: A -> A) (x: A): A = f (f x);
(new Box{n} {{item{n}=twice{n} (lambda t. max t best0) best1}})#me#get.key + true;
"""
_LONG_QUESTIONS = [("ring", 1000), ("phase", 200)]


def _analysed(text: str) -> Analysis:
    analysis = Analysis("edited.tl")
    analysis.update(text)
    return analysis


def _edit_time(analysis: Analysis, text: str, ending: str) -> float:
    """The median, as an edit that changes nothing would be the fastest."""
    texts = (text + ending.format(n=n) for n in range(21))
    return statistics.median(timeit.repeat(lambda: analysis.update(next(texts)), "gc.enable()", number=1, repeat=21))


def _memory(count: int) -> list[int]:
    text, sizes = program(100), []
    tracemalloc.start()
    analysis = _analysed(text)
    for edits in range(1000, 1020), range(2000, 2000 + count):
        for n in edits:
            analysis.update(text + _CHANGING.format(n=n))
        gc.collect()
        sys._clear_type_cache()  # Python's own, of a fixed size, which `match` slowly fills with strings
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    return sizes


def _longest_silence(text: str) -> float:
    """The longest time for which an update does not ask whether it is cancelled."""
    times = [time.perf_counter()]

    def is_cancelled() -> bool:
        times.append(time.perf_counter())
        return False

    Analysis("long.tl").update(text, is_cancelled)
    is_cancelled()
    return max(later - earlier for earlier, later in pairwise(times))


def tables(bench: Bench) -> dict[str, str]:
    def fastest(work: Callable[[], object]) -> float:
        return min(timeit.repeat(work, "gc.enable()", number=1, repeat=bench.rounds))

    note("checks and edits")
    text = program(bench.size(2000))
    analysis = _analysed(text)
    if analysis.diagnostics or not Interpreter().check(text).ok:
        raise SystemExit("the program to be edited has errors")
    edits = {what: _edit_time(analysis, text, ending) for what, ending in _EDITS.items()}
    del analysis
    check, first = fastest(lambda: Interpreter().check(text)), fastest(lambda: _analysed(text))
    rows = [("first analysis of `program 2000`, against a check", "", f"{first / check:.2f}× ({first:.2f} s)", "")]
    for what, seconds in edits.items():
        detail = f"({seconds * 1000:.1f} ms)"
        rows.append(report.at_most(f"{what} at its end, against a check", 0.1, seconds / check, detail, digits=3))
    note("memory")
    early, late = _memory(bench.size(1000))
    sizes = f"({late / 1024:,.0f} KiB, {early / 1024:,.0f} KiB)"
    rows.append(report.at_most("memory after 1,000 edits, against before", 1.05, late / early, sizes))
    note("cancelling")
    for family, n in _LONG_QUESTIONS:
        silence = _longest_silence(FAMILIES[family](bench.size(n)))
        rows.append((f"longest wait to cancel `{family} {n}`", "", f"{silence * 1000:.0f} ms", ""))
    return {"editing": report.targets(rows)}
