"""Seeded problems for `Decider.solve` beyond a single call, most of them built around a solution."""

import contextlib
import random
from typing import NamedTuple

from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Fun,
    NotContractive,
    Rec,
    Record,
    Type,
    Var,
    Variant,
    substitute,
    unfold,
)
from subtyping.syntax.types import kind_of, top_of
from tests.support.random_beyond import UNARY, Question, draft, question
from tests.support.random_beyond.hierarchies import class_and_abbreviation
from tests.support.random_beyond.maker import Maker

S = Var("S")


class Problem(NamedTuple):
    """The witnesses are meant as a solution; whether they are one is for the test to ask. `setting` has the classes."""

    unknowns: dict
    pairs: list
    witnesses: dict
    result: Type = TOP
    setting: Question = Question(TOP, TOP, {}, {}, {})

    def required(self, types):
        pairs = [*self.pairs, *[(Var(name), bound) for name, bound in self.unknowns.items()]]
        return [(substitute(sub, types), substitute(sup, types)) for sub, sup in pairs]

    def __str__(self):
        lines = [f"{sub} <: {sup}" for sub, sup in self.required({})]
        return "\n".join([str(self.setting), "solve:", *lines, f"for {self.result}, around {self.witnesses}"])


class FirstOrder:
    """Types over base types that have several supertypes, and so often no join."""

    def __init__(self, rng):
        self.rng = rng
        self.middle = self.layer("M", self.layer("T", []))
        self.bases = list(dict.fromkeys(above for base in self.layer("L", self.middle) for above in base.ancestors()))
        self.middle = [base for base in self.middle if base in self.bases]

    def layer(self, letter, above):
        return [Base(f"{letter}{i}", above and self.rng.sample(above, self.rng.choice([2, 2, 3]))) for i in range(3)]

    def type(self, depth, names=()):
        rng = self.rng
        if depth <= 0:
            return Var(rng.choice(names)) if names and rng.random() < 0.7 else rng.choice(self.middle)
        one, other = self.type(depth - 1, names), self.type(rng.randrange(depth), names)
        return rng.choice([Record({"a": one}), Record({"a": one, "b": other}), Fun(other, one), Variant({"a": one})])

    def varied(self, type_, up, depth=4):
        """A supertype, or else a subtype."""
        rng, head = self.rng, unfold(type_)
        if not depth or rng.random() < 0.04:
            return (TOP if up else BOT) if depth else type_
        if isinstance(head, Base):
            related = head.ancestors() if up else [each for each in self.bases if head in each.ancestors()]
            return rng.choice([head, *[each for each in related if each != head] * 3])
        flips = [isinstance(head, Fun), False]
        parts = [self.varied(part, up != flip, depth - 1) for part, flip in zip(head.parts(), flips, strict=False)]
        head = head.with_parts(parts) if parts else head
        if isinstance(head, Record) and rng.random() < 0.2 and not up:
            return Record({"b": TOP, **head.fields})
        if isinstance(head, Record) and rng.random() < 0.2 and up:
            return Record(dict(list(head.fields.items())[:1]))
        return head


def first_order(seed):
    """Unknowns are linked to each other, and to themselves."""
    rng = random.Random(seed)
    types, witnesses, pairs = FirstOrder(rng), {}, []
    names = list("XYZ"[: rng.randint(1, 3)])
    for name in names:
        up = rng.random() < 0.5
        if rng.random() < 0.2:
            linked = types.type(rng.randint(1, 2), [*witnesses, name])
            witnesses[name] = Rec(name, substitute(linked, witnesses))
        else:
            linked = types.type(rng.randint(0, 2), list(witnesses))
            witnesses[name] = types.varied(substitute(linked, witnesses), up)
        if linked.free:
            pairs.append((linked, Var(name)) if up else (Var(name), linked))
    for side in [*map(Var, names), types.type(1, names)]:
        meant = substitute(side, witnesses)
        pairs += [(types.varied(meant, False), side) for _ in range(rng.choice([0, 1, 2, 3]))]
        pairs += [(side, types.varied(meant, True)) for _ in range(rng.choice([0, 1, 2, 3]))]
    rng.shuffle(pairs)
    return Problem(dict.fromkeys(names, TOP), pairs, witnesses, types.type(rng.randint(0, 1), names))


