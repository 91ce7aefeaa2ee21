"""The types in a proof file: a flat list whose entries refer to earlier ones by position."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from subtyping.errors import IllFormed, Meter, NotCovered
from subtyping.proofs.derivation import InvalidProof
from subtyping.rules import Shape
from subtyping.syntax import types as t
from subtyping.syntax.claims import uncovered
from subtyping.syntax.definitions import define
from subtyping.syntax.types import Type
from subtyping.trampoline import Recursion, each, run

# In a file, a kind of type has the name of its class, but for these.
_WORDS: dict[type, str] = {t.Forall: "All", t.Exists: "Some", t.SelfType: "Self", t.Operator: "Lambda"}
_BINDERS = t.Forall, t.Exists, t.SelfType, t.Rec
_IN_DERIVATIONS = t.Top, t.Bot, t.Var, t.Fun, *_BINDERS, t.Record, t.Variant, t.Ref, t.Source, t.Sink, t.Applied, t.Base
_IN_CERTIFICATES = *_IN_DERIVATIONS, t.Named, t.Operator, t.Application
_WORDS |= {kind: kind.__name__ for kind in _IN_CERTIFICATES if kind not in _WORDS}
_KINDS = {word: kind for kind, word in _WORDS.items()}
_MAX_KIND = 200

T = TypeVar("T")


class TypeTable:
    """Types as they are written, each once, and the definitions that they mention."""

    def __init__(self) -> None:
        self.entries: list[dict[str, Any]] = []
        self._numbers: dict[Type, int] = {}
        self._definitions: dict[t.Definition, int] = {}
        self._mentioned: list[t.Definition] = []

    def number(self, type_: Type) -> int:
        return run(self._write(type_))

    def definitions(self) -> list[dict[str, Any]]:
        """Of the types so far. Writing a body may mention more of them."""
        return [
            {
                "name": definition.name,
                "parameters": list(definition.parameters),
                "kinds": run(_written_kind(definition.kinds)),
                "implicit": definition.implicit,
                "body": self.number(definition.body),
            }
            for definition in self._mentioned
        ]

    def _write(self, node: Type) -> Recursion[int]:
        if node not in self._numbers:
            if what := uncovered(node):
                raise NotCovered(what)
            parts = yield from each(map(self._write, node.supertypes if isinstance(node, t.Base) else node.parts()))
            details = _details(node)
            if isinstance(node, t.Named):
                details["definition"] = self._definitions.setdefault(node.definition, len(self._mentioned))
                if len(self._definitions) > len(self._mentioned):
                    self._mentioned.append(node.definition)
            self._numbers[node] = len(self.entries)
            self.entries.append({"kind": _WORDS[type(node)], **details, "parts": parts})
        return self._numbers[node]


def _details(node: Type) -> dict[str, Any]:
    match node:
        case t.Operator():
            return {"name": node.name, "parameter": run(_written_kind(node.kind))}
        case t.Var() | t.Binder() | t.Base():
            return {"name": node.name}
        case t.Record():
            return {"labels": list(node.fields), "updatable": sorted(node.updatable)}
        case t.Variant():
            return {"labels": list(node.cases)}
        case t.Applied(constructor):
            return {"name": constructor.name, "variances": "".join(constructor.variances)}
    return {}


def _written_kind(kind: t.Kind) -> Recursion[list[Any]]:
    return each(map(_written_kind, kind))


def read_types_with_definitions(data: object) -> list[Type]:
    entries = field(data, "definitions", list)
    definitions = [_read_definition(entry) for entry in entries]
    types = read_types(data, definitions)
    try:
        define({one: earlier(types, entry.get("body")) for one, entry in zip(definitions, entries, strict=True)})
    except IllFormed as error:
        raise InvalidProof(str(error)) from None
    return types


def _read_definition(entry: object) -> t.Definition:
    parameters, kinds = strings(field(entry, "parameters", list)), tuple(map(_read_kind, field(entry, "kinds", list)))
    if len(kinds) != len(parameters):
        raise InvalidProof("a definition needs one kind for each of its parameters")
    return t.Definition(field(entry, "name", str), parameters, kinds, implicit=field(entry, "implicit", bool))


def _read_kind(written: object) -> t.Kind:
    def read(parameters: object, size: Meter) -> Recursion[t.Kind]:
        if not isinstance(parameters, list):
            raise InvalidProof("a kind is the list of the kinds of its parameters")
        size.spend(len(parameters))
        return tuple((yield from each(read(parameter, size) for parameter in parameters)))

    return run(read(written, Meter("parameters in a kind", _MAX_KIND)))


def read_types(data: object, definitions: Sequence[t.Definition] | None = None) -> list[Type]:
    """Only a certificate has definitions."""
    types: list[Type] = []
    try:
        for entry in field(data, "types", list):
            types.append(_read_type(entry, types, definitions))
    except (IllFormed, TypeError) as error:
        raise InvalidProof(f"type {len(types)} is ill formed: {error}") from None
    return types


def _read_type(entry: Any, types: Sequence[Type], definitions: Sequence[t.Definition] | None) -> Type:
    kind = _KINDS.get(field(entry, "kind", str))
    parts: list[Any] = [earlier(types, number) for number in field(entry, "parts", list)]
    if kind is None or (definitions is None and kind not in _IN_DERIVATIONS):
        raise InvalidProof(f"`{entry['kind']}` is not a kind of type")
    if kind is t.Var:
        return t.Var(field(entry, "name", str))
    if kind is t.Named:
        definition = earlier(definitions or (), entry.get("definition"))
        if len(parts) != len(definition.parameters):
            raise InvalidProof("a definition needs one part for each of its parameters")
        return definition(*parts)
    if kind is t.Operator:
        if len(parts) != 1:
            raise InvalidProof("a lambda has one part")
        return t.Operator(field(entry, "name", str), parts[0], _read_kind(entry.get("parameter")))
    if kind is t.Application:
        if len(parts) < 2 or not isinstance(parts[0], t.Var):
            raise InvalidProof("an application has a variable and its arguments for parts")
        return parts[0](*parts[1:])
    if kind is t.Base:
        return t.Base(field(entry, "name", str), parts)
    if kind is t.Applied:
        signs = field(entry, "variances", str)
        if signs.strip("+-="):
            raise InvalidProof("a variance is one of + - =")
        return t.Constructor(field(entry, "name", str), signs)(*parts)
    labels = field(entry, "labels", list) if (is_row := kind in (t.Record, t.Variant)) else []
    if is_row and not len({label for label in labels if isinstance(label, str)}) == len(labels) == len(parts):
        raise InvalidProof("a record or a variant needs one distinct label for each part")
    shape = Shape(kind, tuple(labels), frozenset(field(entry, "updatable", list) if kind is t.Record else ()))
    return shape.around(parts, field(entry, "name", str) if shape.binds else "")


def field(entry: object, name: str, kind: type[T]) -> T:
    value = entry.get(name) if isinstance(entry, dict) else None
    if not isinstance(value, kind):
        raise InvalidProof(f"an entry has no `{name}` of the right sort")
    return value


def earlier(entries: Sequence[T], number: object) -> T:
    if type(number) is not int or not 0 <= number < len(entries):
        raise InvalidProof(f"{str(number)[:40]} is not the position of an earlier entry")
    return entries[number]


def strings(values: Iterable[Any]) -> tuple[str, ...]:
    names = tuple(values)
    if not all(isinstance(name, str) for name in names):
        raise InvalidProof("a name is a string")
    return names
