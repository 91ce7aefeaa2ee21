"""Seeded questions beyond the paper: recursion at other arguments, operator variables, classes, and all at once.

Types are built with all of their parameters written out, so a part is an `Operator` or else has kind `*`.
"""

import contextlib
import itertools
import random
from typing import NamedTuple

from subtyping import (
    BOT,
    TOP,
    Application,
    Applied,
    Base,
    Constructor,
    Decider,
    Exists,
    Forall,
    Fun,
    IllFormed,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Type,
    Var,
    Variant,
    substitute,
)
from subtyping.internals import Definition, apply, define, mark_growth, require_contractive
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Binder, Bounded, kind_of, top_of
from tests.support.random_types import contractive

INT = Base("Int")
NAT = Base("Nat", [INT])
CONSTANTS = [TOP, BOT, INT, NAT]
UNARY = ((),)
KINDS = [UNARY] * 5 + [((), ()), (UNARY,), (UNARY, ())]
FAMILIES = ["nested", "operators", "mixed", "higher", "classes"]


class Question(NamedTuple):
    """The fields are the arguments of `first_failure`."""

    sub: Type
    sup: Type
    bounds: dict
    bodies: dict
    classes: dict

    def decider(self, **options):
        decider = Decider(self.bounds, **options)
        for class_, (parameters, supertypes) in self.classes.items():
            decider.inherit(class_(*map(Var, parameters)) if parameters else class_, *supertypes)
        return decider

    def __str__(self):
        lines = [f"type {d.name} {' '.join(d.parameters)} = {body};" for d, body in self.bodies.items()]
        lines += [f"{name} <: {bound};" for name, bound in self.bounds.items()]
        lines += [f"{class_} {' '.join(names)} inherits {above}" for class_, (names, above) in self.classes.items()]
        return "\n".join([*lines, f"({self.sub}) <: ({self.sup})"])


