"""The files that one search for a name sees: the open documents as they were when it began, and the rest on disk."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from lsprotocol import types as lsp
from pygls.uris import from_fs_path

from lang.analysis import Cancelled, Place
from lang.lsp.positions import Positions
from lang.shell.files import read_text
from lang.syntax.source import Undecodable
from subtyping import LimitReached

SUFFIXES = (".tl", ".f", ".tapl")
_MOST_ENTRIES = 100_000  # in the folders, of any kind
_MOST_PROGRAMS = 2_000


class OpenFile(NamedTuple):
    uri: str
    text: str
    version: int | None


class Snapshot:
    """A `Workspace` for the analysis. `reached` names the bound that cut the search short, if one did."""

    def __init__(
        self, opened: Mapping[str, OpenFile], folders: Sequence[str], encoding: str, is_cancelled: Callable[[], bool]
    ) -> None:
        self.reached: str | None = None
        self._opened, self._folders, self._encoding, self._is_cancelled = opened, folders, encoding, is_cancelled
        self._texts: dict[str, str | None] = {path: file.text for path, file in opened.items()}

    def text(self, path: str) -> str | None:
        if path not in self._texts:
            self._texts[path] = None
            with suppress(OSError, ValueError, Undecodable, LimitReached):  # nothing can run such a file
                self._texts[path] = read_from_disk(path)
        return self._texts[path]

    def candidates(self, path: str) -> list[str]:
        found = set[str]()
        for count, entry in enumerate(self._entries(path), 1):
            self.poll()
            if entry.name.lower().endswith(SUFFIXES):
                found.add(os.path.realpath(entry.path))
            if count > _MOST_ENTRIES or len(found) > _MOST_PROGRAMS:
                self.reached = f"{_MOST_ENTRIES:,} files" if count > _MOST_ENTRIES else f"{_MOST_PROGRAMS:,} programs"
                break
        return sorted({*found, *self._opened})

    def poll(self) -> None:
        if self._is_cancelled():
            raise Cancelled

    def ranges(self, places: Sequence[Place]) -> Iterator[tuple[OpenFile, list[lsp.Range]]]:
        """By file. One that is not open has no version."""
        for source in dict.fromkeys(place.source for place in places):
            path = os.path.realpath(source.name)
            file = self._opened.get(path) or OpenFile(from_fs_path(path) or path, self.text(path) or "", None)
            positions = Positions(file.text, self._encoding)
            yield file, [positions.range(place.span) for place in places if place.source is source]

    def _entries(self, path: str) -> Iterator[os.DirEntry[str]]:
        """All that is under the workspace's folders, and what is beside `path` or an open document."""
        pending = [(os.path.dirname(each), False) for each in (path, *self._on_disk())]
        pending += [(folder, True) for folder in self._folders]
        seen = set()
        while pending:
            folder, is_deep = pending.pop()
            if folder in seen:
                continue
            seen.add(folder)
            with suppress(OSError), os.scandir(folder) as entries:
                for entry in entries:
                    yield entry
                    is_passed_over = entry.name.startswith(".") or entry.name == "node_modules"
                    if is_deep and not is_passed_over and entry.is_dir(follow_symlinks=False):
                        pending.append((entry.path, True))

    def _on_disk(self) -> list[str]:
        return [path for path, file in self._opened.items() if file.uri.startswith("file:")]


def read_from_disk(path: str) -> str:
    if os.path.exists(path) and not os.path.isfile(path):  # reading a pipe might never end
        raise OSError("it is not an ordinary file")
    return read_text(path).removeprefix("\ufeff")  # an editor does not count the mark as a column
