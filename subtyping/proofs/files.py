"""Proofs as JSON. docs/proofs.md describes the format.

Types and steps are two flat lists whose entries refer to earlier ones by position. So sharing is kept, depth
does not matter, and no file can describe a circular derivation.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from subtyping.errors import IllFormed
from subtyping.proofs.derivation import Derivation, InvalidProof, Proof
from subtyping.rules import Shape, shape_of
from subtyping.syntax import types as t
from subtyping.syntax.types import Type
from subtyping.trampoline import Recursion, run

FORMAT = "toylang-proof"
VERSION = 1

_KINDS: dict[str, type[Type]] = {
    "Top": t.Top,
    "Bot": t.Bot,
    "Var": t.Var,
    "Fun": t.Fun,
    "All": t.Forall,
    "Some": t.Exists,
    "Self": t.SelfType,
    "Rec": t.Rec,
    "Record": t.Record,
    "Variant": t.Variant,
    "Ref": t.Ref,
    "Source": t.Source,
    "Sink": t.Sink,
    "Applied": t.Applied,
    "Base": t.Base,
}
_WORDS = {kind: word for word, kind in _KINDS.items()}

T = TypeVar("T")


def proof_to_json(proof: Proof) -> dict[str, Any]:
    types: list[dict[str, Any]] = []
    steps: list[dict[str, Any]] = []
    type_numbers: dict[Type, int] = {}
    step_numbers: dict[Derivation, int] = {}

    def write_type(node: Type) -> Recursion[int]:
        if node not in type_numbers:
            parts = []
            for part in node.supertypes if isinstance(node, t.Base) else node.parts():
                parts.append((yield write_type(part)))
            type_numbers[node] = len(types)
            types.append({"kind": _WORDS[type(node)], **_details(node), "parts": parts})
        return type_numbers[node]

    def write_step(step: Derivation) -> Recursion[int]:
        if step not in step_numbers:
            entry = {"rule": step.rule, "left": (yield write_type(step.left)), "right": (yield write_type(step.right))}
            entry["premises"] = []
            for premise in step.premises:
                entry["premises"].append((yield write_step(premise)))
            if step.variable is not None:
                entry["variable"] = step.variable
            if step.equation is not None:
                entry["equation"] = yield write_type(step.equation)
            step_numbers[step] = len(steps)
            steps.append(entry)
        return step_numbers[step]

    bounds = {name: run(write_type(bound)) for name, bound in proof.bounds.items()}
    run(write_step(proof.derivation))
    return {"format": FORMAT, "version": VERSION, "types": types, "bounds": bounds, "steps": steps}


def _details(node: Type) -> dict[str, Any]:
    match node:
        case t.Var() | t.Binder() | t.Base():
            return {"name": node.name}
        case t.Record():
            return {"labels": list(node.fields), "updatable": sorted(node.updatable)}
        case t.Variant():
            return {"labels": list(shape_of(node).labels)}
        case t.Applied(constructor):
            return {"name": constructor.name, "variances": "".join(constructor.variances)}
    return {}


def proof_from_json(data: object) -> Proof:
    """Read a proof, without checking its steps. Raises `InvalidProof` if `data` is not one."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InvalidProof("this is not a toylang proof")
    if data.get("version") != VERSION:
        raise InvalidProof(f"this proof has format version {data.get('version')!r}, and only {VERSION} is known")
    types: list[Type] = []
    steps: list[Derivation] = []
    try:
        for entry in _field(data, "types", list):
            types.append(_read_type(entry, types))
        bounds = {name: _earlier(types, number) for name, number in _field(data, "bounds", dict).items()}
        for entry in _field(data, "steps", list):
            rule = _field(entry, "rule", str)
            left, right = _earlier(types, entry.get("left")), _earlier(types, entry.get("right"))
            premises = tuple(_earlier(steps, number) for number in _field(entry, "premises", list))
            variable = _field(entry, "variable", str) if "variable" in entry else None
            equation = _earlier(types, entry["equation"]) if "equation" in entry else None
            steps.append(Derivation(rule, left, right, premises, variable, equation))
    except (IllFormed, TypeError) as error:
        raise InvalidProof(f"type {len(types)} is ill formed: {error}") from None
    return Proof(bounds, _earlier(steps, len(steps) - 1))


def _read_type(entry: Any, types: Sequence[Type]) -> Type:
    kind = _KINDS.get(_field(entry, "kind", str))
    parts: list[Any] = [_earlier(types, number) for number in _field(entry, "parts", list)]
    if kind is None:
        raise InvalidProof(f"`{entry['kind']}` is not a kind of type")
    if kind is t.Var:
        return t.Var(_field(entry, "name", str))
    if kind is t.Base:
        return t.Base(_field(entry, "name", str), parts)
    if kind is t.Applied:
        signs = _field(entry, "variances", str)
        if signs.strip("+-="):
            raise InvalidProof("a variance is one of + - =")
        return t.Constructor(_field(entry, "name", str), signs)(*parts)
    labels = _field(entry, "labels", list) if kind in (t.Record, t.Variant) else []
    if kind in (t.Record, t.Variant) and not len({x for x in labels if isinstance(x, str)}) == len(labels) == len(
        parts
    ):
        raise InvalidProof("a record or a variant needs one distinct label for each part")
    shape = Shape(kind, tuple(labels), frozenset(_field(entry, "updatable", list) if kind is t.Record else ()))
    return shape.around(parts, _field(entry, "name", str) if shape.binds else "")


def _field(entry: object, name: str, kind: type[T]) -> T:
    value = entry.get(name) if isinstance(entry, dict) else None
    if not isinstance(value, kind):
        raise InvalidProof(f"an entry has no `{name}` of the right sort")
    return value


def _earlier(entries: Sequence[T], number: object) -> T:
    if type(number) is not int or not 0 <= number < len(entries):
        raise InvalidProof(f"{str(number)[:40]} is not the position of an earlier entry")
    return entries[number]