class Maker:
    """A scope gives each variable its bound, and so its kind."""

    def __init__(self, rng, operators):
        self.rng = rng
        self.operators = operators
        self.classes = []
        self.numbers = itertools.count()

    def name(self, letter):
        return f"{letter}{next(self.numbers)}"

    def leaf(self, scope):
        names = [name for name, bound in scope.items() if not kind_of(bound)]
        constants = CONSTANTS + [class_ for class_ in self.classes if isinstance(class_, Base)]
        return Var(self.rng.choice(names[-4:])) if names and self.rng.random() < 0.65 else self.rng.choice(constants)

    def type(self, size, scope, kind=()):
        rng = self.rng
        if kind:
            name = self.name("P")
            return Operator(name, self.type(size, {**scope, name: top_of(kind[0])}, kind[1:]), kind[0])
        if size <= 1:
            return self.leaf(scope)
        operators = [name for name, bound in scope.items() if kind_of(bound)]
        if operators and rng.random() < (0.3 if size > 4 else 0.65):
            name = rng.choice(operators)
            sizes = [1, 1, 2, 3, size - 1]
            return Var(name)(*[self.type(min(rng.choice(sizes), size - 1), scope, k) for k in kind_of(scope[name])])
        if self.classes and rng.random() < 0.7:
            return self.instance(rng.choice(self.classes), size, scope)
        return self.constructor(size, scope)

    def instance(self, class_, size, scope):
        if isinstance(class_, Base):
            return class_
        return class_(*[self.type(self.rng.randint(1, size) - 1, scope) for _ in class_.variances])

    def constructor(self, size, scope):
        rng, name = self.rng, self.name("X")

        def part(share, bound=None):
            inner = {**scope, name: bound} if bound else scope
            return self.type(rng.randint(size // (2 * share), size // share + 1) - (share == 1), inner)

        match rng.choice(["fun", "fun", "record", "record", "record", "all", "all", "rec", "other"]):
            case "fun":
                return Fun(part(2), part(1))
            case "record":
                labels = rng.sample("abc", rng.randint(1, 3))
                return Record({x: part(len(labels)) for x in labels}, {x for x in labels if rng.random() < 0.15})
            case "all":
                bound = self.bound(name, size // 2, scope, self.operators and rng.random() < 0.5)
                return rng.choice([Forall, Forall, Forall, Exists])(name, bound, part(1, bound))
            case "rec":
                return contractive(name, part(1, TOP))
        if rng.random() < 0.3:
            return SelfType(name, part(1, TOP))
        return rng.choice([Ref, Ref, Source, Sink, lambda case: Variant({"a": case})])(part(1))

    def bound(self, name, size, scope, is_operator):
        kind = self.rng.choice(KINDS) if is_operator else ()
        if self.rng.random() < (0.25 if kind else 0.6):
            return top_of(kind)
        inner = {**scope, name: top_of(kind)} if self.rng.random() < 0.3 else scope
        return self.type(self.rng.randint(1, max(size, 1)), inner, kind)

    def rewrite(self, node, change, scope):
        parts = list(node.parts())
        if not parts or (self.rng.random() < 0.25 and not isinstance(node, Operator)):
            return change(node, scope)
        if isinstance(node, Binder):
            bound = node.bound if isinstance(node, Bounded) else top_of(getattr(node, "kind", ()))
            scope = {**scope, node.name: bound}
        is_last = isinstance(node, Bounded) and self.rng.random() < 0.7
        index = -1 if is_last else self.rng.randrange(isinstance(node, Application), len(parts))
        parts[index] = self.rewrite(parts[index], change, scope)
        return contractive(node.name, *parts) if isinstance(node, Rec) else node.with_parts(parts)

    def change(self, part, scope):
        rng = self.rng
        if isinstance(part, Rec):
            return unfold_once(part)
        if isinstance(part, Record) and part.fields and rng.random() < 0.7:
            label = rng.choice(list(part.fields))
            return Record({k: v for k, v in part.fields.items() if k != label}, part.updatable - {label})
        if isinstance(part, Application) and rng.random() < 0.7:
            return apply(scope.get(part.operator.name, TOP), part.arguments)
        if isinstance(part, Var) and rng.random() < 0.3:
            return scope.get(part.name, TOP)
        if isinstance(part, Applied) and rng.random() < 0.7:
            other = rng.choice(self.classes)
            return other if isinstance(other, Base) else other(*rng.choices(part.arguments, k=len(other.variances)))
        return self.type(rng.choice([1, 1, 1, 3]), scope)

    def edited(self, node, scope):
        for _ in range(self.rng.choice([0, 1, 1, 2])):
            node = self.rewrite(node, self.change, scope)
        return node

    def shortened(self, node):
        """By η, `lambda X. M X` may be written `M`."""
        parts = [self.shortened(part) for part in node.parts()]
        if isinstance(node, Bounded) and node.name in node.bound.free:
            parts[0] = node.bound
        match node, parts:
            case Operator(name), [Application(operator, (Var(last),))] if last == name != operator.name:
                return operator if self.rng.random() < 0.5 else node.with_parts(parts)
        return node.with_parts(parts) if parts else node


def nested(maker, bounds, higher):
    """F, and G that is nearly F. They are written with the operator variable `F`, which each replaces."""
    rng = maker.rng
    kinds = rng.choice([(UNARY,), (UNARY, ())] if higher else [UNARY, ((), ())])
    parameters = dict(zip("AB", map(top_of, kinds), strict=False))
    scope = {"F": top_of(kinds), **parameters}
    written = TOP
    while "F" not in written.free or isinstance(written, Rec):
        written = maker.constructor(rng.randint(3, 14), scope)
    f, g = (Definition(name, list(parameters), kinds) for name in "FG")

    def operator(definition):
        result = definition(*[expanded(Var(name), kind) for name, kind in zip(parameters, kinds, strict=True)])
        for name, kind in reversed(list(zip(parameters, kinds, strict=True))):
            result = Operator(name, result, kind)
        return {"F": result}

    other = maker.edited(written, scope)
    other = other if type(other) is type(written) else written
    mutual = rng.random() < 0.15
    bodies = {f: substitute(written, operator(g if mutual else f)), g: substitute(other, operator(f if mutual else g))}
    define(bodies)
    mark_growth(bodies)
    use = Var("F")(*[maker.type(rng.choice([1, 1, 1, 3]), bounds, kind) for kind in kinds])
    if rng.random() < 0.2:
        use = Forall("Y", TOP, Var("F")(*[maker.type(2, {**bounds, "Y": TOP}, kind) for kind in kinds]))
    sub, sup = substitute(use, operator(f)), substitute(maker.edited(use, bounds), operator(rng.choice([f, g, g])))
    require_contractive(*bodies.values(), sub, sup)
    return Question(*rng.sample([sub, sup], 2), bounds, bodies, {})


def expanded(variable, kind):
    return Operator("E", variable(Var("E"))) if kind else variable


def operators(maker, bounds):
    rng = maker.rng
    bound = maker.bound("M", rng.randint(1, 8), bounds, True)
    original = Forall("M", bound, maker.type(rng.randint(3, 16), {**bounds, "M": bound}))
    sides = [maker.edited(original, bounds), maker.edited(original, bounds)]
    return Question(*map(maker.shortened, sides), bounds, {}, {})


def classes(maker):
    """Declarations are proposed at random, and those that are refused are left out."""
    rng, decider, declared = maker.rng, Decider(full_budget=5_000), {}
    signs = ["", "", "+", "+", "-", "=", "=", "+-", "=+"]
    maker.classes = [Constructor(name, s) if (s := rng.choice(signs)) else Base(name) for name in "CDEHK"]
    for index, class_ in enumerate(maker.classes):
        names = list("AB"[: len(getattr(class_, "variances", ""))])
        scope = dict.fromkeys(names, TOP)
        for _ in range(4):
            if index and rng.random() < 0.7:
                supertype = maker.instance(rng.choice(maker.classes[:index]), 4, scope)
            else:
                supertype = Record({label: maker.type(3, scope) for label in rng.sample("abc", rng.randint(1, 2))})
            with contextlib.suppress(IllFormed):
                decider.inherit(class_(*map(Var, names)) if names else class_, supertype)
                declared.setdefault(class_, (names, []))[1].append(supertype)
    sub = maker.instance(rng.choice(maker.classes), 5, {})
    sup = maker.edited(rng.choice(list(decider.ancestors(sub))), {})
    return Question(sub, sup, {}, {}, declared)


def question(seed, family):
    rng = random.Random(seed)
    while True:
        maker = Maker(rng, operators=family in ("operators", "mixed", "higher"))
        bounds = {}
        if family != "classes" and rng.random() < 0.3:
            bounds["N"] = maker.bound("N", 5, {}, maker.operators)
        with contextlib.suppress(IllFormed):
            if family == "classes":
                return classes(maker)
            return operators(maker, bounds) if family == "operators" else nested(maker, bounds, family == "higher")
