"""The Python forms of the values that are not plain data."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from checker import Checker
from checker.internals import TABLE, methods_of
from lang.runtime.printing import show_value
from lang.runtime.values import Value
from subtyping import Decider, Record, Ref, Sink, Source, Type


class Crossing(Protocol):
    """What a handle needs of the boundary that made it."""

    checker: Checker
    decider: Decider

    def to_python(self, value: Value, type_: Type) -> Any: ...
    def apply(self, function: Value, type_: Type, arguments: Sequence[object]) -> Any: ...
    def admit(self, value: object, type_: Type, name: str) -> Value: ...


class Handle:
    """A value that keeps its type, so that it can be passed back in. One of an abstract type is no more."""

    def __init__(self, boundary: Crossing, value: Value, type_: Type, given_type: Type) -> None:
        self._boundary = boundary
        self._value = value
        self._type = type_  # with its packages opened
        self._given_type = given_type

    def __repr__(self) -> str:
        return f"<toylang {show_value(self._value)} : {self._boundary.checker.show(self._given_type)}>"


class FunctionHandle(Handle):
    def __call__(self, *arguments: object) -> Any:
        """Apply the function to the arguments in turn, or to `unit` if there are none."""
        return self._boundary.apply(self._value, self._type, arguments or (None,))


class CellHandle(Handle):
    def get(self) -> Any:
        return self._boundary.to_python(self._value.contents, self._contents(Source))

    def set(self, value: object) -> None:
        self._value.contents = self._boundary.admit(value, self._contents(Sink), "the cell")

    def _contents(self, view: type[Source | Sink]) -> Type:
        cell = self._boundary.decider.expose(self._type)
        if isinstance(cell, Ref | Source | Sink) and isinstance(cell, (Ref, view)):
            return cell.contents
        raise TypeError(f"a {type(cell).__name__} cannot be {'read' if view is Source else 'written'}")


class ObjectHandle(Handle):
    """Methods are called, as in `point.move(1).getX()`, and fields are read, as in `point.x` or `point["x"]`."""

    def __getattr__(self, label: str) -> Any:
        if "_boundary" not in vars(self):  # `copy` and `pickle` look up attributes of an empty instance
            raise AttributeError(label)
        methods = methods_of(self._record()) or {}
        if label in methods:
            return self._method(label, methods[label])
        try:
            return self[label]
        except KeyError:
            raise AttributeError(f"this object has no method or field `{label}`") from None

    def __getitem__(self, label: str) -> Any:
        type_ = self._record().fields[label]
        return self._boundary.to_python(self._value[label], type_)

    def __dir__(self) -> list[str]:
        return sorted({*self._record().fields, *(methods_of(self._record()) or ())} - {TABLE})

    def _method(self, label: str, type_: Type) -> Callable[..., Any]:
        return lambda *arguments: self._boundary.apply(self._value[TABLE][label], type_, (self, *arguments))

    def _record(self) -> Record:
        record = self._boundary.decider.expose(self._type)
        assert isinstance(record, Record)
        return record
