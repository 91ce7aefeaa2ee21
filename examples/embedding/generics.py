"""A host with Java-like classes: `subtyping` infers the type arguments of its calls, and explains its errors."""

from typing import NamedTuple

from subtyping import TOP, Base, Constructor, Decider, NoSolution, Type, Var, substitute

T = Var("T")
Number, Integer, Double, String = map(Base, ["Number", "Integer", "Double", "String"])
Date, Timestamp = Base("Date"), Base("Timestamp")
Iterable, Comparable = Constructor("Iterable", "+"), Constructor("Comparable", "-")
List, ArrayList = Constructor("List", "="), Constructor("ArrayList", "=")

decider = Decider()
decider.inherit(List(T), Iterable(T))  # interface List<T> extends Iterable<T>
decider.inherit(ArrayList(T), List(T))
decider.inherit(Integer, Number, Comparable(Integer))
decider.inherit(Double, Number, Comparable(Double))
decider.inherit(Date, Comparable(Date))
decider.inherit(Timestamp, Date)


class Method(NamedTuple):
    bounds: dict[str, Type]
    parameters: list[Type]
    result: Type


METHODS = {
    "max": Method({"T": Comparable(T)}, [Iterable(T)], T),  # <T extends Comparable<T>> T max(Iterable<T>)
    "listOf": Method({"T": TOP}, [T, T], List(T)),
    "add": Method({"T": TOP}, [List(T), T], List(T)),
}


def java(type_: Type) -> str:
    arguments = ", ".join(map(java, type_.parts()))
    return f"{type_.constructor.name}<{arguments}>" if arguments else "Object" if type_ == TOP else str(type_)


def call(name: str, *arguments: Type) -> str:
    method, written = METHODS[name], f"{name}({', '.join(map(java, arguments))})"
    try:
        chosen = decider.solve(method.bounds, zip(arguments, method.parameters, strict=True), result=method.result)
    except NoSolution as clash:
        blamed = [f"argument {at + 1}" if isinstance(at, int) else f"the bound of {at}" for at in clash.places]
        return f"{written}: error: {java(clash.lower)} is no {java(clash.upper)} ({' against '.join(blamed)})"
    return f"{written}: {java(substitute(method.result, chosen))}, with T = {java(chosen['T'])}"


if __name__ == "__main__":
    print(call("max", ArrayList(Integer)))
    print(call("max", List(Timestamp)))
    print(call("listOf", Integer, Double))
    print(call("max", List(Number)))
    print(call("add", ArrayList(Integer), String))
    print("List<Number> numbers = new ArrayList<Integer>():", decider.counterexample(ArrayList(Integer), List(Number)))
