"""A naive evaluator of source terms. It walks the syntax, checks every tag, and has classes built in.

It shares only the parser with the product, so it also checks the translation of classes.
"""

import math
import operator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from checker.syntax import annotations as a
from checker.syntax import commands as c
from checker.syntax import forms
from checker.syntax import terms as t


class Fault(Exception):
    """A run-time type error, which no accepted program may have."""


class Raised(Exception):
    """`error`, or a division by zero."""


class Diverges(Exception):
    """An evaluation needs its own result, so it can never end."""


class OutOfSteps(Exception):
    pass


class Tagged(NamedTuple):
    label: str
    value: object


class Cell:
    def __init__(self, contents):
        self.contents = contents


class Function(NamedTuple):
    call: object


class TypeFunction(NamedTuple):
    call: object


class ByName(NamedTuple):
    evaluate: object


class Class(NamedTuple):
    """`env` has the classes that were in scope too, under their names."""

    parent: str | None
    methods: dict
    env: dict


class Object(NamedTuple):
    class_: Class
    fields: dict


def expect(value, *kinds):
    if type(value) not in kinds:
        raise Fault(f"expected {kinds}, got {value!r}")
    return value


def natural(value):
    if expect(value, int) < 0:
        raise Fault(f"{value} is not a natural number")
    return value


def forced(value):
    return value.evaluate() if isinstance(value, ByName) else value


def primitive(function):
    return Function(lambda argument: function(forced(argument)))


def to_float(number):
    try:
        return float(expect(number, int))
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def no_value():
    raise Raised


IDENTITY = TypeFunction(lambda: primitive(lambda value: value))
HOST = {
    "hostDouble": primitive(lambda n: 2 * natural(n)),
    "hostJoin": primitive(lambda left: primitive(lambda right: expect(left, str) + expect(right, str))),
    "hostWait": primitive(lambda unit: expect(unit, type(None))),
}
"""The values of these names, in a program that declares them."""

OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "%": operator.mod,
    "++": operator.add,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def binary(sign, left, right):
    is_comparison = sign[0] in "=!<>"
    expect(left, *((int, float, str, bool, type(None)) if is_comparison else (str,) if sign == "++" else (int, float)))
    expect(right, type(left))
    if sign in ("/", "%") and right == 0:
        raise Raised
    if sign == "/":
        return left // right if isinstance(left, int) else left / right
    return OPERATORS[sign](*((0, 0) if left is None else (left, right)))


def class_name(annotation):
    while isinstance(annotation, a.TypeCall):
        annotation = annotation.operator
    return annotation.name


def abstracted(parameters, body):
    for parameter in reversed(parameters):
        body = (t.Lambda if isinstance(parameter, c.Parameter) else t.TypeLambda)(parameter.name, None, body)
    return body


