"""A host with Java-like classes and wildcards: `subtyping` infers the type arguments of its calls.

A type argument is an interval. So a class has two parameters for its one: a contravariant lower end, and a
covariant upper end.
"""

from typing import NamedTuple

from subtyping import BOT, TOP, Applied, Base, Constructor, Decider, NoSolution, Type, Union, Var, substitute


def generic(name: str):
    """`List(A)` is `List<A>`, `List(extends=A)` is `List<? extends A>`, and `List(super=A)` is `List<? super A>`."""
    constructor = Constructor(name, "-+")
    return lambda exactly=None, *, super=BOT, extends=TOP: constructor(exactly or super, exactly or extends)


T = Var("T")
Number, Integer, Double, String = map(Base, ["Number", "Integer", "Double", "String"])
Date, Timestamp = Base("Date"), Base("Timestamp")
Iterable, Comparable, List, ArrayList = map(generic, ["Iterable", "Comparable", "List", "ArrayList"])

decider, ends = Decider(), {"super": Var("Lower"), "extends": Var("Upper")}
decider.inherit(List(**ends), Iterable(**ends))  # interface List<T> extends Iterable<T>
decider.inherit(ArrayList(**ends), List(**ends))
decider.inherit(Integer, Number, Comparable(Integer))
decider.inherit(Double, Number, Comparable(Double))
decider.inherit(Date, Comparable(Date))
decider.inherit(Timestamp, Date)


class Method(NamedTuple):
    bounds: dict[str, Type]
    parameters: list[Type]
    result: Type


METHODS = {
    # <T extends Comparable<? super T>> T max(Iterable<? extends T>)
    "max": Method({"T": Comparable(super=T)}, [Iterable(extends=T)], T),
    "listOf": Method({"T": TOP}, [T, T], List(T)),
    "reverse": Method({"T": TOP}, [List(T)], List(T)),
    "add": Method({"T": TOP}, [List(T), T], List(T)),
}


def captured(type_: Type) -> Type:
    """A wildcard becomes a new variable below its upper end. One above L is `X | L`."""
    if not isinstance(type_, Applied) or type_.arguments[0] == type_.arguments[1]:
        return type_
    (lower, upper), variable = type_.arguments, decider.fresh_variable("CAP")
    decider.declare({variable.name: upper})
    argument = variable if lower == BOT else variable | lower
    return type_.constructor(argument, argument)


def java(type_: Type) -> str:
    match type_:
        case Applied(constructor, (lower, upper)):
            wildcard = "?" + f" extends {java(upper)}" * (upper != TOP) + f" super {java(lower)}" * (lower != BOT)
            return f"{constructor.name}<{java(upper) if lower == upper else wildcard}>"
        case Union((variable, lower)):
            return f"{java(variable)} super {java(lower)}"
    return "Object" if type_ == TOP else str(type_)


def call(name: str, *arguments: Type) -> str:
    method, written = METHODS[name], f"{name}({', '.join(map(java, arguments))})"
    pairs = zip(map(captured, arguments), method.parameters, strict=True)
    try:
        chosen = decider.solve(method.bounds, pairs, result=method.result)
    except NoSolution as clash:
        blamed = [f"argument {at + 1}" if isinstance(at, int) else f"the bound of {at}" for at in clash.places]
        return f"{written}: error: {java(clash.lower)} is no {java(clash.upper)} ({' against '.join(blamed)})"
    return f"{written}: {java(substitute(method.result, chosen))}, with T = {java(chosen['T'])}"


if __name__ == "__main__":
    print(call("max", ArrayList(Integer)))
    print(call("max", List(extends=Timestamp)))
    print(call("listOf", Integer, Double))
    print(call("max", List(Number)))
    print(call("add", ArrayList(Integer), String))
    print(call("reverse", List(extends=Number)))
    print(call("add", List(super=Number), Integer))
    print(call("add", List(extends=Number), Integer))
    for declared in List(Number), List(extends=Number):
        verdict = "fine" if decider.is_subtype(ArrayList(Integer), declared) else "error"
        print(f"{java(declared)} numbers = new ArrayList<Integer>(): {verdict}")
