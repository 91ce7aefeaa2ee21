"""What the package raises."""

from typing import Any


class Worded(Exception):
    """An exception that words its own message, so that `args` is not what its constructor takes."""

    def __reduce__(self) -> tuple[Any, ...]:
        return BaseException.__new__, (type(self), *self.args), self.__dict__


class IllFormed(Worded, ValueError):
    """A type or an automaton that stands for no regular tree."""


class NotContractive(IllFormed):
    """A recursive type that reaches itself without passing a constructor, like `Rec X. X`."""

    def __init__(self, name: str) -> None:
        super().__init__(f"`{name}` is not contractive: it reaches itself without passing a type constructor")
        self.name = name


class LimitReached(Worded):
    """The work was stopped at a limit. This says nothing about the answer."""

    def __init__(self, what: str, limit: int) -> None:
        super().__init__(f"the limit of {limit:,} {what} was reached")
        self.what = what
        self.limit = limit


class Unknown(LimitReached):
    """The general search neither failed nor closed within its budget. `why` says what grows."""

    def __init__(self, what: str, limit: int, why: str = "") -> None:
        super().__init__(what, limit)
        self.args = (f"{self}: {why}",) if why else self.args


class Undetermined(Unknown):
    """The solver found neither a type for `unknown` nor a reason that there is none."""

    def __init__(self, unknown: str, written: str) -> None:
        super().__init__("proposals for one unknown", 0)
        self.args = (f"no type was found for `{written}`, though there may be one",)
        self.unknown = unknown


class NotRegular(LimitReached):
    """A construction of the paper was given a type beyond the paper's. This says nothing about the answer."""

    def __init__(self, construction: str, why: str) -> None:
        super().__init__("types beyond the paper's", 0)
        self.args = (f"{construction} only for the paper's regular types, and {why}",)


class NotCovered(NotRegular):
    """A union, an intersection, the dynamic type, or a constructor with its own rule, where none has a rule."""

    def __init__(self, what: str) -> None:
        super().__init__("", "")
        self.args = (f"{what} is not covered by derivations, certificates or the paper's constructions",)


class Meter:
    """Counts work, and raises `LimitReached` once there has been more than `limit`."""

    def __init__(self, what: str, limit: int) -> None:
        self._what, self._limit, self._spent = what, limit, 0

    def spend(self, amount: int = 1) -> None:
        self._spent += amount
        if self._spent > self._limit:
            raise LimitReached(self._what, self._limit)
