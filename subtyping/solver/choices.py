"""Backtracking, by running again. Types with several supertypes have no joins, so a choice can turn out wrong later."""

from collections import deque
from collections.abc import Container, Iterator


class Choices:
    """One attempt, which passes over the offers with these numbers."""

    def __init__(self, declined: Container[int] = ()) -> None:
        self.offers = 0
        self._declined = declined

    def take(self) -> bool:
        """Whether to take an option that fits as far as is known."""
        self.offers += 1
        return self.offers not in self._declined


def attempts() -> Iterator[Choices]:
    """Every way to choose, those that decline least first. Each is run before the next is asked for."""
    pending: deque[tuple[tuple[int, ...], int]] = deque()
    yield (choices := Choices())
    pending.append(((0,), choices.offers))
    while pending:
        earlier, offers = pending.popleft()
        for number in range(earlier[-1] + 1, offers + 1):
            yield (choices := Choices(declined := (*earlier, number)))
            pending.append((declined, choices.offers))
