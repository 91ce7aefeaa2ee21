"""What is known of a class, and the types and terms of Glew's encoding that stand for it.

For a class C with type parameters A, methods `m: M` and fields `f: F`, and with `Self` read as X:

    CMethods A X = {m: X -> M, ...}
    CShape A X   = {mt: CMethods A X, #f: F, ...}
    C A          = Self X. CShape A X
    ExactC A     = Rec X. CShape A X
    cClass       : All A. All X <: CShape A X. {m: X -> M, ...}      over the methods that have bodies
    cTable       = lambda A. cClass [A] [ExactC A]
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from checker.core.error_type import expose
from checker.core.scope import TermName
from checker.syntax import terms as t
from checker.syntax.terms import Term
from subtyping import Decider, Forall, Fun, Rec, Record, SelfType, Type, Var, substitute, unfold
from subtyping.internals import FRESH_MARK, Definition, Kind, Named, nodes, unfold_once

EXACT = Var(f"Exact{FRESH_MARK}")
"""What the predefined `Exact` means."""

TABLE = "mt"
"""The field of an object that holds its methods."""


def methods_of(type_: Type) -> Mapping[str, Type] | None:
    """The method table of an object, packed or not. None if the type is not an object's."""
    type_ = unfold(type_)
    record = unfold(type_.body) if isinstance(type_, SelfType) else type_
    table = unfold(record.fields[TABLE]) if isinstance(record, Record) and TABLE in record.fields else None
    return table.fields if isinstance(table, Record) else None


def is_object_type(type_: Type) -> bool:
    return isinstance(unfold(type_), SelfType) and methods_of(type_) is not None


def is_unpacked(decider: Decider, type_: Type) -> bool:
    exposed = expose(decider, type_)
    return isinstance(exposed, Record) and methods_of(exposed) is not None


class MethodType(NamedTuple):
    type: Type  # without the receiver
    owner: str  # the class that gave it this type
    has_body: bool


class ClassInfo:
    """The types in `bounds`, `fields` and `methods` mention `parameters` and `self_variable`."""

    def __init__(
        self, name: str, parameters: Sequence[Var], kinds: Kind, self_variable: Var, is_interface: bool
    ) -> None:
        self.name = name
        self.parameters = parameters
        self.self_variable = self_variable
        self.is_interface = is_interface
        self.bounds: list[Type] = []
        self.parent: tuple[ClassInfo, Sequence[Type]] | None = None
        self.fields: dict[str, Type] = {}
        self.readonly: set[str] = set()  # the fields that cannot be updated
        self.broken_fields: set[str] = set()  # those with a syntax error, which `new` need not give
        self.methods: dict[str, MethodType] = {}
        self.is_incomplete = False  # its parent was in error, so members may be missing
        self.has_unread_types = False  # a syntax error hid that of a member

        names = [parameter.name for parameter in parameters]
        self.methods_type = Definition(f"{name}Methods", [*names, self_variable.name], (*kinds, ()))
        self.shape = Definition(f"{name}Shape", [*names, self_variable.name], (*kinds, ()))
        self.object_type = Definition(name, names, kinds)
        self.exact_type = Definition(f"Exact{name}", names, kinds)
        self.methods_type.author = self.shape.author = self.exact_type.author = name

        # How core terms reach the class, and once it is declared, its table.
        self.value: Term = t.Error()
        self.table: Term | None = None
        self.is_used = False

    def own_shape(self) -> Type:
        return self.shape(*self.parameters, self.self_variable)

    def definitions(self) -> dict[Definition, Type]:
        own = [*self.parameters, self.self_variable]
        return {
            self.methods_type: self._table_type(self.methods),
            self.shape: Record({TABLE: self.methods_type(*own), **self.fields}, self.fields.keys() - self.readonly),
            self.object_type: SelfType(self.self_variable.name, self.own_shape()),
            self.exact_type: Rec(self.self_variable.name, self.own_shape()),
        }

    def abstract_methods(self) -> list[str]:
        return [label for label, method in self.methods.items() if not method.has_body]

    def table_type(self) -> Type:
        if not self.abstract_methods():
            return self.methods_type(*self.parameters, self.self_variable)
        return self._table_type({label: method for label, method in self.methods.items() if method.has_body})

    def class_type(self) -> Type:
        type_: Type = Forall(self.self_variable.name, self.own_shape(), self.table_type())
        for parameter, bound in reversed(list(zip(self.parameters, self.bounds, strict=True))):
            type_ = Forall(parameter.name, bound, type_)
        return type_

    def abstracted(self, body: Term) -> Term:
        """`body` under the class's type parameters."""
        for parameter, bound in reversed(list(zip(self.parameters, self.bounds, strict=True))):
            body = t.TypeLambda(parameter.name, bound, body)
        return body

    def applied(self, arguments: Sequence[Type], self_type: Type) -> Term:
        """The class's methods for receivers of `self_type`."""
        self.is_used = True
        return _type_applications(self.value, [*arguments, self_type])

    def table_at(self, arguments: Sequence[Type]) -> Term:
        if self.table is None:
            return self.applied(arguments, self.exact_type(*arguments))
        return _type_applications(self.table, arguments)

    def instantiated(self, type_: Type, arguments: Sequence[Type], self_type: Type) -> Type:
        return substitute(type_, dict(zip(self.shape.parameters, [*arguments, self_type], strict=True)))

    def _table_type(self, methods: dict[str, MethodType]) -> Type:
        return Record({label: Fun(self.self_variable, method.type) for label, method in methods.items()})


