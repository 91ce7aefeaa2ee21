"""How compiled code calls a function, once the arguments have been compiled.

A function takes one argument. A *worker* takes all the arguments of a curried function at once, and none for types.
It is called by name where the function's definition is known, and a method's is found when the program runs.
"""

from itertools import compress

from lang.runtime.emitter import Emitter
from lang.runtime.linking import Globals, Worker

_WORKER_OF_METHOD = "worker{}"  # an attribute of the curried function, named for its number of arguments


class Calls:
    """Each call gives an expression for its value. In tail position: what to return, or "" if that is seen to."""

    def __init__(self, globals_: Globals, out: Emitter) -> None:
        self.out = out
        self._globals = globals_

    def plain(self, function: str, argument: str, *, is_tail: bool = False) -> str:
        if is_tail:
            return self.handed_back(function, [argument])
        result = self.out.call(function, argument)
        self.out.finish(result)
        return result

    def handed_back(self, function: str, values: list[str]) -> str:
        self.out.frame.hands_back = True
        call = f"({function}, {', '.join(values)})"
        return call if len(values) == 1 else f"({self._globals.spreader(len(values))}, {call})"

    def to_worker(self, worker: Worker, values: list[str], is_tail: bool) -> str:
        out, arguments = self.out, ", ".join(values)
        recurs = worker.frame is out.frame
        if is_tail and recurs:
            worker.tail_calls.append((out.line(""), values))
            return ""
        function = out.reach(worker.function)
        if worker.is_written and worker.frame.is_shallow:
            return out.shallow_call(function, arguments, worker.frame)
        if is_tail:
            return self.handed_back(function, values)
        result = out.call(function, arguments, recurs=recurs)
        if recurs:
            worker.finishes.append(out.finish(result))
        elif worker.frame.hands_back or not worker.is_written:
            out.finish(result)
        return result

    def settle_own_calls(self, worker: Worker, parameters: list[str]) -> None:
        """At the end of a worker's body. Its tail calls become a loop, unless a closure would see the changes."""
        out, frame = self.out, worker.frame
        frame.loops = bool(worker.tail_calls) and not frame.makes_closures
        for position, arguments in worker.tail_calls:
            if frame.loops:
                out.rewrite(position, f"{', '.join(parameters)} = {', '.join(arguments)}", "continue")
            else:
                out.rewrite(position, f"return {self.handed_back(worker.function.name, arguments)}")
        for position in () if frame.hands_back else worker.finishes:
            out.rewrite(position)
        worker.is_written = True

    def curry(self, name: str, worker: Worker, parameters: list[str], given: int = 0) -> None:
        """Define `name` to take the parameters one at a time.

        A `Delay` for any but the last only stands for one of these closures, so it can be forced here, once.
        """
        out = self.out
        with out.definition(name, [parameters[given]]) as frame:
            if given == len(parameters) - 1:
                frame.takes_delay = worker.frame.takes_delay
                values = [*map(out.force, compress(parameters[:-1], worker.is_term)), parameters[-1]]
                out.call_in("return {}", worker.function.name, ", ".join(values), recurs=True)
            else:
                rest = out.variable().name
                self.curry(rest, worker, parameters, given + 1)
                out.line(f"return {rest}")

    def as_method(self, worker: Worker) -> str:
        """The curried function, with its worker where a `MethodCall` looks for it."""
        self.out.line(f"{worker.curried.name}.{_WORKER_OF_METHOD.format(len(worker.is_term))} = {worker.function.name}")
        return worker.curried.name


class MethodCall:
    """A call with several arguments to a function that may have a worker for just so many.

    If it has none, it is given each argument before the next is evaluated, since that may have an effect.
    """

    def __init__(self, calls: Calls, function: str, count: int) -> None:
        self._calls, self._out = calls, calls.out
        self._function = self._out.assign(function)
        self._worker = self._out.assign(f"getattr({self._function}, {_WORKER_OF_METHOD.format(count)!r}, None)")
        self._values: list[str] = []

    def give(self, value: str, is_term: bool) -> None:
        self._values += [value] * is_term
        with self._out.block(f"if not {self._worker}:"):
            self._out.line(f"{self._function} = {self._calls.plain(self._function, value)}")

    def give_last(self, value: str, is_tail: bool) -> str:
        out, handed_back = self._out, self._calls.handed_back
        function, worker, values = self._function, self._worker, [*self._values, value]
        if is_tail:
            return f"{handed_back(worker, values)} if {worker} else {handed_back(function, [value])}"
        result = out.variable().name
        out.call_in(f"if {worker}: {result} = {{}}", worker, ", ".join(values))
        out.call_in(f"else: {result} = {{}}", function, value)
        out.finish(result)
        return result
