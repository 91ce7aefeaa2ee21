"""A bounded look at the text around an error, which need not parse."""

import re
from collections.abc import Iterator

from lang.syntax.source import Offsets

_REACH = 6000
_NEAR = 200
_HIDDEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"|//[^\n]*|/\*|\*/')
_COMMENT_MARK = re.compile(r"/\*|\*/")
_PIECE = re.compile(r"[\w']+|\S")


class Surroundings:
    """Offsets count from the start of `text`. `code` is `text` with comments and the insides of strings blanked."""

    def __init__(self, text: str, span: Offsets) -> None:
        first = max(0, span[0] - _REACH)
        if first:  # no string crosses the start of a line
            first = text.find("\n", first, span[0]) + 1 or first
        self.text = text[first : span[0] + _REACH]
        self.code = _blanked(self.text)
        self.start, self.end = span[0] - first, min(span[1] - first, len(self.text))
        self.marked = self.code[self.start : self.end]

    def before(self, pattern: str, offset: int | None = None) -> re.Match[str] | None:
        """A match that ends at the error, or at `offset`, but for blanks."""
        end = len(self.code[: self.start if offset is None else offset].rstrip())
        return re.compile(rf"(?:{pattern})\Z").search(self.code, max(0, end - _NEAR), end)

    def after(self, pattern: str, offset: int | None = None) -> re.Match[str] | None:
        return re.compile(rf"\s*+(?:{pattern})").match(self.code, self.end if offset is None else offset)

    def quote(self, start: int, end: int) -> str:
        """The user's words, on one line and without comments; `...` if they are many."""
        pieces = re.compile(r'"_*"|[^\s"]+|(\s+)').finditer(self.code, start, end)
        words = "".join(" " if piece[1] else self.text[piece.start() : piece.end()] for piece in pieces).strip()
        return words if len(words) <= 60 else "..."

    def level(self, start: int, end: int | None = None) -> Iterator[re.Match[str]]:
        """The words and signs from `start` that are in no further bracket, up to and with the one that closes."""
        depth = 0
        for piece in _PIECE.finditer(self.code, start, len(self.code) if end is None else end):
            if piece[0] in "([{":
                depth += 1
            elif depth:
                depth -= piece[0] in ")]}"
            else:
                yield piece
                if piece[0] in ")]}":
                    return

    def opener(self) -> int | None:
        """Where the innermost bracket around the error opens."""
        depth = 0
        for offset in range(self.start - 1, -1, -1):
            depth += (self.code[offset] in ")]}") - (self.code[offset] in "([{")
            if depth < 0:
                return offset
        return None

    def items(self, opener: int) -> tuple[list[str], int] | None:
        """What stands between the commas of a bracket, and where the bracket ends."""
        items, start = [], opener + 1
        for piece in self.level(start):
            if piece[0] in ",)]}":
                items.append(self.quote(start, piece.start()))
                start = piece.end()
                if piece[0] != ",":
                    return list(filter(None, items)), start
        return None

    def is_in_definition(self, start: int) -> bool:
        """Whether the definition that is under way at `start` reaches the error."""
        lets = 0
        for piece in self.level(start, self.start):
            lets += (piece[0] in ("let", "letrec")) - (piece[0] == "in")
            if lets < 0 or piece[0] in ";)]}":
                return False
        return True


def _blanked(text: str) -> str:
    pieces, position = list[str](), 0
    while found := _HIDDEN.search(text, position):
        pieces.append(text[position : found.start()])
        position = found.end()
        if found[0] == "*/":  # the text began inside a comment
            pieces = [" " * position]
        elif found[0][0] == '"':
            pieces.append(f'"{"_" * (len(found[0]) - 2)}"')
        else:
            depth = int(found[0] == "/*")
            while depth and (mark := _COMMENT_MARK.search(text, position)):
                depth, position = depth + (1 if mark[0] == "/*" else -1), mark.end()
            position = len(text) if depth else position
            pieces.append(" " * (position - found.start()))
    return "".join(pieces) + text[position:]
