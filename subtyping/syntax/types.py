"""The types (section 3), with the constructors that the paper's discussion names.

A type may share its parts, so nothing here walks it as a tree.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from types import MappingProxyType
from typing import Any, TypeAlias

import attrs

from subtyping.errors import IllFormed, NotContractive
from subtyping.syntax.names import NO_NAMES, Names, union, union_all, without

_set = object.__setattr__


class Type:
    """Any type. `==` compares what is written; `is_equal` compares the trees that types stand for."""

    __slots__ = ("_hash", "free")
    free: Names
    _hash: int

    def __attrs_post_init__(self) -> None:
        parts = self.parts()
        try:
            free = union(parts[0].free, parts[1].free) if len(parts) == 2 else union_all([p.free for p in parts])
        except AttributeError:
            stray = next(part for part in parts if not isinstance(part, Type))
            raise TypeError(f"{type(self).__name__} is made of types, and {stray!r} is not one") from None
        _set(self, "free", without(free, self.name) if isinstance(self, Binder) else free)

    def parts(self) -> Sequence["Type"]:
        """The types directly inside this one."""
        return ()

    def with_parts(self, parts: Sequence["Type"]) -> "Type":
        """The same constructor around other parts."""
        return type(self)(*parts)

    def _written(self) -> tuple[Hashable, Sequence["Type"]]:
        """What `==` compares besides the class."""
        return None, self.parts()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Type):
            return NotImplemented
        pending, seen = [(self, other)], set()
        while pending:
            left, right = pending.pop()
            if left is right or (key := (id(left), id(right))) in seen:
                continue
            seen.add(key)
            (left_tag, left_parts), (right_tag, right_parts) = left._written(), right._written()
            if type(left) is not type(right) or left_tag != right_tag:
                return False
            if left_parts:
                pending.extend(zip(left_parts, right_parts, strict=True))
        return True

    def __hash__(self) -> int:
        try:
            return self._hash
        except AttributeError:
            pending = [self]
        while not hasattr(self, "_hash"):
            tag, parts = pending[-1]._written()
            if missing := [part for part in parts if not hasattr(part, "_hash")]:
                pending += missing
            else:
                node = pending.pop()
                _set(node, "_hash", hash((type(node), tag, *[part._hash for part in parts])))
        return self._hash

    def __or__(self, other: "Type") -> "Type":
        return Union((self, other)) if isinstance(other, Type) else NotImplemented

    def __and__(self, other: "Type") -> "Type":
        return Intersection((self, other)) if isinstance(other, Type) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        values = [getattr(self, field.name) for field in attrs.fields(type(self))]  # type: ignore[arg-type]
        return type(self), tuple(dict(v) if isinstance(v, MappingProxyType) else v for v in values)

    def __str__(self) -> str:
        from subtyping.syntax.printing import show

        return show(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"


@attrs.frozen(eq=False, repr=False)
class Top(Type):
    """The supertype of everything. Use the constant `TOP`."""


@attrs.frozen(eq=False, repr=False)
class Bot(Type):
    """The subtype of everything. Use the constant `BOT`."""


@attrs.frozen(eq=False, repr=False)
class Dynamic(Type):
    """Below, above and equal to every type. Use the constant `DYNAMIC`."""


@attrs.frozen(eq=False, repr=False)
class Var(Type):
    """A variable: bound by the nearest binder of its name, or else free."""

    name: str

    def __attrs_post_init__(self) -> None:
        _set(self, "free", frozenset((self.name,)))

    def __call__(self, *arguments: Type) -> Type:
        """An operator variable, applied."""
        return Application(self, arguments) if arguments else self

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return self.name, ()


@attrs.frozen(eq=False, repr=False)
class Fun(Type):
    """`argument -> result`"""

    argument: Type
    result: Type

    def parts(self) -> Sequence[Type]:
        return self.argument, self.result


class Binder(Type):
    """A type that binds `name` in all of its parts."""

    __slots__ = ()
    name: str
    body: Type

    def parts(self) -> Sequence[Type]:
        return (self.body,)

    def with_parts(self, parts: Sequence[Type]) -> Type:
        return self.renamed(self.name, parts)

    def renamed(self, name: str, parts: Sequence[Type]) -> Type:
        constructor: Any = type(self)
        rebuilt: Type = constructor(name, *parts)
        return rebuilt

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return self.name, self.parts()


@attrs.frozen(eq=False, repr=False)
class Bounded(Binder):
    """A quantifier with an F-bound: the variable is in scope in its own bound."""

    name: str
    bound: Type
    body: Type

    def parts(self) -> Sequence[Type]:
        return self.bound, self.body


class Forall(Bounded):
    """`All name<:bound. body`"""

    __slots__ = ()


class Exists(Bounded):
    """`{Some name<:bound, body}`"""

    __slots__ = ()


@attrs.frozen(eq=False, repr=False)
class SelfType(Binder):
    """`Self name. body`: an existential whose hidden type is the type of the value itself."""

    name: str
    body: Type


class _Unfoldable(Type):
    """Room for what is worked out once about a `Rec` or a `Named`."""

    __slots__ = ("_unfolded", "_unguarded")
    _unguarded: frozenset[str]
    _unfolded: Type


@attrs.frozen(eq=False, repr=False)
class Rec(Binder, _Unfoldable):
    """`Rec name. body`, equal to its own unrolling. Raises `NotContractive` for `Rec X. X` and its like."""

    name: str
    body: Type

    def __attrs_post_init__(self) -> None:
        Type.__attrs_post_init__(self)
        _set(self, "_unguarded", unguarded(self.body))
        if self.name in self._unguarded:
            raise NotContractive(self.name)


def _frozen(fields: Mapping[str, Type]) -> Mapping[str, Type]:
    return MappingProxyType(dict(fields))


def _labels(labels: Iterable[str]) -> frozenset[str]:
    return frozenset(labels) or NO_NAMES


@attrs.frozen(eq=False, repr=False)
class Record(Type):
    """`{a:S, #b:T}` is `Record({"a": S, "b": T}, updatable={"b"})`."""

    fields: Mapping[str, Type] = attrs.field(converter=_frozen)
    updatable: frozenset[str] = attrs.field(default=NO_NAMES, converter=_labels)

    def __attrs_post_init__(self) -> None:
        Type.__attrs_post_init__(self)
        if self.updatable and (strays := self.updatable - self.fields.keys()):
            raise IllFormed(f"`{min(strays)}` is marked updatable but is not a field")

    def parts(self) -> Sequence[Type]:
        return tuple(self.fields.values())

    def with_parts(self, parts: Sequence[Type]) -> Type:
        return Record(dict(zip(self.fields, parts, strict=True)), self.updatable)

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        labels = tuple(sorted(self.fields))
        return (labels, self.updatable), [self.fields[label] for label in labels]


@attrs.frozen(eq=False, repr=False)
class Variant(Type):
    """`<a:S, b:T>`"""

    cases: Mapping[str, Type] = attrs.field(converter=_frozen)

    def parts(self) -> Sequence[Type]:
        return tuple(self.cases.values())

    def with_parts(self, parts: Sequence[Type]) -> Type:
        return Variant(dict(zip(self.cases, parts, strict=True)))

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        labels = tuple(sorted(self.cases))
        return labels, [self.cases[label] for label in labels]


@attrs.frozen(eq=False, repr=False)
class CellType(Type):
    """A mutable cell, or one of the two views of it."""

    contents: Type

    def parts(self) -> Sequence[Type]:
        return (self.contents,)


class Ref(CellType):
    """A cell that can be read and written."""

    __slots__ = ()


class Source(CellType):
    """A cell that can only be read."""

    __slots__ = ()


class Sink(CellType):
    """A cell that can only be written."""

    __slots__ = ()


@attrs.frozen(eq=False, repr=False, init=False)
class Combination(Type):
    """A union or an intersection. It is no constructor, so a recursion must pass something else too."""

    members: tuple[Type, ...]
    _is_implied: bool

    def __new__(cls, members: Iterable[Type], _is_implied: bool = False) -> Type:  # type: ignore[misc]
        if not (members := tuple(members)):
            return BOT if cls is Union else TOP
        made = super().__new__(cls)
        _set(made, "members", members)
        _set(made, "_is_implied", _is_implied)
        made.__attrs_post_init__()
        return made

    def parts(self) -> Sequence[Type]:
        return self.members

    def with_parts(self, parts: Sequence[Type]) -> Type:
        return type(self)(parts, self._is_implied)

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return len(self.members), self.members


class Union(Combination):
    """`S | T`. With no members it is `BOT`."""

    __slots__ = ()


class Intersection(Combination):
    """`S & T`. With no members it is `TOP`."""

    __slots__ = ()


def one_field(types: Iterable[Type]) -> Type:
    """The type of a field that several records have."""
    found = list(dict.fromkeys(types))
    return found[0] if len(found) == 1 else Intersection(found, True)


def written_for(type_: Type) -> list[Type]:
    """The type; or if `one_field` made it, the types that a host wrote and that are above it."""
    found, pending = [], [type_]
    for each in pending:
        if isinstance(each, Intersection) and each._is_implied:
            pending += each.members
        else:
            found.append(each)
    return found


class Variance(StrEnum):
    """How the order of a part bears on the order of the whole. The paper writes +, − and ∘."""

    COVARIANT = "+"
    CONTRAVARIANT = "-"
    INVARIANT = "="

    def then(self, inner: "Variance") -> "Variance":
        """The variance of a part of a part."""
        if Variance.INVARIANT in (self, inner):
            return Variance.INVARIANT
        return Variance.COVARIANT if self is inner else Variance.CONTRAVARIANT


def _variances(signs: Iterable[str]) -> tuple[Variance, ...]:
    return tuple(Variance(sign) for sign in signs)


@attrs.frozen
class Constructor:
    """A host's own constructor, with one of `+ - =` for each parameter: `Constructor("Map", "=+")(k, v)`."""

    name: str
    variances: tuple[Variance, ...] = attrs.field(converter=_variances)

    def __post_init__(self) -> None:
        """A subclass that declares `variances` again, as a dataclass must, loses the converter."""
        _set(self, "variances", _variances(self.variances))

    __attrs_post_init__ = __post_init__

    def __hash__(self) -> int:
        return hash(self.name)

    def __getstate__(self) -> dict[str, Any]:
        """That of attrs would drop the fields of a subclass that is no attrs class."""
        parts: Any = object.__getstate__(self)
        return {name: value for part in parts if part for name, value in part.items()}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        for name, value in state.items():
            _set(self, name, value)

    def __call__(self, *arguments: Type) -> "Applied":
        return Applied(self, arguments)

    def align(self, sup: "Constructor") -> Iterable[tuple[int, int]] | str | None:
        """A subclass's own rule: each (i, j) for which part i must meet part j of `sup`, at that part's variance.

        None, or a reason in words, if the two are unrelated.
        """
        return [(index, index) for index in range(len(self.variances))] if self == sup else None

    @property
    def has_own_rule(self) -> bool:
        return type(self).align is not Constructor.align


