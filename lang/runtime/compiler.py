"""Compiles core terms to Python functions. tests/support/reference_evaluator.py is the plain version.

A term becomes statements that do its effects in order, and a pure expression for its value.
Terms nest deeper than Python's stack allows, so `yield` stands for a recursive call (see `run`).
"""

import re
from contextlib import nullcontext
from itertools import compress
from typing import NamedTuple

from checker import terms as t
from checker.internals import Term
from lang.runtime.calls import Calls, MethodCall
from lang.runtime.emitter import Emitter, Local
from lang.runtime.linking import Globals, Worker
from lang.runtime.simplify import TYPE_ARGUMENT, erased, parameters_of, path, reduced, spine
from lang.runtime.values import Site
from lang.syntax.source import Source
from subtyping.internals import Recursion, run, stem

MAIN = "main"
_RETURN = "return"  # the destination of a term in tail position; any other is a variable to assign
_MAX_OPERANDS = 200  # Python's compiler takes more than linear time over one long function
_INLINE = {"succ": "({0} + 1)", "pred": "({0} - 1 if {0} else 0)", "iszero": "(not {0})", "not": "(not {0})"}
_ZERO_TEST = re.compile(r"^\(not (\w+)\)$")


class _Variable(NamedTuple):
    local: Local
    is_parameter: bool = False
    may_be_delayed: bool = False
    worker: Worker | None = None


