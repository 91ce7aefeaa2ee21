"""Why the search says no."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from subtyping.rules import Edge

THROUGH_AN_OPERATOR = Edge("parameter")
"""From `α S` to S. How that goes depends on the operator that α stands for."""

_Trail: TypeAlias = "Edge | tuple[_Trail, _Trail] | None"


class Path(NamedTuple):
    """The way to a goal. Paths are joined without copying, as one can be exponential in the goals searched."""

    length: int = 0
    trail: _Trail = None
    is_whole: bool = True  # if not, the trail stops where it would go through an operator

    @staticmethod
    def along(edge: Edge) -> "Path":
        return Path(1, None, False) if edge is THROUGH_AN_OPERATOR else Path(1, edge)

    def then(self, rest: "Path") -> "Path":
        trail = (self.trail, rest.trail) if self.is_whole else self.trail
        return Path(self.length + rest.length, trail, self.is_whole and rest.is_whole)

    def edges(self) -> list[Edge]:
        edges, pending = [], [self.trail]
        while pending:
            if isinstance(trail := pending.pop(), Edge):
                edges.append(trail)
            elif trail:
                pending += reversed(trail)
        return edges


class Refutation(NamedTuple):
    """The path leads to a mismatch; or to a choice, and then each of its alternatives has a refutation."""

    path: Path = Path()
    alternatives: Sequence["Refutation"] = ()
    is_certain: bool = True  # not if it rests on variances that ask for more than an operator needs

    def after(self, path: Path, is_exact: bool) -> "Refutation":
        return Refutation(path.then(self.path), self.alternatives, self.is_certain and (is_exact or path.is_whole))
