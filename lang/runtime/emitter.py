"""Writes the Python source of one command.

Python's compiler takes only shallow nesting. So a term that lies too deep goes into a *chunk*, a function
at the top level, which gets the variables that it needs in a tuple `e`. The tuples form a chain.

A line that makes a call is written twice: for the function, and for its twin (see heap.py).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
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
        self.twin_lines: dict[int, str] = {}  # those that differ, by position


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
        return [_text(chunk.lines) for chunk in chunks]

    def line(self, text: str) -> int:
        """Add a line, and give its position for `rewrite`."""
        chunk = self._chunks[-1]
        chunk.lines.append((chunk.indent, text))
        return len(chunk.lines) - 1

    def rewrite(self, position: int, *texts: str) -> None:
        lines = self._chunks[-1].lines
        lines[position] = lines[position][0], "\n".join(texts)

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

    def call(self, function: str, arguments: str, template: str = "{}") -> str:
        """Assign `template`, with the call in it, to a new variable."""
        result = self.fresh().name
        self.call_in(f"{result} = {template}", function, arguments)
        return result

    def call_in(self, template: str, function: str, arguments: str) -> None:
        """Add the line `template`, with a call in place of its `{}`."""
        self.frame.makes_calls = True
        arguments = f"{arguments}, d" if arguments else "d"
        position = self.line(template.replace("{}", f"{function}({arguments})"))
        self.frame.twin_lines[position] = template.replace("{}", f"(yield twins[{function}]({arguments}))")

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
    def definition(self, name: str, parameters: list[str]) -> Iterator[Frame]:
        """A Python function of `parameters` and `d`, the call depth."""
        outer, self.frame = self.frame, Frame()
        lines = self._chunks[-1].lines
        start = len(lines)
        with self.block(f"def {name}({', '.join(parameters)}, d):"):
            yield self.frame
        if self.frame.makes_calls:
            self._machine.twins.declare(name, partial(_twin_text, lines, start, len(lines), self.frame.twin_lines))
        self.frame = outer

    @contextmanager
    def function(self, name: str, parameters: list[str]) -> Iterator[Frame]:
        """A definition whose calls count towards the limits."""
        with self.definition(name, parameters) as frame:
            prologue = self.line("")
            with self.block(""):
                loop = len(self._chunks[-1].lines) - 1
                fuel = self.line("")
                yield frame
            # Python compiles `if True:` to nothing; it only keeps the indentation of a body that is no loop.
            self.rewrite(loop, "while True:" if frame.loops else "if True:")
            if frame.makes_calls:  # a large frame counts as several, so the limit also bounds memory
                weight = 1 + frame.locals // _LOCALS_PER_CALL
                twin = f"twins.restart({name!r}, ({', '.join(parameters)}, d - {weight}), locals())"
                self.rewrite(prologue, f"d += {weight}", f"if d > room: return drive({twin})")
                frame.twin_lines[prologue] = f"d += {weight}\nif d > call_depth: machine.too_deep()"
            if self._machine.limits.steps is not None:
                self.rewrite(fuel, "machine.fuel -= 1", "if machine.fuel < 0: machine.out_of_fuel()")

    @contextmanager
    def chunk(self) -> Iterator[list[str]]:
        """Write the body of a new chunk. Afterwards the list holds its name and its argument."""
        name, call = f"c{next(self._numbers)}", list[str]()
        self._chunks.append(_Chunk())
        with self.function(name, ["e"]):
            yield call
        self._finished.append(self._chunks.pop())
        call += name, f"(e, {', '.join(self._finished[-1].imports)})"


def _text(lines: list[tuple[int, str]]) -> str:
    return "\n".join([" " * indent + line for indent, text in lines if text for line in text.split("\n")])


def _twin_text(lines: list[tuple[int, str]], start: int, end: int, changes: dict[int, str]) -> str:
    shift = 1 - lines[start][0]
    return _text([(lines[i][0] + shift, changes.get(i, lines[i][1])) for i in range(start, end)])
