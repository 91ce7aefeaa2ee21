"""Seeded problems for the solver, built around witnesses that are then forgotten."""

import random
from typing import NamedTuple

from subtyping import BOT, TOP, Decider, Fun, Record, Type, Var, Variant, substitute, unfold
from tests.support.random_types import FIRST_ORDER, contractive, random_type

BASE_BOUNDS = {"Nat": Var("Int")}
BASES = {"A": Var("Nat"), "B": Var("Int"), "C": Var("Bool")}


class Call(NamedTuple):
    """`f : All unknowns. parameters -> result`, applied to `arguments`, where `expected` is wanted."""

    unknowns: dict
    parameters: list
    result: Type
    arguments: list
    expected: Type
    witnesses: dict

    def pairs(self):
        return [*zip(self.arguments, self.parameters, strict=True), (self.result, self.expected)]


def moved(rng, type_, up, depth=3):
    """A supertype, or a subtype."""
    head = unfold(type_)
    if rng.random() < 0.04:
        return TOP if up else BOT
    if not depth or rng.random() < 0.15:
        return type_
    match head:
        case Fun(argument, result):
            return Fun(moved(rng, argument, not up, depth - 1), moved(rng, result, up, depth - 1))
        case Record(row) | Variant(row):
            fixed = head.updatable if isinstance(head, Record) else set()
            row = {x: part if x in fixed else moved(rng, part, up, depth - 1) for x, part in row.items()}
            if up == isinstance(head, Record):
                row = {x: part for x, part in row.items() if rng.random() < 0.8} or row
            elif rng.random() < 0.4:
                row.setdefault(rng.choice("def"), Var("Nat"))
            return Record(row, fixed & row.keys()) if isinstance(head, Record) else Variant(row)
        case Var("Nat" | "Int") if rng.random() < 0.5:
            return Var("Int" if up else "Nat")
    return type_


def abstracted(rng, type_, witnesses, decider, up=True, depth=3):
    """A type that is above `type_` once the witnesses are put in, and mentions their unknowns where it can."""
    for name, witness in rng.sample(sorted(witnesses.items()), len(witnesses)) if depth < 3 else ():
        if decider.is_subtype(*((type_, witness) if up else (witness, type_))) and rng.random() < 0.8:
            return Var(name)
    match unfold(type_) if depth else None:
        case Fun(argument, result):
            sides = (argument, not up), (result, up)
            return Fun(*[abstracted(rng, part, witnesses, decider, way, depth - 1) for part, way in sides])
        case Record() | Variant() as row if not getattr(row, "updatable", None):
            return row.with_parts([abstracted(rng, part, witnesses, decider, up, depth - 1) for part in row.parts()])
    return type_


def without_updatable(type_):
    parts = [without_updatable(part) for part in type_.parts()]
    if isinstance(type_, Record):
        return Record(dict(zip(type_.fields, parts, strict=True)))
    return type_.with_parts(parts) if parts else type_


def call(seed, kinds=FIRST_ORDER):
    rng, decider = random.Random(seed), Decider(BASE_BOUNDS)

    def some_type(size, scope):
        type_ = substitute(random_type(rng, size, scope, kinds), BASES)
        return without_updatable(type_) if kinds == FIRST_ORDER else type_

    witnesses, unknowns = {}, {}
    for name in "PQS"[: rng.randint(1, 3)]:
        witnesses[name] = contractive("R", substitute(some_type(rng.randint(1, 8), ["R", *witnesses]), witnesses))
        bound = abstracted(rng, moved(rng, witnesses[name], up=True), witnesses, decider)
        unknowns[name] = bound if rng.random() < 0.7 else TOP
    parameters = [some_type(rng.randint(1, 7), list(unknowns)) for _ in range(rng.randint(1, 3))]
    result = some_type(rng.randint(1, 5), list(unknowns))
    arguments = [moved(rng, substitute(parameter, witnesses), up=False) for parameter in parameters]
    expected = moved(rng, substitute(result, witnesses), up=True) if rng.random() < 0.5 else TOP
    return Call(unknowns, parameters, result, arguments, expected, witnesses)
