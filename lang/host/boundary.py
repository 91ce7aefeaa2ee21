"""Values cross between Python and a program here, guided by their types. What comes in is checked."""

import inspect
import reprlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from checker import Checker
from checker.internals import BOOL, FLOAT, INT, NAT, STRING, UNIT, methods_of
from lang.host.handles import CellHandle, FunctionHandle, Handle, ObjectHandle
from lang.report import Tagged, ToylangError
from lang.runtime import values
from lang.runtime.machine import Machine
from lang.runtime.values import Foreign, Function, RunError, Value
from subtyping import (
    TOP,
    Exists,
    Forall,
    Fun,
    LimitReached,
    NotContractive,
    Rec,
    Record,
    SelfType,
    Type,
    Var,
    Variant,
    unfold,
)
from subtyping.internals import Binder, CellType, Recursion, instantiate, is_tuple, run

# Each round trip through the host uses the C stack, and some frames that the call depth must account for.
_MAX_NESTED_HOST_CALLS = 60
_DEPTH_OF_A_HOST_CALL = 8
_MAX_NESTED_QUANTIFIERS = 100

_BASES: dict[Type, Callable[[Any], bool]] = {
    NAT: lambda value: type(value) is int and value >= 0,
    INT: lambda value: type(value) is int,
    FLOAT: lambda value: type(value) is float,
    BOOL: lambda value: type(value) is bool,
    STRING: lambda value: type(value) is str,
    UNIT: lambda value: value is None,
}
_Converted = dict[tuple[int, int], Any]
_IN_PROGRESS = object()


class _Misfit(Exception):
    """A Python value does not have the type that it should."""


