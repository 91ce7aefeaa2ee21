"""What the package raises."""

from typing import Any


class _Worded(Exception):
    """An exception that words its own message, so that `args` is not what its constructor takes."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (type(self), self.args), self.__dict__


def _unpickled(kind: type[_Worded], args: tuple[object, ...]) -> _Worded:
    return kind.__new__(kind, *args)


class IllFormed(_Worded, ValueError):
    """A type or an automaton that stands for no regular tree."""


class NotContractive(IllFormed):
    """A recursive type that reaches itself without passing a constructor, like `Rec X. X`."""

    def __init__(self, name: str) -> None:
        super().__init__(f"`{name}` is not contractive: it reaches itself without passing a type constructor")
        self.name = name


class LimitReached(_Worded):
    """The work was stopped at a limit. This says nothing about the answer."""

    def __init__(self, what: str, limit: int) -> None:
        super().__init__(f"the limit of {limit:,} {what} was reached")
        self.what = what
        self.limit = limit


class Unknown(LimitReached):
    """The search under the full rule neither failed nor closed within its budget."""
