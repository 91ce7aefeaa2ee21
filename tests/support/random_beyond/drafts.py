"""A draft writes its abbreviations as operator variables, so it can be rewritten freely before they are defined."""

from typing import NamedTuple

from subtyping import Application, Decider, IllFormed, Operator, Record, Type, Var, substitute
from subtyping.beyond.growth import mark_growth
from subtyping.internals import Definition
from subtyping.syntax.definitions import define
from subtyping.syntax.types import Bounded, operator_of
from tests.support.random_beyond.maker import NAT, PAD
from tests.support.reference_subtyping import examine

SMALL, LARGE = 1, 26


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
        lines += [
            f"{class_.name} {' '.join(names)} inherits {above}" for class_, (names, above) in self.classes.items()
        ]
        return "\n".join([*lines, f"({self.sub}) <: ({self.sup})"])


class Draft(NamedTuple):
    """The sides are all of one kind. A group maps a name to the kinds of its parameters, by name, and its body."""

    sides: list
    bounds: dict
    groups: list
    classes: dict
    padding: int = SMALL

    def mapped(self, change):
        return self._replace(
            sides=list(map(change, self.sides)),
            bounds={name: change(bound) for name, bound in self.bounds.items()},
            groups=[{name: (kinds, change(body)) for name, (kinds, body) in each.items()} for each in self.groups],
            classes={class_: (names, list(map(change, above))) for class_, (names, above) in self.classes.items()},
        )

    def shortened(self, rng):
        """By η, `lambda X. M X` may be written `M`."""
        names = list(self.bounds)
        bounds = {name: short_bound(rng, self.bounds[name], names[index:]) for index, name in enumerate(names)}
        return self.mapped(lambda type_: short(rng, type_))._replace(bounds=bounds)

    def defined(self):
        """The question about the first two sides, and all the sides. Raises `IllFormed` if some part is no tree."""
        pad = NAT
        for _ in range(self.padding):
            pad = Record({"pad": pad})
        meanings, bodies = {PAD.name: pad}, {}
        for group in self.groups:
            written = {Definition(name, [*kinds], (*kinds.values(),)): body for name, (kinds, body) in group.items()}
            for each in written:
                parameters = list(map(Var, each.parameters))
                meanings[each.name] = operator_of(parameters, each.kinds, each(*parameters))
            written = {each: substitute(body, meanings) for each, body in written.items()}
            define(written)
            mark_growth(written)
            bodies |= written
        sides, bounds, _, classes, _ = self._replace(groups=[]).mapped(lambda type_: substitute(type_, meanings))
        types = [*sides, *bounds.values()]
        # The product takes long to give up on an unfolding that grows and never reaches a constructor.
        if any("no root" in examine(each, each, bounds, bodies, equal=True, room=30, depth=5)[1] for each in types):
            raise IllFormed("some part has no root")
        return Question(*sides[:2], bounds, bodies, classes), sides

    def question(self):
        return self.defined()[0]


def short(rng, node):
    parts = [short(rng, part) for part in node.parts()]
    if isinstance(node, Bounded):
        parts[0] = short_bound(rng, node.bound, [node.name])
    match node, parts:
        case Operator(name), [Application(operator, (*first, Var(last)))] if last == name:
            if name not in operator(*first).free and rng.random() < 0.8:
                return operator(*first)
    return node.with_parts(parts) if parts else node


def short_bound(rng, bound, undeclared):
    """A bound gives its variable a kind, so it cannot take its own from a variable that has none yet."""
    body = bound
    while isinstance(body, Operator):
        body = body.body
    must_be_long = isinstance(body, Application) and body.operator.name in undeclared
    return bound if must_be_long or rng.random() < 0.3 else short(rng, bound)
