"""Seeded questions. The two sides are small edits of one type: unrelated types nearly all fail at the root."""

import random
from typing import NamedTuple

from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Exists,
    Forall,
    Fun,
    NotContractive,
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
from subtyping.syntax.definitions import define
from subtyping.syntax.names import primed
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Binder, Definition

FREE = ["A", "B", "C"]
NUMBER, PRINTABLE = Base("Number"), Base("Printable")
BASES = [NUMBER, PRINTABLE, Base("Whole", [NUMBER, PRINTABLE])]
TABLE = Constructor("Table", "-=+")

PAPER = ["fun", "fun", "all", "all", "rec"]
FIRST_ORDER = ["fun", "record", "record", "variant", "rec"]
LANGUAGE = [*PAPER, "record", "record", "variant", "some", "self", "cell"]
EVERYTHING = [*LANGUAGE, "abbreviation", "shared", "host"]


class Question(NamedTuple):
    sub: Type
    sup: Type
    bounds: dict


def random_type(rng, size, scope, kinds):
    if size <= 1:
        return leaf(rng, scope)

    def part(share, *bound):
        return random_type(rng, rng.randint(size // (2 * share), size // share + 1) - 1, [*scope, *bound], kinds)

    # Few names, so that they hide each other.
    name = rng.choice("XYZUV")
    match rng.choice(kinds):
        case "fun":
            return Fun(part(2), part(1))
        case "all" | "some" as kind:
            bound = rng.choice([TOP, TOP, leaf(rng, [*scope, name]), part(3, name)])
            return (Forall if kind == "all" else Exists)(name, bound, part(1, name))
        case "self":
            return SelfType(name, part(1, name))
        case "rec":
            return contractive(name, part(1, name))
        case "record":
            labels = rng.sample("abc", rng.randint(1, 3))
            return Record({label: part(len(labels)) for label in labels}, {x for x in labels if rng.random() < 0.2})
        case "variant":
            return Variant({label: part(2) for label in rng.sample("abc", rng.randint(1, 2))})
        case "cell":
            return rng.choice([Ref, Source, Sink])(part(1))
        case "shared":
            shared = part(2)
            return Record({"a": shared, "b": Forall(name, TOP, shared)})
        case "host":
            return TABLE(part(3), rng.choice(BASES), rng.choice([*BASES, part(2)]))
    definition = Definition("F", ["P"])
    define({definition: random_type(rng, size // 2, ["P"], kinds)})
    return definition(rng.choice([part(2), definition(part(2))]))


def leaf(rng, scope):
    return Var(rng.choice(scope[-4:])) if scope and rng.random() < 0.7 else rng.choice([TOP, BOT, *map(Var, FREE)])


def contractive(name, body):
    try:
        return Rec(name, body)
    except NotContractive:
        return Rec(name, Fun(TOP, body))


def rewrite(rng, node, change, scope=()):
    """`node` with `change` applied to one part, chosen at random."""
    parts = list(node.parts())
    if not parts or rng.random() < 0.15:
        return change(node, list(scope))
    index = rng.randrange(len(parts)) if rng.random() < 0.5 else -1
    parts[index] = rewrite(rng, parts[index], change, (*scope, node.name) if isinstance(node, Binder) else scope)
    return contractive(node.name, *parts) if isinstance(node, Rec) else node.with_parts(parts)


def disguise(rng, node):
    """An equal type: some `Rec` unrolled, and some bound variables renamed."""

    def change(part, scope):
        if isinstance(part, Rec) and rng.random() < 0.7:
            return unfold_once(part)
        if isinstance(part, Binder):
            name = primed(f"N{rng.randrange(100)}", part.free)
            return part.renamed(name, [substitute(inner, {part.name: Var(name)}) for inner in part.parts()])
        if isinstance(part, Record):
            return Record(dict(reversed(list(part.fields.items()))), part.updatable)
        return part

    for _ in range(4):
        node = rewrite(rng, node, change)
    return node


def edit(rng, node, bounds):
    def change(part, scope):
        if isinstance(part, Record) and part.fields and rng.random() < 0.7:
            label = rng.choice(list(part.fields))
            if rng.random() < 0.3:
                return Record(part.fields, part.updatable ^ {label})
            return Record({k: v for k, v in part.fields.items() if k != label}, part.updatable - {label})
        if isinstance(part, Variant) and rng.random() < 0.7:
            return Variant({**part.cases, "d": TOP})
        if isinstance(part, Ref):
            return rng.choice([Source, Sink])(part.contents)
        if isinstance(part, Base):
            return rng.choice(BASES)
        if isinstance(part, Var) and part.name in bounds and rng.random() < 0.5:
            return bounds[part.name]
        return rng.choice([TOP, BOT, leaf(rng, scope), leaf(rng, scope)])

    return rewrite(rng, node, change)


def quantifier_loop(rng, filler):
    """A loop of quantifiers whose variables are used further on, where correspondences matter most."""
    length = rng.randint(1, 5)
    start = rng.randrange(length)
    body = Var("R")
    for level in reversed(range(length)):
        used = Var(f"X{rng.randint(max(0, level - 2), level)}") if rng.random() < 0.45 else filler
        body = Forall(f"X{level}", TOP, Fun(used, body))
        if level == start:
            body = Rec("R", body)
    return body


def chained(rng):
    """Variables bounded by variables, used in loops and in shared parts, where requirements must merge."""
    names = [f"X{i}" for i in range(rng.randint(2, 5))]
    uppers = [rng.choice([TOP, *map(Var, names[: i + 1]), *map(Var, names[i - 1 : i])]) for i in range(len(names))]

    def side(choices):
        length = rng.randint(1, 3)
        body = Var("R")
        for _ in range(length):
            body = Record({"a": Var(rng.choice(choices)), "b": body, "c": rng.choice([body, Var("R")])})
        inner = rng.randrange(len(names) + 1)
        for index in reversed(range(len(names))):
            if index + 1 == inner:
                body = Rec("R", body)
            upper = Var(rng.choice(names[: index + 1])) if rng.random() < 0.05 else uppers[index]
            body = Forall(names[index], upper, body)
        return body if inner else Rec("R", body)

    return Question(side(names[-2:]), side(names[: rng.randint(1, 2)]), {})


def telescope(rng):
    """Two sides whose bounds may differ, and whose bodies promote to those bounds at once."""

    def small(names):
        leaves = [TOP, BOT, *map(Var, names), *map(Var, names)]
        return rng.choice([*leaves, Record({}), Record({"a": rng.choice(leaves)}), Fun(*rng.choices(leaves, k=2))])

    names = [f"X{i}" for i in range(rng.randint(1, 4))]
    sides = [small(names), small(names)]
    for index in reversed(range(len(names))):
        bound, kind = small(names[: index + 1]), rng.choice([Forall, Forall, Exists])
        sides = [kind(names[index], small(names[: index + 1]) if rng.random() < 0.1 else bound, body) for body in sides]
    return Question(*sides, {})


def question(seed, kinds=EVERYTHING):
    rng = random.Random(seed)
    if "all" in kinds and seed % 5 == 0:
        return Question(quantifier_loop(rng, TOP), quantifier_loop(rng, BOT), {})
    if "all" in kinds and "record" in kinds and seed % 10 == 1:
        return chained(rng)
    if "some" in kinds and seed % 10 == 2:
        return telescope(rng)
    bounds = {name: random_type(rng, rng.randint(1, 5), FREE, kinds) for name in FREE if rng.random() < 0.6}
    original = random_type(rng, rng.randint(4, 40), [], kinds)
    sides = [disguise(rng, original), disguise(rng, original)]
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
        index = rng.randrange(2)
        sides[index] = edit(rng, sides[index], bounds)
    return Question(*sides, bounds)


def questions(count, kinds=EVERYTHING):
    return (question(seed, kinds) for seed in range(count))
