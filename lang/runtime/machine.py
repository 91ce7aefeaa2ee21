"""The state of one interpreter's evaluation, and what compiled code calls."""

import sys
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any, NoReturn

from lang.limits import Limits
from lang.literals import show_integer
from lang.runtime.heap import Twins, drive
from lang.runtime.printing import show_value
from lang.runtime.stack import free_frames, out_of_stack
from lang.runtime.values import Cell, Function, RunError, Site, Tagged, Value
from subtyping import LimitReached
from subtyping.internals import Recursion

_FRAMES_PER_CALL = 3  # at most: a `Delay`, a curried function, and its worker
_FRAMES_FOR_A_HOST = 300
_FRAMES_TO_RUN = 40
_UNSEEN_FRAMES_PER_ENTRY = 3  # Python 3.11 also counts calls to C
_UNSET: Any = object()


class Delay:
    """A term that is evaluated at each use: the variable of a `fix`, or the body of a type abstraction.

    An evaluation that had no effect would give the same result again, so that result is kept.
    This is also why all instances of a generic class share one method table.
    """

    __slots__ = ("_body", "_is_variable", "_machine", "_result")

    def __init__(self, body: Function, machine: "Machine", is_variable: bool) -> None:
        self._body = body
        self._machine = machine
        self._is_variable = is_variable  # which must give a value, whereas a type application may be a tail call
        self._result = _UNSET

    def force(self, _: Value, depth: int) -> Value:
        if self._result is not _UNSET:
            if type(self._result) is tuple:  # in place of the body's step, as the tail call may lead back here
                self._machine.spend(1)
            return self._result
        effects = self._machine.effects
        result = self._body(self, depth)
        while self._is_variable and type(result) is tuple:
            result = result[0](result[1], depth)
        return self._keep(result, effects)

    def force_on_heap(self, _: Value, depth: int) -> Recursion[Value]:
        if self._result is not _UNSET:
            return self.force(None, depth)
        effects, twins = self._machine.effects, self._machine.twins
        result = yield twins[self._body](self, depth)
        while self._is_variable and type(result) is tuple:
            result = yield twins[result[0]](result[1], depth)
        return self._keep(result, effects)

    def _keep(self, result: Value, effects_before: int) -> Value:
        if self._machine.effects == effects_before:
            self._result = result
        return result


class Machine:
    def __init__(self, limits: Limits, write: Callable[[str], object]) -> None:
        self.limits = limits
        self.effects = 0  # how many times a cell, the output or the host has been touched
        self.fuel = 0
        self.depth = 0  # of the innermost call to the host
        self._write = write
        self._entries = 0  # how many times `call` has begun and not ended
        self._spare = limits.call_depth  # the calls that the stack can take beyond `room`, until they are lent
        self.numbers = count()
        self.takes_delay: set[str] = set()  # the functions, by name, that can start without their argument's value
        # The globals of compiled code. Its own names begin with a letter and a number.
        self.namespace: dict[str, Any] = {
            "machine": self,
            "e": None,  # what a function at the top level gives its chunks as their outer variables
            "call_depth": limits.call_depth,
            "room": limits.call_depth,  # the depth past which calls go on in the heap
            "Cell": Cell,
            "Delay": Delay,
            "RunError": RunError,
            "Tagged": Tagged,
            "loan": 0,  # how deep the calls that a twin makes on the stack may nest
            "borrow": self._borrow,
            "restart": self._restart,
            "new": object.__new__,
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
        self.twins = self.namespace["twins"] = Twins(self.namespace)

    def refuel(self) -> None:
        """Start a new count of steps, unless a host function is calling back into a run."""
        if not self._entries:
            self.fuel = self.limits.steps or 0

    def call(self, function: Function, argument: Value) -> Value:
        """Enter compiled code: from the top, or from a host function that it has called."""
        namespace, depth = self.namespace, self.depth
        outer = namespace["room"], namespace["loan"], self._spare
        frames = free_frames() - _UNSEEN_FRAMES_PER_ENTRY * self._entries
        if frames < _FRAMES_TO_RUN:
            raise out_of_stack()
        calls = max(0, frames - _FRAMES_FOR_A_HOST) // _FRAMES_PER_CALL
        spare = min(self._spare, calls // 3)
        room = min(namespace["room"], depth + calls - spare)
        try:
            self._entries += 1
            namespace["room"], namespace["loan"], self._spare = room, 0, spare
            value: Value = function, argument
            while type(value) is tuple:
                value = value[0](value[1], depth) if depth < room else drive(self.twins[value[0]](value[1], depth))
            return value
        except RecursionError:
            raise out_of_stack() from None
        finally:
            self._entries -= 1
            namespace["room"], namespace["loan"], self._spare = outer
            self.twins.clear()

    def _restart(self, name: str, weight: int, variables: Mapping[str, Value]) -> Value:
        """Go on in the heap with a call that has found no room."""
        namespace = self.namespace
        outer = namespace["room"], namespace["loan"], self._spare
        try:
            namespace["loan"], self._spare = self._spare, 0
            return drive(self.twins.restart(name, weight, variables))
        finally:
            namespace["room"], namespace["loan"], self._spare = outer

    def _borrow(self, depth: int) -> bool:
        self.namespace["room"] = min(self.limits.call_depth, depth + self.namespace["loan"])
        return True

    def fix(self, function: Function, depth: int) -> Delay:
        """A function that first needs its argument, which is this very `fix`, would only nest calls up to a limit."""
        if function.__name__ not in self.takes_delay:
            self.spend(self.limits.call_depth - depth)
            self.too_deep()
        return Delay(function, self, True)

    def spend(self, steps: int) -> None:
        self.fuel -= steps
        if self.fuel < 0 and self.limits.steps is not None:
            self.out_of_fuel()

    def too_deep(self) -> NoReturn:
        raise LimitReached("nested calls", self.limits.call_depth)

    def out_of_fuel(self) -> NoReturn:
        raise LimitReached("steps", self.limits.steps or 0)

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
