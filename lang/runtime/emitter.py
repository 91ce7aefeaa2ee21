"""Writes the Python source of one command.

Python's compiler takes only shallow nesting. So a term that lies too deep goes into a *chunk*, a function
at the top level, which gets the variables that it needs in a tuple `e`. The tuples form a chain.

A line that makes a call is written twice: for the function, and for its twin (see heap.py).

What a closure can capture is numbered apart from temporaries, and so has the same name in the lenient version
of the command (see lenient.py).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import NamedTuple

from lang.runtime.lenient import LENIENT_MARK
from lang.runtime.machine import Machine

_MAX_INDENT = 30
_MAX_TRIES = 8
_MAX_EXPRESSION = 150
_LOCALS_PER_CALL = 50
_MAX_SHALLOW = 3


class Local(NamedTuple):
    """A Python variable, and the level of the chunk that it belongs to."""

    name: str
    level: int


class Frame:
    """The Python function being written."""

    def __init__(self, is_under_lambda: bool = False) -> None:
        self.is_under_lambda = is_under_lambda  # of a term: what it builds may be built many times
        self.locals = 0
        self.tries = 0
        self.makes_calls = False  # other than to shallow functions
        self.height = 0  # how deep its calls to shallow functions nest
        self.hands_back = False  # it may return a tail call for its caller to make
        self.makes_closures = False
        self.may_loop = False
        self.loops = False
        self.start = -1  # the line up to which it has done nothing, and so can still be started again on the heap
        self.variables: set[str] = set()
        self.invariants: list[int] = []  # the lines that can go before the loop
        self.twin_lines: dict[int, str] = {}  # those that differ, by position

    @property
    def is_shallow(self) -> bool:
        """A call to it ends within a few frames, so it needs no count of the depth, no twin and no trampoline."""
        return not (self.makes_calls or self.hands_back) and self.height < _MAX_SHALLOW


class _Chunk:
    def __init__(self) -> None:
        self.lines: list[tuple[int, str]] = []
        self.indent = 0
        self.imports: dict[str, int] = {}


class Emitter:
    def __init__(self, machine: Machine, prefix: str, *, is_lenient: bool = False) -> None:
        """The names of the functions begin with `prefix` and `_`."""
        self.frame = Frame()
        self.is_lenient = is_lenient
        self.has_functions = False
        self._machine = machine
        self._prefix = prefix
        self._variables = count()
        self._temporaries = count()
        self._chunks = [_Chunk()]
        self._finished: list[_Chunk] = []

    @property
    def is_deep(self) -> bool:
        return self._chunks[-1].indent > _MAX_INDENT or self.frame.tries >= _MAX_TRIES

    @property
    def is_at_start(self) -> bool:
        return self.frame.start == len(self._chunks[-1].lines) - 1

    def end_base_case(self) -> None:
        """The function has either returned by now or done nothing. If it made no call, its depth can be counted later.

        The limit stays exact: a twin counts first, and `Machine` leaves the last call that fits to a twin.
        """
        if not self.frame.makes_calls:
            self.frame.start = self.line("")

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

    def variable(self, stem: str = "v") -> Local:
        self.frame.locals += 1
        name = f"{stem}{next(self._variables)}"
        self.frame.variables.add(name)
        return Local(name, len(self._chunks) - 1)

    def function_name(self) -> Local:
        self.has_functions = True
        return self.variable(f"{self._prefix}_")

    def temporary(self) -> str:
        self.frame.locals += 1
        return f"t{next(self._temporaries)}"

    def assign(self, expression: str) -> str:
        name = self.temporary()
        self.line(f"{name} = {expression}")
        return name

    def call(self, function: str, arguments: str, template: str = "{}", *, recurs: bool = False) -> str:
        """Assign `template`, with the call in it, to a new variable."""
        result = self.temporary()
        self.call_in(f"{result} = {template}", function, arguments, recurs=recurs)
        return result

    def call_in(self, template: str, function: str, arguments: str, *, recurs: bool = False) -> int:
        """Add the line `template`, with a call in place of its `{}`. One that `recurs` never leaves the heap."""
        self.frame.makes_calls = True
        arguments = f"{arguments}, d" if arguments else "d"
        on_stack, on_heap = f"{function}({arguments})", f"(yield twins[{function}]({arguments}))"
        position = self.line(template.replace("{}", on_stack))
        in_twin = on_heap if recurs else f"({on_stack} if loan and borrow(d) else {on_heap})"
        self.frame.twin_lines[position] = template.replace("{}", in_twin)
        return position

    def shallow_call(self, function: str, arguments: str, callee: Frame) -> str:
        self.frame.height = max(self.frame.height, callee.height + 1)
        return self.assign(f"{function}({arguments}, d)")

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
        lines, own_name = self._chunks[-1].lines, self._own(name)
        start, signature = len(lines), f"({', '.join(parameters)}, d):"
        with self.block(f"def {own_name}{signature}"):
            yield self.frame
        if self.frame.makes_calls:
            self.frame.twin_lines[start] = f"def twin{signature}"
            self._machine.twins.declare(own_name, partial(_twin_text, lines, start, len(lines), self.frame.twin_lines))
        if own_name != name:
            self.line(f"{name} = {own_name}")
        self.frame = outer

    def _own(self, name: str) -> str:
        """The `__name__` of the function that is kept in the variable `name`."""
        return name + LENIENT_MARK if self.is_lenient else name

    @contextmanager
    def function(self, name: str, parameters: list[str]) -> Iterator[Frame]:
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
            if frame.makes_calls:  # a large frame counts as several, so the limit also bounds memory
                weight = 1 + frame.locals // _LOCALS_PER_CALL
                restart = f"restart({self._own(name)!r}, {weight}, locals())"
                may_wait = not frame.loops and self._machine.limits.steps is None  # a restart would count a step twice
                on_stack = frame.start if may_wait else prologue
                self.rewrite(on_stack, f"d += {weight}", f"if d > room: return {restart}")
                frame.twin_lines[on_stack] = ""
                frame.twin_lines[prologue] = f"d += {weight}\nif d > call_depth: machine.too_deep()"
            if self._machine.limits.steps is not None:
                self.rewrite(fuel, "machine.fuel -= 1", "if machine.fuel < 0: machine.out_of_fuel()")

    @contextmanager
    def chunk(self) -> Iterator[list[str]]:
        """Write the body of a new chunk. Afterwards the list holds its name and its argument."""
        name, call = f"c{next(self._machine.numbers)}", list[str]()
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
