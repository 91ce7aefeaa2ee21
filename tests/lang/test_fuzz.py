"""Any text at all gives a result or a diagnostic."""

import random
import re
from collections import Counter

import pytest

from lang import Interpreter, Limits
from lang.display.diagnostics import render
from lang.repl.entry import is_complete, terminated
from tests.support.programs import ROOT
from tests.support.random_programs import well_typed
from tests.support.scale import cases

SHARES = 4
SAMPLES = [
    re.sub(r"//.*", "", path.read_text(encoding="utf-8"))
    for folder in ("examples", "tests/programs")
    for path in sorted((ROOT / folder).rglob("*.tl"))
]
ODD_PIECES = [
    *"(){}[]<>;:.,#|=!*\"\\'λ∀μ⊤→\n\0\ufeff𝛼é²",
    "/*",
    "*/",
    "//",
    "<#",
    "::*=>*",
    "Self",
    "Exact",
    "super",
    "self",
    "new",
    "exact",
    "and",
    "type",
    "class",
    "extends",
    "Rec X.",
    "lambda X.",
    "assert",
    "mt",
    "1e999",
    "Bot",
    "error",
]


def mutated(seed):
    rng = random.Random(seed)
    text = rng.choice(SAMPLES) if seed % 4 else well_typed(seed)
    pieces = re.findall(r"\w+\s*|.\s*", text[:3000], re.DOTALL)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randrange(len(pieces) or 1)
        alike = [
            piece
            for piece in pieces
            if pieces[at:] and piece[0].isupper() == pieces[at][0].isupper() and piece[0].isalpha()
        ]
        start = rng.randrange(len(pieces) or 1)
        new = rng.choice(
            [
                [],
                [rng.choice(ODD_PIECES) + " "],
                pieces[start : start + rng.randint(1, 6)],
                *[rng.sample(alike, min(len(alike), 1))] * 3,
            ]
        )
        pieces[at : at + rng.choice([0, 1, 1, 1, 1, 3, len(pieces) * (seed % 10 == 0)])] = new
    return "".join(pieces)


def outcome(text):
    """The code of the first error, or "ok". Everything that a user would be shown is checked on the way."""
    report = Interpreter(limits=Limits(steps=20_000, value_size=10_000)).run(text)
    for result in report.results:
        assert "?" not in result.type
        assert result.value is None or result.text
    for diagnostic in report.diagnostics:
        assert (1, 1) <= (diagnostic.line, diagnostic.column) <= (diagnostic.end_line, diagnostic.end_column)
        assert diagnostic.code in render(diagnostic, 60, lambda text, colour: text)
        assert not re.search(r"_ANON|[A-Z]_NAME|_VARIANT|\$END|\w%[%a-z]?\d", diagnostic.message), diagnostic
    if not is_complete(line := text[:80]):
        assert len(terminated(line)) <= len(line) + 1
    return report.diagnostics[0].code if report.diagnostics else "ok"


@pytest.mark.parametrize("share", range(SHARES))
def test_mutated_text_gives_a_result_or_a_diagnostic(share):
    outcomes = Counter(outcome(mutated(seed)) for seed in range(share, cases(800), SHARES))
    assert len(outcomes) > 6
