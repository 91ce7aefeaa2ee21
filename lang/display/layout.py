"""Breaks text into lines, after Oppen: a group goes on one line if it fits, or else takes all its breaks.

A document is a flat list, so its depth does not matter.
"""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import TypeAlias


class Mark(Enum):
    OPEN = auto()
    CLOSE = auto()
    INDENTED = auto()  # a space, or a new line indented from where the group's line began
    TIGHT = auto()  # the same, but nothing when flat
    LEVEL = auto()  # a space, or a new line at the group's own indentation
    END = auto()  # the same, but nothing when flat
    FILL = auto()  # like INDENTED, but taken only if what follows does not fit
    LINE = auto()  # always a new line, at the margin


Piece: TypeAlias = str | Mark

_STEP = 2
_SPACES = (Mark.INDENTED, Mark.LEVEL, Mark.FILL)
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|<fun>|<host value>|<[:#]| -> |, |\. |[{}()<>]|[^"{}()<>,. ]+|.')


def lay_out(pieces: Sequence[Piece], width: int) -> str:
    needs = _widths_needed(pieces)
    lines, column, line_indent = [], 0, 0
    groups = [(0, True)]  # the indentation of each open group, and whether it is broken
    for index, piece in enumerate(pieces):
        indent, is_broken = groups[-1]
        if piece is Mark.OPEN:
            groups.append((line_indent, column + needs[index] > width))
        elif piece is Mark.CLOSE:
            groups.pop()
        elif piece is Mark.LINE:
            column = line_indent = 0
            lines.append("\n")
        elif isinstance(piece, Mark) and is_broken and (piece is not Mark.FILL or column + needs[index] > width):
            column = line_indent = min(indent + _STEP * (piece not in (Mark.LEVEL, Mark.END)), width // 2)
            lines.append("\n" + " " * column)
        else:
            text = _flat(piece)
            lines.append(text)
            column += columns(text)
    return "".join(lines)


def pieces_of(text: str) -> Iterator[Piece]:
    """A printed type or value, with a group for each pair of brackets."""
    closers = [""]
    yield Mark.OPEN
    for token in _TOKEN.findall(text):
        if token == "(":
            closers.append(")")
            yield from (Mark.OPEN, token)
        elif token in ("{", "<"):
            closers.append("}" if token == "{" else ">")
            yield from (Mark.OPEN, token, Mark.TIGHT, Mark.OPEN)
        elif token == closers[-1]:
            yield from ((token, Mark.CLOSE) if closers.pop() == ")" else (Mark.CLOSE, Mark.END, token, Mark.CLOSE))
        elif token == ", " and closers[-1] in ("}", ">"):
            yield from (Mark.CLOSE, ",", Mark.INDENTED, Mark.OPEN)
        elif token in (" -> ", ". "):
            yield from (token.rstrip(), Mark.FILL)
        else:
            yield token
    for closer in reversed(closers):
        yield from [Mark.CLOSE] * (2 if closer in ("}", ">") else 1)


def fitted(text: str, width: int) -> str:
    is_short = 2 * len(text) <= width or columns(text) <= width  # no character is wider than two
    return text if is_short else lay_out(list(pieces_of(text)), width)


def columns(text: str) -> int:
    """How wide a text is on a terminal."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # slow to load

    width = wcswidth(text)
    return width if width >= 0 else len(text)  # a control character has no width to tell


def _flat(piece: Piece) -> str:
    return piece if isinstance(piece, str) else " " * (piece in _SPACES)


def _widths_needed(pieces: Sequence[Piece]) -> dict[int, int]:
    """For a group, its flat width up to the first break after it. For a fill, up to the next break."""
    needs: dict[int, int] = {}
    open_groups: list[tuple[int, int]] = []
    waiting: list[tuple[int, int]] = []
    position = 0
    for index, piece in enumerate([*pieces, Mark.END]):
        if piece is Mark.OPEN:
            open_groups.append((index, position))
        elif piece is Mark.CLOSE:
            waiting.append(open_groups.pop())
        elif isinstance(piece, Mark):
            needs.update((start, position - began) for start, began in waiting)
            waiting = [(index, position)] if piece is Mark.FILL else []
        position += columns(_flat(piece))
    return needs