class Boundary:
    def __init__(self, machine: Machine, checker: Checker) -> None:
        self.checker = checker
        self.decider = checker.decider
        self._machine = machine
        self._host_calls = 0

    # Out

    def to_python(self, value: Value, type_: Type) -> Any:
        return run(self._outward(value, type_, {}))

    def _outward(self, value: Value, given: Type, done: _Converted) -> Recursion[Any]:
        if value is None or isinstance(value, int | float | str):
            # An abstract type's values stay abstract, even if they are numbers.
            is_abstract = given not in _BASES and self._is_abstract(self._opened(given))
            return Handle(self, value, self._opened(given), given) if is_abstract else value
        key = id(value), id(given)
        if key not in done:
            done[key] = (yield from self._compound(value, given, done)), given
        return done[key][0]

    def _compound(self, value: Value, given: Type, done: _Converted) -> Recursion[Any]:
        type_ = self._opened(given)
        is_variable = isinstance(unfold(type_), Var)
        match self.decider.expose(type_):
            case Fun() | Forall():
                return FunctionHandle(self, value, type_, given)
            case CellType():
                return CellHandle(self, value, type_, given)
            case Record() as record if is_variable or methods_of(record) is not None:
                return ObjectHandle(self, value, type_, given)
            case Record(fields):
                converted = {}
                for label, field in fields.items():
                    converted[label] = yield self._outward(value[label], field, done)
                return tuple(converted.values()) if fields and is_tuple(list(fields)) else converted
            case Variant(cases) if not is_variable:
                return Tagged(value.label, (yield self._outward(value.value, cases[value.label], done)))
        return value.object if isinstance(value, Foreign) and not is_variable else Handle(self, value, type_, given)

    def _is_abstract(self, type_: Type) -> bool:
        chain = [unfold(promoted) for promoted in (type_, *self.decider.promotions(type_))]
        return isinstance(chain[0], Var) and not any(promoted in _BASES for promoted in chain)

    def _opened(self, type_: Type) -> Type:
        """The type of what is inside the packages, if any, around a value."""
        for _ in range(_MAX_NESTED_QUANTIFIERS):
            package = self.decider.expose(type_)
            if not isinstance(package, Exists | SelfType):
                break
            variable, parts = self._open(package)
            type_ = parts[-1] if isinstance(package, Exists) else variable
        return type_

    def _open(self, quantifier: Binder) -> tuple[Var, Sequence[Type]]:
        variable = self.decider.fresh_variable(quantifier.name)
        parts = instantiate(quantifier, variable)
        self.decider.declare({variable.name: parts[0]})
        return variable, parts

    def apply(self, function: Value, type_: Type, arguments: Sequence[object]) -> Any:
        """Call a program's function from Python. A type parameter is taken at its bound."""
        self._machine.refuel()
        try:
            for argument in arguments:
                for _ in range(_MAX_NESTED_QUANTIFIERS):
                    if not isinstance(exposed := self.decider.expose(type_), Forall):
                        break
                    function, type_ = self._machine.call(function, None), self._instance(exposed, argument)
                if not isinstance(exposed, Fun):
                    raise TypeError(f"too many arguments: `{self.checker.show(type_)}` is not a function type")
                function = self._machine.call(function, self.admit(argument, exposed.argument, "the argument"))
                type_ = exposed.result
        except RunError as error:
            raise ToylangError(error.code, str(error)) from None
        except LimitReached as limit:
            if self._host_calls:  # no `try` in the program that called the host may catch it
                raise
            raise ToylangError("limit", str(limit)) from None
        return self.to_python(function, type_)

    def _instance(self, quantifier: Forall, next_argument: object) -> Type:
        """The body at the bound, or for an F-bound, at the argument's type if that is within it."""
        if quantifier.name in quantifier.bound.free and isinstance(next_argument, Handle):
            bound, body = instantiate(quantifier, next_argument._type)
            if self.decider.is_subtype(next_argument._type, bound):
                return body
        try:
            return instantiate(quantifier, Rec(quantifier.name, quantifier.bound))[1]
        except NotContractive:
            return instantiate(quantifier, TOP)[1]

    # In

    def admit(self, value: object, type_: Type, name: str) -> Value:
        try:
            return run(self._inward(value, type_, name, {}))
        except _Misfit as misfit:
            raise ToylangError("host-error", f"{name}: {misfit}") from None

    def _inward(self, value: Any, type_: Type, name: str, done: _Converted) -> Recursion[Value]:
        wanted = unfold(type_)
        if isinstance(value, Handle) and value._boundary is self:
            if self._fits(value, wanted):
                return value._value
        elif isinstance(wanted, Var):
            if wanted in _BASES and _BASES[wanted](value):
                return value
        elif wanted == TOP:
            return value if any(fits(value) for fits in _BASES.values()) else Foreign(value)
        elif isinstance(wanted, Fun | Forall) and callable(value):
            return self._host_function(value, _arity(value), (), wanted, name)
        elif isinstance(wanted, Record | Variant):
            key = id(value), id(wanted)
            if key not in done:
                done[key] = _IN_PROGRESS, value
                done[key] = (yield from self._data(value, wanted, name, done)), value
            if done[key][0] is _IN_PROGRESS:
                raise _Misfit("a value cannot contain itself")
            if done[key][0] is not None:
                return done[key][0]
        raise _Misfit(f"{_brief(value)} is not a value of type `{self.checker.show(type_)}`")

    def _data(self, value: Any, wanted: Record | Variant, name: str, done: _Converted) -> Recursion[Value]:
        if isinstance(wanted, Variant):
            if isinstance(value, tuple) and len(value) == 2 and isinstance(value[0], str) and value[0] in wanted.cases:
                return values.Tagged(value[0], (yield self._inward(value[1], wanted.cases[value[0]], name, done)))
            return None
        if isinstance(value, tuple | list):
            value = {str(position): item for position, item in enumerate(value, 1)}
        if not isinstance(value, Mapping) or any(label not in value for label in wanted.fields):
            return None
        record = {}
        for label, field in wanted.fields.items():
            record[label] = yield self._inward(value[label], field, name, done)
        return record

    def _fits(self, handle: Handle, wanted: Type) -> bool:
        is_subtype = self.decider.is_subtype
        if is_subtype(handle._type, wanted) or is_subtype(handle._given_type, wanted):
            return True
        return isinstance(wanted, SelfType) and is_subtype(handle._type, instantiate(wanted, handle._type)[0])

    def _host_function(
        self, function: Callable[..., object], arity: int, given: tuple[object, ...], type_: Fun | Forall, name: str
    ) -> Function:
        """Gathers arguments until `function` has as many as it takes, or the type has no more to give."""

        def call(argument: Value, depth: int) -> Value:
            if isinstance(type_, Forall):
                arguments, result = given, self._open(type_)[1][1]
            else:
                arguments, result = (*given, self.to_python(argument, type_.argument)), type_.result
            rest = unfold(result)
            if len(arguments) < max(arity, 1) and isinstance(rest, Fun | Forall):
                return self._host_function(function, arity, arguments, rest, name)
            returned = self._call_host(function, arguments[:arity], depth, name)
            try:
                return run(self._inward(returned, result, name, {}))
            except _Misfit as misfit:
                raise RunError("host-error", f"{name} returned a value of the wrong type: {misfit}") from None

        return call

    def _call_host(self, function: Callable[..., object], arguments: Sequence[object], depth: int, name: str) -> object:
        machine = self._machine
        if self._host_calls >= _MAX_NESTED_HOST_CALLS:
            raise LimitReached("nested calls to the host", _MAX_NESTED_HOST_CALLS)
        machine.effects += 1
        outer, machine.depth = machine.depth, depth + _DEPTH_OF_A_HOST_CALL
        self._host_calls += 1
        try:
            return function(*arguments)
        except LimitReached:
            raise
        except (Exception, SystemExit) as error:
            raise RunError("host-error", f"{name} raised {type(error).__name__}: {error}") from None
        finally:
            machine.depth = outer
            self._host_calls -= 1


def _arity(function: Callable[..., object]) -> int:
    """How many arguments to gather. A function that takes any number gets all that its type has."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return 1
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        return _MAX_NESTED_QUANTIFIERS
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return max(sum(p.default is p.empty for p in positional), min(len(positional), 1))


def _brief(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # an integer too long for Python to print
        return f"this {type(value).__name__}"
