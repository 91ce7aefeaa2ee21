"""What was typed at the prompt, kept from one run to the next."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from lang.folders import state_folder


def history() -> History:
    folder = state_folder()
    return _KeptIfPossible(folder / "history") if folder else InMemoryHistory()


class _KeptIfPossible(FileHistory):
    """When the file fails, as on a full disk, the history of this run is still there in memory."""

    def __init__(self, path: Path) -> None:
        super().__init__(str(path))
        self._folder = path.parent

    def load_history_strings(self) -> Iterator[str]:
        with suppress(OSError):
            yield from super().load_history_strings()

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            self._folder.mkdir(parents=True, exist_ok=True)
            super().store_string(string)
