"""The questions of four families, as TypeScript interfaces and as Python protocols.

Each file ends in a function that returns its argument, an `A`, as a `B`. Fields are read-only, so that they
are covariant as they are in toylang.
"""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.families import links


class Generic(NamedTuple):
    """`All X<:{cmp:X -> Bool}. X -> X`, or with a target, `... X -> {it:X, to:target}`."""

    target: str | None = None


Interfaces = Iterator[tuple[str, dict[str, str | Generic]]]


def _ring(n: int) -> Interfaces:
    for i in range(n):
        yield f"A{i}", {"get": "Nat", "next": f"A{(i + 1) % n}", **({} if i else {"mark": "Unit"})}
    for i in range(n + 1):
        yield f"B{i}", {"get": "Int" if i else "Top", "next": f"B{(i + 1) % (n + 1)}"}


def _needle(n: int) -> Interfaces:
    for side, last in ("A", "Str"), ("B", "Nat"):
        for i in range(n):
            yield (
                f"{side}{i}",
                {"get": last if i == n - 1 else "Nat", "pick": Generic(), "next": f"{side}{(i + 1) % n}"},
            )


def _web(n: int) -> Interfaces:
    for side, number, extra in ("A", "Nat", {"more": "Unit"}), ("B", "Int", {}):
        for i, targets in enumerate(links(n)):
            yield (
                f"{side}{i}",
                {"get": number, **{f"m{k}": Generic(f"{side}{j}") for k, j in enumerate(targets)}, **extra},
            )


def _doubling(n: int) -> Interfaces:
    """Numbered from the root, so that the question is about A0 and B0 here too."""
    for side, leaf in ("A", "Nat"), ("B", "Int"):
        for i in reversed(range(n)):
            yield f"{side}{i}", dict.fromkeys("lr", leaf if i == n - 1 else f"{side}{i + 1}")


INTERFACES = {"ring": _ring, "needle": _needle, "web": _web, "doubling": _doubling}
EXPECTED = {"ring": "yes", "needle": "no", "web": "yes", "doubling": "yes"}

_PYTHON_PRELUDE = """from __future__ import annotations
from typing import Protocol, Self, TypeVar
class Int: ...
class Nat(Int): ...
class Str: ...
class Unit: ...
Top = object
class Comparable(Protocol):
    def cmp(self, other: Self, /) -> bool: ...
X = TypeVar("X", bound=Comparable)
P = TypeVar("P", covariant=True)
Q = TypeVar("Q", covariant=True)
class Pair(Protocol[P, Q]):
    @property
    def it(self) -> P: ...
    @property
    def to(self) -> Q: ..."""


def python(family: str, n: int) -> str:
    lines = [_PYTHON_PRELUDE]
    for name, members in INTERFACES[family](n):
        lines.append(f"class {name}(Protocol):")
        for label, member in members.items():
            if isinstance(member, Generic):
                lines.append(
                    f"    def {label}(self, x: X, /) -> {f'Pair[X, {member.target}]' if member.target else 'X'}: ..."
                )
            else:
                lines.append(f"    @property\n    def {label}(self) -> {member}: ...")
    return "\n".join([*lines, "def question(a: A0) -> B0:\n    return a\n"])


def typescript(family: str, n: int) -> str:
    def written(member: str | Generic) -> str:
        if isinstance(member, str):
            return member
        result = f"{{readonly it: X; readonly to: {member.target}}}" if member.target else "X"
        return f"<X extends {{readonly cmp: (other: X) => boolean}}>(x: X) => {result}"

    lines = ["type Int = number; type Nat = 0 | 1; type Str = string; type Unit = null; type Top = unknown;"]
    for name, members in INTERFACES[family](n):
        fields = " ".join(f"readonly {label}: {written(member)};" for label, member in members.items())
        lines.append(f"interface {name} {{ {fields} }}")
    return "\n".join([*lines, "export function question(a: A0): B0 { return a; }\n"])
