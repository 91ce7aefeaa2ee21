"""Reads the command that is being written at an offset, with a made-up name there.

That command is seldom whole, so it is finished in the shortest way that the parser allows.
"""

from collections.abc import Iterator
from itertools import takewhile

from checker import commands as c
from lang.analysis.document import Document
from lang.syntax.lexer import Lexer
from lang.syntax.parser import Parsed, wanted_after
from lang.syntax.source import Offsets, Source

# For each kind of token, text that starts with one. Those that bring a command nearest to its end are first.
_ENDINGS = {
    **{kind: kind for kind in [")", "}", "]"]},
    "CLOSE_VARIANT": ">",
    **{kind: kind for kind in [";", "in", "then", "else", "with"]},
    "of": "of _",
    **{kind: kind for kind in ["==>", "=", ".", "error", ",", "<:"]},
    "BUILT_IN_TYPE": "Top",
    **{kind: kind for kind in ["{", ":", "as"]},
}
_MOST_ENDINGS = 100
_MOST_PARTIAL_ENDINGS = 8


def command_at(document: Document, offset: int) -> tuple[int, int]:
    """The index of the command that is being written at an offset, and where to read it from."""
    index = document.index_at(offset)
    if index < 0:
        return 0, 0
    parsed = document.steps[index].parsed
    if isinstance(parsed.command, c.Classes) and parsed.broken_members:
        is_ended = not parsed.broken_member_at(parsed.end - 1)
    else:
        is_ended = not parsed.error or document.source.text[parsed.end - 1] == ";"
    return (index + 1, parsed.end) if offset >= parsed.end and is_ended else (index, parsed.start)


def repaired(document: Document, start: int, word: Offsets, probe: str) -> Iterator[Parsed]:
    """Readings of the command with the probe for the word. Those that keep the rest, which may say more, are first."""
    text = document.source.text
    head, rest = text[: word[0]] + probe, text[word[1] :]
    first = next((token.span[0] for token in Lexer(head, start) if token.kind != ";"), word[0])

    def read(text: str) -> Parsed:
        return next(document.parse_from(Source(text, document.source.name), first))

    # In a class, only the member in hand has to be finished.
    member = read(head).broken_member_at(word[0])
    endings = _endings(head, member[0], "member") if member else _endings(head, first, "command")
    if endings is None:
        return
    partial = [endings[:count] for count in range(min(len(endings), _MOST_PARTIAL_ENDINGS) + 1)]
    if endings[:1] == ["}"]:  # another field may follow
        partial.insert(1, [","])
    texts = [*(" ".join([head, *ending]) + rest for ending in partial), " ".join([head, *endings])]
    closed = list(takewhile(lambda pair: pair[0] == pair[1].text != ";", zip(endings, Lexer(rest), strict=False)))
    if closed:  # as an editor closes brackets by itself
        end = closed[-1][1].span[1]
        texts.insert(1, " ".join([head + rest[:end], *endings[len(closed) :]]) + rest[end:])
    for each in texts:
        parsed = read(each)
        if (
            not isinstance(parsed.command, c.Unreadable)
            and parsed.end > word[0]
            and not parsed.broken_member_at(word[0])
        ):
            yield parsed


def _endings(head: str, start: int, rule: str) -> list[str] | None:
    """Tokens that make a whole of a beginning. None if there are none."""
    endings: list[str] = []
    while (wanted := wanted_after(" ".join([head, *endings]), start, rule)) is not None:
        ending = next((text for kind, text in _ENDINGS.items() if kind in wanted), None)
        if ending is None or len(endings) == _MOST_ENDINGS:
            return None
        endings.append(ending)
    return endings
