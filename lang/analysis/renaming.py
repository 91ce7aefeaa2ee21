"""Renaming. The edits are made on trial, and stand only if every name then means what it did, with no new error."""

import os
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate

from lang.analysis.answers import Place
from lang.analysis.document import Document
from lang.analysis.mentions import Mention, Role, mention_at
from lang.analysis.references import Search, Site, Survey
from lang.syntax.lexer import Lexer
from lang.syntax.source import Offsets, Source

_OF_CLASSES = ("self", "Self", "super")
# The checker looks these up where no trial would see it: `super` in a send, and `Unit` for the `a` of `<a, b:T>`.
_LOOKED_UP_UNSEEN = ("super", "Unit")


class CannotRename(Exception):
    """The message is for the user."""


def renameable(document: Document, offset: int) -> Mention:
    mention = mention_at(document, offset)
    if mention is None:
        raise CannotRename("there is no name here")
    name = mention.name
    if mention.role is Role.LABEL:
        raise CannotRename(f"`{name}` is a label: types are structural, so no one declaration owns its uses")
    _require_understood(mention, document.source)
    if name in _LOOKED_UP_UNSEEN or (name in _OF_CLASSES and not mention.declared):
        raise CannotRename(f"`{name}` is part of the language")
    if not mention.declared:
        with document.checker.visiting(None):
            is_predefined = name in document.checker.scope.terms or name in document.checker.scope.types
        raise CannotRename(f"`{name}` is {'predefined' if is_predefined else 'not declared'}")
    return mention


def rename(search: Search, offset: int, written: str) -> list[Place]:
    """Where to put `written`, which is the new name in any of its spellings."""
    if not (found := search.declaration_at(offset)):
        raise CannotRename("the declaration of this name cannot be found")
    declaration, target = found
    new = _new_name(declaration.name, written)
    names = {declaration.name, new}
    before = search.surveys(declaration, target.path, names)
    for survey in before.values():
        for mention, _ in survey.mentions:
            if declaration.is_top_level or mention.command == declaration.command:
                _require_understood(mention, survey.source)
    if declaration.is_top_level and new != declaration.name:
        _require_not_declared(new, before[target.path])
    edits = {
        path: _Edits([mention.span for mention, declared in survey.mentions if declared == target], written)
        for path, survey in before.items()
    }
    edited = {path: edits[path].applied(survey.source.text) for path, survey in before.items()}
    for path, survey in before.items():
        _require_the_same(path, survey, search.survey_after(edited, path, names), edits, new)
    return [Place(survey.source, span) for path, survey in before.items() for span in edits[path].spans]


class _Edits:
    """One text in place of each of a file's spans, which are in order."""

    def __init__(self, spans: Sequence[Offsets], replacement: str) -> None:
        self.spans, self._replacement = spans, replacement
        self._growth = list(accumulate((len(replacement) - (end - start) for start, end in spans), initial=0))

    def applied(self, text: str) -> str:
        starts, ends = [0, *(end for _, end in self.spans)], [*(start for start, _ in self.spans), len(text)]
        return self._replacement.join(text[start:end] for start, end in zip(starts, ends, strict=True))

    def moved(self, span: Offsets) -> Offsets:
        start, end = (at + self._growth[bisect_right(self.spans, at, key=lambda each: each[1])] for at in span)
        return start, end


def _new_name(old: str, written: str) -> str:
    """Its standard spelling."""
    token, kind = next(iter(Lexer(written)), None), next(iter(Lexer(old))).kind
    if token is None or token.span != (0, len(written)) or not token.text.replace("'", "_").isidentifier():
        raise CannotRename(f"`{written}` is not a name")
    if token.kind not in ("NAME", "TYPE_NAME") or token.text in (*_OF_CLASSES, *_LOOKED_UP_UNSEEN):
        raise CannotRename(f"`{written}` is part of the language")
    if token.kind != kind:
        sort, start = (
            ("term", "a lower-case letter or `_`") if kind == "NAME" else ("type", "a capital or Greek letter")
        )
        raise CannotRename(f"`{old}` names a {sort}, so its new name must start with {start}")
    return token.text


def _require_understood(mention: Mention, source: Source) -> None:
    if mention.role in (Role.UNPARSED, Role.UNCHECKED):
        fault = "is in a command that does not parse" if mention.role is Role.UNPARSED else "is hidden by an error"
        raise CannotRename(f"the `{mention.name}` at {_where(source, mention.span)} {fault}; mend that first")


def _require_not_declared(name: str, home: Survey) -> None:
    """One would hide the other from every importer, even if nothing uses it yet."""
    for mention, _ in home.mentions:
        if mention.is_top_level and mention.name == name:
            raise CannotRename(f"`{name}` is already declared at {_where(home.source, mention.span)}")


def _require_the_same(path: str, before: Survey, after: Survey, edits: Mapping[str, _Edits], new: str) -> None:
    def moved(site: Site | None) -> Site | None:
        return Site(site.path, edits[site.path].moved(site.span)) if site and site.path in edits else site

    now = {mention.span: (mention.role, declared) for mention, declared in after.mentions}
    for mention, declared in before.mentions:
        role, meant = now.pop(edits[path].moved(mention.span), (None, None))
        if role is Role.USE and mention.role is Role.USE and meant != moved(declared):
            where = _where(before.source, mention.span)
            if mention.name == new:
                raise CannotRename(f"it would capture the `{new}` at {where}")
            raise CannotRename(f"the `{mention.name}` at {where} would be captured by another `{new}`")
        if role in (None, Role.UNPARSED) and role is not mention.role:
            raise CannotRename(f"`{new}` would change how {_where(before.source, mention.span)} is read")
    if now:
        raise CannotRename(f"`{new}` would change how {_where(after.source, min(now))} is read")
    for line, code in Counter(after.errors) - Counter(before.errors):
        fault = f"collide with another `{new}`" if code == "duplicate" else f"cause an error ({code})"
        raise CannotRename(f"it would {fault} at {os.path.basename(path)}:{line}")


def _where(source: Source, span: Offsets) -> str:
    return "{}:{}:{}".format(os.path.basename(source.name), *source.position(span[0]))
