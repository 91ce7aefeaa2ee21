"""Drafts about a host's classes, and declarations that may well be refused."""

import contextlib

from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Decider,
    Fun,
    IllFormed,
    Operator,
    Rec,
    Record,
    Unknown,
    Var,
    substitute,
)
from tests.support.random_beyond.drafts import Draft
from tests.support.random_beyond.maker import CONSTANTS, INT, NAT

A, F, R, U, V = map(Var, "AFRUV")
BOUNDS = {"U": INT, "V": U}
LIST, NEXT = Constructor("List", "+"), Constructor("Next", "+")


def choose_classes(maker):
    rng = maker.rng
    for name in "CDEHJ":
        signs = rng.choice(["", "", "", "+", "+", "-", "=", "=", "+-", "=+"])
        bases = [each for each in maker.classes if isinstance(each, Base) and rng.random() < 0.5]
        maker.classes.append(Constructor(name, signs) if signs else Base(name, bases))


def parameters_of(class_):
    return list("AB"[: len(getattr(class_, "variances", ""))])


def at_parameters(class_):
    return class_ if isinstance(class_, Base) else class_(*map(Var, parameters_of(class_)))


def supertype(maker, class_, parents):
    """Members are often ordered, so that one may hide another."""
    rng, scope = maker.rng, dict.fromkeys(parameters_of(class_), TOP)

    def member():
        return rng.choice([U, V, V, INT, INT, NAT, TOP]) if rng.random() < 0.6 else maker.type(3, BOUNDS | scope)

    if parents and rng.random() < 0.55:
        return maker.instance(rng.choice(parents), rng.choice([2, 4]), scope)
    if rng.random() < 0.2:
        return Fun(member(), member())
    labels = rng.sample("ab", rng.choice([1, 1, 2]))
    return Record({label: member() for label in labels}, {label for label in labels if rng.random() < 0.1})


def classes(maker):
    """Declarations are proposed at random, and those that are refused are left out."""
    rng, decider, declared = maker.rng, Decider(BOUNDS, full_budget=2_000), {}
    choose_classes(maker)
    for index, class_ in enumerate(maker.classes):
        decider.inherit(at_parameters(class_))
        declared[class_] = parameters_of(class_), []
        for _ in range(3):
            proposed = supertype(maker, class_, maker.classes[:index])
            with contextlib.suppress(IllFormed, Unknown):
                decider.inherit(at_parameters(class_), proposed)
                declared[class_][1].append(proposed)
    sides = [maker.instance(rng.choice(maker.classes), 5, BOUNDS)]
    for _ in range(2):
        sides.append(maker.edited(rng.choice(list(decider.ancestors(sides[-1]))), BOUNDS))
    draft = Draft(sides, BOUNDS, [], declared)
    draft.question().decider(full_budget=2_000)  # it declares each class in one step, which may be refused
    return draft


def class_and_abbreviation(maker):
    """One type that grows, written both ways, against regular types. It is never where a class would be needed."""
    rng, class_ = maker.rng, Constructor("F", "=")
    takes = rng.random() < 0.3
    grown = rng.choice([LIST(A), Record({"a": A}), Fun(NAT, A), Fun(A, A) if takes else F(A), A])
    shown = rng.choice([Fun(A, NAT) if takes else A, A, NAT])
    around = rng.choice(
        [
            lambda _, rest: Record({"next": rest}),
            lambda _, rest: NEXT(rest),
            lambda item, rest: Record({"item": item, "next": rest}),
            lambda item, rest: Fun(NAT, Record({"item": item, "next": rest})),
            lambda item, rest: NEXT(Record({"item": item, "next": rest})),
        ]
    )
    regular = Rec("R", around(rng.choice([TOP, TOP, Fun(BOT, INT), INT]), R))
    sides = [F(rng.choice(CONSTANTS)), maker.edited(regular, {}), regular]
    body = around(shown, F(grown))
    as_class = {"F": Operator("A", class_(A))}
    declared = Draft(sides, {}, [], {class_: (["A"], [body])}).mapped(lambda type_: substitute(type_, as_class))
    return declared, Draft(sides, {}, [{"F": ({"A": ()}, body)}], {})


def history(maker):
    """Arguments for `inherit`, as tuples, and for `declare`, in any order."""
    rng = maker.rng
    choose_classes(maker)
    for _ in range(14):
        index = rng.randrange(len(maker.classes))
        class_, any_type = maker.classes[index], maker.type(rng.randint(1, 3), BOUNDS)
        own, parents = at_parameters(class_), maker.classes[: index if rng.random() < 0.85 else None]
        if rng.random() < 0.12:
            repeated = own if isinstance(own, Base) else own.with_parts([U] * len(own.parts()))
            yield rng.choice([(any_type, TOP), (own, any_type), (repeated,)])
        else:
            yield own, *[supertype(maker, class_, parents) for _ in range(rng.choice([1, 1, 2]))]
        if rng.random() < 0.15:
            yield {name: rng.choice([*CONSTANTS, U, V, any_type]) for name in rng.sample("UVW", rng.randint(1, 2))}