def several_parents(seed):
    """Covariant classes below one unknown, and any of the parents that they share above it."""
    rng = random.Random(seed)
    types, parents = FirstOrder(rng), [Constructor(name, "+") for name in "PQR"]
    wanted, item = rng.choice(parents), types.type(rng.randint(0, 1))
    classes = {
        Constructor(name, "+"): (
            ["A"],
            [each(Var("A")) for each in rng.sample(parents, 3) if each is wanted or rng.random() < 0.7],
        )
        for name in "CDE"[: rng.randint(2, 3)]
    }
    pairs = [*[(class_(types.varied(item, False)), S) for class_ in classes], (S, wanted(rng.choice([Var("T"), item])))]
    setting = Question(TOP, TOP, {}, {}, classes)
    return Problem({"S": TOP, "T": TOP}, pairs, {"S": wanted(item), "T": item}, rng.choice([S, TOP]), setting)


def between(seed, family):
    asked = question(seed, family)
    bound = top_of(kind_of(draft(seed, family)[0].sides[0]))
    return Problem({"S": bound}, [(asked.sub, S), (S, asked.sup)], {"S": asked.sub}, TOP, asked)


def with_holes(seed, family):
    """Parts of a question's sides are forgotten."""
    drafted, maker = draft(seed, family)
    rng, asked, witnesses = maker.rng, drafted.question(), {}

    def forget(part, scope):
        if part.free & scope.keys():
            return part
        name = next((name for name in witnesses if witnesses[name] == part), f"S{len(witnesses)}")
        witnesses[name] = part
        return Var(name)

    sides = [asked.sub, asked.sup]
    for index in rng.sample(range(2), rng.randint(1, 2)):
        sides[index] = maker.rewrite(sides[index], forget, {})
    result = rng.choice([TOP, *map(Var, witnesses), *[Fun(Var(name), TOP) for name in witnesses]])
    return Problem(dict.fromkeys(witnesses, TOP), [tuple(sides)], witnesses, result, asked)


def cyclic(seed):
    """`S <: {next:S}` and its like, where S lies above a type that grows."""
    rng = random.Random(seed)
    asked, (sub, _, regular) = rng.choice(class_and_abbreviation(Maker(rng, operators=False))).defined()
    bound = substitute(regular.body, {regular.name: S})
    return Problem({"S": bound}, [(sub, S)], {"S": regular}, rng.choice([S, TOP]), asked)


def among_classes(seed):
    """Several classes below one unknown, and an ancestor of one above it, perhaps at an unknown."""
    drafted, maker = draft(seed, "classes")
    rng, asked = maker.rng, drafted.question()
    decider = asked.decider()
    above = rng.choice(list(decider.ancestors(asked.sub)))
    others = [maker.instance(class_, 1, {}) for class_ in maker.classes for _ in range(3)]
    lowers = [asked.sub, *[each for each in others if above in decider.ancestors(each)][-4:]]
    wrap = rng.choice([lambda type_: type_, lambda type_: Record({"f": type_})])
    witnesses, upper = {"S": wrap(above)}, above
    if above.parts() and rng.random() < 0.5:
        witnesses["T"], upper = above.parts()[0], above.with_parts([Var("T"), *above.parts()[1:]])
    pairs = [*[(wrap(each), S) for each in lowers], (S, wrap(upper))]
    return Problem(dict.fromkeys(witnesses, TOP), pairs, witnesses, S, asked)


def unknown_operator(seed):
    rng = random.Random(seed)
    maker, scope = Maker(rng, operators=False), {"S": top_of(UNARY)}
    while True:
        witnesses, side = {"S": maker.type(3, {}, UNARY)}, maker.type(rng.randint(2, 6), scope)
        with contextlib.suppress(NotContractive):
            if side.free:
                return Problem(scope, [tuple(rng.sample([side, substitute(side, witnesses)], 2))], witnesses)
