"""Writes the Python source of one command.

Python's compiler takes only shallow nesting. So a term that lies too deep goes into a *chunk*, a function
at the top level, which gets the variables that it needs in a tuple `e`. The tuples form a chain.

A line that makes a call is written twice: for the function, and for its twin (see heap.py).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from lang.runtime.machine import Machine

_MAX_INDENT = 30
_MAX_TRIES = 8
_MAX_EXPRESSION = 150
_LOCALS_PER_CALL = 50
_MAX_LOCALS_AROUND = 300
_MAX_SHALLOW = 3


class Local(NamedTuple):
    """A Python variable, and the level of the chunk that it belongs to."""

    name: str
    level: int


class Frame:
    """The Python function being written."""

    def __init__(self, is_under_lambda: bool = False) -> None:
        self.is_under_lambda = is_under_lambda  # of a term: what it builds may be built many times
        self.runs_once = False  # it is a command's own code, and no function's
        self.locals = 0.0
        self.tries = 0
        self.operands = 0  # how many are being written, one inside another
        self.makes_calls = False  # other than to shallow functions, and to force its own parameter
        self.height = 0  # how deep its calls to shallow functions nest
        self.hands_back = False  # it may return a tail call for its caller to make
        self.takes_delay = True  # unless the first thing that it does is to use its last parameter
        self.makes_closures = False
        self.may_loop = False
        self.loops = False
        self.start = -1  # the last line before its body
        self.variables: set[str] = set()
        self.invariants: list[int] = []  # the lines that can go before the loop
        self.twin_lines: dict[int, str] = {}  # those that differ, by position

    @property
    def is_shallow(self) -> bool:
        """A call to it by name ends within a few frames, so it needs no count of the depth and no trampoline."""
        return not (self.makes_calls or self.hands_back) and self.height < _MAX_SHALLOW


class _Chunk:
    def __init__(self) -> None:
        self.lines: list[tuple[int, str]] = []
        self.indent = 0
        self.imports: dict[str, int] = {}


class Emitter:
    def __init__(self, machine: Machine) -> None:
        self.frame = Frame()
        self._machine = machine
        self._chunks = [_Chunk()]
        self._finished: list[_Chunk] = []

    @property
    def is_deep(self) -> bool:
        return self._chunks[-1].indent > _MAX_INDENT or self.frame.tries >= _MAX_TRIES

    @property
    def is_crowded(self) -> bool:
        """Python's compiler takes as long for each inner function as there are variables around it."""
        return self.frame.locals > _MAX_LOCALS_AROUND

    @property
    def is_at_start(self) -> bool:
        """Whether the function has done nothing yet: all that can fail or have an effect is given a line."""
        return self.frame.start == len(self._chunks[-1].lines) - 1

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
        self.frame.twin_lines.pop(position, None)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(header)
        self._chunks[-1].indent += 1
        yield
        self._chunks[-1].indent -= 1

    def variable(self) -> Local:
        self.frame.locals += 1
        name = f"v{next(self._machine.numbers)}"
        self.frame.variables.add(name)
        return Local(name, len(self._chunks) - 1)

    def assign(self, expression: str) -> str:
        name = self.variable().name
        self.line(f"{name} = {expression}")
        return name

    def call(self, function: str, arguments: str, template: str = "{}", *, recurs: bool = False) -> str:
        """Assign `template`, with the call in it, to a new variable."""
        result = self.variable().name
        self.call_in(f"{result} = {template}", function, arguments, recurs=recurs)
        return result

    def force(self, name: str, *, is_own_parameter: bool = False) -> str:
        """The value of a variable that may hold a `Delay`. A call by name never passes one."""
        makes_calls = self.frame.makes_calls or not is_own_parameter
        result = self.call(f"{name}.force", "None", f"{name} if {name}.__class__ is not Delay else {{}}")
        self.frame.makes_calls = makes_calls
        self.frame.locals -= 0.9  # the user wrote no variable, so it takes many uses to count as one
        return result

    def call_in(self, template: str, function: str, arguments: str, *, recurs: bool = False) -> int:
        """Add the line `template`, with a call in place of its `{}`. One that `recurs` never leaves the heap."""
        self.frame.makes_calls = True
        on_stack, on_heap = f"{function}({arguments}, d)", f"(yield twins[{function}]({arguments}, d))"
        position = self.line(template.replace("{}", on_stack))
        in_twin = on_heap if recurs else f"({on_stack} if loan and borrow(d) else {on_heap})"
        self.frame.twin_lines[position] = template.replace("{}", in_twin)
        return position

    def shallow_call(self, function: str, arguments: str, callee: Frame) -> str:
        self.frame.height = max(self.frame.height, callee.height + 1)
        return self.assign(f"{function}({arguments}, 0)")

    def finish(self, result: str) -> int:
        """Make the tail calls that a call has handed back in the variable `result`."""
        return self.call_in(f"while type({result}) is tuple: {result} = {{}}", f"{result}[0]", f"{result}[1]")

    def atom(self, expression: str) -> str:
        """An expression that may be written twice."""
        return expression if expression.isidentifier() or expression.isdigit() else self.assign(expression)

    def pure(self, expression: str) -> str:
        """An expression that has no effect and cannot fail, and so may be evaluated where it is used."""
        return expression if len(expression) < _MAX_EXPRESSION else self.assign(expression)

    def invariant(self, expression: str) -> str:
        """A pure expression that is the same throughout the function, and so need not be in its loop."""
        if not self.frame.may_loop:
            return expression
        self.frame.invariants.append(len(self._chunks[-1].lines))
        return self.assign(expression)

    def constant(self, value: object) -> str:
        name = f"k{next(self._machine.numbers)}"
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
        outer, self.frame = self.frame, Frame(self.frame.is_under_lambda)
        self.frame.variables.update(parameters)
        lines = self._chunks[-1].lines
        start, signature = len(lines), f"({', '.join(parameters)}, d):"
        with self.block(f"def {name}{signature}"):
            yield self.frame
        if self.frame.twin_lines:
            self.frame.twin_lines[start] = f"def twin{signature}"
            self._machine.twins.declare(name, partial(_twin_text, lines, start, len(lines), self.frame.twin_lines))
        if self.frame.takes_delay:
            self._machine.takes_delay.add(name)
        self.frame = outer

    @contextmanager
    def function(self, name: str, parameters: list[str], *, is_a_step: bool = True) -> Iterator[Frame]:
        """A definition whose calls count towards the limits."""
        with self.definition(name, parameters) as frame:
            chunk = self._chunks[-1]
            prologue, loop = self.line(""), self.line("")
            chunk.indent += 1
            fuel = frame.start = self.line("")
            yield frame
            if frame.loops:
                self.rewrite(loop, *[chunk.lines[position][1] for position in frame.invariants], "while True:")
                for position in frame.invariants:
                    self.rewrite(position)
            else:
                chunk.lines[prologue] = chunk.indent, ""
            chunk.indent -= 1
            if frame.twin_lines:  # a large frame counts as several, so the limit also bounds memory
                weight = 1 if frame.runs_once else 1 + int(frame.locals) // _LOCALS_PER_CALL
                restart = f"restart({name!r}, {weight}, locals())"
                self.rewrite(prologue, f"d += {weight}", f"if d > room: return {restart}")
                frame.twin_lines[prologue] = f"d += {weight}\nif d > call_depth: machine.too_deep()"
            if is_a_step and self._machine.limits.steps is not None:
                self.rewrite(fuel, "machine.fuel -= 1", "if machine.fuel < 0: machine.out_of_fuel()")

    @contextmanager
    def chunk(self) -> Iterator[list[str]]:
        """Write the body of a new chunk. Afterwards the list holds its name and its argument."""
        name, call = f"c{next(self._machine.numbers)}", list[str]()
        self._chunks.append(_Chunk())
        runs_once = self.frame.runs_once
        with self.function(name, ["e"], is_a_step=False) as frame:
            frame.runs_once = runs_once
            yield call
        self._finished.append(self._chunks.pop())
        call += name, f"(e, {', '.join(self._finished[-1].imports)})"


def _text(lines: list[tuple[int, str]]) -> str:
    return "\n".join([" " * indent + line for indent, text in lines if text for line in text.split("\n")])


def _twin_text(lines: list[tuple[int, str]], start: int, end: int, changes: dict[int, str]) -> str:
    shift = 1 - lines[start][0]
    return _text([(lines[i][0] + shift, changes.get(i, lines[i][1])) for i in range(start, end)])
