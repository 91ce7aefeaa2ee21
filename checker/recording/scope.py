"""A scope that can go back to any of its earlier states."""

from checker.core.scope import Scope, TermName
from checker.recording.facts import Bound, Fact, Link, TypeUse
from subtyping import Type


class RecordingScope(Scope):
    def __init__(self) -> None:
        super().__init__()
        self.here: Link | None = None
        self.facts: list[Fact] | None = None  # while a command is being recorded

    def bind_term(self, name: str, meaning: TermName) -> None:
        super().bind_term(name, meaning)
        self._link(name, meaning)

    def bind_type(self, name: str, meaning: Type) -> None:
        super().bind_type(name, meaning)
        self._link(name, meaning)

    def _link(self, name: str, meaning: TermName | Type) -> None:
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
            if isinstance(link.meaning, TermName):
                super().bind_term(link.name, link.meaning)
            else:
                super().bind_type(link.name, link.meaning)
        self.here = target
