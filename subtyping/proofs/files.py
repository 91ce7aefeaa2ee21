"""Derivations and certificates as JSON. docs/proofs.md describes the formats.

Types and steps are flat lists whose entries refer to earlier ones by position. So sharing is kept, depth does not
matter, and no file can describe a circular derivation.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from subtyping.certificates.certificate import Certificate, Goal, Reference
from subtyping.proofs.derivation import Derivation, InvalidProof, Proof
from subtyping.proofs.type_table import TypeTable, earlier, field, read_types, read_types_with_definitions, strings
from subtyping.syntax.types import Type
from subtyping.trampoline import Recursion, each, run

FORMAT = "toylang-proof"
DERIVATION_VERSION = 1
CERTIFICATE_VERSION = 2


def proof_to_json(proof: Proof | Certificate) -> dict[str, Any]:
    return _write_certificate(proof) if isinstance(proof, Certificate) else _write_derivation(proof)


def proof_from_json(data: object) -> Proof | Certificate:
    """Read a derivation or a certificate, without checking its steps. Raises `InvalidProof` if `data` is neither."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InvalidProof("this is not a toylang proof")
    if data.get("version") == DERIVATION_VERSION:
        return _read_derivation(data)
    if data.get("version") == CERTIFICATE_VERSION:
        return _read_certificate(data)
    known = f"only {DERIVATION_VERSION} and {CERTIFICATE_VERSION} are known"
    raise InvalidProof(f"this proof has format version {data.get('version')!r}, and {known}")


def _write_derivation(proof: Proof) -> dict[str, Any]:
    types = TypeTable()
    steps: list[dict[str, Any]] = []
    step_numbers: dict[Derivation, int] = {}

    def write_step(step: Derivation) -> Recursion[int]:
        if step not in step_numbers:
            entry: dict[str, Any] = {"rule": step.rule}
            entry["left"], entry["right"] = types.number(step.left), types.number(step.right)
            entry["premises"] = yield from each(map(write_step, step.premises))
            if step.variable is not None:
                entry["variable"] = step.variable
            if step.equation is not None:
                entry["equation"] = types.number(step.equation)
            step_numbers[step] = len(steps)
            steps.append(entry)
        return step_numbers[step]

    bounds = _write_bounds(proof.bounds, types)
    run(write_step(proof.derivation))
    return {"format": FORMAT, "version": DERIVATION_VERSION, "types": types.entries, "bounds": bounds, "steps": steps}


def _read_derivation(data: object) -> Proof:
    types = read_types(data)
    bounds = _read_bounds(data, types)
    steps: list[Derivation] = []
    for entry in field(data, "steps", list):
        rule = field(entry, "rule", str)
        left, right = earlier(types, entry.get("left")), earlier(types, entry.get("right"))
        premises = tuple(earlier(steps, number) for number in field(entry, "premises", list))
        variable = field(entry, "variable", str) if "variable" in entry else None
        equation = earlier(types, entry["equation"]) if "equation" in entry else None
        steps.append(Derivation(rule, left, right, premises, variable, equation))
    return Proof(bounds, earlier(steps, len(steps) - 1))


def _write_certificate(certificate: Certificate) -> dict[str, Any]:
    types = TypeTable()
    bounds = _write_bounds(certificate.bounds, types)
    goals = [
        {
            "left": types.number(goal.left),
            "relation": "==" if goal.equal else "<:",
            "right": types.number(goal.right),
            "bounds": _write_bounds(goal.bounds, types),
            "promotions": list(goal.promotions),
            "rule": goal.rule,
            **({} if goal.variable is None else {"variable": goal.variable}),
            "premises": {
                label: {"goal": reference.goal, "renaming": dict(reference.renaming)}
                for label, reference in goal.premises.items()
            },
        }
        for goal in certificate.goals
    ]
    return {
        "format": FORMAT,
        "version": CERTIFICATE_VERSION,
        "rule": certificate.rule,
        "definitions": types.definitions(),
        "types": types.entries,
        "bounds": bounds,
        "goals": goals,
    }


def _read_certificate(data: Mapping[str, Any]) -> Certificate:
    if not data.get("goals"):
        raise InvalidProof(f"format version {CERTIFICATE_VERSION} is for certificates, and this file has no goals")
    types = read_types_with_definitions(data)
    goals = tuple(_read_goal(entry, types) for entry in field(data, "goals", list))
    return Certificate(field(data, "rule", str), _read_bounds(data, types), goals)


def _read_goal(entry: Any, types: Sequence[Type]) -> Goal:
    if (relation := field(entry, "relation", str)) not in ("<:", "=="):
        raise InvalidProof("a relation is <: or ==")
    return Goal(
        earlier(types, entry.get("left")),
        earlier(types, entry.get("right")),
        field(entry, "rule", str),
        equal=relation == "==",
        bounds=_read_bounds(entry, types),
        promotions=strings(field(entry, "promotions", list)),
        variable=field(entry, "variable", str) if "variable" in entry else None,
        premises={label: _read_reference(premise) for label, premise in field(entry, "premises", dict).items()},
    )


def _read_reference(entry: object) -> Reference:
    renaming = field(entry, "renaming", dict)
    return Reference(field(entry, "goal", int), dict(zip(renaming, strings(renaming.values()), strict=True)))


def _write_bounds(bounds: Mapping[str, Type], types: TypeTable) -> dict[str, int]:
    return {name: types.number(bound) for name, bound in bounds.items()}


def _read_bounds(entry: object, types: Sequence[Type]) -> dict[str, Type]:
    return {name: earlier(types, number) for name, number in field(entry, "bounds", dict).items()}
