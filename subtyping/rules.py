"""The subtyping rules for type constructors: what two types need of their parts.

Every algorithm in the package takes its rules from `premises`. Variables are each algorithm's own affair.
"""

from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import Literal, NamedTuple, TypeAlias

from subtyping.errors import IllFormed
from subtyping.syntax import types
from subtyping.syntax.types import Applied, Base, Constructor, Record, Type, Variance, Variant

COVARIANT, CONTRAVARIANT, INVARIANT = Variance


class Rule(StrEnum):
    """The three rules for `All` and `Some` in the paper's discussion."""

    KERNEL = "kernel"  # equal bounds; the variable is bounded
    TOP = "top"  # bounds may differ; the variable is unbounded
    FULL = "full"  # bounds may differ; the variable has the tighter one


Position: TypeAlias = Literal[
    "argument", "result", "bound", "body", "field", "case", "contents", "parameter", "member", "direction"
]


class Edge(NamedTuple):
    """The way from a type to one of its parts. The paper has only L and R."""

    position: Position
    label: str = ""

    def __str__(self) -> str:
        return self.label or self.position


class Shape(NamedTuple):
    """A type constructor without its parts: the label of a node of a tree."""

    kind: type[Type]
    labels: tuple[str, ...] = ()
    updatable: frozenset[str] = frozenset()
    symbol: Constructor | Base | None = None

    @property
    def binds(self) -> bool:
        return issubclass(self.kind, types.Binder)

    def edges(self) -> list[Edge]:
        """The edges to the parts, in the order of `Type.parts`."""
        match self.kind:
            case types.Fun:
                return [Edge("argument"), Edge("result")]
            case types.Forall | types.Exists:
                return [Edge("bound"), Edge("body")]
            case types.SelfType:
                return [Edge("body")]
            case types.Ref | types.Source | types.Sink:
                return [Edge("contents")]
            case types.Record:
                return [Edge("field", label) for label in self.labels]
            case types.Variant:
                return [Edge("case", label) for label in self.labels]
        return [Edge("parameter", label) for label in self.labels]

    def around(self, parts: Sequence[Type], name: str = "") -> Type:
        """The type with this shape and these parts. A binder binds `name`."""
        match self.kind:
            case types.Record:
                return Record(dict(zip(self.labels, parts, strict=True)), self.updatable)
            case types.Variant:
                return Variant(dict(zip(self.labels, parts, strict=True)))
        if self.symbol:
            return self.symbol if isinstance(self.symbol, Base) else self.symbol(*parts)
        constructor: Callable[..., Type] = self.kind
        return constructor(name, *parts) if self.binds else constructor(*parts)

    def unordered(self) -> "Shape":
        """The same for two records, or two variants, whose labels differ only in order."""
        return self._replace(labels=tuple(sorted(self.labels)))

    def __str__(self) -> str:
        match self.kind:
            case types.Record:
                return "{" + ", ".join("#" * (label in self.updatable) + label for label in self.labels) + "}"
            case types.Variant:
                return "<" + ", ".join(self.labels) + ">"
        signs = {types.Fun: "->", types.Forall: "All", types.Exists: "Some", types.SelfType: "Self"}
        return self.symbol.name if self.symbol else signs.get(self.kind, self.kind.__name__)


def shape_of(node: Type) -> Shape:
    """The constructor of a type that is not a variable, a `Rec` or an abbreviation."""
    match node:
        case Record(fields, updatable):
            return Shape(Record, tuple(fields), updatable)
        case Variant(cases):
            return Shape(Variant, tuple(cases))
        case Applied(constructor, arguments):
            return Shape(Applied, tuple(str(i + 1) for i in range(len(arguments))), symbol=constructor)
        case Base():
            return Shape(Base, symbol=node)
    return Shape(type(node))


class Premise(NamedTuple):
    """The parts along `edge` must be related with `variance`. The numbers index each side's parts."""

    edge: Edge
    variance: Variance
    in_sub: int
    in_sup: int


Problem: TypeAlias = Literal[
    "constructors",
    "variables",
    "missing-field",
    "extra-field",
    "updatable",
    "extra-case",
    "missing-case",
    "classes",
    "kinds",
    "own-rule",
    "alternatives",
]


class Mismatch(NamedTuple):
    """No rule applies. `label` is the field or case at fault, if one is, or the reason that a host's rule gave."""

    problem: Problem
    label: str = ""


