"""What the language server and the playground ask about a text. Not public.

The answers come from what the checker recorded, and no program is run. Offsets and spans index `source.text`.
"""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from lang.analysis import completion, imported, lookup, references, renaming, symbols
from lang.analysis.answers import Completion, Hint, Hover, ImportedFile, Place, Symbol
from lang.analysis.document import Document
from lang.analysis.references import Search, Workspace
from lang.analysis.renaming import CannotRename
from lang.imports import Loader
from lang.report import Diagnostic, misspelt_rule
from lang.session import Session
from lang.syntax.source import Offsets, Source
from subtyping import Rule

__all__ = ["Analysis", "Cancelled", "CannotRename", "Completion", "Hint", "Hover", "Place", "Symbol", "Workspace"]


class Cancelled(Exception):
    """An update was given up. Until the next, the analysis knows only the commands that were finished."""


class Analysis:
    """Use it in one thread at a time."""

    def __init__(
        self,
        name: str,
        loader: Loader | None = None,
        *,
        canonical: Callable[[str], str] = os.path.normpath,
        rule: Rule | None = None,
    ) -> None:
        self._document = Document(name, loader, canonical, rule)
        self._canonical = canonical

    def update(self, text: str, is_cancelled: Callable[[], bool] = lambda: False) -> None:
        """Take the whole new text. `is_cancelled` is called very often, and once it is true, `Cancelled` is raised."""

        def poll() -> None:
            if is_cancelled():
                raise Cancelled

        self._document.update(text, poll)

    @property
    def source(self) -> Source:
        return self._document.source

    @property
    def diagnostics(self) -> Sequence[Diagnostic]:
        """Those of imported files too, each with its own `file`. One whose `severity` is "warning" is no error."""
        warning = None if self._document.given_rule else misspelt_rule(self.source)
        return [warning, *self._document.diagnostics] if warning else self._document.diagnostics

    @property
    def imported(self) -> Collection[str]:
        """The paths that the loader was asked for, whether or not it had them."""
        return {path for step in self._document.steps for path in step.readings}

    @property
    def entrances(self) -> Mapping[str, Offsets]:
        """For each imported file with an error, the path in the import that led to it."""
        steps: Sequence[Any] = self._document.steps
        return {error.file: step.parsed.command.term.argument.span for step in steps for error in step.imported_errors}

    @property
    def session(self) -> Session:
        """For questions: all of the text's declarations are in scope."""
        return self._document

    def hover(self, offset: int) -> Hover | None:
        return lookup.hover(self._document, offset)

    def hints(self) -> Sequence[Hint]:
        return lookup.hints(self._document)

    def definition(self, offset: int) -> Place | None:
        return lookup.definition(self._document, offset)

    def imported_files(self) -> Sequence[ImportedFile]:
        return imported.imported_files(self._document)

    def references(self, offset: int, workspace: Workspace, *, with_declaration: bool = True) -> Sequence[Place]:
        search = Search(self._document, self._canonical, workspace)
        return references.references(search, offset, with_declaration=with_declaration)

    def renameable(self, offset: int) -> Offsets:
        """The name at an offset. Raises `CannotRename` if no new name would do."""
        return renaming.renameable(self._document, offset).span

    def rename(self, offset: int, new_name: str, workspace: Workspace) -> Sequence[Place]:
        """Where to write the new name. Raises `CannotRename` if that might change what any file means."""
        self.renameable(offset)
        return renaming.rename(Search(self._document, self._canonical, workspace), offset, new_name)

    def completions(self, offset: int) -> Sequence[Completion]:
        """All that may stand where the word at `offset` does, whatever that word is so far."""
        return completion.completions(self._document, offset)

    def outline(self) -> Sequence[Symbol]:
        return symbols.outline(self._document)
