"""The state of one interpreter's evaluation, and what compiled code calls."""

import sys
from collections.abc import Callable
from typing import Any, NoReturn

from checker.internals import Headroom
from lang.limits import Limits
from lang.literals import show_integer
from lang.runtime.printing import show_value
from lang.runtime.values import Cell, Function, RunError, Site, Tagged, Value
from subtyping import LimitReached

_FRAMES_PER_CALL = 3
_SHALLOW = 100
_FRAMES_FOR_A_HOST = 1000
_UNSET: Any = object()


class Delay:
    """The variable of a `fix`: each use of it evaluates the whole `fix` term again.

    An evaluation that had no effect would give the same value again, so that value is kept.
    """

    __slots__ = ("_generator", "_machine", "_value")

    def __init__(self, generator: Function, machine: "Machine") -> None:
        self._generator = generator
        self._machine = machine
        self._value = _UNSET

    def force(self, depth: int) -> Value:
        if self._value is not _UNSET:
            return self._value
        effects = self._machine.effects
        value = self._generator(self, depth)
        while type(value) is tuple:
            value = value[0](value[1], depth)
        if self._machine.effects == effects:
            self._value = value
        return value


class Machine:
    def __init__(self, limits: Limits, write: Callable[[str], object]) -> None:
        self.limits = limits
        self.effects = 0  # how many times a cell, the output or the host has been touched
        self.fuel = 0
        self.depth = 0  # of the innermost call to the host
        self._write = write
        self._headroom: Headroom | None = None
        # The globals of compiled code. Its own names are a letter and a number.
        self.namespace: dict[str, Any] = {
            "machine": self,
            "room": 0,
            "Cell": Cell,
            "Delay": Delay,
            "RunError": RunError,
            "Tagged": Tagged,
            "fail": _fail,
            "outer": _outer,
            "succ": lambda n, depth: n + 1,
            "pred": lambda n, depth: n - 1 if n else 0,
            "iszero": lambda n, depth: n == 0,
            "timesfloat": lambda x, depth: lambda y, depth: x * y,
            "not_": lambda b, depth: not b,
            "print_": self._print,
            "intToString": lambda n, depth: show_integer(n),
            "floatToString": lambda x, depth: repr(x),
            "intToFloat": _to_float,
            "abs_": lambda n, depth: abs(n),
            "fold": lambda _, depth: lambda value, depth: value,
            "unfold": lambda _, depth: lambda value, depth: value,
        }

    def refuel(self) -> None:
        """Start a new count of steps, unless a host function is calling back into a run."""
        if not self._headroom:
            self.fuel = self.limits.steps or 0

    def call(self, function: Function, argument: Value) -> Value:
        """Enter compiled code: from the top, or from a host function that it has called."""
        if self._headroom:
            return self._finish(function, argument)
        self.depth, self.namespace["room"] = 0, -1
        try:
            with Headroom() as self._headroom:
                return self._finish(function, argument)
        finally:
            self._headroom = None

    def _finish(self, function: Function, argument: Value) -> Value:
        value: Value = function, argument
        while type(value) is tuple:
            value = value[0](value[1], self.depth)
        return value

    def deepen(self, depth: int) -> None:
        """Called when `depth` has passed `room`."""
        if depth > self.limits.call_depth:
            raise LimitReached("nested calls", self.limits.call_depth)
        room = self.namespace["room"] = min(max(2 * depth, _SHALLOW), self.limits.call_depth)
        assert self._headroom
        self._headroom.reserve(room * _FRAMES_PER_CALL + _FRAMES_FOR_A_HOST * (room > _SHALLOW))

    def out_of_fuel(self) -> NoReturn:
        raise LimitReached("steps", self.limits.steps or 0)

    def once(self, body: Function) -> Function:
        """A type abstraction. As types are erased, a body that had no effect need not run again.

        This is also why all instances of a generic class share one method table.
        """
        kept = _UNSET

        def instantiate(_: Value, depth: int) -> Value:
            nonlocal kept
            if kept is not _UNSET:
                return kept
            effects = self.effects
            value = body(None, depth)
            if self.effects == effects:
                kept = value
            return value

        return instantiate

    def multiply(self, left: int, right: int) -> int:
        if left.bit_length() + right.bit_length() > self.limits.value_size:
            raise LimitReached("bits in a number", self.limits.value_size)
        return left * right

    def concatenate(self, left: str, right: str) -> str:
        if len(left) + len(right) > self.limits.value_size:
            raise LimitReached("characters in a string", self.limits.value_size)
        return left + right

    def _print(self, value: Value, depth: int) -> None:
        self.effects += 1
        self._write(f"{value if type(value) is str else show_value(value)}\n")


def _fail(code: str, message: str, site: Site | None) -> NoReturn:
    raise RunError(code, message, site)


def _outer(environment: tuple[Any, ...], levels: int) -> tuple[Any, ...]:
    for _ in range(levels):
        environment = environment[0]
    return environment


def _to_float(number: int, depth: int) -> float:
    if abs(number) > sys.float_info.max:
        return float("inf" if number > 0 else "-inf")
    return float(number)
