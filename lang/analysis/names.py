"""Names that know where they were written.

The checker hands on the strings that it is given, so a binding or a label leads back to its place with no help from it.
"""

from typing import Any

from checker.internals import Link, Tables, TermName
from lang.names import Table
from lang.syntax.lexer import Lexer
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
        if found := _bound_by(link, name, is_term):
            return found
        link = link.outer
    return None, None


class Binders:
    """Finds the declarations of many names, passing each link only once for each spelling."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, Link], str | None] = {}

    def of(self, name: str, link: Link | None) -> Name | None:
        """None if the program does not declare it."""
        is_term, passed, binder = next(iter(Lexer(name))).kind == "NAME", [], None
        while link and binder is None:
            if (name, link) in self._known:
                binder = self._known[name, link]
                break
            passed.append((name, link))
            binder, _ = _bound_by(link, name, is_term) or (None, None)
            link = link.outer
        self._known.update(dict.fromkeys(passed, binder))
        return binder if isinstance(binder, Name) else None


def _bound_by(link: Link, name: str, is_term: bool) -> tuple[str, Any] | None:
    if isinstance(link.meaning, Tables):
        table = link.meaning.terms if is_term else link.meaning.types
        return table.imported.binding(name) if isinstance(table, Table) else None
    return (link.name, link.meaning) if link.name == name and isinstance(link.meaning, TermName) == is_term else None