def premises(sub: Shape, sup: Shape, rule: Rule | None) -> list[Premise] | Mismatch:
    """What `sub <: sup` needs under `rule`; or, with no rule, what `sub == sup` needs."""
    if rule is None:
        return _equal(sub, sup)
    match sub.kind, sup.kind:
        case _, types.Top:  # STTOP
            return []
        case types.Bot, _:  # STBOT
            return []
        case types.Fun, types.Fun:  # STFUN
            return _pairwise(sub, CONTRAVARIANT, COVARIANT)
        case types.Forall, types.Forall:  # STALL
            return _pairwise(sub, INVARIANT if rule is Rule.KERNEL else CONTRAVARIANT, COVARIANT)
        case types.Exists, types.Exists:  # STSOME
            return _pairwise(sub, INVARIANT if rule is Rule.KERNEL else COVARIANT, COVARIANT)
        case types.SelfType, types.SelfType:  # STSELF
            return _pairwise(sub, COVARIANT)
        case types.Record, types.Record:  # STRECORD
            if missing := _first_absent(sup.labels, sub.labels):
                return Mismatch("missing-field", missing[0])
            if fixed := sup.updatable - sub.updatable:
                return Mismatch("updatable", min(fixed))
            return _by_label(sub, sup, sup, invariant=sup.updatable)
        case types.Variant, types.Variant:  # STVARIANT
            if extra := _first_absent(sub.labels, sup.labels):
                return Mismatch("extra-case", extra[0])
            return _by_label(sub, sup, sub, invariant=frozenset())
        case types.Ref, types.Ref:  # STCELL
            return _pairwise(sub, INVARIANT)
        case types.Ref | types.Source, types.Source:  # STSOURCE
            return _pairwise(sub, COVARIANT)
        case types.Ref | types.Sink, types.Sink:  # STSINK
            return _pairwise(sub, CONTRAVARIANT)
    match sub.symbol:
        case Constructor() if isinstance(sup.symbol, Constructor):  # STAPPLIED, or the host's own rule
            return aligned(sub.symbol, sup.symbol)
        case Base() if sup.symbol in sub.symbol.ancestors():  # STBASE
            return []
    return Mismatch("constructors")


def _equal(left: Shape, right: Shape) -> list[Premise] | Mismatch:
    if left.kind is not right.kind or left.symbol != right.symbol:
        return Mismatch("constructors")
    if left.kind not in (Record, Variant):
        return _pairwise(left, *[INVARIANT] * len(left.edges()))
    if missing := _first_absent(right.labels, left.labels):
        return Mismatch("missing-field" if left.kind is Record else "missing-case", missing[0])
    if extra := _first_absent(left.labels, right.labels):
        return Mismatch("extra-field" if left.kind is Record else "extra-case", extra[0])
    if differing := left.updatable ^ right.updatable:
        return Mismatch("updatable", min(differing))
    return _by_label(left, right, left, invariant=frozenset(left.labels))


def aligned(sub: Constructor, sup: Constructor) -> list[Premise] | Mismatch:
    pairs = sub.align(sup)
    if pairs is None or isinstance(pairs, str):
        return Mismatch("own-rule", pairs) if pairs else Mismatch("constructors")
    needed: dict[Edge, Premise] = {}
    for in_sub, in_sup in dict.fromkeys(map(tuple, pairs)):
        if not (0 <= in_sub < len(sub.variances) and 0 <= in_sup < len(sup.variances)):
            raise IllFormed(
                f"`{sub.name}` aligns part {in_sub} with part {in_sup} of `{sup.name}`; one has no such part"
            )
        edge = Edge("parameter", str(in_sup + 1))
        if edge in needed:  # a path must say which of the subtype's parts it takes
            edge = Edge("parameter", f"{in_sup + 1} (against {in_sub + 1})")
        needed[edge] = Premise(edge, sup.variances[in_sup], in_sub, in_sup)
    return list(needed.values())


def _pairwise(shape: Shape, *variances: Variance) -> list[Premise]:
    return [Premise(edge, variances[i], i, i) for i, edge in enumerate(shape.edges())]


def _by_label(sub: Shape, sup: Shape, needed: Shape, invariant: frozenset[str]) -> list[Premise]:
    in_sub, in_sup = ({label: i for i, label in enumerate(shape.labels)} for shape in (sub, sup))
    return [
        Premise(edge, INVARIANT if edge.label in invariant else COVARIANT, in_sub[edge.label], in_sup[edge.label])
        for edge in needed.edges()
    ]


def _first_absent(wanted: tuple[str, ...], present: tuple[str, ...]) -> list[str]:
    known = set(present)
    return [label for label in wanted if label not in known][:1]