@attrs.frozen(eq=False, repr=False)
class Applied(Type):
    """What calling a `Constructor` gives."""

    constructor: Constructor
    arguments: tuple[Type, ...]

    def __attrs_post_init__(self) -> None:
        Type.__attrs_post_init__(self)
        if len(self.arguments) != (wanted := len(self.constructor.variances)):
            raise IllFormed(f"`{self.constructor.name}` takes {wanted} types, not {len(self.arguments)}")

    def parts(self) -> Sequence[Type]:
        return self.arguments

    def with_parts(self, parts: Sequence[Type]) -> Type:
        return Applied(self.constructor, tuple(parts))

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return self.constructor, self.arguments


def _bases(supertypes: Iterable["Base"]) -> tuple["Base", ...]:
    bases = tuple(supertypes)
    if not all(isinstance(base, Base) for base in bases):
        raise TypeError("the supertypes of a Base are other Base types")
    return bases


@attrs.frozen(eq=False, repr=False)
class Base(Type):
    """A host's base type. Unlike a free variable, it can have several supertypes."""

    name: str
    supertypes: tuple["Base", ...] = attrs.field(default=(), converter=_bases)

    def ancestors(self) -> list["Base"]:
        """This type and every base type above it."""
        return [base for base in nodes(self, supertypes=True) if isinstance(base, Base)]

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return (self.name, len(self.supertypes)), self.supertypes

    def __eq__(self, other: object) -> bool:  # classes are looked up often
        if type(other) is Base and (self.name != other.name or not (self.supertypes or other.supertypes)):
            return self.name == other.name
        return super().__eq__(other)

    __hash__ = Type.__hash__


