"""The functions that are predefined, or that the host gives, as values."""

from subtyping import TOP, Fun
from tests.support.random_programs.generator import BOOL, FLOAT, INT, NAT, STRING, UNIT

HOST = {"hostDouble": Fun(NAT, NAT), "hostJoin": Fun(STRING, Fun(STRING, STRING)), "hostWait": Fun(UNIT, UNIT)}
"""A program declares these, and `soundness.judge` gives them values. Without it, a use is a run-time error."""

FUNCTIONS = {
    "succ": Fun(NAT, NAT),
    "pred": Fun(NAT, NAT),
    "iszero": Fun(NAT, BOOL),
    "abs": Fun(INT, NAT),
    "not": Fun(BOOL, BOOL),
    "timesfloat": Fun(FLOAT, Fun(FLOAT, FLOAT)),
    "(timesfloat 0.5)": Fun(FLOAT, FLOAT),
    "intToFloat": Fun(INT, FLOAT),
    "intToString": Fun(INT, STRING),
    "floatToString": Fun(FLOAT, STRING),
    "print": Fun(TOP, UNIT),
    "(fold [Nat])": Fun(NAT, NAT),
    "(unfold [Bool])": Fun(BOOL, BOOL),
    '(hostJoin "h")': Fun(STRING, STRING),
    **HOST,
}
_FIXABLE = [
    name for name, type_ in FUNCTIONS.items() if type_.argument in (type_.result, TOP) or type_ == Fun(INT, NAT)
]


def passed_on(g, name):
    """The function, by a way that may hide which one it is."""
    f, type_ = g.name(), FUNCTIONS[name]
    return g.rng.choice(
        [
            name,
            f"({name} as {g.again(type_)})",
            f"(let {f} = {name} in {f})",
            f"((lambda {f}:{type_}. {f}) {name})",
            f"({{a={name}}}.a)",
            f"(!(ref {name}))",
        ]
    )


def applied(g, T, env, depth):
    name, x = g.rng.choice(list(FUNCTIONS)), g.name()
    type_ = FUNCTIONS[name]
    argument = g.term(STRING if type_.argument == TOP else type_.argument, env, depth)
    return f"let {x} = {passed_on(g, name)} {argument} in {g.term(T, [*env, (x, type_.result)], depth)}"


def endless(g, env):
    """A term that diverges. It calls the host first, so it ends at once in a test that has no host and no limits."""
    name, x, f = g.rng.choice(_FIXABLE), g.name(), g.name()
    function, type_ = passed_on(g, name), FUNCTIONS[name].result
    ways = [
        f"fix {function}",
        f"fix {function}",
        f"(lambda {f}:({type_}) -> {type_}. fix {f}) {function}",
        g.fixed_point(x, type_, f"{function} {x}"),
        f"letrec {f}:({type_}) -> {type_} = lambda {x}. {f} {x} in {f} {g.term(type_, env, 0)}",
    ]
    term = g.rng.choice(ways)
    term = g.rng.choice([term, f"try ({term}) with {g.term(type_, env, 0)}", f"let {x} = {term} in unit"])
    return f"(hostWait unit; {term})"


FORMS = [applied, applied]
