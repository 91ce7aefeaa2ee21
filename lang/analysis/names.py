"""Names that know where they were written.

The checker hands on the strings that it is given, so a binding or a label leads back to its place with no help from it.
"""

from checker.internals import Link, TermName
from lang.syntax.source import Offsets, Source


class Name(str):
    """`source` is None in the text being edited, which is replaced while its earlier commands are kept."""

    __slots__ = ("source", "span")
    source: Source | None
    span: Offsets


def name_at(source: Source | None, text: str, span: Offsets) -> Name:
    name = Name(text)
    name.source, name.span = source, span
    return name


def own_span(name: str) -> Offsets | None:
    """None if the name was made up by a translation, or is in an imported file."""
    return name.span if isinstance(name, Name) and name.source is None else None


def binding_of(name: str, scope: Link | None, *, is_term: bool) -> Link | None:
    links = scope.outwards() if scope else ()
    return next((link for link in links if link.name == name and isinstance(link.meaning, TermName) == is_term), None)