class Evaluator:
    def __init__(self, steps):
        self.steps = steps
        self.printed = []
        self.writes = 0
        self.under_way = set()
        self.env = {
            "succ": primitive(lambda n: natural(n) + 1),
            "pred": primitive(lambda n: max(natural(n) - 1, 0)),
            "iszero": primitive(lambda n: natural(n) == 0),
            "not": primitive(lambda b: not expect(b, bool)),
            "abs": primitive(lambda n: abs(expect(n, int))),
            "intToString": primitive(lambda n: str(expect(n, int))),
            "timesfloat": primitive(lambda x: primitive(lambda y: expect(x, float) * expect(y, float))),
            "intToFloat": primitive(to_float),
            "floatToString": primitive(lambda x: repr(expect(x, float))),
            "print": primitive(self.printed.append),
            "fold": IDENTITY,
            "unfold": IDENTITY,
        }

    def run(self, command):
        match command:
            case c.Evaluate(term):
                return self.evaluate(term, self.env)
            case c.Bind(name, term):  # `Open` too, as a package is the value inside it
                env, self.env = self.env, {**self.env, name: ByName(no_value)}
                self.env[name] = self.evaluate(term, env)
                return self.env[name]
            case forms.BindAll(names, record):
                env, self.env = self.env, {**self.env, **dict.fromkeys(names, ByName(no_value))}
                self.env.update(self.evaluate(record, env))
            case c.Declare(name):
                self.env = {**self.env, name: HOST.get(name, ByName(no_value))}
            case c.Classes(members):
                self.env = dict(self.env)
                for member in members:
                    methods = {m.label: m for m in member.members if isinstance(m, c.Method) and m.body}
                    self.env[member.name] = Class(member.parent and class_name(member.parent), methods, self.env)
        return None

    @contextmanager
    def evaluating(self, *inputs):
        """An evaluation that starts again inside itself, from the same inputs and cells, will do so for ever."""
        state = (self.writes, *map(id, inputs))
        if state in self.under_way:
            raise Diverges
        self.under_way.add(state)
        try:
            yield
        finally:
            self.under_way.remove(state)

    def call(self, body, env):
        with self.evaluating(body, *env.values()):
            return self.evaluate(body, env)

    def fix(self, generator):
        def unroll():
            with self.evaluating(generator):
                return generator.call(itself)

        itself = ByName(unroll)
        return unroll()

    def evaluate(self, term, env):
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps

        def value(part, *kinds):
            result = self.evaluate(part, env)
            return expect(result, *kinds) if kinds else result

        match term:
            case t.Variable(name):
                return forced(env[name])
            case t.Literal(constant):
                return constant
            case t.Lambda(name, _, body):
                return Function(lambda argument: self.call(body, {**env, name: argument}))
            case t.Apply(function, argument):
                return value(function, Function).call(value(argument))
            case t.TypeLambda(_, _, body):
                return TypeFunction(lambda: value(body))
            case t.TypeApply(function):
                return value(function, TypeFunction).call()
            case t.Ascribe(inner) | t.Pack(_, inner):
                return value(inner)
            case t.Let(name, bound, body) | t.Unpack(_, name, bound, body):
                return self.evaluate(body, {**env, name: value(bound)})
            case t.LetRec(name, _, bound, body):
                return value(t.Let(name, t.Fix(t.Lambda(name, None, bound)), body))
            case forms.LetRecGroup(members, body):
                inside = dict(env)
                for member in members:
                    inside[member.name] = ByName(partial(self.call, abstracted(member.parameters, member.body), inside))
                return self.evaluate(body, {**env, **{member.name: forced(inside[member.name]) for member in members}})
            case forms.LetPattern(pattern, bound, body):
                return self.evaluate(body, {**env, **self.matched(pattern, value(bound))})
            case forms.Negate(operand):
                return -value(operand, int, float)
            case t.Fix(function):
                return self.fix(value(function, Function))
            case t.MakeRecord(fields):
                return {field.label: value(field.value) for field in fields}
            case t.Project(record, label):
                return self.fields_of(self.instance(value(record)), label)[label]
            case t.Update(record, label, new):
                old = value(record)
                fields = {**self.fields_of(old, label), label: value(new)}
                return old._replace(fields=fields) if isinstance(old, Object) else fields
            case t.Tag(label, inner):
                return Tagged(label, value(inner))
            case t.Case(subject, arms) | forms.CaseOtherwise(subject, arms):
                label, contents = value(subject, Tagged)
                for arm in arms:
                    if arm.label == label:
                        return self.evaluate(arm.body, {**env, arm.name: contents})
                if isinstance(term, forms.CaseOtherwise):
                    return value(term.otherwise)
                raise Fault(f"no arm for {label}")
            case t.If(condition, then, otherwise):
                return value(then if value(condition, bool) else otherwise)
            case t.MakeCell(inner):
                return Cell(value(inner))
            case t.Read(cell):
                return value(cell, Cell).contents
            case t.Write(cell, new):
                target = value(cell, Cell)
                target.contents = value(new)
                self.writes += 1
                return None
            case t.Block(steps):
                for step in steps[:-1]:
                    value(step, type(None))
                return value(steps[-1])
            case t.Error():
                raise Raised
            case t.Try(body, handler):
                try:
                    return value(body)
                except Raised:
                    return value(handler)
            case t.Binary("&&", left, right):
                return value(left, bool) and value(right, bool)
            case t.Binary("||", left, right):
                return value(left, bool) or value(right, bool)
            case t.Binary(sign, left, right):
                return binary(sign, value(left), value(right))
            case t.New(annotation, fields):
                return Object(env[class_name(annotation)], value(t.MakeRecord(fields)))
            case t.Send(t.Variable("super"), label):
                return self.send(*env["#super"], label)
            case t.Send(receiver, label):
                target = expect(self.instance(value(receiver)), Object, dict)
                if isinstance(target, dict):  # an object that was encoded by hand
                    return expect(self.fields_of(self.fields_of(target, "mt")["mt"], label)[label], Function).call(
                        target
                    )
                return self.send(target, target.class_, label)
        raise AssertionError(term)

    def instance(self, value):
        """Of a term whose type arguments were left out. Here none are."""
        return value

    def matched(self, target, value):
        if not isinstance(target, forms.Pattern):
            return {} if target is None else {target: value}
        expect(value, dict, Object)
        bindings = {}
        for part in target.parts:
            bindings |= self.matched(part.target, self.fields_of(value, part.label)[part.label])
        return bindings

    def fields_of(self, value, label):
        fields = value.fields if isinstance(value, Object) else expect(value, dict)
        if label not in fields:
            raise Fault(f"no field {label}")
        return fields

    def send(self, receiver, start, label):
        if start is None:
            raise Fault(f"no method {label}")
        parent_name, methods, env = start
        parent = env[parent_name] if parent_name else None
        if label not in methods:
            return self.send(receiver, parent, label)
        body = abstracted(methods[label].parameters, methods[label].body)
        return self.evaluate(body, {**env, "self": receiver, "#super": (receiver, parent)})
