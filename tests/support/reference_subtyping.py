"""Theorem 1, on trees that are unrolled one level at a time. It shares only the type syntax with the decider.

It remembers nothing and so cannot finish on an infinite tree. It reports the depth of the first failure,
within the depth that it had room to search.
"""

from subtyping import (
    BOT,
    TOP,
    Applied,
    Base,
    Exists,
    Forall,
    Fun,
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


class Variable:
    def __init__(self, bound=None):
        self.bound = bound


def root(tree, free):
    """A tree is a type with an environment. Its root is a Variable, or a constructor with an environment."""
    while not isinstance(tree, Variable):
        match tree:
            case Var(name), env:
                tree = env[name] if name in env else free.setdefault(name, Variable())
            case Rec(name, body), env:
                tree = body, {**env, name: tree}
            case Named(definition, arguments), env:
                tree = (definition.body, {p: (a, env) for p, a in zip(definition.parameters, arguments, strict=True)})
            case _:
                break
    return tree


def subproblems(sub, sup, equal, rule, free):
    """What one case of Theorem 1 asks for, or None if no case applies."""
    sub, sup = root(sub, free), root(sup, free)
    if not equal and not isinstance(sup, Variable) and sup[0] == TOP:
        return []
    promoted = []
    while isinstance(sub, Variable):
        if sub is sup:
            return []
        if equal or sub.bound is None or sub in promoted:
            return None
        promoted.append(sub)
        sub = root(sub.bound, free)
    if not equal and sub[0] == BOT:
        return []
    if isinstance(sup, Variable):
        return None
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
        case Base(), Base() if not equal and s != t:
            above = [subproblems((base, {}), sup, False, rule, free) for base in s.supertypes]
            return [] if [] in above else None
        case _ if not s.parts() and s == t:
            return []
    return None


def first_failure(sub, sup, bounds, *, equal=False, rule="kernel", room=600, depth=40):
    """(The depth of the shallowest failure or None, the number of levels searched.)"""
    free = {name: Variable((bound, {})) for name, bound in bounds.items()}
    level = [((sub, {}), (sup, {}), equal)]
    for reached in range(depth):
        results = [subproblems(*problem, rule, free) for problem in level]
        if None in results:
            return reached, reached + 1
        level = [problem for result in results for problem in result]
        if len(level) > room:
            return None, reached + 1
    return None, depth
