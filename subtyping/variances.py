"""How a variable occurs in a type's tree, and a parameter in that of its definition.

`F S <: F T` holds exactly when S and T are related in each way that F's parameter occurs.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from subtyping.rules import COVARIANT, INVARIANT, Mismatch, Rule, premises, shape_of
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Application, Definition, Named, Operator, Rec, Type, Var, Variance, is_higher_order

Variances: TypeAlias = tuple[tuple[Variance, ...], ...]
"""For each parameter of an operator, the ways in which it occurs."""


class _Place(NamedTuple):
    """A part of the type that `owner` stands for: a parameter's definition, or None for the type asked about."""

    owner: Definition | None
    name: str
    node: Type
    variance: Variance


def occurrences(name: str, type_: Type, rule: Rule) -> set[Variance]:
    """The variances of the paths to a free variable. There are none if it is only passed to be ignored."""
    if isinstance(type_, Named) and type_.arguments == (Var(name),):  # as most results are
        return variances(type_.definition, rule)[0]
    return _Walk(rule).run([_Place(None, name, type_, COVARIANT)])


def variances(definition: Definition, rule: Rule) -> Sequence[set[Variance]]:
    """The occurrences of each parameter."""
    if rule not in definition.variances:
        walk = _Walk(rule)
        walk.run(walk.enter(definition))
    return definition.variances[rule]


def variances_are_exact(definition: Definition, rule: Rule) -> bool:
    """Under an operator variable equal arguments are enough, but promotion may do with less."""
    variances(definition, rule)
    return not (definition.applies or any(definition.kinds))


def operator_variances(
    parameters: Sequence[Var], body: Type, rule: Rule, known: Mapping[str, Variances]
) -> tuple[Variances, bool]:
    """Of an operator, in which those of some operator variables are `known`; and whether they are exact."""
    walk = _Walk(rule, known)
    found = tuple(tuple(sorted(walk.run([_Place(None, each.name, body, COVARIANT)]))) for each in parameters)
    return found, not walk.applies


class _Walk:
    """A least fixed point: an argument is entered once for each variance that its parameter turns out to have."""

    def __init__(self, rule: Rule, known: Mapping[str, Variances] = {}) -> None:
        self._rule = rule
        self._known = known
        self._found: dict[tuple[Definition | None, str], set[Variance]] = {}
        self._arguments: dict[tuple[Definition | None, str], list[_Place]] = {}
        self._entered: set[Definition] = set()
        self.applies = False

    def enter(self, definition: Definition) -> list[_Place]:
        if definition in self._entered:
            return []
        self._entered.add(definition)
        self.applies |= definition.applies
        known = definition.variances.get(self._rule)
        for index, name in enumerate(definition.parameters):
            self._found[definition, name] = known[index] if known else set()
        return [] if known else [_Place(definition, name, definition.body, COVARIANT) for name in definition.parameters]

    def run(self, pending: list[_Place]) -> set[Variance]:
        seen, result = set(), set[Variance]()
        while pending:
            owner, name, node, variance = place = pending.pop()
            if name not in node.free or (key := (owner, name, id(node), variance)) in seen:
                continue
            seen.add(key)
            if isinstance(node, Var):
                (self._found[owner, name] if owner else result).add(variance)
                pending += [_inside(argument, variance) for argument in self._arguments.get((owner, name), ())]
            else:
                pending += self._parts(place)
        for definition in self._entered:
            definition.applies |= self.applies and self._rule not in definition.variances
            definition.variances[self._rule] = [self._found[definition, name] for name in definition.parameters]
        return result

    def _parts(self, place: _Place) -> list[_Place]:
        node = place.node
        if isinstance(node, Rec):
            return [place._replace(node=unfold_once(node))]
        if isinstance(node, Operator):
            return [place._replace(node=node.body)]
        if isinstance(node, Named) and is_higher_order(node) and not node.definition.growing:
            return [place._replace(node=unfold_once(node))]
        if isinstance(node, Application) and (known := self._known.get(node.operator.name)):
            pairs = zip(node.arguments, known, strict=False)
            return [_inside(place._replace(node=argument), way) for argument, ways in pairs for way in ways]
        if isinstance(node, Application):  # equal arguments are enough, whatever the operator
            self.applies = True
            return [place._replace(node=part, variance=INVARIANT) for part in node.parts()]
        if isinstance(node, Named):
            parts = self.enter(node.definition)
            for parameter, argument in zip(node.definition.parameters, node.arguments, strict=True):
                waiting = place._replace(node=argument)
                self._arguments.setdefault((node.definition, parameter), []).append(waiting)
                parts += [_inside(waiting, variance) for variance in self._found[node.definition, parameter]]
            return parts
        shape, children = shape_of(node), node.parts()
        needed = premises(shape, shape, self._rule)
        assert not isinstance(needed, Mismatch)
        return [_inside(place._replace(node=children[premise.in_sub]), premise.variance) for premise in needed]


def _inside(place: _Place, variance: Variance) -> _Place:
    return place._replace(variance=place.variance.then(variance))
