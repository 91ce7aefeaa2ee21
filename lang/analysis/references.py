"""The uses of a declaration, in its own file and in those that import it, directly or not."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple, Protocol

from lang.analysis.answers import Place
from lang.analysis.document import Document
from lang.analysis.imported import likely_paths
from lang.analysis.mentions import Mention, may_mention, mention_at, mentions
from lang.syntax.source import Offsets, Source


class Workspace(Protocol):
    """The files that one search sees, by their canonical paths."""

    def text(self, path: str) -> str | None:
        """The same at every call. None if the file cannot be read."""

    def candidates(self, path: str) -> Iterable[str]:
        """The files that might import this one."""

    def poll(self) -> None:
        """Called very often. It ends the search by raising an exception."""


class Site(NamedTuple):
    """A place that is the same in every analysis."""

    path: str
    span: Offsets


class Survey(NamedTuple):
    """What a search keeps of a file's check: the mentions with their declarations, and each error's line and code."""

    source: Source
    mentions: list[tuple[Mention, Site | None]]
    errors: list[tuple[int, str]]


class Search:
    def __init__(self, document: Document, canonical: Callable[[str], str], workspace: Workspace) -> None:
        self._canonical, self._workspace = canonical, workspace
        self._path = canonical(document.source.name)
        self._document = document
        self._latest: Document | None = None  # the declaring file is needed twice running
        readings = [each for step in document.steps for each in step.readings.items()]
        if any(workspace.text(path) != text for path, (text, _) in readings):  # a file has changed unannounced
            self._document = self._checked(self._path, {})

    def declaration_at(self, offset: int) -> tuple[Mention, Site] | None:
        """The declaration of the name at an offset, as its own file has it."""
        mention = mention_at(self._document, offset)
        if not mention or not (site := self._declaration_of(mention, self._path)):
            return None
        declaration = mention_at(self._unedited(site.path), site.span[0])
        return (declaration, site) if declaration else None

    def surveys(self, declaration: Mention, home: str, names: Collection[str]) -> dict[str, Survey]:
        """Of each file that may see the declaration, and writes one of the names."""
        paths = self._with_importers(home) if declaration.is_top_level else [home]
        return {
            path: self._survey(self._unedited(path), path, names)
            for path in paths
            if may_mention(self._text(path) or "", names)
        }

    def survey_after(self, edited: Mapping[str, str], path: str, names: Collection[str]) -> Survey:
        """`edited` has the texts that differ from the workspace's."""
        return self._survey(self._checked(path, edited), path, names)

    def _survey(self, document: Document, path: str, names: Collection[str]) -> Survey:
        found = [(each, self._declaration_of(each, path)) for each in mentions(document, names)]
        errors = [(each.line, each.code) for each in document.diagnostics if each.file == document.source.name]
        return Survey(document.source, found, errors)

    def _declaration_of(self, mention: Mention, path: str) -> Site | None:
        if (name := mention.declared) is None:
            return None
        return Site(self._canonical(name.source.name) if name.source else path, name.span)

    def _with_importers(self, home: str) -> list[str]:
        importers: dict[str, list[str]] = defaultdict(list)
        paths = list(dict.fromkeys([self._path, *self._workspace.candidates(home)]))
        seen = set(paths)
        for path in paths:  # grows, as the way to `home` may lead through a file that is no candidate
            self._workspace.poll()
            for written in likely_paths(Source(self._text(path) or "", path).text):
                imported, _ = self._document.imports.resolve(path, written)
                importers[imported].append(path)
                if imported not in seen:
                    seen.add(imported)
                    paths.append(imported)
        found = [home]
        for path in found:
            found += [each for each in dict.fromkeys(importers[path]) if each not in found]
        return found

    def _text(self, path: str) -> str | None:
        return self._document.source.text if path == self._path else self._workspace.text(path)

    def _unedited(self, path: str) -> Document:
        if path == self._path:
            return self._document
        if not self._latest or self._latest.source.name != path:
            self._latest = self._checked(path, {})
        return self._latest

    def _checked(self, path: str, edited: Mapping[str, str]) -> Document:
        def load(path: str) -> str | None:
            return edited[path] if path in edited else self._text(path)

        name = self._document.source.name if path == self._path else path
        document = Document(name, load, self._canonical, self._document.given_rule)
        document.update(load(path) or "", self._workspace.poll)
        return document


def references(search: Search, offset: int, *, with_declaration: bool) -> list[Place]:
    if not (found := search.declaration_at(offset)):
        return []
    declaration, target = found
    return [
        Place(survey.source, mention.span)
        for path, survey in search.surveys(declaration, target.path, [declaration.name]).items()
        for mention, declared in survey.mentions
        if declared == target and (with_declaration or Site(path, mention.span) != target)
    ]
