"""Breaks text into lines, after Oppen: a group goes on one line if it fits, or else takes all its breaks.

A document is a flat list, so its depth does not matter.
"""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import TypeAlias

from lang.display.chains import CLOSER_OF, chains


class Mark(Enum):
    OPEN = auto()
    CLOSE = auto()
    INDENTED = auto()  # a space, or a new line indented from where the group's line began
    TIGHT = auto()  # the same, but nothing when flat
    LEVEL = auto()  # a space, or a new line at the group's own indentation
    END = auto()  # the same, but nothing when flat
    FILL = auto()  # like INDENTED, but taken only if what follows does not fit
    LINE = auto()  # always a new line, at the margin


class _Chain(Enum):
    LINK = auto()  # like TIGHT, but taken only if the group that follows does not fit


Piece: TypeAlias = str | Mark | _Chain

_STEP = 2
_SPACES = (Mark.INDENTED, Mark.LEVEL, Mark.FILL)
_IF_NEEDED = (Mark.FILL, _Chain.LINK)
_NEXT_LINK = (Mark.CLOSE, _Chain.LINK, Mark.OPEN)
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
        elif isinstance(piece, Enum) and is_broken and (piece not in _IF_NEEDED or column + needs[index] > width):
            if piece is _Chain.LINK:
                lines[-1] = lines[-1].rstrip(" ")
            column = line_indent = min(indent + _STEP * (piece not in (Mark.LEVEL, Mark.END)), width // 2)
            lines.append("\n" + " " * column)
        elif text := _flat(piece):
            lines.append(text)
            column += columns(text)
    return "".join(lines)


def pieces_of(text: str, *, fill_chains: bool = False) -> Iterator[Piece]:
    """A printed type or value, with a group for each pair of brackets, or one for a whole chain of them."""
    tokens = _TOKEN.findall(text)
    depths = {at: depth for chain in (chains(tokens) if fill_chains else ()) for depth, at in enumerate(chain)}
    brackets: list[tuple[str, int | None]] = [("", None)]  # the closer of each, and its depth in a chain
    unbroken = 0  # levels of a chain since its last comma
    yield Mark.OPEN
    for index, token in enumerate(tokens):
        closer, depth = brackets[-1]
        if token in CLOSER_OF:
            brackets.append((CLOSER_OF[token], depths.get(index)))
            if index not in depths:
                yield from (Mark.OPEN, token) if token == "(" else (Mark.OPEN, token, Mark.TIGHT, Mark.OPEN)
            elif depths[index] == 0:
                unbroken = 1
                yield from (Mark.OPEN, Mark.OPEN, token)
            else:
                unbroken += 1
                yield from (*_NEXT_LINK, token) if unbroken > 2 else (token,)
        elif token == closer:
            brackets.pop()
            if depth is not None:
                yield from (*_NEXT_LINK, token, *[Mark.CLOSE] * (0 if depth else 2))
            else:
                yield from (token, Mark.CLOSE) if token == ")" else (Mark.CLOSE, Mark.END, token, Mark.CLOSE)
        elif token == ", " and depth is not None:
            unbroken = 0
            yield from (token, *_NEXT_LINK)
        elif token == ", " and closer in ("}", ">"):
            yield from (Mark.CLOSE, ",", Mark.INDENTED, Mark.OPEN)
        elif token in (" -> ", ". "):
            yield from (token, *_NEXT_LINK) if depth is not None else (token.rstrip(), Mark.FILL)
        else:
            yield token
    for closer, depth in reversed(brackets):
        yield from [Mark.CLOSE] * (0 if depth else 2 if depth == 0 or closer in ("}", ">") else 1)


def fitted(text: str, width: int) -> str:
    is_short = 2 * len(text) <= width or columns(text) <= width  # no character is wider than two
    return text if is_short else lay_out(list(pieces_of(text, fill_chains=True)), width)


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
    """For a group, its flat width up to the first break after it. For a fill, up to the next break.

    A link needs what the group after it does.
    """
    needs: dict[int, int] = {}
    open_groups: list[tuple[int, int]] = []
    waiting: list[tuple[int, int]] = []
    position = 0
    for index, piece in enumerate([*pieces, Mark.END]):
        if piece is Mark.OPEN:
            open_groups.append((index, position))
        elif piece is Mark.CLOSE:
            waiting.append(open_groups.pop())
        elif isinstance(piece, Enum):
            needs.update((start, position - began) for start, began in waiting)
            waiting = [(index, position)] if piece is Mark.FILL else []
        position += columns(_flat(piece))
    return needs | {index: needs[index + 1] for index, piece in enumerate(pieces) if piece is _Chain.LINK}
