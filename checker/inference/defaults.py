"""Type arguments that nothing constrained. Each is `Bot` or `Top`, and an error that comes of it says where it was."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import attrs

from checker.core.context import Context, Typed
from checker.diagnostics import Diagnostic
from checker.syntax.node import Span
from subtyping import TOP, Forall, Type, unfold
from subtyping.internals import nodes, stem

_NODES_TO_SEARCH = 100
_SUSPECTS_TO_SEARCH = 20
_LONGEST_QUOTE = 40


class Default(NamedTuple):
    """`taken` is `Forall` where a term stayed polymorphic. `earlier` are the type arguments before this one."""

    name: str
    taken: type[Type]
    after: Span
    earlier: Sequence[Type]
    is_applied: bool


class _Origin(NamedTuple):
    type: Type  # which is kept, so that its `id` stays its own
    default: Default
    place: str
    text: str


class Defaults:
    """A variable has the very node that its term had for a type, so that node's identity leads back to the place."""

    def __init__(self, context: Context) -> None:
        self.origins: dict[int, _Origin] = {}
        self.quote: Callable[[Span], tuple[str, str]] | None = None  # the place of a span, and its text
        self._complain = context.complain
        self._suspects: list[tuple[Type, int]] = []  # the types in use, each with the number of errors before it

    def begin_command(self) -> None:
        self._suspects.clear()

    def made(self, typed: Typed, default: Default) -> Typed:
        place, text = self.quote(default.after) if self.quote and default.after else ("", "")
        is_short = text and len(text) <= _LONGEST_QUOTE and "\n" not in text
        return self._traced(typed, _Origin(typed.type, default, place, text if is_short else "..."))

    def has_top(self, type_: Type) -> bool:
        return id(type_) in self.origins and self.origins[id(type_)].default.taken is type(TOP)

    def used(self, type_: Type) -> None:
        if self.origins:
            self._suspects.append((type_, len(self._complain.diagnostics)))

    def mark(self) -> int:
        return len(self._suspects)

    def passed_on(self, typed: Typed, mark: int) -> Typed:
        """What a chain used is no suspect for a later error, but through the chain's type."""
        if len(self._suspects) == mark or self._suspects[mark][1] != len(self._complain.diagnostics):
            return typed
        origins = [self.origins.get(id(type_)) for type_, _ in self._suspects[mark:]]
        del self._suspects[mark:]
        if _origin_in([typed.type], self.origins):
            self.used(typed.type)
        elif origin := next(filter(None, origins), None):
            return self._traced(typed, origin)
        return typed

    def _traced(self, typed: Typed, origin: _Origin) -> Typed:
        inside = islice(nodes(*typed.type.parts()), _NODES_TO_SEARCH)
        if not any(type(node) is origin.default.taken for node in inside):
            return typed
        own = attrs.evolve(typed.type)  # type: ignore[misc]
        self.origins[id(own)] = origin._replace(type=own)
        self.used(own)
        return Typed(typed.term, own)

    def end_command(self) -> None:
        diagnostics, suspects = self._complain.diagnostics, self._suspects
        for index in reversed(range(len(diagnostics) if suspects else 0)):
            while suspects and suspects[-1][1] > index:
                suspects.pop()
            origin = _origin_in([type_ for type_, _ in suspects[: -_SUSPECTS_TO_SEARCH - 1 : -1]], self.origins)
            if origin and (note := self._note(diagnostics[index], origin)):
                diagnostics[index] = attrs.evolve(diagnostics[index], message=f"{diagnostics[index].message}\n{note}")

    def _note(self, error: Diagnostic, origin: _Origin) -> str | None:
        (name, taken, _, earlier, is_applied), clash = origin.default, error.counterexample
        sides = [clash.sub, clash.sup] if clash else [error.found] if error.found else []
        others = [side for side in sides if type(unfold(side)) is not taken]
        if len(others) == len(sides):
            return None
        text, types = self._complain.printer(), self._complain.scope.types
        is_known = (
            others and taken is not Forall and all(stem(name) == name and name in types for name in others[0].free)
        )
        example = f"{origin.text} [{', '.join([*map(text, earlier), text(others[0]) if is_known else 'T'])}]"
        outcome = "the term stayed polymorphic" if taken is Forall else f"it became `{taken.__name__}`"
        return (
            f"note: nothing constrained `{stem(name)}`{f' at {origin.place}' * bool(origin.place)}, so {outcome};"
            f" give its type there, as in `{example if is_applied else f'({example})'}`"
        )


def _origin_in(types: Iterable[Type], origins: dict[int, _Origin]) -> _Origin | None:
    found = (origins.get(id(node)) for type_ in types for node in islice(nodes(type_), _NODES_TO_SEARCH))
    return next(filter(None, found), None)
