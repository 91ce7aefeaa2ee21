"""Positions are held to a walk over the text, a character at a time."""

import random
import re

import pytest
from lsprotocol.types import Position

from lang.lsp.positions import Positions
from lang.report import located
from lang.syntax.source import Source

PIECES = ["a", "é", "→", "😀", "\ud800", "\n", "\r", "\r\n", "\r\r\n", "\x85", "\u2028", "\u2029", "\f", "\ufeff"]
UNITS = {
    "utf-8": lambda c: 1 + (c >= "\x80") + (c >= "\u0800") + (c > "\uffff"),
    "utf-16": lambda c: 1 + (c > "\uffff"),
    "utf-32": lambda c: 1,
}


@pytest.mark.parametrize("encoding", UNITS)
def test_a_marked_place_is_found_both_ways(encoding):
    rng = random.Random(1)
    for _ in range(2000):
        before, after = ("".join(rng.choices(PIECES, k=rng.randrange(7))) for _ in range(2))
        positions, source = Positions(f"{before}@{after}", encoding), Source(f"{before}@{after}", "")
        lines = re.split("\r\n|\r|\n", before)
        line, column, offset = len(lines) - 1, sum(map(UNITS[encoding], lines[-1])), source.text.index("@")
        for step in 0, 1:
            assert positions.position(offset + step) == Position(line, column + step)
            assert positions.offset(Position(line, column + step)) == offset + step
        found = positions.range_of(located("", "", source, (offset, offset + 1)))
        assert (found.start, found.end) == (Position(line, column), Position(line, column + 1))


def test_a_position_that_is_nowhere_stands_for_the_place_before():
    positions = Positions("a😀\r\nb", "utf-16")
    assert [positions.offset(Position(*each)) for each in [(0, 2), (0, 99), (1, 99), (9, 0)]] == [1, 2, 4, 4]
