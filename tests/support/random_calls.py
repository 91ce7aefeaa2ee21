"""Seeded problems for the solver and programs for inference, built around witnesses that are then forgotten."""

import random

from benchmarks.planted import planted
from subtyping import Fun, Record, Var, substitute
from tests.support.random_types import FIRST_ORDER, random_type

BASES = {"A": Var("Nat"), "B": Var("Int"), "C": Var("Bool")}


def without_updatable(type_):
    parts = [without_updatable(part) for part in type_.parts()]
    if isinstance(type_, Record):
        return Record(dict(zip(type_.fields, parts, strict=True)))
    return type_.with_parts(parts) if parts else type_


def call(seed, kinds=FIRST_ORDER):
    rng = random.Random(seed)

    def some_type(size, scope):
        type_ = substitute(random_type(rng, size, scope, kinds), BASES)
        return without_updatable(type_) if kinds == FIRST_ORDER else type_

    return planted(rng, some_type)


# Each of these gives a program, with so many of its type arguments written.


def whole_call(call, written):
    return call.program(written)


def partial_call(call, written):
    """The last argument is still to come, if there is another."""
    if len(call.arguments) == 1:
        return call.program(written)
    *parameters, parameter = call.parameters
    *arguments, argument = call.arguments
    rest = {"result": Fun(parameter, call.result), "expected": Fun(argument, call.expected)}
    return call._replace(parameters=parameters, arguments=arguments, **rest).program(written)


def polymorphic_argument(call, written):
    """The function is not applied, but passed where one of its instances is expected."""
    result, expected = call.result, call.expected
    for parameter, argument in reversed(list(zip(call.parameters, call.arguments, strict=True))):
        result, expected = Fun(parameter, result), Fun(argument, expected)
    return call._replace(parameters=[], arguments=[], result=result, expected=expected).program(written)


def send(call, written):
    parameters = " ".join(f"(x{i}: {parameter})" for i, parameter in enumerate(call.parameters))
    declaration = f"interface I {{ method m {_type_parameters(call)} {parameters}: {call.result}; }}"
    return f"{declaration} lambda o:I. " + call.around(f"o#m{call.written(written)}{call.applied()}")


def new(call, written):
    fields = " ".join(f"field x{i}: {parameter};" for i, parameter in enumerate(call.parameters))
    values = ", ".join(f"x{i}=a{i}" for i in range(len(call.arguments)))
    made = call._replace(expected=Record({})).around(f"{{made=new C{call.written(written)} {{{values}}}}}")
    return f"class C {_type_parameters(call)} {{ {fields} }} {made}"


def _type_parameters(call):
    return " ".join(f"[{name} <: {bound}]" for name, bound in call.unknowns.items())


USES = [whole_call, partial_call, polymorphic_argument, send, new]
