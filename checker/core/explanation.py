"""A counterexample in the user's words."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from checker.core.prelude import NAT
from subtyping import Counterexample, Promotion, Step, Type, Variance

_PLACES_AT_EACH_END = 6
_MAX_NOTES = 6


class Place(NamedTuple):
    text: str
    step: Step


class Explanation:
    """Lines that say where two types clash, and why the comparison is as it is there."""

    def __init__(self, found: Counterexample, show: Callable[[Type], str]) -> None:
        self.found = found.furthest()
        self._show = show

    def __iter__(self) -> Iterator[str]:
        places = self.places()
        phrases = [f"in {place.text}" for place in places]
        if (skipped := len(places) - 2 * _PLACES_AT_EACH_END) > 1:
            phrases[_PLACES_AT_EACH_END:-_PLACES_AT_EACH_END] = [f"… {skipped:,} more steps …"]
            del places[_PLACES_AT_EACH_END:-_PLACES_AT_EACH_END]
        if places:
            yield f"because: {', '.join(phrases)}: {self.clash()}"
        elif self.found.label or self.found.has_namesakes:
            yield f"because: {self.reason()}"
        notes = []
        for text, step in places:
            notes += self._promotions(step.promotions)
            notes += [f"note: in {text} {step.why}"] if step.why else []
        notes += self._promotions(self.found.promotions)
        yield from list(dict.fromkeys(notes))[:_MAX_NOTES]

    def places(self) -> list[Place]:
        path = self.found.path
        return [place_of(step, before) for step, before in zip(path, (None, *path), strict=False)]

    def clash(self) -> str:
        found = self.found
        relation = "equal to" if found.variance is Variance.INVARIANT else "a subtype of"
        clash = f"`{self._show(found.sub)}` is not {relation} `{self._show(found.sup)}`"
        return f"{clash}: {self.reason()}" if found.label or found.has_namesakes else clash

    def reason(self) -> str:
        return self.found.reason_in(self._show)

    def is_worth_a_note(self, promotion: Promotion) -> bool:
        return promotion.variable != NAT

    def _promotions(self, promotions: Sequence[Promotion]) -> list[str]:
        return [
            f"note: `{self._show(promotion.variable)}` is used at its bound `{self._show(promotion.bound)}`"
            for promotion in promotions[:_MAX_NOTES]
            if self.is_worth_a_note(promotion)
        ]


def place_of(step: Step, before: Step | None) -> Place:
    is_of_a_field = before and before.position == "field" and step.position in ("argument", "result")
    return Place(f"{step} of `{before.label}`" if before and is_of_a_field else str(step), step)
