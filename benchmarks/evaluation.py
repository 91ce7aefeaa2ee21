"""The evaluator against the same work in plain Python, in one process."""

import timeit
from collections.abc import Callable

from benchmarks import report
from benchmarks.measure import Bench, note
from lang import Interpreter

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


def _seconds(work: Callable[[], object]) -> float:
    return timeit.timeit(work, number=1)


def _compare(what: str, program: str, plain: Callable[[], int], repeats: int) -> report.Row:
    """toylang's time includes parsing, checking and compiling."""
    note(what)
    toy, expected = Interpreter(), plain()
    toy.run(_CLASS)

    def run() -> None:
        if [result.value for result in toy.run(program).results] != [expected]:
            raise SystemExit(f"wrong value for {program}")

    # In turns, so that both meet the same state of the machine.
    turns = [(_seconds(run), _seconds(plain)) for _ in range(repeats)]
    ours, python = map(min, zip(*turns, strict=True))
    return report.at_most(what, 2, ours / python, f"({ours:.3f} s, {python:.3f} s)")


def tables(bench: Bench) -> dict[str, str]:
    repeats = 1 if bench.is_trial else 3 * bench.rounds
    rows = [
        _compare("naive `fib 27`", _FIB, lambda: fib(27), repeats),
        _compare("a million calls of a method that reads a field", _READS, reads, repeats),
        _compare("a million calls of a method that copies its object", _UPDATES, updates, repeats),
    ]
    return {"evaluation": report.targets(rows, repeats)}
