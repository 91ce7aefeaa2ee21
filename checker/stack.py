"""Room to recurse on deeply nested programs.

Since Python 3.11 a call from Python to Python uses no C stack, so only the recursion limit is in the way.
That limit belongs to the whole process. It is raised only when a program goes deep, and put back when the
last thread that needed it is done.

Code that runs under it must recurse by plain calls alone: never through a generator, `f(*args)`, a special
method or a function written in C.
"""

import sys
import threading
from types import FrameType

from subtyping import LimitReached

_SPARE_FRAMES = 150
_FRAMES_PER_LEVEL = 12

_lock = threading.Lock()
_reservations: dict["Headroom", int] = {}
_original_limit = 0


class Headroom:
    """`with Headroom() as room:` lets the code inside call `room.reserve`."""

    def __enter__(self) -> "Headroom":
        self._base = 0
        frame: FrameType | None = sys._getframe()
        while frame:
            frame, self._base = frame.f_back, self._base + 1
        return self

    def reserve(self, frames: int) -> None:
        """Allow this many frames on top of those that there were at the `with`."""
        global _original_limit
        needed = self._base + frames + _SPARE_FRAMES
        with _lock:
            if not _reservations:
                _original_limit = sys.getrecursionlimit()
            if needed > _original_limit:
                _reservations[self] = min(needed, 2**31 - 1)
                sys.setrecursionlimit(max(_reservations.values()))

    def __exit__(self, *_: object) -> None:
        with _lock:
            if _reservations.pop(self, None):
                sys.setrecursionlimit(max(_reservations.values(), default=_original_limit))


class Nesting(Headroom):
    """Counts the levels of a recursive walk, and reserves room as it goes down."""

    def __init__(self, limit: int = sys.maxsize) -> None:
        self._limit = limit

    def __enter__(self) -> "Nesting":
        super().__enter__()
        self._depth = self._room = 0
        return self

    def descend(self) -> None:
        self._depth += 1
        if self._depth > self._room:
            if self._depth > self._limit:
                raise LimitReached("levels of nesting", self._limit)
            self._room = min(max(2 * self._depth, 30), self._limit)
            self.reserve(self._room * _FRAMES_PER_LEVEL)

    def ascend(self) -> None:
        self._depth -= 1
