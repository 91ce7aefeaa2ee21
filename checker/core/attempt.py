"""The one way to try a rule and take it back."""

from collections.abc import Callable, Sequence
from typing import Any


class Attempt:
    """Begins when it is made. `records` are what checking has said so far, the diagnostics first, and only grow."""

    def __init__(self, records: Sequence[list[Any]], restore: Callable[[], object] = lambda: None) -> None:
        self._marks = [(record, len(record)) for record in records]
        self._restore = restore
        self._withdrawn: list[list[Any]] = []

    @property
    def has_reported(self) -> bool:
        diagnostics, known = self._marks[0]
        return len(diagnostics) > known

    def undo(self) -> None:
        self._restore()
        self._withdrawn = [record[known:] for record, known in self._marks]
        for record, known in self._marks:
            del record[known:]

    def report_after_all(self) -> None:
        """After `undo`, when there is nothing better to try."""
        for (record, _), withdrawn in zip(self._marks, self._withdrawn, strict=True):
            record += withdrawn
