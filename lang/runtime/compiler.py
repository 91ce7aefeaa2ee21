"""Compiles core terms to Python functions. tests/support/reference_evaluator.py is the plain version.

A term becomes statements that do its effects in order, and a pure expression for its value.
Terms nest deeper than Python's stack allows, so `yield` stands for a recursive call (see `run`).
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from checker import terms as t
from checker.internals import FUNCTIONS, Term
from lang.runtime.emitter import Emitter, Frame, Local
from lang.runtime.machine import Machine, out_of_stack
from lang.runtime.simplify import erased, parameters_of, reduced, spine
from lang.runtime.values import Function, Site, Value
from lang.syntax.source import Source
from subtyping.internals import Recursion, run, stem

_RETURN = "return"  # the destination of a term in tail position; any other is a variable to assign
_INLINE = {"succ": "({0} + 1)", "pred": "({0} - 1 if {0} else 0)", "iszero": "({0} == 0)", "not": "(not {0})"}


class _Worker(NamedTuple):
    """A recursive function that takes all of its arguments at once."""

    function: Local
    parameters: list[Local]
    frame: Frame
    tail_calls: list[tuple[int, list[str]]]


class _Variable(NamedTuple):
    local: Local
    may_be_delayed: bool = False  # `fix` may hand any function a `Delay` as its argument
    worker: _Worker | None = None


class Globals:
    """The values of the top-level names, under their names in Python."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.numbers = count()
        self.names = {name: name if name in machine.namespace else f"{name}_" for name in FUNCTIONS}

    def define(self, core_name: str, value: Value) -> None:
        self.names[core_name] = f"g{next(self.numbers)}"
        self.machine.namespace[self.names[core_name]] = value


