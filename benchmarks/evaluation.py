"""The evaluator against the same work in plain Python, in one process: `python -m benchmarks.evaluation`."""

import json
import timeit
from collections.abc import Callable

from lang import Interpreter

_REPEATS = 9
_FIB = "letrec fib:Int -> Int = lambda n. if n < 2 then n else fib (n - 1) + fib (n - 2) in fib 27;"
_CLASS = """class Counter {
  field count: Nat;
  method get: Nat = self.count;
  method add (n: Nat): Self = self <- count = self.count + n;
}"""
_READS = """let c = new Counter {count=1} in
letrec loop:Nat -> Nat -> Nat = lambda n. lambda sum. if iszero n then sum else loop (pred n) (sum + c#get)
in loop 1000000 0;"""
_UPDATES = """letrec loop:Nat -> Counter -> Nat = lambda n. lambda c.
  if iszero n then c#get else loop (pred n) (c#add 1)
in loop 1000000 (new Counter {count=0});"""


class Counter:
    def __init__(self, count: int) -> None:
        self.count = count

    def get(self) -> int:
        return self.count

    def add(self, n: int) -> "Counter":
        return Counter(self.count + n)


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def reads() -> int:
    counter, total = Counter(1), 0
    for _ in range(1_000_000):
        total += counter.get()
    return total


def updates() -> int:
    counter = Counter(0)
    for _ in range(1_000_000):
        counter = counter.add(1)
    return counter.get()


def bare_pairs() -> int:
    """The yardstick for `ring 1000`."""
    pairs = set()
    for i in range(1000):
        for j in range(1000):
            pairs.add((i, j))
    return len(pairs)


def _seconds(work: Callable[[], object]) -> float:
    return timeit.timeit(work, number=1)


def _compare(program: str, plain: Callable[[], int]) -> tuple[float, float]:
    """toylang's time includes parsing, checking and compiling."""
    toy = Interpreter()
    toy.run(_CLASS)
    if toy.run(program).results[0].value != plain():
        raise SystemExit(f"wrong value for {program}")
    # In turns, so that both meet the same state of the machine.
    turns = [(_seconds(lambda: toy.run(program)), _seconds(plain)) for _ in range(_REPEATS)]
    return min(ours for ours, _ in turns), min(python for _, python in turns)


if __name__ == "__main__":
    comparisons = {
        "naive `fib 27`": _compare(_FIB, lambda: fib(27)),
        "a million calls of a method that reads a field": _compare(_READS, reads),
        "a million calls of a method that copies its object": _compare(_UPDATES, updates),
    }
    yardstick = min(_seconds(bare_pairs) for _ in range(_REPEATS))
    print(json.dumps({"comparisons": comparisons, "bare_pairs": yardstick}))
