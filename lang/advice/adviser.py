"""Chooses the advice for the errors of one command, and bounds what that costs."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import attrs

from checker import Diagnostic
from lang.advice.habits import habits_for
from lang.advice.surroundings import REACH, Surroundings
from lang.advice.trials import SYNTAX_CODES, Reader, mends
from lang.report import Advised, Rewrite
from lang.syntax.source import Offsets, Source

# Costs are in characters read again.
BUDGET = 150_000  # for one source
TRIALS = 32  # for one command, or for each of its broken members
_TRIALS_FOR_AN_ERROR = 12
_LEAST_COST = 100
# A trial has one free step of the decider for each character. Further ones are dear, as a search may have no end.
_MOST_STEPS, _COST_OF_A_STEP = 2000, 50
_LONGEST_COMMAND = 30_000
_LONGEST_QUOTE = 60


class _Guess(NamedTuple):
    """`hint` goes with a rewrite that passes, and `otherwise` holds whatever the trials say."""

    rewrites: Iterator[Rewrite]
    hint: str
    otherwise: str | None


class Adviser:
    """`spent` is what advice on the source has cost so far."""

    def __init__(
        self,
        source: Source,
        extent: Offsets,
        read: Reader,
        fields_of: Callable[[str], Sequence[str]] = lambda name: (),
        spent: int = 0,
    ) -> None:
        self.spent = spent
        # Recovery from a syntax error goes by the indentation.
        indent = min(source.position(extent[0])[1] - 1, _LEAST_COST)
        self._text, self._indent, self._start = source.text[slice(*extent)], indent, extent[0]
        self._read, self._fields_of = read, fields_of
        self._trials = TRIALS if len(self._text) <= _LONGEST_COMMAND else 0
        self._steps = 0
        self._outcomes: dict[Rewrite, list[Diagnostic] | None] = {}

    def advise(self, errors: Sequence[Diagnostic]) -> list[Advised]:
        self._trials *= max(1, sum(error.code in SYNTAX_CODES for error in errors))
        if any(error.code in ("limit", "unknown") for error in errors):  # each trial would meet it again
            self._trials = 0
        others = [_moved(error, -self._start) for error in errors]
        return [self._advised(error, others) for error in errors]

    def _advised(self, error: Diagnostic, others: Sequence[Diagnostic]) -> Advised:
        meant, hint = error.meant, None
        lines = error.message.split("\n")
        unchecked = [meant.otherwise if meant and line == meant else line for line in lines]
        if error.span and self.spent < BUDGET and 0 <= error.span[0] - self._start <= len(self._text):
            local = _moved(error, -self._start)
            last_trial = max(self._trials - _TRIALS_FOR_AN_ERROR, 0)
            for guess in self._guesses(local):
                while self._trials > last_trial and self.spent < BUDGET and (rewrite := next(guess.rewrites, None)):
                    if (after := self._trial(rewrite)) is not None and mends(rewrite, local, others, self._text, after):
                        if not (meant and meant.right == rewrite.replacement):
                            lines = _with_help(error, unchecked, _quoting(guess, rewrite))
                        placed = rewrite._replace(span=(rewrite.span[0] + self._start, rewrite.span[1] + self._start))
                        return Advised(attrs.evolve(error, message="\n".join(lines)), placed)
                hint = hint or guess.otherwise
        return Advised(attrs.evolve(error, message="\n".join(_with_help(error, unchecked, hint))))

    def _guesses(self, error: Diagnostic) -> Iterator[_Guess]:
        """What the checker is sure of is the only guess. A name that is merely similar comes last."""
        meant, (start, end) = error.meant, error.span
        if not (meant and meant.is_sure) and (habits := habits_for(error)):
            self.spent += min(len(self._text), 2 * REACH) // 4 + _LEAST_COST
            here = Surroundings(self._text, error.span, self._fields_of)
            for habit in habits:
                for found in islice(here.find(habit.pattern), 3):
                    old = self._text[slice(*found.span)]
                    texts = (new for new in habit.replacements(found) if new != old)
                    rewrites = (_rewrite(self._text, found.span, new) for new in texts)
                    yield _Guess(rewrites, habit.hint, habit.hint if habit.is_sure else None)
                    if not habit.rewrites:
                        return
        if meant:
            word = re.compile(rf"(?:(?<![\w'])|(?=[.#])){re.escape(meant.wrong)}(?![\w'])")
            places = [each.span() for each in word.finditer(self._text, max(start, end - REACH), end)]
            yield _Guess((_rewrite(self._text, span, meant.right) for span in places[::-1]), meant, None)

    def _trial(self, rewrite: Rewrite) -> list[Diagnostic] | None:
        if rewrite not in self._outcomes:
            start, end = rewrite.span
            text = " " * self._indent + self._text[:start] + rewrite.replacement + self._text[end:]
            self._trials, self._steps = self._trials - 1, -len(text)
            errors = self._read(text, self._step)
            self.spent += len(text) + _LEAST_COST + _COST_OF_A_STEP * max(self._steps, 0)
            if errors is None:
                self._trials = 0
            else:
                self._outcomes[rewrite] = [_moved(each, -self._indent) for each in errors]
        return self._outcomes.get(rewrite)

    def _step(self) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise TimeoutError


def _moved(error: Diagnostic, distance: int) -> Diagnostic:
    return attrs.evolve(error, span=error.span and (error.span[0] + distance, error.span[1] + distance))


def _rewrite(text: str, span: Offsets, new: str) -> Rewrite:
    old = text[slice(*span)]
    verb, code = ("Write" if old else "Insert", new) if new else ("Remove", old)
    verb = f"Replace `{old}` with" if (old + new).isalpha() and old and new else verb
    code = re.sub(r"\s*\n\s*", " ", code.strip())
    half = _LONGEST_QUOTE // 2
    return Rewrite(span, new, f"{verb} `{code if len(code) <= _LONGEST_QUOTE else f'{code[:half]}…{code[-half:]}'}`")


def _quoting(guess: _Guess, rewrite: Rewrite) -> str:
    hint = guess.hint.partition(", as in ")[0]
    return hint if rewrite.replacement == ";" else f"{hint}: {rewrite.title[0].lower()}{rewrite.title[1:]}"


def _with_help(error: Diagnostic, lines: list[str], hint: str | None) -> list[str]:
    """The parser's help is only general, and gives way. The checker's stays, unless the hint repeats it."""
    if not hint:
        return lines
    is_general = error.code == "syntax"
    line = f"help: {hint}"
    return [*(each for each in lines if not (line.startswith(each) or (is_general and each[:5] == "help:"))), line]