class CurrentMethod(NamedTuple):
    """What `super#m` needs to know. The names are core names."""

    owner: ClassInfo
    receiver: str
    parent_table: str
    outer_super: TermName | None  # a variable named `super` that the class hides


class Classes:
    """The classes declared so far."""

    def __init__(self) -> None:
        self.owners: dict[Definition, ClassInfo] = {}  # of each definition that was made for a class
        self.current: CurrentMethod | None = None
        self.may_have_unread_types = False  # only saves a search, so it is never taken back

    def add(self, info: ClassInfo) -> None:
        self.owners.update(dict.fromkeys([info.object_type, info.shape, info.exact_type, info.methods_type], info))

    def is_class(self, definition: Definition) -> bool:
        return definition in self.owners and self.owners[definition].object_type is definition

    def rest_on_unread_types(self, decider: Decider, types: Sequence[Type]) -> bool:
        """Whether they lead to a class that has some, so that their relation to other types is not known."""
        pending, seen = [*types] if self.may_have_unread_types else [], set[Definition | str]()
        while pending:
            found, pending = nodes(*pending), []
            for node in found:
                if isinstance(node, Named) and node.definition not in seen:
                    if node.definition in self.owners and self.owners[node.definition].has_unread_types:
                        return True
                    seen.add(node.definition)
                    pending += [node.definition.body] if node.definition.has_body else []
                elif isinstance(node, Var) and node.name in decider.bounds and node.name not in seen:
                    seen.add(node.name)
                    pending.append(decider.bounds[node.name])
        return False

    def behind(self, type_: Type) -> tuple[ClassInfo, tuple[Type, ...]] | None:
        """The class, and its type arguments, whose object type this unfolds to."""
        found = self.unfolded(type_)
        if isinstance(found, Named) and self.is_class(found.definition):
            return self.owners[found.definition], found.arguments
        return None

    def unfolded(self, type_: Type) -> Type:
        """As far as a class's object type, or an abbreviation that has no body yet."""
        while isinstance(type_, Rec | Named):
            if isinstance(type_, Named) and (self.is_class(type_.definition) or not type_.definition.has_body):
                break
            type_ = unfold_once(type_)
        return type_


def _type_applications(term: Term, arguments: Sequence[Type]) -> Term:
    for argument in arguments:
        term = t.TypeApply(term, argument)
    return term
