"""What the evaluator knows of Python's stack."""

import sys
from collections.abc import Callable
from types import FrameType

from lang.runtime.values import Value
from subtyping import LimitReached


def free_frames() -> int:
    free = sys.getrecursionlimit()
    frame: FrameType | None = sys._getframe()
    while frame:
        frame, free = frame.f_back, free - 1
    return free


def out_of_stack() -> LimitReached:
    """The host has left too little of Python's stack even to work in the heap."""
    return LimitReached("frames on Python's stack", sys.getrecursionlimit())


def in_one_block(work: Callable[[], Value]) -> Value:
    """CPython keeps frames in small blocks, and maps and unmaps one each time that a call crosses into it.

    That can double a program's time. This function's frame is declared to be just over a power of two in size,
    so it gets a block of twice that size, and the frames of `work` go in the other half.
    """
    return work()


in_one_block.__code__ = in_one_block.__code__.replace(co_stacksize=2**14)
