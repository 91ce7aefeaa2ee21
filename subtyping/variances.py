"""How a variable occurs in a type's tree, and a parameter in that of its definition.

`F S <: F T` holds exactly when S and T are related in each way that F's parameter occurs. Where F takes operators,
that depends only on their variances, of which there are finitely many.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from subtyping.rules import COVARIANT, INVARIANT, Mismatch, Rule, premises, shape_of
from subtyping.syntax import types as t
from subtyping.syntax.kinds import expanded
from subtyping.syntax.names import primed
from subtyping.syntax.substitution import instantiate, unfold_once
from subtyping.syntax.types import Application, Binder, Definition, Named, Operator, Type, Var, Variance
from subtyping.trampoline import Recursion, run

Variances: TypeAlias = tuple[tuple[Variance, ...], ...]
"""For each parameter of an operator, the ways in which it occurs."""


class _Owner(NamedTuple):
    """A definition, or None for the type asked about; and the operator variables whose variances are known in it."""

    definition: Definition | None
    operators: tuple[tuple[str, Variances], ...] = ()


class _Place(NamedTuple):
    owner: _Owner
    name: str
    node: Type
    variance: Variance = COVARIANT

    def inside(self, node: Type, variance: Variance = COVARIANT) -> "_Place":
        return _Place(self.owner, self.name, node, self.variance.then(variance))


def occurrences(name: str, type_: Type, rule: Rule) -> set[Variance]:
    """The variances of the paths to a free variable. There are none if it is only passed to be ignored."""
    if isinstance(type_, Named) and type_.arguments == (Var(name),):  # as most results are
        return variances(type_.definition, rule)[0]
    return _Walk(rule, {}).settle([_Place(_Owner(None), name, type_)])


def variances(definition: Definition, rule: Rule) -> Sequence[set[Variance]]:
    """The occurrences of each parameter, whatever operators it is given."""
    if rule not in definition.variances:
        walk = _Walk(rule, {})
        walk.settle(walk.enter(_Owner(definition)), definition)
    return definition.variances[rule]


def variances_are_exact(definition: Definition, rule: Rule) -> bool:
    """Under an operator variable equal arguments are enough, but promotion may do with less."""
    variances(definition, rule)
    return not (definition.applies or any(definition.kinds))


def operator_variances(operator: Type, rule: Rule, known: Mapping[str, Variances]) -> tuple[Variances, bool]:
    """Of an operator in the normal form, given those of some operator variables; and whether they are exact."""
    walk = _Walk(rule, {})
    return run(walk.of_operator(operator, _Owner(None, tuple(known.items())))), not walk.applies


class _Walk:
    """A least fixed point: an argument is entered once for each variance that its parameter turns out to have."""

    def __init__(self, rule: Rule, operators: dict[tuple[Type, _Owner], tuple[Variances, bool]]) -> None:
        self.applies = False  # whether the variances may ask for more than is needed
        self.assumed: set[tuple[Type, _Owner]] = set()  # the operators whose variances it relied on
        self._rule = rule
        self._operators = operators  # shared with the walks that this one starts
        self._found: dict[tuple[_Owner, str], set[Variance]] = {}
        self._arguments: dict[tuple[_Owner, str], list[_Place]] = {}
        self._entered: set[_Owner] = set()

    def of_operator(self, operator: Type, owner: _Owner) -> Recursion[Variances]:
        """It may be met again within itself, so it starts with no occurrences, and is walked until it gains none."""
        key = operator, (owner := _Owner(None, tuple(each for each in owner.operators if each[0] in operator.free)))
        is_settled = key in self._operators
        self._operators.setdefault(key, (((),) * len(t.kind_of(operator)), False))
        count = len(self._operators)
        while not is_settled:
            while len(self._operators) > count:
                self._operators.popitem()  # it rests on the last assumption
            walk, found, body = _Walk(self._rule, self._operators), list[tuple[Variance, ...]](), operator
            while isinstance(body, Operator):
                name, [body] = _opened(body, owner)
                found.append(tuple(sorted((yield walk.run([_Place(owner, name, body)])))))
            is_settled = key not in walk.assumed or self._operators[key] == (tuple(found), walk.applies)
            self._operators[key] = tuple(found), walk.applies
            self.assumed |= walk.assumed
        self.assumed.add(key)
        self.applies |= self._operators[key][1]
        return self._operators[key][0]

    def enter(self, owner: _Owner) -> list[_Place]:
        if owner in self._entered or not (definition := owner.definition):
            return []
        self._entered.add(owner)
        known = None if owner.operators else definition.variances.get(self._rule)
        self.applies |= bool(known) and definition.applies
        for index, name in enumerate(definition.parameters):
            self._found[owner, name] = known[index] if known else set()
        return [] if known else [_Place(owner, name, definition.body) for name in definition.parameters]

    def run(self, pending: list[_Place]) -> Recursion[set[Variance]]:
        seen, result = dict[object, Type](), set[Variance]()  # the node keeps its identity alive
        while pending:
            owner, name, node, variance = place = pending.pop()
            if name not in node.free or (key := (owner, name, id(node), variance)) in seen:
                continue
            seen[key] = node
            if isinstance(node, Var):
                (self._found[owner, name] if owner.definition else result).add(variance)
                pending += [each.inside(each.node, variance) for each in self._arguments.get((owner, name), ())]
            elif isinstance(node, Named) and (node.definition.growing or not t.is_higher_order(node)):
                pending += yield from self._by_parameters(place, node)
            else:
                pending += self._parts(place)
        return result

    def settle(self, pending: list[_Place], asked: Definition | None = None) -> set[Variance]:
        """`run`, when nothing is assumed. `applies` says nothing of any one definition but that which was `asked`."""
        result = run(self.run(pending))
        for owner in self._entered:
            if (definition := owner.definition) and not owner.operators and (definition is asked or not self.applies):
                definition.applies = self.applies
                definition.variances[self._rule] = [self._found[owner, name] for name in definition.parameters]
        return result

    def _by_parameters(self, place: _Place, use: Named) -> Recursion[list[_Place]]:
        definition, operators = use.definition, []
        for name, kind, argument in zip(definition.parameters, definition.kinds, use.arguments, strict=True):
            if kind:
                operators.append((name, (yield from self.of_operator(expanded(argument, kind), place.owner))))
        parts = self.enter(owner := _Owner(definition, tuple(operators)))
        for name, argument in zip(definition.parameters, use.arguments, strict=True):
            self._arguments.setdefault((owner, name), []).append(place.inside(argument))
            parts += [place.inside(argument, variance) for variance in self._found[owner, name]]
        return parts

    def _parts(self, place: _Place) -> list[_Place]:
        node = place.node
        if isinstance(node, t.Rec | Named):
            return [place.inside(unfold_once(node))]
        children = _opened(node, place.owner)[1] if isinstance(node, Binder) else node.parts()
        if isinstance(node, t.Applied) and node.constructor.has_own_rule:  # which may ask for less
            self.applies = True
            return list(map(place.inside, children, node.constructor.variances))
        if isinstance(node, Operator | t.Combination):
            self.applies |= not isinstance(node, Operator)  # another member may make up for one
            return list(map(place.inside, children))
        if isinstance(node, Application) and (known := dict(place.owner.operators).get(node.operator.name)):
            ways = zip(node.parts(), [(COVARIANT,), *known], strict=False)
            return [place.inside(part, variance) for part, each in ways for variance in each]
        if isinstance(node, Application):  # equal arguments are enough, whatever the operator
            self.applies = True
            return [place.inside(part, INVARIANT) for part in node.parts()]
        needed = premises(shape_of(node), shape_of(node), self._rule)
        assert not isinstance(needed, Mismatch)
        return [place.inside(children[premise.in_sub], premise.variance) for premise in needed]


def _opened(binder: Binder, owner: _Owner) -> tuple[str, Sequence[Type]]:
    """Its variable and its parts. The variable is renamed if it would be taken for an operator of known variances."""
    name = primed(binder.name, dict(owner.operators), binder.free)
    return name, instantiate(binder, Var(name))
