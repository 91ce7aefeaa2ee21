"""Values cross between Python and a program here, guided by their types. What comes in is checked."""

import reprlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from checker import Checker
from checker.internals import methods_of, prelude
from lang.host import callables
from lang.host.callables import HostFunction
from lang.host.handles import CellHandle, FunctionHandle, Handle, ObjectHandle
from lang.host.held import held_by, holding, visible_bound
from lang.host.instances import at_its_bound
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
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Type,
    Var,
    Variant,
    unfold,
)
from subtyping.internals import Recursion, head_variable, instantiate, is_tuple, kind_of, require_contractive, run

# Each round trip through the host uses the C stack, and some frames that the call depth must account for.
_MAX_NESTED_HOST_CALLS = 60
_DEPTH_OF_A_HOST_CALL = 8
_MAX_NESTED_QUANTIFIERS = 100
# A type that grows never comes round again, so a value that contains itself is caught by how often it does.
_MAX_TURNS_OF_A_CIRCLE = 1000

_BASES: dict[Type, Callable[[Any], bool]] = {
    prelude.NAT: lambda value: type(value) is int and value >= 0,
    prelude.INT: lambda value: type(value) is int,
    prelude.FLOAT: lambda value: type(value) is float,
    prelude.BOOL: lambda value: type(value) is bool,
    prelude.STRING: lambda value: type(value) is str,
    prelude.UNIT: lambda value: value is None,
}
_Converted = dict[tuple[int, int], Any]
_IN_PROGRESS = object()