class Compiler:
    """Compiles one command, once those before it have run."""

    def __init__(self, globals_: Globals, source: Source, out: Emitter) -> None:
        self._globals = globals_
        self._source = source
        self._out = out
        self._calls = Calls(globals_, out)
        self._variables: dict[str, _Variable] = {}
        self._nonzero: set[str] = set()  # the Python variables that `iszero` has found to be positive here

    def main(self, term: Term) -> None:
        """Write the function `MAIN`, which evaluates a term."""
        with self._out.function(MAIN, ["e"]) as frame:
            frame.runs_once = True
            run(self._into(term, _RETURN))

    def definition(self, name: str, function: Term) -> Worker:
        """Write a function at Python's top level, where later commands can call it."""
        return run(self._worker(name, function))

    # Control: terms that put their value in a destination

    def _into(self, term: Term, destination: str) -> Recursion[None]:
        if self._out.is_deep:
            yield from self._in_a_chunk(term, destination)
        else:
            term = yield from self._prefix(term)
            yield from self._control(term, destination)

    def _in_a_chunk(self, term: Term, destination: str) -> Recursion[None]:
        out = self._out
        with out.chunk() as call:
            yield self._into(term, _RETURN)
        out.frame.hands_back |= destination == _RETURN
        self._deliver(out.call(*call) if destination == _RETURN else self._calls.plain(*call), destination)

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
                tagged = out.atom((yield from self._subscriptable(subject)))
                for arm in arms:  # not `elif`, which Python nests
                    is_sure = arm is arms[-1] and destination == _RETURN  # the other arms have left
                    with nullcontext() if is_sure else out.block(f"if {tagged}.label == {arm.label!r}:"):
                        self._bind(arm.name, f"{tagged}.value")
                        yield self._into(arm.body, destination)
            case t.Try(body, handler):
                result = out.variable().name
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
        tested = set(_ZERO_TEST.findall(condition)) - self._nonzero
        self._nonzero |= tested
        if destination == _RETURN:  # the other branch has left, so a chain of `else if` stays flat
            yield self._into(otherwise, destination)
        else:
            with self._out.block("else:"):
                yield self._into(otherwise, destination)
        self._nonzero -= tested

    def _deliver(self, expression: str, destination: str) -> None:
        if expression:
            self._out.line(f"return {expression}" if destination == _RETURN else f"{destination} = {expression}")

    def _prefix(self, term: Term) -> Recursion[Term]:
        """Compile the bindings and steps that a term begins with, and give what remains."""
        while True:
            match term := reduced(erased(term)):
                case t.Let(name, value, body) | t.Unpack(_, name, value, body):
                    yield from self._let(name, erased(value))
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

    def _let(self, name: str, value: Term) -> Recursion[None]:
        same = self._variables.get(value.name) if isinstance(value, t.Variable) else None
        if same and not (same.is_parameter or same.may_be_delayed):
            self._variables[name] = same
        elif parameters_of(value)[0] and not self._out.is_crowded:
            yield self._worker(name, value)
        else:
            self._bind(name, (yield self._value(value)))

    def _bind(self, name: str, expression: str) -> None:
        local = self._out.variable()
        self._out.line(f"{local.name} = {expression}")
        self._variables[name] = _Variable(local)

    # Values

    def _value(self, term: Term) -> Recursion[str]:
        if type(term) is t.Variable:  # as half of all terms are
            return self._variable(term)
        out, frame = self._out, self._out.frame
        if frame.operands > _MAX_OPERANDS or (out.is_crowded and isinstance(term, t.Lambda | t.TypeLambda)):
            yield from self._in_a_chunk(term, result := out.variable().name)
            return result
        frame.operands += 1
        expression = yield from self._expression((yield from self._prefix(term)))
        frame.operands -= 1
        return out.pure(expression)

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
            case t.Project():
                return (yield from self._project(term))
            case t.MakeRecord(fields):
                items = []
                for field in fields:
                    contents = yield self._field(field.value)
                    items.append(f"{field.label!r}: {contents}")
                return "{" + ", ".join(items) + "}"
            case t.Update(record, label, value):
                subject = yield from self._subscriptable(record)
                contents = yield self._value(value)
                copy = out.assign(f"{subject}.copy()")
                out.line(f"{copy}[{label!r}] = {contents}")
                return copy
            case t.Tag(label, value):
                contents = yield self._value(value)
                tagged = out.assign("new(Tagged)")  # which saves the call to `__init__`
                out.line(f"{tagged}.label = {label!r}; {tagged}.value = {contents}")
                return tagged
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
                result = out.variable().name
                yield self._into(term, result)
                return result
        raise AssertionError(f"{type(term).__name__} is not a core term")

    def _field(self, value: Term) -> Recursion[str]:
        """A worker makes a method dearer to build and cheaper to call. That pays in a table that is built once."""
        is_method = not self._out.frame.is_under_lambda and len(parameters_of(erased(value))[0]) > 1
        return self._method(erased(value)) if is_method else self._value(value)

    def _method(self, function: Term) -> Recursion[str]:
        return self._calls.as_method((yield from self._worker("", function)))

    def _project(self, term: Term) -> Recursion[str]:
        record, labels = path(term)
        subject = yield from self._subscriptable(record)
        is_invariant = self._is_invariant(record)
        for label in labels:
            is_invariant &= (short := self._out.pure(subject)) == subject
            subject = f"{short}[{label!r}]"
        return self._out.invariant(subject) if is_invariant else subject

    def _is_invariant(self, term: Term) -> bool:
        """Whether it is a variable that has its value before the function that is being written begins."""
        if not isinstance(term, t.Variable):
            return False
        if variable := self._variables.get(term.name):
            return not (variable.may_be_delayed or variable.local.name in self._out.frame.variables)
        return term.name in self._globals.names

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
        out = self._out
        name = out.reach(variable.local)
        if not variable.may_be_delayed:
            return name
        is_own_parameter = variable.is_parameter and name in out.frame.variables
        if is_own_parameter and out.is_at_start:
            out.frame.takes_delay = False  # forcing one would only come back to here: see `Machine.fix`
            self._variables[term.name] = variable._replace(may_be_delayed=False)
            return name
        return out.force(out.atom(name), is_own_parameter=is_own_parameter)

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
        name, parameter = name or out.variable(), self._parameter(term, may_be_delayed=True)
        with out.function(name.name, [parameter.name]) as frame:
            frame.is_under_lambda |= isinstance(term, t.Lambda)
            yield self._into(term.body, _RETURN)
        if isinstance(term, t.TypeLambda) and not isinstance(erased(term.body), t.Lambda):
            out.line(f"{name.name} = Delay({name.name}, machine, False).force")
        return name.name

    def _parameter(self, term: t.Lambda | t.TypeLambda, may_be_delayed: bool) -> Local:
        """`fix g` gives g a `Delay` in place of a value."""
        local = self._out.variable()
        if isinstance(term, t.Lambda):
            self._variables[term.name] = _Variable(local, is_parameter=True, may_be_delayed=may_be_delayed)
        return local

    def _fix(self, generator: Term) -> Recursion[str]:
        if isinstance(generator, t.Lambda):
            yield from self._recursive(generator.name, generator.body)
            return self._variable(t.Variable(generator.name))
        function = yield self._value(generator)
        return self._out.call(f"machine.fix({function}, d).force", "None")

    def _recursive(self, name: str, value: Term) -> Recursion[None]:
        """Bind `name` to `fix (lambda name. value)`. If `value` is a function, that is just the function."""
        out, value = self._out, erased(value)
        if parameters_of(value)[0]:
            yield from self._worker(name, value)
            return
        out.frame.makes_closures = True
        local = out.variable()
        if isinstance(value, t.TypeLambda):
            self._variables[name] = _Variable(local)
            yield from self._function(value, local)
        else:
            self._variables[name] = _Variable(local, may_be_delayed=True)
            with out.function(local.name, ["_"]):
                yield self._into(value, _RETURN)
            out.line(f"{local.name} = Delay({local.name}, machine, True)")

    def _worker(self, name: str, value: Term) -> Recursion[Worker]:
        """A call with all the arguments skips the currying, and one to itself in tail position becomes a loop."""
        out = self._out
        out.frame.makes_closures = True
        abstractions, body = parameters_of(value)
        curried = out.variable()
        function = out.variable() if len(abstractions) > 1 else curried
        is_term = [isinstance(abstraction, t.Lambda) for abstraction in abstractions]
        parameters = [self._parameter(each, may_be_delayed=each is abstractions[-1]).name for each in abstractions]
        names = list(compress(parameters, is_term))
        with out.function(function.name, names) as frame:
            frame.may_loop, frame.is_under_lambda = bool(name), True
            worker = Worker(function, curried, is_term, frame)
            self._variables[name] = _Variable(curried, worker=worker)
            yield self._into(body, _RETURN)
            self._calls.settle_own_calls(worker, names)
        if function is not curried:
            self._calls.curry(curried.name, worker, parameters)
        return worker

    # Calls

    def _call(self, term: Term, is_tail: bool) -> Recursion[str]:
        """The value of an application. In tail position: what to return, or "" if that is seen to."""
        head, arguments = spine(term)
        worker = self._worker_of(head)
        if worker and len(arguments) >= (arity := len(worker.is_term)):
            values = []
            for argument in compress(arguments, worker.is_term):
                values.append((yield self._value(argument)))
            arguments = arguments[arity:]
            result = self._calls.to_worker(worker, values, is_tail and not arguments)
        elif isinstance(head, t.Variable) and head.name in _INLINE and len(arguments) == 1:
            operand = self._out.atom((yield self._value(arguments[0])))
            is_safe = head.name == "pred" and operand in self._nonzero
            return f"({operand} - 1)" if is_safe else _INLINE[head.name].format(operand)
        elif isinstance(head, t.Project) and len(arguments) > 1 and arguments[-1] is not TYPE_ARGUMENT:
            call = MethodCall(self._calls, (yield self._value(head)), len(arguments))
            for argument in arguments[:-1]:
                call.give((yield self._value(argument)), argument is not TYPE_ARGUMENT)
            return call.give_last((yield self._value(arguments[-1])), is_tail)
        else:
            result = yield from self._subscriptable(head)
        for position, argument in enumerate(arguments, 1):
            value = yield self._value(argument)
            result = self._calls.plain(result, value, is_tail=is_tail and position == len(arguments))
        return result

    def _worker_of(self, term: Term) -> Worker | None:
        if not isinstance(term, t.Variable):
            return None
        variable = self._variables.get(term.name)
        return variable.worker if variable else self._globals.workers.get(term.name)
