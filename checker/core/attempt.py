"""The one way to try a rule and take it back."""

from collections.abc import Callable, Sequence
from typing import Any


class Attempt:
    """Begins when it is made. `records` are what checking has said so far, the diagnostics first, and only grow."""

    def __init__(self, records: Sequence[list[Any]], restore: Callable[[], object] = lambda: None) -> None:
        self._marks = [(record, len(record)) for record in records]
        self._restore = restore

    @property
    def reported(self) -> list[Any]:
        diagnostics, known = self._marks[0]
        return diagnostics[known:]

    def undo(self) -> None:
        self._restore()
        for record, known in self._marks:
            del record[known:]
