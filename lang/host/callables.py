"""How to call a Python function on a program's behalf."""

import inspect
import sys
from collections.abc import Callable
from typing import TypeAlias

HostFunction: TypeAlias = Callable[..., object]


def arity(function: HostFunction) -> int:
    """How many arguments to gather. A function that takes any number gets all that its type has."""
    parameters = _positional(function)
    if parameters is None:
        return 1
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        return sys.maxsize
    return max(sum(p.default is p.empty for p in parameters), min(len(parameters), 1))


def from_unit(function: HostFunction) -> HostFunction:
    """For a function whose one argument is `unit`: it is left out unless the function asks for it."""

    def by_trial(unit: None) -> object:
        try:
            return function(unit)
        except TypeError:  # a built-in refuses its arguments before it does anything
            return function()

    parameters = _positional(function)
    if parameters is None:
        return by_trial
    return function if parameters and parameters[0].default is parameters[0].empty else lambda *_: function()


def _positional(function: HostFunction) -> list[inspect.Parameter] | None:
    """None for a built-in, such as `time.time`, that does not say what it takes."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [p for p in parameters if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
