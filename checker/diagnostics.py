"""What the checker has to say about a program."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

import attrs

from checker.syntax.node import Span
from subtyping import Counterexample, Type

Code: TypeAlias = Literal[
    "unknown-name",
    "unknown-type",
    "not-a-subtype",
    "assertion-failed",
    "wrong-type",
    "needs-annotation",
    "no-such-field",
    "not-updatable",
    "duplicate",
    "missing-case",
    "escaping-variable",
    "not-contractive",
    "wrong-kind",
    "higher-kinded",
    "no-such-method",
    "binary-method",
    "bad-override",
    "bad-class",
    "bad-new",
    "bad-super",
    "abstract-class",
    "limit",
    "unknown",
    "internal",
]


@attrs.frozen
class Diagnostic:
    """An error. The first line of `message` says what is wrong; further lines say why, and what may help.

    With the code `limit` or `unknown`, the program is not known to be wrong: the checker found no answer.
    """

    code: str
    message: str
    span: Span
    expected: Type | None = None
    found: Type | None = None
    counterexample: Counterexample | None = None
    wanted: tuple[str, ...] = ()  # what is lacking, where that is no type: "a function", an operator, labels


def did_you_mean(name: str, candidates: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    spellings = {candidate.lower(): candidate for candidate in candidates if candidate != name}
    close = get_close_matches(name.lower(), spellings, n=1, cutoff=0.65)
    return f"help: did you mean `{spellings[close[0]]}`?" if close else None


def listed(labels: Iterable[str], most: int = 12) -> str:
    quoted = [f"`{label}`" for label in labels]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
