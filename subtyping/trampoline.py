"""Recursion on the heap, for types and terms nested deeper than Python's stack allows.

A recursive function is written as a generator, and `result = yield f(x)` stands for `result = f(x)`. `yield from`
does the same on Python's own stack, so every circle of calls must pass a plain `yield`.
"""

import sys
from collections.abc import Generator, Iterable
from typing import Any, TypeAlias, TypeVar

from subtyping.errors import LimitReached

T = TypeVar("T")
Recursion: TypeAlias = Generator[Any, Any, T]


def run(call: Recursion[T], max_depth: int = sys.maxsize) -> T:
    """Finish `call`. An exception leaves at once: the waiting callers cannot catch it."""
    waiting = [call]
    result: Any = None
    while waiting:
        try:
            inner, result = waiting[-1].send(result), None
            if len(waiting) > max_depth:
                raise LimitReached("levels of nesting", max_depth)
            waiting.append(inner)
        except StopIteration as returned:
            waiting.pop()
            result = returned.value
    return result  # type: ignore[no-any-return]


def each(calls: Iterable[Recursion[T]]) -> Recursion[list[T]]:
    """The results of the calls, in order. A comprehension cannot yield."""
    results = []
    for call in calls:
        results.append((yield call))
    return results
