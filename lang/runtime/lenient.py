"""`fix g` hands g a `Delay` in place of a value, which ordinary compiled code does not expect.

So g's command is then compiled again, to *lenient* code, which tests for a `Delay` at each use of a parameter.
The two versions of a function have the same free variables, so they can share one closure.
"""

from collections.abc import Callable, Iterable
from types import CodeType, FunctionType
from typing import Any, NoReturn

from lang.runtime.values import Value

LENIENT_MARK = "_"  # ends the name of a lenient function

_Callable = Callable[..., Value]
_MAX_REMEMBERED = 256  # a function keeps alive all that it closes over


class Lenient(dict[_Callable, _Callable]):
    """The lenient version of each function, compiled when it is first needed."""

    def __init__(self, namespace: dict[str, Any], diverge: Callable[[], NoReturn]) -> None:
        self._namespace = namespace
        self._diverge = diverge
        self._commands: dict[str, Callable[[], Iterable[CodeType]]] = {}
        self._codes: dict[str, CodeType] = {}

    def declare(self, prefix: str, recompile: Callable[[], Iterable[CodeType]]) -> None:
        """`recompile` gives the lenient code of the command whose functions have names with this prefix."""
        self._commands[prefix] = recompile

    def __missing__(self, function: _Callable) -> _Callable:
        # Any function that was not compiled needs its argument's value first, and that is this very `fix`:
        # it would nest calls for ever, and have no effect on the way.
        if function.__globals__ is not self._namespace:
            self._diverge()
        if function.__name__.endswith(LENIENT_MARK):
            return function
        name = function.__name__ + LENIENT_MARK
        if name not in self._codes:
            self._index(self._commands[name.partition("_")[0]]())
        if len(self) >= _MAX_REMEMBERED:
            self.clear()
        lenient = self[function] = FunctionType(self._codes[name], self._namespace, name, None, function.__closure__)
        return lenient

    def _index(self, modules: Iterable[CodeType]) -> None:
        codes = list(modules)
        for code in codes:
            codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        self._codes.update({code.co_name: code for code in codes})
