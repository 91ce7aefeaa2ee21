"""Checks the kinds in a type that a host has built, and that no annotation stands behind."""

from collections.abc import Mapping
from operator import is_

from checker.core.complaints import Complaints
from checker.core.kinds import STAR
from subtyping import Application, Exists, Forall, Operator, Rec, SelfType, Type
from subtyping.internals import Kind, Named, Recursion, expanded, kind_under, top_of

Operators = Mapping[str, Kind]
"""The variables in scope whose kind is not `*`."""


class GivenKinds:
    """Reports the first part of the wrong kind, if any."""

    def __init__(self, complain: Complaints) -> None:
        self.error: Type | None = None
        self._complain = complain
        self._done: dict[tuple[object, ...], Type] = {}

    def checked(self, node: Type, operators: Operators) -> Recursion[Type]:
        """An equal type in which, as in those that are resolved, a bound shows all of its parameters."""
        key = (id(node), *[each for each in operators.items() if each[0] in node.free])
        if key not in self._done:
            self._done[key] = yield from self._parts_checked(node, operators)
        return self._done[key]

    def _parts_checked(self, node: Type, operators: Operators) -> Recursion[Type]:
        parts, wanted = list(node.parts()), [STAR] * len(node.parts())
        if isinstance(node, Application):
            kind = _kind(node.operator, operators)
            if len(node.arguments) > len(kind):
                complete = Application(node.operator, node.arguments[: len(kind)]) if kind else node.operator
                self.error = self.error or self._complain.takes_no_argument(complete, None)
                return node
            wanted = [kind, *kind]
        elif isinstance(node, Named):
            wanted = list(node.definition.kinds) or wanted
        elif isinstance(node, Operator):
            operators = _under(node.name, node.kind, operators)
            wanted = [_kind(node.body, operators)]
        elif isinstance(node, Forall | Exists):
            wanted[0] = _kind(node.bound, _under(node.name, STAR, operators))
            operators = _under(node.name, wanted[0], operators)
        elif isinstance(node, SelfType | Rec):
            operators = _under(node.name, STAR, operators)
        for index, kind in zip(range(len(parts)), wanted, strict=False):
            parts[index] = yield self.checked(parts[index], operators)
            if (found := _kind(parts[index], operators)) != kind:
                self.error = self.error or self._complain.wrong_kind(parts[index], found, kind, None)
        if isinstance(node, Forall | Exists) and not self.error:
            parts[0] = expanded(parts[0], wanted[0])
        return node if self.error or all(map(is_, parts, node.parts())) else node.with_parts(parts)


def _kind(type_: Type, operators: Operators) -> Kind:
    return kind_under(lambda name: top_of(operators.get(name, STAR)), type_)


def _under(name: str, kind: Kind, operators: Operators) -> Operators:
    if kind:
        return {**operators, name: kind}
    return {other: each for other, each in operators.items() if other != name} if name in operators else operators
