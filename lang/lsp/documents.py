"""The documents that are open, and when each is checked.

Edits arrive on the event loop, and only replace a document's `edition`. Checks and questions take turns on one other
thread, which alone touches an analysis. So the loop is free to cancel a check, and no question meets half of one.
"""

import asyncio
import gc
import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import attrs
from pygls.uris import from_fs_path, to_fs_path

from lang.analysis import Analysis, Cancelled
from lang.lsp.positions import Positions
from lang.lsp.workspace import OpenFile, Snapshot, read_from_disk
from subtyping import Rule

T = TypeVar("T")

# How many seconds a question holds out against later edits. Without them, a fast typist would get no completions.
_PATIENCE = 0.25


@attrs.frozen(eq=False)
class Edition:
    """A change to an imported file also makes a new edition, with the same text."""

    text: str
    version: int | None


@attrs.frozen
class Checked:
    """A finished check. `files` has the text of each file that it imported, by its real path."""

    uri: str
    name: str
    edition: Edition
    analysis: Analysis
    positions: Positions
    files: dict[str, str]
    uris: dict[str, str]
    encoding: str

    def file(self, name: str) -> tuple[str, Positions]:
        """The URI and the positions of the file that has this name in the analysis."""
        if name == self.name:
            return self.uri, self.positions
        path = os.path.realpath(name)
        return self.uris.get(path) or from_fs_path(path) or name, Positions(self.files[path], self.encoding)


class _Document:
    def __init__(self, uri: str, edition: Edition, read: Callable[[str], str], rule: Rule | None) -> None:
        self.uri, self.edition, self.is_open = uri, edition, True
        self.path = _real_path(uri)
        # A name with no folder in it makes imports relative to the working directory.
        self.name = self.path or f"{uri.partition(':')[0]}:{uri.partition(':')[2].rpartition('/')[2]}"
        self.needs: set[str] = set()  # what it tried to import, too: a missing file may yet be made
        self.checked: Checked | None = None
        self._files: dict[str, str] = {}
        self._read = read
        self._analysis = Analysis(self.name, self._load, canonical=os.path.realpath, rule=rule)

    def check(self, edition: Edition, is_cancelled: Callable[[], bool], uris: dict[str, str], encoding: str) -> Checked:
        if self.checked and self.checked.edition is edition:
            return self.checked
        if is_cancelled():
            raise Cancelled
        self.checked = None
        self._analysis.update(edition.text, is_cancelled)
        self.needs = set(self._analysis.imported)
        self._files = {path: text for path, text in self._files.items() if path in self.needs}
        positions = Positions(edition.text, encoding)
        self.checked = Checked(self.uri, self.name, edition, self._analysis, positions, self._files, uris, encoding)
        return self.checked

    def _load(self, path: str) -> str:
        # Noted before it is read, so an edit is either seen here or finds this document among the importers.
        self.needs.add(path)
        text = self._files[path] = self._read(path)
        return text


class Documents:
    def __init__(self, rule: Rule | None) -> None:
        self.encoding = "utf-16"
        self._rule = rule
        self._open: dict[str, _Document] = {}
        self._edits = 0
        self._worker = ThreadPoolExecutor(1)

    def edit(self, uri: str, text: str, version: int) -> list[str]:
        """Opens or changes a document. Like `close` and `changed`, gives the other documents that are now stale."""
        edition = Edition(text, version)
        self._edits += 1
        if uri in self._open:
            self._open[uri].edition = edition
        else:
            self._open[uri] = _Document(uri, edition, self._read, self._rule)
        return self.changed(uri)

    def close(self, uri: str) -> list[str]:
        if document := self._open.pop(uri, None):
            document.is_open = False
            self._edits += 1
            self._worker.submit(gc.collect)  # an analysis has cycles, and an idle server never collects
        return self.changed(uri)

    def changed(self, uri: str) -> list[str]:
        """`uri` may be a folder's, as an editor reports only that when one is moved or deleted."""
        if not (path := _real_path(uri)):
            return []
        inside = os.path.join(path, "")
        return _renewed(
            each
            for each in self._open.values()
            if each.uri != uri and any(need == path or need.startswith(inside) for need in list(each.needs))
        )

    def saved(self) -> list[str]:
        """Not every editor watches the disk, so a save makes stale each document that imports anything."""
        return _renewed(each for each in self._open.values() if each.needs)

    def stop(self) -> None:
        for document in self._open.values():
            document.is_open = False
        self._worker.shutdown(cancel_futures=True)

    async def ask(self, uri: str, question: Callable[[Checked], T], *, patience: float = _PATIENCE) -> T | None:
        """The answer for the document as it is now, or None if it is not open. Raises `Cancelled`."""
        if not (document := self._open.get(uri)):
            return None
        edition, deadline = document.edition, time.monotonic() + patience
        uris = {each.path: each.uri for each in self._open.values() if each.path}

        def is_cancelled() -> bool:
            return not document.is_open or (document.edition is not edition and time.monotonic() >= deadline)

        def answer() -> T:
            return question(document.check(edition, is_cancelled, uris, self.encoding))

        result = await asyncio.wrap_future(self._worker.submit(answer))
        if not patience and is_cancelled():
            raise Cancelled
        return result

    async def search(self, uri: str, folders: Iterable[str], question: Callable[[Checked, Snapshot], T]) -> T | None:
        """Like `ask`, for a question about many files. An edit to any document cancels it."""
        edits, is_wanted = self._edits, True
        # Other schemes are for copies that cannot be edited. Of two documents for one file, the one in hand counts.
        documents = [each for each in self._open.values() if each.path or each.uri.startswith("untitled:")]
        documents += [self._open[uri]] if uri in self._open else []
        opened = {
            os.path.realpath(each.name): OpenFile(each.uri, each.edition.text, each.edition.version)
            for each in documents
        }
        paths = [path for folder in folders if (path := _real_path(folder))]
        files = Snapshot(opened, paths, self.encoding, lambda: not is_wanted or self._edits != edits)
        try:
            result = await self.ask(uri, lambda checked: question(checked, files))
            files.poll()
            return result
        finally:
            is_wanted = False

    def _read(self, path: str) -> str:
        for document in list(self._open.values()):
            if document.path == path:
                return document.edition.text
        return read_from_disk(path)


def _renewed(documents: Iterable[_Document]) -> list[str]:
    stale = list(documents)
    for document in stale:
        document.edition = attrs.evolve(document.edition)
    return [document.uri for document in stale]


def _real_path(uri: str) -> str | None:
    try:
        path = to_fs_path(uri)
        return os.path.realpath(path) if path else None
    except (OSError, ValueError):  # no file has such a path
        return None
