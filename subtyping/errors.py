"""What the package raises."""


class IllFormed(ValueError):
    """A type or an automaton that stands for no regular tree."""


class NotContractive(IllFormed):
    """A recursive type that reaches itself without passing a constructor, like `Rec X. X`."""

    def __init__(self, name: str) -> None:
        super().__init__(f"`{name}` is not contractive: it reaches itself without passing a type constructor")
        self.name = name


class LimitReached(Exception):
    """The work was stopped at a limit. This says nothing about the answer."""

    def __init__(self, what: str, limit: int) -> None:
        super().__init__(f"the limit of {limit:,} {what} was reached")
        self.what = what
        self.limit = limit


class Unknown(LimitReached):
    """The search under the full rule neither failed nor closed within its budget."""
