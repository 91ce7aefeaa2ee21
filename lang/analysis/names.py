"""Names that know where they were written.

The checker hands on the strings that it is given, so a binding or a label leads back to its place with no help from it.
"""

from typing import Any

from checker.internals import Link, Tables, TermName
from lang.names import Table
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


def binding_of(name: str, link: Link | None, *, is_term: bool) -> tuple[str | None, Any]:
    """The name as its binder had it, and its meaning."""
    while link:
        if isinstance(link.meaning, Tables):
            table = link.meaning.terms if is_term else link.meaning.types
            if isinstance(table, Table) and (found := table.imported.binding(name)):
                return found
        elif link.name == name and isinstance(link.meaning, TermName) == is_term:
            return link.name, link.meaning
        link = link.outer
    return None, None
