"""A scope that can go back to any of its earlier states."""

from collections.abc import Iterator
from contextlib import contextmanager

from checker.core.scope import Scope, Tables, TermName
from checker.recording.facts import Bound, Fact, Link, TypeUse
from subtyping import Type


class RecordingScope(Scope):
    def __init__(self) -> None:
        super().__init__()
        self.here: Link | None = None
        self.facts: list[Fact] | None = None  # while a command is being recorded

    def bind(self, name: str, meaning: TermName | Type | Tables) -> None:
        super().bind(name, meaning)
        self.here = Link(name, meaning, self.here, self.mark())
        if self.facts is not None:
            self.facts.append(Bound(self.here))

    def type_named(self, name: str) -> Type | None:
        if self.facts is not None:
            self.facts.append(TypeUse(name, self.here))
        return super().type_named(name)

    def undo(self, mark: int) -> None:
        super().undo(mark)
        while self.here and self.here.depth > mark:
            self.here = self.here.outer

    @contextmanager
    def rewound(self, mark: int) -> Iterator[None]:
        here = self.here
        with super().rewound(mark):
            yield
        self.here = here  # the links that the facts hold

    def go_to(self, target: Link | None) -> None:
        """Takes as long as the two scopes differ."""
        missing, shared = [], target
        while shared is not self.here:
            if shared and shared.depth >= self.mark():
                missing.append(shared)
                shared = shared.outer
            else:
                self.undo(shared.depth if shared else 0)
        for link in reversed(missing):
            super().bind(link.name, link.meaning)
        self.here = target
