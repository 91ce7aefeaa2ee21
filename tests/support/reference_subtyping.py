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
MAX_REDUCTIONS = 1_000


class Inconclusive(Exception):
    """There was no room to tell what a problem needs."""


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
    met: set
    is_choosing_a_member: bool = False


class Finding(NamedTuple):
    """The depth of the shallowest failure or None, the number of levels searched, and whether those were all."""

    failure: int | None
    searched: int
    is_whole: bool = False


def root(tree, world, arguments=()):
    """The root of a tree applied to `arguments`: a Neutral, or a constructor or operator with an environment."""
    for _ in range(MAX_REDUCTIONS):
        match tree:
            case Variable():
                return Neutral(tree, arguments)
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
    world.met.add("no root")
    raise Inconclusive


def kind(tree, world):
    match root(tree, world):
        case Neutral(variable, arguments):
            return variable.kind[len(arguments) :]
        case Operator(_, _, parameter), _:
            return parameter, *kind(root(tree, world, (Variable(kind=parameter),)), world)
    return ()


def class_of(type_):
    return type_.constructor if isinstance(type_, Applied) else type_ if isinstance(type_, Base) else type(type_)


def supertypes(tree, world):
    type_, env = tree
    parameters, declared = world.classes.get(class_of(type_), ((), ()))
    meanings = {p: (a, env) for p, a in zip(parameters, type_.parts(), strict=False)}
    return [root((each, meanings), world) for each in (*declared, *getattr(type_, "supertypes", ()))]


def ancestors(tree, world):
    """Along every way up, with repeats."""
    yield tree
    for supertype in supertypes(tree, world):
        yield from ancestors(supertype, world)


def member(tree, label, world):
    """The record with this label, or for None the signature: a class's own, or else the least that it inherits."""
    above = supertypes(tree, world)
    own = [each for each in above if (label in getattr(each[0], "fields", ()) if label else isinstance(each[0], Fun))]
    found = own or filter(None, [member(each, label, world) for each in above])
    rivals = list({id(each[0]): each for each in found}.values())
    if len(rivals) < 2:
        return rivals[0] if rivals else None
    if world.is_choosing_a_member:
        raise Inconclusive
    world = world._replace(is_choosing_a_member=True)
    alone = [(Record({label: t.fields[label]}, t.updatable & {label}) if label else t, env) for t, env in rivals]
    rows = [[aside(one, other, False, world) for other in alone if other is not one] for one in alone]
    least = [index for index, row in enumerate(rows) if all(each.failure is None for each in row)]
    if len(least) != 1:
        least = [index for index in least if all(each.is_whole for each in rows[index])]
    if not least:
        raise Inconclusive
    return rivals[least[0]]


def inherited(sub, wanted, world):
    """What a class has of the wanted constructor, or else the class itself."""
    if isinstance(wanted, Record) and any(isinstance(each[0], Record) for each in ancestors(sub, world)):
        found = {label: tree for label in wanted.fields if (tree := member(sub, label, world))}
        updatable = {label for label, (record, _) in found.items() if label in record.updatable}
        members = {label: (record.fields[label], env) for label, (record, env) in found.items()}
        return Record({label: Var(label) for label in found}, updatable), members
    if isinstance(wanted, Fun):
        return member(sub, None, world) or sub
    return next((tree for tree in ancestors(sub, world) if class_of(tree[0]) == class_of(wanted)), sub)


def aside(sub, sup, equal, world):
    return search((sub, sup, equal), world, room=60, depth=30)


def promotions(tree, world):
    """The tree and its bounds in turn, as far as there is room."""
    chain = [tree]
    while len(chain) < MAX_PROMOTIONS and can_be_promoted(tree):
        if any(tree.variable.kind):
            world.met.add("operators that may grow")
        chain.append(tree := root(tree.variable.bound, world, tree.arguments))
    return chain


def can_be_promoted(tree):
    return isinstance(tree, Neutral) and tree.variable.bound is not None


def comes_back(variable, world):
    """Whatever its arguments are."""
    start = Neutral(variable, tuple(Variable(kind=each) for each in variable.kind))
    return any(each[0] is variable for each in promotions(start, world)[1:])


def by_variable(chain, sup, world):
    """A chain of promotions that reaches no constructor, or a supertype that is none: some `M S` must be `M T`."""
    is_endless = can_be_promoted(chain[-1])
    if is_endless and not any(comes_back(each, world) for each in {x.variable for x in chain[: len(chain) // 2]}):
        raise Inconclusive
    alike = [each for each in chain if isinstance(each, Neutral) and each.variable is sup[0]]
    if not alike:
        return None
    if len(alike) == 1 or not sup.arguments:
        return [(a, b, True) for a, b in zip(alike[0].arguments, sup.arguments, strict=True)]
    world.met.add("a choice")
    findings = [aside(each, sup, True, world) for each in alike]
    if any(each.is_whole for each in findings):
        return []
    depths = [each.failure for each in findings]
    # Along an endless chain, the arguments may still be growing towards the supertype's.
    if None in depths or (is_endless and max(depths) > max(depths[: len(depths) // 2])):
        raise Inconclusive
    return None


def subproblems(sub, sup, equal, world):
    """What one case of Theorem 1 asks for, or None if no case applies."""
    sub, sup, rule = root(sub, world), root(sup, world), world.rule
    if not equal and (sup[0] == TOP or sub[0] == BOT):
        return []
    if (sub_kind := kind(sub, world)) != kind(sup, world):
        return None
    if sub_kind:
        if isinstance(sub, Neutral) or isinstance(sup, Neutral):
            world.met.add("a short operator")
        at = (Variable(kind=sub_kind[0]),)
        return [(root(sub, world, at), root(sup, world, at), equal)]
    if equal and isinstance(sub, Neutral):
        is_alike = sub.variable is sup[0]
        return [(a, b, True) for a, b in zip(sub.arguments, sup.arguments, strict=True)] if is_alike else None
    *_, sub = chain = promotions(sub, world)
    if not equal and sub[0] == BOT:
        return []
    if isinstance(sub, Neutral) or isinstance(sup, Neutral):
        return by_variable(chain, sup, world)
    if not equal and isinstance(sub[0], Applied | Base):
        sub = inherited(sub, sup[0], world)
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
                world.met.add("different kinds")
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


def examine(sub, sup, bounds, bodies=None, classes=None, *, equal=False, rule="kernel", room=600, depth=40):
    """A finding, and what was met on the way that leaves the length of a path open."""
    free = {name: Variable((bound, {})) for name, bound in bounds.items()}
    world = World(rule, free, bodies or {}, classes or {}, set())
    try:
        for variable in list(free.values()):
            variable.kind = kind(variable.bound, world)
    except Inconclusive:
        return Finding(None, 0), world.met
    return search(((sub, {}), (sup, {}), equal), world, room, depth), world.met


def first_failure(*question, **options):
    """(The depth of the shallowest failure or None, the number of levels searched.)"""
    return examine(*question, **options)[0][:2]


def search(problem, world, room, depth):
    """Beside a problem that is inconclusive, failures are still real, but the levels no longer count as searched."""
    level, searched = [problem], depth
    for reached in range(depth):
        following = []
        for problem in level:
            try:
                needed = subproblems(*problem, world)
            except Inconclusive:
                world.met.add("an inconclusive problem")
                needed, searched = [], min(searched, reached)
            if needed is None:
                return Finding(reached, min(searched, reached + 1))
            following += needed
        level = following
        if len(level) > room:
            return Finding(None, min(searched, reached + 1))
    return Finding(None, searched, not level and searched == depth)
