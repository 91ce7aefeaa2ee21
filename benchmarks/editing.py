"""The analysis of a text that is being edited, in one process: `python -m benchmarks.editing`."""

import gc
import json
import statistics
import sys
import time
import timeit
import tracemalloc
from itertools import pairwise

from benchmarks.families import FAMILIES, program
from lang import Interpreter
from lang.analysis import Analysis

_REPEATS = 3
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


def _memory() -> list[int]:
    text, sizes = program(100), []
    tracemalloc.start()
    analysis = _analysed(text)
    for edits in range(1000, 1020), range(2000, 3000):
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


def main() -> None:
    text = program(2000)
    analysis = _analysed(text)
    assert not analysis.diagnostics
    edits = {what: _edit_time(analysis, text, ending) for what, ending in _EDITS.items()}
    del analysis
    measured = {
        "check": min(timeit.repeat(lambda: Interpreter().check(text), "gc.enable()", number=1, repeat=_REPEATS)),
        "first_update": min(timeit.repeat(lambda: _analysed(text), "gc.enable()", number=1, repeat=_REPEATS)),
        "edits": edits,
        "memory": _memory(),
        "longest_silences": {f"{family} {n}": _longest_silence(FAMILIES[family](n)) for family, n in _LONG_QUESTIONS},
    }
    print(json.dumps(measured))


if __name__ == "__main__":
    main()
