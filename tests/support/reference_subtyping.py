"""Theorem 1, on trees that are unrolled one level at a time. It shares only the type syntax with the decider.

It remembers nothing and so cannot finish on an infinite tree. It reports the depth of the first failure,
within the depth that it had room to search. Nothing is substituted: a tree is a type with an environment.
"""

from typing import NamedTuple

from subtyping import (
    BOT,
    TOP,
    Application,
    Applied,
    Base,
    Exists,
    Forall,
    Fun,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Var,
    Variant,
)
from subtyping.syntax.types import Named

MAX_PROMOTIONS = 40


class Variable:
    def __init__(self, bound=None, kind=()):
        self.bound = bound
        self.kind = kind


class Neutral(NamedTuple):
    """A variable, applied to as many trees as there are."""

    variable: Variable
    arguments: tuple


class World(NamedTuple):
    """`bodies` are the definitions as they were written. `classes` gives each class its parameters and supertypes."""

    rule: str
    free: dict
    bodies: dict
    classes: dict


def root(tree, world, arguments=()):
    """The root of a tree applied to `arguments`: a Neutral, or a constructor or operator with an environment."""
    while not isinstance(tree, Variable):
        match tree:
            case Neutral(variable, earlier):
                tree, arguments = variable, (*earlier, *arguments)
            case Var(name), env:
                tree = env[name] if name in env else world.free.setdefault(name, Variable())
            case Rec(name, body), env:
                tree = body, {**env, name: tree}
            case Named(definition, given), env:
                meanings = {p: (a, env) for p, a in zip(definition.parameters, given, strict=True)}
                tree = world.bodies.get(definition, definition.body), meanings
            case Application(operator, given), env:
                tree, arguments = (operator, env), (*[(a, env) for a in given], *arguments)
            case Operator(name, body), env if arguments:
                tree, arguments = (body, {**env, name: arguments[0]}), arguments[1:]
            case _:
                return tree
    return Neutral(tree, arguments)


def kind(tree, world):
    match root(tree, world):
        case Neutral(variable, arguments):
            return variable.kind[len(arguments) :]
        case Operator(_, _, parameter), _:
            return parameter, *kind(root(tree, world, (Variable(kind=parameter),)), world)
    return ()


def class_of(type_):
    return type_.constructor if isinstance(type_, Applied) else type_ if isinstance(type_, Base) else type(type_)


def ancestors(tree, world):
    """Along every way up, with repeats."""
    type_, env = tree
    yield tree
    parameters, supertypes = world.classes.get(class_of(type_), ((), ()))
    meanings = {p: (a, env) for p, a in zip(parameters, type_.parts(), strict=False)}
    for supertype in (*supertypes, *(type_.supertypes if isinstance(type_, Base) else ())):
        yield from ancestors(root((supertype, meanings), world), world)


def inherited(sub, wanted, world):
    """The ancestor of the wanted class. Of the members with one label, the one that is below all others."""
    found = [tree for tree in ancestors(sub, world) if class_of(tree[0]) == wanted]
    if wanted is not Record or len(found) < 2:
        return found[0] if found else sub
    members = {}
    for record, env in found:
        for label, member in record.fields.items():
            if label not in members or not seems_to_hold(members[label], (member, env), False, world):
                members[label] = member, env
    updatable = {label for record, _ in found for label in record.updatable}
    return Record({label: Var(label) for label in members}, updatable), members


def seems_to_hold(sub, sup, equal, world):
    return search((sub, sup, equal), world, room=200, depth=25)[0] is None


