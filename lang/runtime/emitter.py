"""Writes the Python source of one command.

Python's compiler takes only shallow nesting. So a term that lies too deep goes into a *chunk*, a function
at the top level, which gets the variables that it needs in a tuple `e`. The tuples form a chain.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from lang.runtime.machine import Machine

_MAX_INDENT = 30
_MAX_TRIES = 8
_MAX_EXPRESSION = 150
_LOCALS_PER_CALL = 50


class Local(NamedTuple):
    """A Python variable, and the level of the chunk that it belongs to."""

    name: str
    level: int


class Frame:
    """The Python function being written."""

    def __init__(self) -> None:
        self.locals = 0
        self.tries = 0
        self.makes_calls = False
        self.makes_closures = False
        self.loops = False


class _Chunk:
    def __init__(self) -> None:
        self.lines: list[tuple[int, str]] = []
        self.indent = 0
        self.imports: dict[str, int] = {}


class Emitter:
    def __init__(self, machine: Machine, numbers: "count[int]") -> None:
        self.frame = Frame()
        self._machine = machine
        self._numbers = numbers
        self._chunks = [_Chunk()]
        self._finished: list[_Chunk] = []

    @property
    def is_deep(self) -> bool:
        return self._chunks[-1].indent > _MAX_INDENT or self.frame.tries >= _MAX_TRIES

    def sources(self) -> list[str]:
        chunks = [*self._finished, self._chunks[0]]
        return ["\n".join([" " * indent + line for indent, line in chunk.lines if line]) for chunk in chunks]

    def line(self, text: str) -> int:
        """Add a line, and give its position for `rewrite`."""
        chunk = self._chunks[-1]
        chunk.lines.append((chunk.indent, text))
        return len(chunk.lines) - 1

    def rewrite(self, position: int, *texts: str) -> None:
        lines = self._chunks[-1].lines
        indent = lines[position][0]
        lines[position] = indent, ("\n" + " " * indent).join(texts)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(header)
        self._chunks[-1].indent += 1
        yield
        self._chunks[-1].indent -= 1

    def fresh(self) -> Local:
        self.frame.locals += 1
        return Local(f"v{next(self._numbers)}", len(self._chunks) - 1)

    def assign(self, expression: str) -> str:
        name = self.fresh().name
        self.line(f"{name} = {expression}")
        return name

    def atom(self, expression: str) -> str:
        """An expression that may be written twice."""
        return expression if expression.isalnum() else self.assign(expression)

    def pure(self, expression: str) -> str:
        """An expression that has no effect and cannot fail, and so may be evaluated where it is used."""
        return expression if len(expression) < _MAX_EXPRESSION else self.assign(expression)

    def constant(self, value: object) -> str:
        name = f"k{next(self._numbers)}"
        self._machine.namespace[name] = value
        return name

    def reach(self, local: Local) -> str:
        """An expression for a variable, which may belong to an enclosing chunk."""
        between = len(self._chunks) - 2 - local.level
        if between < 0:
            return local.name
        imports = self._chunks[local.level + 1].imports
        index = imports.setdefault(local.name, len(imports) + 1)
        return f"outer(e, {between})[{index}]" if between else f"e[{index}]"

    @contextmanager
    def function(self, name: str, parameters: list[str]) -> Iterator[Frame]:
        """A function of `parameters` and `d`, the call depth."""
        outer, self.frame = self.frame, Frame()
        with self.block(f"def {name}({', '.join(parameters)}, d):"):
            prologue = self.line("")
            with self.block(""):
                loop = len(self._chunks[-1].lines) - 1
                fuel = self.line("")
                yield self.frame
            # Python compiles `if True:` to nothing; it only keeps the indentation of a body that is no loop.
            self.rewrite(loop, "while True:" if self.frame.loops else "if True:")
            if self.frame.makes_calls:  # a large frame counts as several, so the limit also bounds memory
                weight = 1 + self.frame.locals // _LOCALS_PER_CALL
                self.rewrite(prologue, f"d += {weight}", "if d > room: machine.deepen(d)")
            if self._machine.limits.steps is not None:
                self.rewrite(fuel, "machine.fuel -= 1", "if machine.fuel < 0: machine.out_of_fuel()")
        self.frame = outer

    @contextmanager
    def chunk(self) -> Iterator[list[str]]:
        """Write the body of a new chunk. Afterwards the list holds the expression that calls it."""
        name, call = f"c{next(self._numbers)}", list[str]()
        self._chunks.append(_Chunk())
        with self.function(name, ["e"]):
            yield call
        self._finished.append(self._chunks.pop())
        self.frame.makes_calls = True
        call.append(f"{name}((e, {', '.join(self._finished[-1].imports)}), d)")
