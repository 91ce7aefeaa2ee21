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


class Respelling(str):
    """A line of help that says to write `right` for the `wrong` at the error. Whoever has the text can try that.

    `otherwise` is a line that holds even if it fails. One that is not sure goes only by a likeness of names.
    """

    wrong: str
    right: str
    otherwise: str
    is_sure: bool


def respelling(line: str, wrong: str, right: str, otherwise: str, *, is_sure: bool = True) -> Respelling:
    hint = Respelling(line)
    hint.wrong, hint.right, hint.otherwise, hint.is_sure = wrong, right, otherwise, is_sure
    return hint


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
    wanted: tuple[str, ...] = ()  # what is lacking, where that is no type: "a function", an operator
    meant: Respelling | None = attrs.field(default=None, repr=False, eq=False)  # for `lang`, and not promised


def worded(code: Code, span: Span, *lines: str | None, wanted: tuple[str, ...] = ()) -> Diagnostic:
    meant = next((line for line in lines if isinstance(line, Respelling)), None)
    return Diagnostic(code, "\n".join(filter(None, lines)), span, wanted=wanted, meant=meant)


def did_you_mean(name: str, candidates: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    spellings = {candidate.lower(): candidate for candidate in candidates if candidate != name}
    close = get_close_matches(name.lower(), spellings, n=1, cutoff=0.65)
    if not close:
        return None
    right = spellings[close[0]]
    return respelling(
        f"help: did you mean `{right}`?", name, right, f"note: a similar name is `{right}`", is_sure=False
    )


def listed(labels: Iterable[str], most: int = 12) -> str:
    quoted = [f"`{label}`" for label in labels]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