def subproblems(sub, sup, equal, world):
    """What one case of Theorem 1 asks for, or None if no case applies."""
    sub, sup, rule = root(sub, world), root(sup, world), world.rule
    if not equal and (sup[0] == TOP or sub[0] == BOT):
        return []
    if operator := next((side[0] for side in (sub, sup) if isinstance(side[0], Operator)), None):
        if kind(sub, world) != kind(sup, world):
            return None
        at = (Variable(kind=operator.kind),)
        return [(root(sub, world, at), root(sup, world, at), equal)]
    alike = []
    for _ in range(MAX_PROMOTIONS):
        if not isinstance(sub, Neutral):
            break
        if sub.variable is sup[0]:
            alike.append(sub)
        if equal or sub.variable.bound is None:
            break
        sub = root(sub.variable.bound, world, sub.arguments)
    if not equal and sub[0] == BOT:
        return []
    if alike:
        chosen = next((each for each in alike if len(alike) == 1 or seems_to_hold(each, sup, True, world)), alike[0])
        return [(a, b, True) for a, b in zip(chosen.arguments, sup.arguments, strict=True)]
    if isinstance(sub, Neutral) or isinstance(sup, Neutral):
        return None
    if not equal and isinstance(sub[0], Applied | Base):
        sub = inherited(sub, class_of(sup[0]), world)
    (s, s_env), (t, t_env) = sub, sup

    def co(a, b, invariant=False):
        return (a, s_env), (b, t_env), equal or invariant

    def contra(a, b):
        return (b, t_env), (a, s_env), equal

    if equal and type(s) is not type(t):
        return None
    match s, t:
        case Fun(), Fun():
            return [contra(s.argument, t.argument), co(s.result, t.result)]
        case (Forall(), Forall()) | (Exists(), Exists()) | (SelfType(), SelfType()):
            variable = Variable()
            s_env, t_env = {**s_env, s.name: variable}, {**t_env, t.name: variable}
            if isinstance(s, SelfType):
                return [co(s.body, t.body)]
            variable.kind, other_kind = kind((s.bound, s_env), world), kind((t.bound, t_env), world)
            if variable.kind != other_kind:
                return None
            if rule != "top":
                variable.bound = (t.bound, t_env) if isinstance(s, Forall) else (s.bound, s_env)
            flips = rule != "kernel" and isinstance(s, Forall)
            return [contra(s.bound, t.bound) if flips else co(s.bound, t.bound, rule == "kernel"), co(s.body, t.body)]
        case Record(), Record():
            if equal and (s.fields.keys() != t.fields.keys() or s.updatable != t.updatable):
                return None
            if t.fields.keys() <= s.fields.keys() and t.updatable <= s.updatable:
                return [co(s.fields[label], t.fields[label], label in t.updatable) for label in t.fields]
        case Variant(), Variant():
            if s.cases.keys() == t.cases.keys() or (not equal and s.cases.keys() <= t.cases.keys()):
                return [co(s.cases[label], t.cases[label]) for label in s.cases]
        case Ref(), Ref():
            return [co(s.contents, t.contents, True)]
        case Ref() | Source(), Source():
            return [co(s.contents, t.contents)]
        case Ref() | Sink(), Sink():
            return [contra(s.contents, t.contents)]
        case Applied(), Applied() if s.constructor == t.constructor:
            parts = zip(s.constructor.variances, s.arguments, t.arguments, strict=True)
            return [contra(a, b) if sign == "-" else co(a, b, sign == "=") for sign, a, b in parts]
        case _ if not s.parts() and s == t:
            return []
    return None


def first_failure(sub, sup, bounds, bodies=None, classes=None, *, equal=False, rule="kernel", room=600, depth=40):
    """(The depth of the shallowest failure or None, the number of levels searched.)"""
    world = World(rule, {name: Variable((bound, {})) for name, bound in bounds.items()}, bodies or {}, classes or {})
    for variable in list(world.free.values()):
        variable.kind = kind(variable.bound, world)
    return search(((sub, {}), (sup, {}), equal), world, room, depth)


def search(problem, world, room, depth):
    level = [problem]
    for reached in range(depth):
        results = [subproblems(*problem, world) for problem in level]
        if None in results:
            return reached, reached + 1
        level = [problem for result in results for problem in result]
        if len(level) > room:
            return None, reached + 1
    return None, depth
