"""A diagnostic with its source line, for a person to read."""

import re
import textwrap
import unicodedata
from collections.abc import Callable

from lang.display.layout import columns, fitted
from lang.report import Diagnostic

Paint = Callable[[str, str], str]
"""Gives a text a colour, or leaves it as it is."""

_TAB = "    "
_MIN_WIDTH = 30
_MAX_EXCERPT = 160


def render(diagnostic: Diagnostic, width: int, paint: Paint) -> str:
    headline, *notes = diagnostic.message.split("\n")
    label = f"{diagnostic.severity}[{diagnostic.code}]"
    first, *rest = _wrapped(f"{label}: {harmless(headline)}", width, "  ")
    gutter = " " * len(str(diagnostic.line))
    place = f"{harmless(diagnostic.file)}:{diagnostic.line}:{diagnostic.column}"
    lines = [paint(label, "red") + first.removeprefix(label), *rest, f"{gutter}{paint('-->', 'blue')} {place}"]
    if diagnostic.source_line:
        text, marker = _excerpt(diagnostic, max(min(width - len(gutter) - 3, _MAX_EXCERPT), _MIN_WIDTH))
        bar = paint("|", "blue")
        lines += [
            f"{gutter} {bar}",
            f"{paint(str(diagnostic.line), 'blue')} {bar} {text}",
            f"{gutter} {bar} {paint(marker, 'red')}",
        ]
    for note in notes:
        first, *rest = note_lines(note, width - len(gutter) - 3)
        lines += [f"{gutter} {paint('=', 'blue')} {first}", *[f"{gutter}   {line}" for line in rest]]
    return "\n".join(lines)


def note_lines(note: str, width: int) -> list[str]:
    word, _, text = harmless(note).partition(": ")
    if word not in ("expected", "found"):
        return _wrapped(harmless(note), width, "  ")
    first, *rest = fitted(text, max(width - 10, _MIN_WIDTH)).split("\n")
    return [f"{word + ':':10}{first}", *[" " * 10 + line for line in rest]]


def harmless(text: str) -> str:
    """A user's text, without the control characters that a terminal would obey."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character == "\t":
        return _TAB
    category = unicodedata.category(character)
    return " " if category == "Zs" else "" if category == "Cf" else character if character.isprintable() else "\ufffd"


def _wrapped(text: str, width: int, indent: str) -> list[str]:
    if len(text) <= width:
        return [text]
    # A short piece of code stays on one line: textwrap does not break at a no-break space.
    text = re.sub(r"`[^`]*`", lambda code: code[0].replace(" ", "\xa0" if len(code[0]) < width // 2 else " "), text)
    lines = textwrap.wrap(
        text, max(width, _MIN_WIDTH), subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\xa0", " ") for line in lines]


def _excerpt(diagnostic: Diagnostic, width: int) -> tuple[str, str]:
    """The part of the line that fits, and the marks to go under it."""
    for characters in range(width, 0, -1):  # tabs and wide characters take more than a column each
        before, marked, after = _around_fault(diagnostic, characters)
        if columns(before + marked + after) <= width:
            break
    indent = columns(before)
    return before + marked + after, " " * indent + "^" * max(columns(before + marked) - indent, 1)


def _around_fault(diagnostic: Diagnostic, width: int) -> tuple[str, str, str]:
    """At most `width` characters of the line: those before the fault, in it, and after it."""
    line, start = diagnostic.source_line, diagnostic.column - 1
    end = diagnostic.end_column - 1 if diagnostic.end_line == diagnostic.line else len(line)
    first = 0 if min(end, start + width // 2) < width - 1 else start - width // 3
    last = first + width - 2 if len(line) - first > width - bool(first) else len(line)
    before = "…" * bool(first) + harmless(line[first:start])
    marked = harmless(line[start : min(end, last)])
    after = harmless(line[min(end, last) : last]) + "…" * (last < len(line))
    return before, marked, after
