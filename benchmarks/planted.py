"""Seeded calls of polymorphic functions, built around witnesses for their type arguments."""

import random
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from subtyping import BOT, TOP, Decider, Fun, NotContractive, Rec, Record, Type, Var, Variant, substitute, unfold

BASE_BOUNDS = {"Nat": Var("Int")}


class Call(NamedTuple):
    """`f : All unknowns. parameters -> result`, applied to `arguments`, where `expected` is wanted."""

    unknowns: dict[str, Type]
    parameters: list[Type]
    result: Type
    arguments: list[Type]
    expected: Type
    witnesses: dict[str, Type]

    def pairs(self) -> list[tuple[Type, Type]]:
        return [*zip(self.arguments, self.parameters, strict=True), (self.result, self.expected)]

    def is_f_bounded(self) -> bool:
        return any(name in bound.free for name, bound in self.unknowns.items())

    def around(self, term: str) -> str:
        """A command that checks `term` with the arguments `a0`, `a1`, ... in scope."""
        scope = "".join(f"lambda a{i}:({argument}). " for i, argument in enumerate(self.arguments))
        return f"{scope}({term}){'' if self.expected == TOP else f' as ({self.expected})'};"

    def written(self, count: int) -> str:
        """The first type arguments."""
        return "".join(f" [{witness}]" for witness in list(self.witnesses.values())[:count])

    def applied(self) -> str:
        return "".join(f" a{i}" for i in range(len(self.arguments)))

    def program(self, written: int) -> str:
        quantifiers = "".join(f"All {name}<:({bound}). " for name, bound in self.unknowns.items())
        arrows = " -> ".join(f"({part})" for part in (*self.parameters, self.result))
        return f"lambda f:({quantifiers}{arrows}). " + self.around(f"f{self.written(written)}{self.applied()}")


def moved(rng: random.Random, type_: Type, up: bool, depth: int = 3) -> Type:
    """A supertype, or a subtype."""
    head = unfold(type_)
    if rng.random() < 0.04:
        return TOP if up else BOT
    if not depth or rng.random() < 0.15:
        return type_
    match head:
        case Fun(argument, result):
            return Fun(moved(rng, argument, not up, depth - 1), moved(rng, result, up, depth - 1))
        case Record(old) | Variant(old):
            fixed = set(head.updatable if isinstance(head, Record) else ())
            row = {x: part if x in fixed else moved(rng, part, up, depth - 1) for x, part in old.items()}
            if up == isinstance(head, Record):
                row = {x: part for x, part in row.items() if rng.random() < 0.8} or row
            elif rng.random() < 0.4:
                row.setdefault(rng.choice("def"), Var("Nat"))
            return Record(row, fixed & row.keys()) if isinstance(head, Record) else Variant(row)
        case Var("Nat" | "Int") if rng.random() < 0.5:
            return Var("Int" if up else "Nat")
    return type_


def abstracted(
    rng: random.Random, type_: Type, witnesses: Mapping[str, Type], decider: Decider, up: bool = True, depth: int = 3
) -> Type:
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


def planted(rng: random.Random, some_type: Callable[[int, Sequence[str]], Type]) -> Call:
    """`some_type` gives a type of about a size, which may mention the variables."""
    decider, witnesses, unknowns = Decider(BASE_BOUNDS), dict[str, Type](), dict[str, Type]()
    for name in "PQS"[: rng.randint(1, 3)]:
        body = substitute(some_type(rng.randint(1, 8), ["R", *witnesses]), witnesses)
        try:
            witnesses[name] = Rec("R", body)
        except NotContractive:
            witnesses[name] = Rec("R", Fun(body, TOP))
        bound = abstracted(rng, moved(rng, witnesses[name], up=True), witnesses, decider)
        unknowns[name] = bound if rng.random() < 0.7 else TOP
    parameters = [some_type(rng.randint(1, 7), list(unknowns)) for _ in range(rng.randint(1, 3))]
    result = some_type(rng.randint(1, 5), list(unknowns))
    arguments = [moved(rng, substitute(parameter, witnesses), up=False) for parameter in parameters]
    expected = moved(rng, substitute(result, witnesses), up=True) if rng.random() < 0.5 else TOP
    return Call(unknowns, parameters, result, arguments, expected, witnesses)