class _Admission:
    """One value on its way in."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.done: _Converted = {}
        self.entered: Counter[int] = Counter()


class _Misfit(Exception):
    """A Python value does not have the type that it should."""


class Boundary:
    def __init__(self, machine: Machine, checker: Checker) -> None:
        self.checker = checker
        self.decider = checker.decider
        self.declared_types: set[str] = set()  # by `X;` or `X <: T;`, unlike hidden types and type parameters
        self._machine = machine
        self._host_calls = 0

    @contextmanager
    def _for_the_host(self) -> Iterator[None]:
        try:
            yield
        except RunError as error:
            raise ToylangError(error.code, str(error)) from None
        except LimitReached as limit:
            if self._host_calls:  # no `try` in the program that called the host may catch it
                raise
            raise ToylangError("limit", str(limit)) from None

    # Out

    def to_python(self, value: Value, type_: Type) -> Any:
        with self._for_the_host():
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
        if held := held_by(value):
            bound = visible_bound(type_, self.declared_types, self.decider)
            if unfold(type_) == TOP or (bound and not head_variable(bound)):
                return held.object
        is_variable = head_variable(unfold(type_)) is not None
        match self.decider.expose(type_):
            case Fun() | Forall():
                return FunctionHandle(self, value, type_, given)
            case Ref() | Source() | Sink():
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
        return Handle(self, value, type_, given)

    def _is_abstract(self, type_: Type) -> bool:
        chain = [unfold(promoted) for promoted in (type_, *self.decider.promotions(type_))]
        return head_variable(chain[0]) is not None and not any(promoted in _BASES for promoted in chain)

    def _opened(self, type_: Type) -> Type:
        """The type of what is inside the packages, if any, around a value."""
        for _ in range(_MAX_NESTED_QUANTIFIERS):
            package = self.decider.expose(type_)
            if not isinstance(package, Exists | SelfType):
                break
            variable, parts = self._open(package)
            type_ = parts[-1] if isinstance(package, Exists) else variable
        return type_

    def _open(self, quantifier: Forall | Exists | SelfType) -> tuple[Var, Sequence[Type]]:
        variable = self.decider.fresh_variable(quantifier.name)
        parts = instantiate(quantifier, variable)
        self.decider.declare({variable.name: parts[0]})
        return variable, parts

    def apply(self, function: Value, type_: Type, arguments: Sequence[object]) -> Any:
        """Call a program's function from Python. A type parameter is taken at its bound."""
        self._machine.refuel()
        with self._for_the_host():
            for argument in arguments:
                for _ in range(_MAX_NESTED_QUANTIFIERS):
                    if not isinstance(exposed := self.decider.expose(type_), Forall):
                        break
                    function, type_ = self._machine.call(function, None), self._instance(exposed, argument)
                if not isinstance(exposed, Fun):
                    raise TypeError(f"too many arguments: `{self.checker.show(type_)}` is not a function type")
                function = self._machine.call(function, self.admit(argument, exposed.argument, "the argument"))
                type_ = exposed.result
        return self.to_python(function, type_)

    def _instance(self, quantifier: Forall, next_argument: object) -> Type:
        """The body at the bound, or for an F-bound, at the argument's type if that is within it."""
        is_operator = bool(kind_of(quantifier.bound))
        if quantifier.name in quantifier.bound.free and isinstance(next_argument, Handle) and not is_operator:
            bound, body = instantiate(quantifier, next_argument._type)
            if self.decider.is_subtype(next_argument._type, bound):
                return body
        try:
            body = instantiate(quantifier, at_its_bound(quantifier, self.decider))[1]
            if is_operator:
                require_contractive(body)
        except NotContractive:  # as with `Rec R. M R` at the identity, so the operator stays abstract
            return self._open(quantifier)[1][1]
        return body

    # In

    def admit(self, value: object, type_: Type, name: str) -> Value:
        try:
            with self._for_the_host():
                return run(self._inward(value, type_, _Admission(name)))
        except _Misfit as misfit:
            raise ToylangError("host-error", f"{name}: {misfit}") from None

    def _inward(self, value: Any, type_: Type, admission: _Admission) -> Recursion[Value]:
        wanted = unfold(type_)
        is_handle = isinstance(value, Handle) and value._boundary is self
        if is_handle and self._fits(value, wanted):
            return value._value
        if bound := visible_bound(wanted, self.declared_types, self.decider):
            if bound == TOP:
                return Foreign(value)
            converted = yield self._inward(value, bound, admission)
            return converted if is_handle else holding(converted, value)
        if not is_handle:
            if isinstance(wanted, Var) and wanted in _BASES and _BASES[wanted](value):
                return value
            if wanted == TOP:
                return value if any(fits(value) for fits in _BASES.values()) else Foreign(value)
            if isinstance(wanted, Fun | Forall) and callable(value):
                return self._host_function(value, callables.arity(value), (), wanted, admission.name)
            if (
                isinstance(wanted, Record | Variant)
                and (data := (yield from self._once(value, wanted, admission))) is not None
            ):
                return data
        raise _Misfit(f"{_brief(value)} is not a value of type `{self.checker.show(type_)}`")

    def _once(self, value: Any, wanted: Record | Variant, admission: _Admission) -> Recursion[Value]:
        """What is shared is converted once. The entry keeps both objects alive, so that their ids stay theirs."""
        key, done, entered = (id(value), id(wanted)), admission.done, admission.entered
        if key not in done:
            done[key] = _IN_PROGRESS, value, wanted
            entered[id(value)] += 1
            if entered[id(value)] <= _MAX_TURNS_OF_A_CIRCLE:
                done[key] = (yield from self._data(value, wanted, admission)), value, wanted
            entered[id(value)] -= 1
        if done[key][0] is _IN_PROGRESS:
            raise _Misfit("a value cannot contain itself")
        return done[key][0]

    def _data(self, value: Any, wanted: Record | Variant, admission: _Admission) -> Recursion[Value]:
        if isinstance(wanted, Variant):
            if isinstance(value, tuple) and len(value) == 2 and isinstance(value[0], str) and value[0] in wanted.cases:
                return values.Tagged(value[0], (yield self._inward(value[1], wanted.cases[value[0]], admission)))
            return None
        if isinstance(value, tuple | list):
            value = {str(position): item for position, item in enumerate(value, 1)}
        if not isinstance(value, Mapping) or any(label not in value for label in wanted.fields):
            return None
        record = {}
        for label, field in wanted.fields.items():
            record[label] = yield self._inward(value[label], field, admission)
        return record

    def _fits(self, handle: Handle, wanted: Type) -> bool:
        is_subtype = self.decider.is_subtype
        if is_subtype(handle._type, wanted) or is_subtype(handle._given_type, wanted):
            return True
        return isinstance(wanted, SelfType) and is_subtype(handle._type, instantiate(wanted, handle._type)[0])

    def _host_function(
        self, function: HostFunction, arity: int, given: tuple[object, ...], type_: Fun | Forall, name: str
    ) -> Function:
        """Gathers arguments until `function` has as many as it takes, or the type has no more to give."""
        is_from_unit = not given and isinstance(type_, Fun) and unfold(type_.argument) == prelude.UNIT
        callee = callables.from_unit(function) if is_from_unit else function

        def call(argument: Value, depth: int) -> Value:
            if isinstance(type_, Forall):
                arguments, result = given, self._open(type_)[1][1]
            else:
                arguments, result = (*given, run(self._outward(argument, type_.argument, {}))), type_.result
            rest = unfold(result)
            if len(arguments) < max(arity, 1) and isinstance(rest, Fun | Forall):
                return self._host_function(function, arity, arguments, rest, name)
            returned = self._call_host(callee, arguments[:arity], depth, name)
            try:
                return run(self._inward(returned, result, _Admission(name)))
            except _Misfit as misfit:
                raise RunError("host-error", f"{name} returned a value of the wrong type: {misfit}") from None

        return call

    def _call_host(self, function: HostFunction, arguments: Sequence[object], depth: int, name: str) -> object:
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


def _brief(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # an integer too long for Python to print
        return f"this {type(value).__name__}"