class Compiler:
    """Compiles one command, once those before it have run."""

    def __init__(self, globals_: Globals, source: Source) -> None:
        self._globals = globals_
        self._source = source
        self._out = Emitter(globals_.machine, globals_.numbers)
        self._variables: dict[str, _Variable] = {}

    def compile(self, term: Term) -> Function:
        namespace = self._globals.machine.namespace
        self._globals.machine.twins.forget("main")  # that of the command before
        try:
            with self._out.function("main", ["e"]):
                run(self._into(term, _RETURN))
            for text in self._out.sources():
                exec(compile(text, "<toylang>", "exec"), namespace)
        except RecursionError:  # Python's own compiler recurses, though not far
            raise out_of_stack() from None
        main: Function = namespace.pop("main")
        return main

    # Control: terms that put their value in a destination

    def _into(self, term: Term, destination: str) -> Recursion[None]:
        out = self._out
        if out.is_deep:
            with out.chunk() as call:
                yield self._into(term, _RETURN)
            self._deliver(out.call(*call) if destination == _RETURN else self._finish(*call), destination)
        else:
            term = yield from self._prefix(term)
            yield from self._control(term, destination)

    def _control(self, term: Term, destination: str) -> Recursion[None]:
        out = self._out
        match term:
            case t.If(condition, then, otherwise):
                yield from self._branch((yield self._value(condition)), then, otherwise, destination)
            case t.Binary("&&", left, right):
                yield from self._branch((yield self._value(left)), right, t.Literal(False), destination)
            case t.Binary("||", left, right):
                yield from self._branch((yield self._value(left)), t.Literal(True), right, destination)
            case t.Case(subject, arms):
                tagged = out.assign((yield self._value(subject)))
                for arm in arms:  # not `elif`, which Python nests
                    with out.block(f"if {tagged}.label == {arm.label!r}:"):
                        self._bind(arm.name, f"{tagged}.value")
                        yield self._into(arm.body, destination)
            case t.Try(body, handler):
                result = out.fresh().name
                out.frame.tries += 1
                with out.block("try:"):
                    yield self._into(body, result)
                out.frame.tries -= 1
                out.line(f"except RunError: {result} = RunError")
                with out.block(f"if {result} is RunError:"):
                    yield self._into(handler, destination)
                with out.block("else:"):
                    self._deliver(result, destination)
            case t.Apply() | t.TypeApply():
                self._deliver((yield from self._call(term, is_tail=destination == _RETURN)), destination)
            case _:
                self._deliver((yield self._value(term)), destination)

    def _branch(self, condition: str, then: Term, otherwise: Term, destination: str) -> Recursion[None]:
        with self._out.block(f"if {condition}:"):
            yield self._into(then, destination)
        if destination == _RETURN:  # the other branch has left, so a chain of `else if` stays flat
            yield self._into(otherwise, destination)
        else:
            with self._out.block("else:"):
                yield self._into(otherwise, destination)

    def _deliver(self, expression: str, destination: str) -> None:
        if expression:
            self._out.line(f"return {expression}" if destination == _RETURN else f"{destination} = {expression}")

    def _prefix(self, term: Term) -> Recursion[Term]:
        """Compile the bindings and steps that a term begins with, and give what remains."""
        while True:
            match term := reduced(erased(term)):
                case t.Let(name, value, body) | t.Unpack(_, name, value, body):
                    self._bind(name, (yield self._value(value)))
                    term = body
                case t.LetRec(name, _, value, body):
                    yield from self._recursive(name, value)
                    if self._variables[name].may_be_delayed:  # outside its definition, it is a value
                        self._bind(name, (yield self._value(t.Variable(name))))
                    term = body
                case t.Block(steps):
                    for step in steps[:-1]:
                        yield self._value(step)
                    term = steps[-1]
                case _:
                    return term

    def _bind(self, name: str, expression: str) -> None:
        local = self._out.fresh()
        self._out.line(f"{local.name} = {expression}")
        self._variables[name] = _Variable(local)

    # Values

    def _value(self, term: Term) -> Recursion[str]:
        term = yield from self._prefix(term)
        return self._out.pure((yield from self._expression(term)))

    def _expression(self, term: Term) -> Recursion[str]:
        out = self._out
        match term:
            case t.Variable():
                return self._variable(term)
            case t.Literal(value):
                is_short = value is None or (isinstance(value, int) and 0 <= value < 10**18)
                return repr(value) if is_short else out.constant(value)
            case t.Apply() | t.TypeApply():
                return (yield from self._call(term, is_tail=False))
            case t.Binary(operator) if operator not in ("&&", "||"):
                return (yield from self._binary(term))
            case t.Lambda() | t.TypeLambda():
                return (yield from self._function(term))
            case t.Project(record, label):
                subject = yield from self._subscriptable(record)
                return f"{subject}[{label!r}]"
            case t.MakeRecord(fields):
                items = []
                for field in fields:
                    contents = yield self._value(field.value)
                    items.append(f"{field.label!r}: {contents}")
                return "{" + ", ".join(items) + "}"
            case t.Update(record, label, value):
                subject = yield self._value(record)
                contents = yield self._value(value)
                return f"{{**{subject}, {label!r}: {contents}}}"
            case t.Tag(label, value):
                contents = yield self._value(value)
                return f"Tagged({label!r}, {contents})"
            case t.Fix(function):
                return (yield from self._fix(erased(function)))
            case t.MakeCell(value):
                contents = yield self._value(value)
                return self._effect(f"Cell({contents})")
            case t.Read(cell):
                subject = yield from self._subscriptable(cell)
                return self._effect(f"{subject}.contents")
            case t.Write(cell, value):
                subject = yield from self._subscriptable(cell)
                contents = yield self._value(value)
                self._effect(f"{subject}.contents = {contents}")
                return "None"
            case t.Error():
                return self._failure("error", "the program raised `error`", term)
            case t.If() | t.Binary() | t.Case() | t.Try():
                result = out.fresh().name
                yield self._into(term, result)
                return result
        raise AssertionError(f"{type(term).__name__} is not a core term")

    def _subscriptable(self, term: Term) -> Recursion[str]:
        expression: str = yield self._value(term)
        return expression if expression[0].islower() else self._out.assign(expression)

    def _effect(self, expression: str) -> str:
        self._out.line("machine.effects += 1")
        return self._out.assign(expression)

    def _failure(self, code: str, message: str, term: Term, when: str = "True") -> str:
        site = self._out.constant(Site(self._source, term.span) if term.span else None)
        self._out.line(f"if {when}: fail({code!r}, {message!r}, {site})")
        return site

    def _variable(self, term: t.Variable) -> str:
        variable = self._variables.get(term.name)
        if variable is None:
            if term.name in self._globals.names:
                return self._globals.names[term.name]
            message = f"`{stem(term.name)}` has no value\nnote: it was only declared, or its definition failed"
            return self._failure("no-value", message, term)
        name = self._out.reach(variable.local)
        if not variable.may_be_delayed:
            return name
        name = self._out.atom(name)
        return self._out.call(f"{name}.force", "", f"{name} if type({name}) is not Delay else {{}}")

    def _binary(self, term: t.Binary) -> Recursion[str]:
        left = yield self._value(term.left)
        right = yield self._value(term.right)
        operator = term.operator
        if term.operands == "Unit":
            return f"(0 {operator} 0)"
        if operator == "++":
            return self._out.assign(f"machine.concatenate({left}, {right})")
        if operator == "*" and term.operands != "Float" and not (left.isdigit() or right.isdigit()):
            return self._out.assign(f"machine.multiply({left}, {right})")
        if operator in ("/", "%"):
            right = self._out.atom(right)
            self._failure("division-by-zero", "division by zero", term, when=f"not {right}")
            operator = "//" if operator == "/" and term.operands != "Float" else operator
        return f"({left} {operator} {right})"

    # Functions

    def _function(self, term: t.Lambda | t.TypeLambda, name: Local | None = None) -> Recursion[str]:
        out = self._out
        out.frame.makes_closures = True
        name, parameter = name or out.fresh(), self._parameter(term)
        with out.function(name.name, [parameter.name]):
            yield self._into(term.body, _RETURN)
        if isinstance(term, t.TypeLambda) and not isinstance(erased(term.body), t.Lambda):
            out.line(f"{name.name} = Once({name.name}, machine).instantiate")
        return name.name

    def _parameter(self, term: t.Lambda | t.TypeLambda) -> Local:
        local = self._out.fresh()
        if isinstance(term, t.Lambda):
            self._variables[term.name] = _Variable(local, may_be_delayed=True)
        return local

    def _fix(self, generator: Term) -> Recursion[str]:
        if isinstance(generator, t.Lambda):
            yield from self._recursive(generator.name, generator.body)
            return self._variable(t.Variable(generator.name))
        function = yield self._value(generator)
        return self._out.call(f"Delay({function}, machine).force", "")

    def _recursive(self, name: str, value: Term) -> Recursion[None]:
        """Bind `name` to `fix (lambda name. value)`. If `value` is a function, that is just the function."""
        out, value = self._out, erased(value)
        out.frame.makes_closures = True
        local = out.fresh()
        abstractions, body = parameters_of(value)
        if abstractions:
            yield from self._worker(name, local, abstractions, body)
        elif isinstance(value, t.TypeLambda):
            self._variables[name] = _Variable(local)
            yield from self._function(value, local)
        else:
            self._variables[name] = _Variable(local, may_be_delayed=True)
            with out.function(local.name, ["_"]):
                yield self._into(value, _RETURN)
            out.line(f"{local.name} = Delay({local.name}, machine)")

    def _worker(
        self, name: str, curried: Local, abstractions: Sequence[t.Lambda | t.TypeLambda], body: Term
    ) -> Recursion[None]:
        """A call with all the arguments skips the currying, and one in tail position becomes a loop."""
        out = self._out
        function = out.fresh() if len(abstractions) > 1 else curried
        parameters = [self._parameter(abstraction) for abstraction in abstractions]
        names = [parameter.name for parameter in parameters]
        with out.function(function.name, names) as frame:
            worker = _Worker(function, parameters, frame, [])
            self._variables[name] = _Variable(curried, worker=worker)
            yield self._into(body, _RETURN)
            # A closure would see the loop's later changes to its variables.
            frame.loops = bool(worker.tail_calls) and not frame.makes_closures
            for position, arguments in worker.tail_calls:
                if frame.loops:
                    out.rewrite(position, f"{', '.join(names)} = {', '.join(arguments)}", "continue")
                else:
                    partial = curried.name + "".join([f"({argument}, d)" for argument in arguments[:-1]])
                    out.rewrite(position, f"return ({partial}, {arguments[-1]})")
        if function is not curried:
            self._curry(curried.name, function.name, names)

    def _curry(self, name: str, worker: str, parameters: list[str], given: int = 0) -> None:
        """Define `name` to take the parameters after the first `given`, one at a time."""
        out = self._out
        with out.definition(name, [parameters[given]]):
            if given + 1 == len(parameters):
                out.call_in("return {}", worker, ", ".join(parameters))
            else:
                rest = out.fresh().name
                self._curry(rest, worker, parameters, given + 1)
                out.line(f"return {rest}")

    def _call(self, term: Term, is_tail: bool) -> Recursion[str]:
        """The value of an application. In tail position: what to return, or "" if that is seen to."""
        out = self._out
        head, arguments = spine(term)
        known = self._variables.get(head.name) if isinstance(head, t.Variable) else None
        worker = known.worker if known else None
        arity = len(worker.parameters) if worker else 0
        is_last = is_tail and len(arguments) == arity
        if worker and len(arguments) >= arity and (not is_last or worker.frame is out.frame):
            values = []
            for argument in arguments[:arity]:
                values.append((yield self._value(argument)))
            if is_last:
                worker.tail_calls.append((out.line(""), values))
                return ""
            result, arguments = self._finish(out.reach(worker.function), ", ".join(values)), arguments[arity:]
        elif isinstance(head, t.Variable) and head.name in _INLINE and len(arguments) == 1:
            return _INLINE[head.name].format(out.atom((yield self._value(arguments[0]))))
        else:
            result = yield from self._subscriptable(head)
        for position, argument in enumerate(arguments, 1):
            value = yield self._value(argument)
            if is_tail and position == len(arguments):
                return f"({result}, {value})"
            result = self._finish(result, value)
        return result

    def _finish(self, function: str, arguments: str) -> str:
        """Make a call, and the tail calls that it hands back."""
        result = self._out.call(function, arguments)
        self._out.call_in(f"while type({result}) is tuple: {result} = {{}}", f"{result}[0]", f"{result}[1]")
        return result
