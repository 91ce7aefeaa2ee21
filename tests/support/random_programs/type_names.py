"""Commands in which one name stands for several types."""

from typing import NamedTuple

_NAMES = ["X", "Y", "A"]
_OPERATORS = {
    "Ref": "Ref ({})",
    "List": "List ({})",
    "(lambda X. X)": "{}",
    "(lambda Y. All A. A -> Y)": "All Z. Z -> ({})",
}


class Written(NamedTuple):
    """A type that reuses names, and the same type with no abbreviation and with its binders renamed apart."""

    text: str
    plain: str


def written(g, meanings, operator, depth):
    """`meanings` has the plain type for each name in scope, and `operator` is the plain form of M."""
    match g.rng.randrange(5) if depth > 0 else None:
        case 0 | 1:
            left, right = (written(g, meanings, operator, depth - 1) for _ in range(2))
            shape = g.rng.choice(["{{a:{}, b:{}}}", "({}) -> {}"])
            return Written(*map(shape.format, left, right))
        case 2 | 3:
            name, apart = g.rng.choice(_NAMES), g.name("Z")
            body = written(g, {**meanings, name: apart}, operator, depth - 1)
            shape = g.rng.choice(["All {0}. {0} -> {1}", "{{Some {0}, {1}}}", "Rec {0}. {{c:{1}}}"])
            return Written(*map(shape.format, (name, apart), body))
        case 4:
            argument = written(g, meanings, operator, depth - 1)
            return Written(f"M ({argument.text})", operator.format(argument.plain))
    return Written(*g.rng.choice(list(meanings.items())))


def abbreviation(g):
    """An abbreviation that takes an operator, and an assertion of what it stands for."""
    rng, name = g.rng, g.name("F")
    outer = {each: str(g.type(1)) for each in _NAMES}
    operator, parameter, argument = rng.choice(list(_OPERATORS)), rng.choice(_NAMES), g.type(1)
    parts = [written(g, {**outer, parameter: str(argument)}, _OPERATORS[operator], 2) for _ in range(3)]
    body = Written(*map("{{{}, {}, {}}}".format, *parts))
    around = rng.choice(["", f"All {rng.choice(_NAMES)}. "])
    return [
        *(f"{each} = {type_};" for each, type_ in outer.items()),
        f"{name} M::*=>* {parameter} = {body.text};",
        *rng.choice([[], [f"{rng.choice(_NAMES)} = Top;"]]),
        f"assert ({around}{name} {operator} ({argument})) == {around}{body.plain};",
    ]


def hiding(g, variables):
    """Commands that hide names of types, and then have results whose types were written with them.

    No type can be written after these, so they end a program.
    """
    rng, lines = g.rng, []
    names = ["Exact", "Exact", "List", "Knot", "Nat", "Bool", "X", *(shape.name for shape in g.classes)]
    for name in rng.sample(names, 2):
        results = "{" + ", ".join(variables) + "}"
        lines += rng.choice(
            [
                [f"{name} = {{}};", f"{results};"],
                [f"{name};", f"{results};"],
                [f"{name} T = {{a:T}};", f"{results};"],
                [f"lambda {name}. lambda x:{name}. {results};"],
            ]
        )
    return lines
