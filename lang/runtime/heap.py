"""Calls that are too deep for Python's stack go on in the heap.

Each compiled function that makes calls has a *twin*: the same text, with `(yield twins[f](x, d))` for each call
`f(x, d)`. So a twin is a generator, and `drive` runs it. Twins are no values: the closures that they make are
ordinary functions.

Twins are slow, and most calls that are made at a great depth soon return. So part of the stack is held back as a
*loan*, on which the twins of the outermost `drive` make all their calls but those to themselves.
"""

from collections.abc import Callable, Iterable, Mapping
from types import CellType, CodeType, FunctionType, GeneratorType, MethodType
from typing import Any

from lang.runtime.values import RunError, Value

_Callable = Callable[..., Value]
_MAX_REMEMBERED = 256  # a twin keeps alive all that its function closes over


class Twins(dict[_Callable, _Callable]):
    """The twin of each function, compiled when it is first needed. A function that makes no calls is its own.

    The twin of a method `m`, which is written by hand, is the method `m_on_heap`.
    """

    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        self._texts: dict[str, Callable[[], str]] = {}
        self._codes: dict[str, CodeType] = {}

    def declare(self, name: str, text: Callable[[], str]) -> None:
        """`text` gives the twin's `def`, indented by one space."""
        self._texts[name] = text

    def forget(self, name: str) -> None:
        self._texts.pop(name, None)
        self._codes.pop(name, None)

    def __missing__(self, function: _Callable) -> _Callable:
        name, twin = function.__name__, function
        if type(function) is MethodType:
            twin = getattr(function.__self__, f"{name}_on_heap", function)
        elif name in self._texts:
            code = self._codes.get(name) or self._compile(name, function.__code__.co_freevars)
            twin = FunctionType(code, self._namespace, name, None, function.__closure__)
        if len(self) >= _MAX_REMEMBERED:
            self.clear()
        self[function] = twin
        return twin

    def restart(self, name: str, weight: int, variables: Mapping[str, Value]) -> Value:
        """Call the twin of a function that has only added `weight` to its depth, given its `locals()`."""
        code = self._codes.get(name) or self._compile(name, variables)
        closure = tuple([CellType(variables[free]) for free in code.co_freevars])
        arguments = [variables[parameter] for parameter in code.co_varnames[: code.co_argcount - 1]]
        return FunctionType(code, self._namespace, name, None, closure)(*arguments, variables["d"] - weight)

    def _compile(self, name: str, variables: Iterable[str]) -> CodeType:
        """Python sorts free variables by name, so a twin can use its function's closure as it is."""
        text = f"def scope({', '.join(variables)}):\n{self._texts[name]()}"
        code = self._codes[name] = _inner(_inner(compile(text, "<toylang>", "exec")))
        return code


def _inner(code: CodeType) -> CodeType:
    return next(constant for constant in code.co_consts if isinstance(constant, CodeType))


def drive(value: Value) -> Value:
    """Finish what a twin gave. Unlike `subtyping`'s `run`, it lets a waiting caller catch a `RunError`."""
    waiting: list[Any] = []
    error: RunError | None = None
    try:
        while True:
            if type(value) is GeneratorType:
                waiting.append(value)
                value = None
            elif not waiting:
                break
            try:
                if error is None:
                    value = waiting[-1].send(value)
                else:
                    thrown, error = error, None
                    value = waiting[-1].throw(thrown)
            except StopIteration as returned:
                waiting.pop()
                value = returned.value
            except RunError as raised:
                waiting.pop()
                value, error = None, raised.with_traceback(None)  # or it would keep every frame that it leaves
    finally:
        waiting.clear()  # a traceback keeps this frame
    if error is not None:
        raise error
    return value