Kind: TypeAlias = tuple["Kind", ...]
"""The kinds of an operator's parameters: `*` is (), and `*=>*` is ((),)."""


@attrs.frozen(eq=False, repr=False)
class Operator(Binder):
    """`lambda name::kind. body`, a function on types. Calling it applies it."""

    name: str
    body: Type
    kind: Kind = ()

    def __call__(self, *arguments: Type) -> Type:
        from subtyping.syntax.substitution import apply

        return apply(self, arguments)

    def renamed(self, name: str, parts: Sequence[Type]) -> Type:
        return Operator(name, parts[0], self.kind)

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return (self.name, self.kind), self.parts()


@attrs.frozen(eq=False, repr=False)
class Application(Type):
    """What calling a `Var` gives. Substituting an operator for the variable applies it at once."""

    operator: Var
    arguments: tuple[Type, ...]

    def parts(self) -> Sequence[Type]:
        return self.operator, *self.arguments

    def with_parts(self, parts: Sequence[Type]) -> Type:
        from subtyping.syntax.substitution import apply

        return apply(parts[0], parts[1:])

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return len(self.arguments), self.parts()


def kind_of(type_: Type) -> Kind:
    """For a bound, or any type that shows all of its parameters."""
    kinds = []
    while isinstance(type_, Operator):
        kinds.append(type_.kind)
        type_ = type_.body
    return tuple(kinds)


