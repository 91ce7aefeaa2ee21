"""Between the protocol's positions in an editor's text and offsets in the `Source` that is made of it.

They differ in three ways. A source drops a byte-order mark and the carriage returns before a line feed. It ends
lines at U+0085, U+2028 and U+2029, where the protocol does not. And the protocol's columns count code units.
pygls's own conversion ends lines wherever `str.splitlines` does, which is neither.
"""

import re
from bisect import bisect_left, bisect_right

from lsprotocol.types import Position, Range

from lang.report import Diagnostic, Edit
from lang.syntax.source import Offsets, Source

_DROPPED = re.compile("\r(?=\r?\n)")
_LINE_END = re.compile("\r\n?|\n")
_CODE_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """An index is a place in the editor's text, and an offset is one in the source's."""

    def __init__(self, text: str, encoding: str) -> None:
        self._text = text
        self._codec, self._unit_size = _CODE_UNITS[encoding]
        self._first = int(text.startswith("\ufeff"))
        self._dropped_indexes = [found.start() for found in _DROPPED.finditer(text)]
        self._dropped_offsets = [index - count for count, index in enumerate(self._dropped_indexes, self._first)]
        self._lines = [0, *(end.end() for end in _LINE_END.finditer(text))]
        self._source_lines = [0, *(end.end() for end in re.finditer("\n", Source(text, "").text))]

    def offset(self, position: Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        index = len(self._text)
        if position.line < len(self._lines):
            start = self._lines[position.line]
            end = found.start() if (found := _LINE_END.search(self._text, start)) else index
            index = start + bisect_right(
                range(start + 1, end + 1), position.character, key=lambda stop: self._units(start, stop)
            )
        return max(0, index - self._first - bisect_left(self._dropped_indexes, index))

    def position(self, offset: int) -> Position:
        index = offset + self._first + bisect_left(self._dropped_offsets, offset)
        line = bisect_right(self._lines, index) - 1
        return Position(line, self._units(self._lines[line], index))

    def range(self, span: Offsets) -> Range:
        return Range(*map(self.position, span))

    def range_of(self, place: Diagnostic | Edit) -> Range:
        start = self._source_lines[place.line - 1] + place.column - 1
        return self.range((start, self._source_lines[place.end_line - 1] + place.end_column - 1))

    def _units(self, start: int, end: int) -> int:
        return len(self._text[start:end].encode(self._codec, "surrogatepass")) // self._unit_size
