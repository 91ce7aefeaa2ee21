"""What an analysis gives back. Offsets and spans index `source.text`."""

from collections.abc import Sequence
from typing import NamedTuple

from lang.syntax.source import Offsets, Source


class Hover(NamedTuple):
    span: Offsets
    text: str


class Hint(NamedTuple):
    offset: int
    text: str


class Place(NamedTuple):
    source: Source
    span: Offsets


class ImportedFile(NamedTuple):
    """`span` is that of the path in the import."""

    span: Offsets
    source: Source


class Completion(NamedTuple):
    """`kind` is variable, function, type, class, interface, field, method or keyword."""

    label: str
    kind: str
    detail: str


class Symbol(NamedTuple):
    name: str
    kind: str
    span: Offsets
    name_span: Offsets
    children: Sequence["Symbol"] = ()
