"""Recursion on the heap, for types nested deeper than Python's stack allows.

A recursive function is written as a generator, and `result = yield f(x)` stands for `result = f(x)`.
"""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")
Recursion: TypeAlias = Generator[Any, Any, T]


def run(call: Recursion[T]) -> T:
    """Finish `call`. An exception leaves at once: the waiting callers cannot catch it."""
    waiting = [call]
    result: Any = None
    while waiting:
        try:
            waiting.append(waiting[-1].send(result))
            result = None
        except StopIteration as returned:
            waiting.pop()
            result = returned.value
    return result  # type: ignore[no-any-return]