def is_top(type_: Type) -> bool:
    """Whether it is written as the greatest type of its kind."""
    while isinstance(type_, Operator):
        type_ = type_.body
    return isinstance(type_, Top)


def top_of(kind: Kind) -> Type:
    """The greatest type of a kind, and so the bound of `M::kind`."""
    return operator_of([Var("A")] * len(kind), kind, TOP) if kind else TOP


def operator_of(parameters: Sequence[Var], kind: Kind, body: Type) -> Type:
    """`lambda A. lambda B. body`"""
    for parameter, own_kind in reversed(list(zip(parameters, kind, strict=True))):
        body = Operator(parameter.name, body, own_kind)
    return body


def is_higher_order(use: Type) -> bool:
    """Whether one of its arguments is an operator."""
    return Operator in map(type, use.parts())


class Definition:
    """An abbreviation. `definitions.define` gives it its body, which may mention the definition itself.

    A free variable of the body that is not a parameter is global: no binder around a use captures it.
    """

    body: Type

    def __init__(self, name: str, parameters: Sequence[str] = (), kinds: Kind = (), *, implicit: bool = False) -> None:
        self.name = name
        self.author = name  # what the user wrote, if this was made from that
        self.parameters = tuple(parameters)
        self.kinds = kinds or ((),) * len(parameters)
        self.growing: tuple[int, ...] = ()  # the parameters that its unfolding gives new arguments without end
        self.implicit = implicit  # the parameters are the body's free variables, and nobody wrote them
        self.written = 0  # but for so many at the end
        self.head: int | None = None  # the parameter that the body is, once unfolded
        self.unguarded: tuple[int, ...] = ()  # those that it reaches without passing a constructor
        self.instances: dict[tuple[Type, ...], Type] = {}
        self.variances: dict[str, Sequence[set[Variance]]] = {}  # under each rule, once they have been asked for
        self.applies = False  # found with `variances`: an operator variable may be applied to a parameter

    @property
    def has_body(self) -> bool:
        """False while its group is still being read."""
        return hasattr(self, "body")

    def __call__(self, *arguments: Type) -> "Named":
        return Named(self, arguments)


@attrs.frozen(eq=False, repr=False)
class Named(_Unfoldable):
    """A use of an abbreviation. It is unfolded only as far as a question looks into it."""

    definition: Definition
    arguments: tuple[Type, ...]

    def parts(self) -> Sequence[Type]:
        return self.arguments

    def with_parts(self, parts: Sequence[Type]) -> Type:
        return Named(self.definition, tuple(parts))

    def _written(self) -> tuple[Hashable, Sequence[Type]]:
        return self.definition, self.arguments


TOP = Top()
BOT = Bot()
DYNAMIC = Dynamic()


def nodes(*roots: Type, supertypes: bool = False) -> Iterator[Type]:
    """Every node of the types, once. Abbreviations are not entered."""
    pending, seen = list(roots), set()
    while pending:
        node = pending.pop()
        if id(node) not in seen:
            seen.add(id(node))
            yield node
            pending += node.supertypes if supertypes and isinstance(node, Base) else node.parts()


def unguarded(root: Type) -> frozenset[str]:
    """The variables that a type reaches without passing a constructor. Contractive means: not the bound one."""
    if not isinstance(root, (Var, Rec, Named, Combination)):
        return NO_NAMES
    found, pending, seen = set[str](), list[Type]([root]), set()
    for node in pending:
        if node.free and id(node) not in seen:
            seen.add(id(node))
            if isinstance(node, Named):
                pending += [node.arguments[index] for index in node.definition.unguarded]
            elif isinstance(node, Combination):
                pending += node.members
            else:
                found.update(node._unguarded if isinstance(node, Rec) else node.free if isinstance(node, Var) else ())
    return frozenset(found)
