"""A host with its own language: Python's protocols, compared by `subtyping` alone."""

import inspect
from typing import Protocol, get_args, get_origin, get_type_hints

from subtyping import TOP, Base, Constructor, Decider, Fun, Record, Type, Var, equations

INT = Base("int")
BASES = {object: TOP, int: INT, bool: Base("bool", [INT]), str: Base("str"), type(None): Base("None")}
GENERICS = {list: Constructor("list", "="), frozenset: Constructor("frozenset", "+")}


def translate(*protocols: type) -> list[Type]:
    """One equation for each protocol that these lead to, however they refer to each other."""
    found = list(protocols)

    def type_of(hint: type) -> Type:
        if hint in BASES:
            return BASES[hint]
        if get_origin(hint) in GENERICS:
            return GENERICS[get_origin(hint)](*map(type_of, get_args(hint)))
        if hint not in found:
            found.append(hint)
        return Var(hint.__name__)

    def method(function: object) -> Type:
        hints = get_type_hints(function)
        result = type_of(hints.pop("return"))
        for hint in reversed(hints.values()):
            result = Fun(type_of(hint), result)
        return result

    def record(protocol: type) -> Type:
        attributes = {name: type_of(hint) for name, hint in get_type_hints(protocol).items()}
        methods = {name: method(f) for name, f in inspect.getmembers(protocol, inspect.isfunction) if name[0] != "_"}
        return Record(attributes | methods, updatable=attributes)

    solutions = equations({protocol.__name__: record(protocol) for protocol in found})
    return [solutions[protocol.__name__] for protocol in protocols]


class Reader(Protocol):
    def rest(self) -> "Reader": ...
    def seen(self) -> frozenset[int]: ...


class Stream(Protocol):
    name: str

    def rest(self) -> "Stream": ...
    def seen(self) -> frozenset[bool]: ...


def loop(name: str, length: int, last: str) -> str:
    """The source of a loop of protocols, of which only the last one's `get` gives `last`."""
    return "".join(
        f"class {name}{i}(Protocol):\n"
        f"    def get(self) -> {last if i == length - 1 else 'int'}: ...\n"
        f"    def next(self) -> '{name}{(i + 1) % length}': ...\n"
        for i in range(length)
    )


if __name__ == "__main__":
    decider = Decider()
    stream, reader = translate(Stream, Reader)
    print("Stream <: Reader?", decider.is_subtype(stream, reader))
    print("Reader <: Stream?", decider.counterexample(reader, stream))

    # pyright 1.1.414 lets an A0 be returned as a B0.
    deep = {"Protocol": Protocol}
    exec(loop("A", 20, "str") + loop("B", 20, "int"), deep)
    mismatch = decider.counterexample(*translate(deep["A0"], deep["B0"]))
    print("A0 <: B0? Not at", ".".join(step.label for step in mismatch.path))
    print(f"where {mismatch.sub} is not a subtype of {mismatch.sup}")
