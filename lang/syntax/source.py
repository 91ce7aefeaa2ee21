"""Source text, however it was saved, and places in it."""

import codecs
import re
from bisect import bisect_right
from functools import cached_property
from typing import TypeAlias

from subtyping import Rule

Offsets: TypeAlias = tuple[int, int]

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_LINE_END = re.compile("\r\r\n|\r\n|[\r\x85\u2028\u2029]")
_RULE_LINE = re.compile(r"[^\S\n]*//[^\S\n]*rule:[^\S\n]*(\w+)[^\S\n]*$", re.IGNORECASE | re.MULTILINE)


class Source:
    def __init__(self, text: str, name: str) -> None:
        self.text = _LINE_END.sub("\n", text.removeprefix("\ufeff"))
        self.name = name

    @cached_property
    def is_tapl(self) -> bool:
        return self.name.lower().endswith((".f", ".tapl"))

    @property
    def rule_word(self) -> str | None:
        """The word in a first line `// rule: top`. A line with more words is an ordinary comment."""
        found = _RULE_LINE.match(self.text)
        return found[1] if found else None

    @property
    def rule(self) -> Rule | None:
        return next((rule for rule in Rule if rule == (self.rule_word or "").lower()), None)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(end.end() for end in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column, both from 1. Columns count characters."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def quote(self, span: Offsets) -> tuple[str, str]:
        """Its place, and its text."""
        return "{}:{}:{}".format(self.name, *self.position(span[0])), self.text[slice(*span)]

    def line(self, number: int) -> str:
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start : end if end >= 0 else None]


class Undecodable(Exception):
    """`readable` is the text up to the fault."""

    def __init__(self, message: str, readable: str) -> None:
        super().__init__(message)
        self.readable = readable


def decode(data: bytes) -> str:
    """A legacy code page cannot be told from its bytes, so it is refused and not guessed at."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    hint = "help: save the file as UTF-8"
    if encoding == "utf-8" and b"\0" in data[:200]:
        raise Undecodable(
            f"this file's encoding is not UTF-8: it is binary, or UTF-16 with no byte-order mark\n{hint}", ""
        )
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        message = f"this file's encoding is not {encoding.upper()}: byte 0x{data[error.start]:02X} does not belong here"
        if encoding == "utf-8":
            message += "\nnote: it may be in a legacy code page, such as Windows-1252"
        raise Undecodable(f"{message}\n{hint}", data[: error.start].decode(encoding, "replace")) from None
