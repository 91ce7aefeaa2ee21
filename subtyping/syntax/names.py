"""Immutable sets of variable names, cheap enough for every node of a type to carry its free variables.

A small set is a frozenset. A large one is a hash trie that shares structure with the sets it was made
from; with frozensets, `X1 -> X2 -> ... -> Xn` would take quadratic space.
"""

from collections.abc import Container, Iterable, Iterator
from itertools import chain
from typing import TypeAlias

FRESH_MARK = "%"

_SMALL = 16
_BITS = 4
_WIDTH = 1 << _BITS


class ManyNames:
    """A set too large to copy, split into buckets by the bits of each name's hash at `shift`."""

    __slots__ = ("buckets", "shift", "size")

    def __init__(self, buckets: "list[Names]", shift: int, size: int) -> None:
        self.buckets = buckets
        self.shift = shift
        self.size = size

    def __contains__(self, name: object) -> bool:
        return name in self.buckets[(hash(name) >> self.shift) % _WIDTH]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.buckets)

    def __len__(self) -> int:
        return self.size

    def replacing(self, changed: "dict[int, Names]") -> "ManyNames":
        buckets, size = self.buckets.copy(), self.size
        for index, bucket in changed.items():
            size += len(bucket) - len(buckets[index])
            buckets[index] = bucket
        return self if size == self.size else ManyNames(buckets, self.shift, size)


Names: TypeAlias = frozenset[str] | ManyNames
NO_NAMES: frozenset[str] = frozenset()


def union(first: Names, second: Names, shift: int = 0) -> Names:
    if first is second or second is NO_NAMES:
        return first
    if len(first) < len(second):
        first, second = second, first
    if isinstance(first, frozenset):
        return first if first.issuperset(second) else _names(first.union(second), shift)
    extra = dict(enumerate(second.buckets)) if isinstance(second, ManyNames) else _spread(second, shift)
    return first.replacing({i: union(first.buckets[i], more, shift + _BITS) for i, more in extra.items()})


def union_all(sets: Iterable[Names]) -> Names:
    largest: Names = NO_NAMES
    small: set[str] = set()
    for names in sets:
        if isinstance(names, ManyNames):
            largest = union(largest, names)
        elif largest is NO_NAMES:
            largest = names
        elif names is not largest:
            small |= names
    return union(largest, _names(frozenset(small), 0)) if small else largest


def without(names: Names, name: str) -> Names:
    if name not in names:
        return names
    if isinstance(names, frozenset) or len(names) == _SMALL + 1:
        return frozenset(names) - {name} or NO_NAMES
    index = (hash(name) >> names.shift) % _WIDTH
    return names.replacing({index: without(names.buckets[index], name)})


def stem(name: str) -> str:
    """The name that a fresh variable was made from."""
    return name.partition(FRESH_MARK)[0]


def primed(name: str, *taken: Container[str]) -> str:
    """The first of X, X', X'2, X'3, ... that is not taken."""
    candidate, count = name, 0
    while any(candidate in names for names in taken):
        count += 1
        candidate = f"{name}'{count if count > 1 else ''}"
    return candidate


def _names(names: frozenset[str], shift: int) -> Names:
    if len(names) <= _SMALL:
        return names
    spread = _spread(names, shift)
    return ManyNames([spread.get(index, NO_NAMES) for index in range(_WIDTH)], shift, len(names))


def _spread(names: frozenset[str], shift: int) -> dict[int, Names]:
    buckets: dict[int, list[str]] = {}
    for name in names:
        buckets.setdefault((hash(name) >> shift) % _WIDTH, []).append(name)
    return {index: _names(frozenset(bucket), shift + _BITS) for index, bucket in buckets.items()}
