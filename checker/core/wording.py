"""A counterexample in the user's words."""

from collections.abc import Callable, Iterator, Sequence

from checker.core.prelude import NAT
from subtyping import Counterexample, Promotion, Record, Step, Type, Variance, unfold

TABLE = "mt"
"""The field of an object that holds its methods."""

_PLACES_AT_EACH_END = 6
_MAX_NOTES = 6


def explanation(found: Counterexample, show: Callable[[Type], str]) -> Iterator[str]:
    """Lines that say where two types clash, and why the comparison is as it is there."""
    places = _places(found.path)
    in_table = bool(found.path) and _is_table(found.path[-1]) and found.problem.endswith("field")
    if in_table:
        places.pop()
    if len(places) > 2 * _PLACES_AT_EACH_END + 1:
        skipped = len(places) - 2 * _PLACES_AT_EACH_END
        places[_PLACES_AT_EACH_END:-_PLACES_AT_EACH_END] = [(f"… {skipped:,} more steps …", None)]
    where = ", ".join(text if step is None else f"in {text}" for text, step in places)
    if in_table:
        clash = found.reason.replace("has no field", "has no method")
    elif found.label and _is_unpacked_object(found.sup):
        clash = found.reason
    else:
        relation = "equal to" if found.variance is Variance.INVARIANT else "a subtype of"
        clash = f"`{show(found.sub)}` is not {relation} `{show(found.sup)}`"
        if found.label:
            clash = f"{clash}: {found.reason}" if places else found.reason
    if places or found.label:
        yield f"because: {where}{': ' * bool(where)}{clash}"
    notes = []
    for text, step in places:
        if step:
            notes += _promotions(step.promotions, show)
            notes += [f"note: in {text} {step.why}"] if step.why else []
    notes += _promotions(found.promotions, show)
    yield from list(dict.fromkeys(notes))[:_MAX_NOTES]


def _promotions(promotions: Sequence[Promotion], show: Callable[[Type], str]) -> list[str]:
    return [
        f"note: `{show(promotion.variable)}` is used at its bound `{show(promotion.bound)}`"
        for promotion in promotions[:_MAX_NOTES]
        if promotion.variable != NAT and not _is_unpacked_object(promotion.bound)
    ]


def _is_unpacked_object(type_: Type) -> bool:
    return isinstance(record := unfold(type_), Record) and TABLE in record.fields


def _is_table(step: Step) -> bool:
    return step.position == "field" and step.label == TABLE


def _places(path: Sequence[Step]) -> list[tuple[str, Step | None]]:
    """A phrase for each step. The steps that only cross the object encoding have none."""
    places: list[tuple[str, Step | None]] = []
    owner = ""
    for index, step in enumerate(path):
        before, after = path[max(0, index - 2) : index], path[index + 1 : index + 2]
        if before and _is_table(before[-1]) and step.position == "field":
            places[-1] = f"method `{step.label}`", step
        elif len(before) == 2 and _is_table(before[0]) and step.position in ("argument", "result"):
            if step.position == "argument":
                places.append((f"the receiver{owner}", step))
            continue
        elif step.position in ("argument", "result"):
            places.append((f"the {step.position}{owner}", step))
        elif step.constructor != "Self" or (after and after[0].position != "field"):
            places.append((str(step), step))
        owner = f" of `{step.label}`" if step.position == "field" else ""
    return places
