"""Where a text writes some names, and which declaration each of those places means.

The syntax says what part a name plays, and the checker's facts say what a use means. No rule of scope is stated here.
"""

from collections.abc import Collection, Iterator
from enum import Enum, auto
from itertools import takewhile
from typing import Any, NamedTuple

import attrs

from checker import commands as c
from checker import terms as t
from checker.internals import Link, Node, TypeUse, Typing, annotations
from lang.analysis.document import Document, Step
from lang.analysis.imported import likely_paths, path_in
from lang.analysis.names import Binders, Name
from lang.syntax.lexer import Lexer, Token, in_plain_letters
from lang.syntax.source import Offsets


class Role(Enum):
    DECLARATION = auto()
    USE = auto()
    LABEL = auto()
    UNPARSED = auto()
    UNCHECKED = auto()  # a use whose meaning an error hides


class Mention(NamedTuple):
    """`declared` is None for what the program does not declare. `command` is the extent of the command around it."""

    name: str
    span: Offsets
    role: Role
    declared: Name | None
    command: Offsets
    is_top_level: bool = False  # of a declaration


def may_mention(text: str, names: Collection[str]) -> bool:
    plain = text if text.isascii() else in_plain_letters(text)
    return any(name in plain for name in names)


def mention_at(document: Document, offset: int) -> Mention | None:
    """The one that holds the offset, or else ends there."""
    if (index := document.index_at(offset)) < 0:
        return None
    step = document.steps[index]
    tokens = _names_in(document.source.text, (step.parsed.start, min(offset + 1, step.parsed.end)))
    names = [token.text for token in tokens if offset <= token.span[1]]
    found = _in_step(document, step, names, Binders(), is_import_missing=False)
    return next((each for each in reversed(found) if each.span[0] <= offset <= each.span[1]), None)


def mentions(document: Document, names: Collection[str]) -> list[Mention]:
    """In the order of the text."""
    text, binders, found, is_import_missing = document.source.text, Binders(), list[Mention](), False
    if not document.steps:  # it may be too long to check
        return list(_unparsed(text, (0, len(text)), names))
    for step in document.steps:
        written = text[step.parsed.start : step.parsed.end]
        if may_mention(written, names):
            found += _in_step(document, step, names, binders, is_import_missing=is_import_missing)
        if step.errors or step.imported_errors:
            is_import_missing |= written.startswith("import") or next(likely_paths(written), None) is not None
    return found


def _in_step(
    document: Document, step: Step, names: Collection[str], binders: Binders, *, is_import_missing: bool
) -> list[Mention]:
    if path_in(step):
        return []
    command, scopes = (step.parsed.start, step.parsed.end), _scopes_of_uses(step)
    found: dict[Offsets, Mention] = {}
    for name, role in _written(step.parsed.command):
        if name not in names:
            continue
        mention = Mention(str(name), name.span, role, None, command)
        if role in (Role.DECLARATION, Role.UNPARSED):
            outermost = binders.of(name, step.after.scope)
            found[name.span] = mention._replace(declared=name, is_top_level=outermost is name)
            continue
        if role is Role.USE:
            declared = binders.of(name, scopes[name.span]) if name.span in scopes else None
            is_unknown = name.span not in scopes or (is_import_missing and not declared)
            mention = mention._replace(role=Role.UNCHECKED if is_unknown else role, declared=declared)
        # The translation of `let {a, b} = t;` repeats each declared name as a label and as a use.
        found.setdefault(name.span, mention)
    for mention in _unparsed(document.source.text, command, names) if step.parsed.error else ():
        found.setdefault(mention.span, mention)
    return [found[span] for span in sorted(found)]


def _scopes_of_uses(step: Step) -> dict[Offsets, Link | None]:
    scopes = {}
    for fact in step.facts:
        match fact:
            case TypeUse(Name() as name, scope) | Typing(t.Variable(Name() as name), _, scope):
                scopes[name.span] = scope
    return scopes


def _written(command: Node) -> Iterator[tuple[Name, Role]]:
    pending: list[tuple[Any, Role]] = [(command, Role.DECLARATION)]
    while pending:
        part, role = pending.pop()
        if isinstance(part, Name):
            yield part, role
        elif isinstance(part, list | tuple):
            pending += [(each, role) for each in part]
        elif isinstance(part, t.Variable | annotations.TypeName):
            pending.append((part.name, Role.USE))
        elif isinstance(part, c.Unreadable):
            pending.append((part.names, Role.UNPARSED))
        elif isinstance(part, Node) and attrs.has(sort := type(part)):
            fields = [field.name for field in attrs.fields(sort) if field.name != "span"]
            pending += [(getattr(part, each), Role.LABEL if each == "label" else Role.DECLARATION) for each in fields]


def _unparsed(text: str, command: Offsets, names: Collection[str]) -> Iterator[Mention]:
    for token in _names_in(text, command):
        if token.text in names:
            yield Mention(token.text, token.span, Role.UNPARSED, None, command)


def _names_in(text: str, span: Offsets) -> Iterator[Token]:
    tokens = takewhile(lambda token: token.span[0] < span[1], Lexer(text, span[0]))
    return (token for token in tokens if token.kind in ("NAME", "TYPE_NAME", "BUILT_IN_TYPE"))
