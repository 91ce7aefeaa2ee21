"""Run-time values, and run-time errors. Types are erased, and a package is the value inside it.

    unit, booleans, numbers, strings    None, bool, int, float, str
    a record                            a dict that is never changed
    a function                          f(argument, depth); a type abstraction ignores its argument

A call may give back the tuple `(function, argument)` in place of a value: a tail call for its caller to make.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from lang.syntax.source import Offsets, Source

Value: TypeAlias = Any
Function: TypeAlias = Callable[[Value, int], Value]


class Tagged:
    __slots__ = ("label", "value")

    def __init__(self, label: str, value: Value) -> None:
        self.label = label
        self.value = value


class Cell:
    __slots__ = ("contents",)

    def __init__(self, contents: Value) -> None:
        self.contents = contents


class Foreign:
    """A Python object that the host passed in at type Top."""

    __slots__ = ("object",)

    def __init__(self, wrapped: object) -> None:
        self.object = wrapped


class Site(NamedTuple):
    source: Source
    span: Offsets


class RunError(Exception):
    """What `try` catches."""

    def __init__(self, code: str, message: str, site: Site | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.site = site
