"""What the code of one command knows of the commands before it."""

import sys

from checker.internals import prelude
from lang.runtime.emitter import Emitter, Frame, Local
from lang.runtime.machine import Machine
from lang.runtime.values import Value

_EVERY_CHUNK = sys.maxsize  # the level of a variable that no chunk has to be given


class Worker:
    """A function whose definition is known. It takes all of its arguments at once, and none for types."""

    def __init__(self, function: Local, curried: Local, is_term: list[bool], frame: Frame) -> None:
        self.function = function
        self.curried = curried  # the function as a value
        self.is_term = is_term  # for each argument of `curried`
        self.frame = frame
        self.is_written = False
        # The lines of its calls to itself, which depend on the rest of its body.
        self.tail_calls: list[tuple[int, list[str]]] = []
        self.finishes: list[int] = []


class Globals:
    """The values of the top-level names, under their names in Python."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.names = {name: name if name in machine.namespace else f"{name}_" for name in prelude.FUNCTIONS}
        self.workers: dict[str, Worker] = {}

    def define(self, core_name: str, value: Value, worker: Worker | None = None) -> None:
        name = f"g{next(self.machine.numbers)}"
        self.machine.namespace[name] = value
        self.names[core_name] = name
        if worker:
            worker.function = Local(worker.function.name, _EVERY_CHUNK)
            self.workers[core_name] = worker

    def value(self, core_name: str) -> Value:
        return self.machine.namespace[self.names[core_name]]

    def spreader(self, arity: int) -> str:
        """The function that makes the call `(worker, *arguments)`, as a tail call has only one argument."""
        name = f"spread{arity}"
        if name not in self.machine.namespace:
            out, arguments = Emitter(self.machine), ", ".join([f"v{i}" for i in range(arity)])
            with out.definition(name, ["call"]):
                out.line(f"worker, {arguments} = call")
                out.call_in("return {}", "worker", arguments, recurs=True)
            self.load(out)
        return name

    def load(self, out: Emitter) -> None:
        for text in out.sources():
            exec(compile(text, "<toylang>", "exec"), self.machine.namespace)
