"""Patterns over the text around an error, which need not parse.

In a pattern, a space stands for any blanks, and `‹` and `›` for the two ends of the error. Comments and the insides
of strings match nothing.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import reduce

from lang.syntax.source import Offsets

REACH = 1500
_HIDDEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"|//[^\n]*|/\*|[‹›]')
_COMMENT_MARK = re.compile(r"/\*|\*/")

PLAIN = r"[^][(){}]"
INSIDE = reduce(lambda inner, _: rf"(?:{PLAIN}++|[(\[{{]{inner}[)\]}}])*+", range(6), PLAIN + "*+")
GROUP = rf"[(\[{{]{INSIDE}[)\]}}]"
_PIECE = rf"""{GROUP}|"_*"|\d+\.\d+|[.#]?[\w']+|\s+|\+\+|."""


class Found:
    """A match. `span`, which an edit replaces, is that of the group `old`, or else of the whole."""

    def __init__(self, here: "Surroundings", match: re.Match[str]) -> None:
        self.fields_of = here.fields_of
        self._here = here
        self._match = match
        start, end = self._span("old" if "old" in match.re.groupindex else "whole")
        self.span = here.first + start, here.first + end

    def __getitem__(self, group: str) -> str:
        return self._here.text[slice(*self._span(group))]

    def _span(self, group: str) -> Offsets:
        start, end = (at - len(re.findall("[‹›]", self._match.string[:at])) for at in self._match.span(group))
        return start, end


class Surroundings:
    """`text` is one command. `fields_of` gives the fields of a class."""

    def __init__(self, text: str, span: Offsets, fields_of: Callable[[str], Sequence[str]]) -> None:
        self.fields_of = fields_of
        self.first = max(0, span[0] - REACH)
        if self.first:  # no string crosses the start of a line
            self.first = text.find("\n", self.first, span[0]) + 1 or self.first
        self.text = text[self.first : span[0] + REACH]
        self._start, end = span[0] - self.first, span[1] - self.first
        # Only the start of the command may match `\A`.
        code = self._code = "?" + blanked(self.text)[1:] if self.first else blanked(self.text)
        self._marked = f"{code[: self._start]}‹{code[self._start : end]}›{code[end:]}"

    def find(self, pattern: str) -> Iterator[Found]:
        """The matches that reach the start of the error, those that begin earliest first."""
        code = self._marked if "‹" in pattern else self._code
        overlapping = re.compile(f"(?=(?P<whole>{pattern}))".replace(" ", r"\s*+"), re.DOTALL)
        for match in overlapping.finditer(code):
            if match.start() > self._start:
                return
            if match.end("whole") >= self._start:
                yield Found(self, match)


def pieces(text: str) -> list[str]:
    """Words, signs, blanks and whole brackets, which add up to the text. A `.` or a `#` stays with its label."""
    return [text[slice(*piece.span())] for piece in re.finditer(_PIECE, blanked(text), re.DOTALL)]


def items(text: str) -> list[str]:
    """What stands between the commas."""
    found = [""]
    for piece in pieces(text):
        found[-1:] = [found[-1], ""] if piece == "," else [found[-1] + piece]
    return [item.strip() for item in found if item.strip()]


def blanked(text: str) -> str:
    parts, position = list[str](), 0
    while found := _HIDDEN.search(text, position):
        parts.append(text[position : found.start()])
        position, depth = found.end(), int(found[0] == "/*")
        while depth and (mark := _COMMENT_MARK.search(text, position)):
            depth, position = depth + (1 if mark[0] == "/*" else -1), mark.end()
        position = len(text) if depth else position
        parts.append(f'"{"_" * (len(found[0]) - 2)}"' if found[0][0] == '"' else " " * (position - found.start()))
    return "".join(parts) + text[position:]
