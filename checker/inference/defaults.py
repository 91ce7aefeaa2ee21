"""Type arguments that nothing constrained. Each is `Bot` or `Top`, and an error that comes of it says where it was."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

import attrs

from checker.core.context import Context, Typed
from checker.diagnostics import Diagnostic
from checker.syntax.node import Span
from subtyping import TOP, Counterexample, Forall, Rec, Type, Var, unfold
from subtyping.internals import FRESH_MARK, Named, kind_of, nodes, stem

_MAX_NODES = 100  # that are looked at in a type
_LONGEST_QUOTE = 40
_MARK = Var(f"A{FRESH_MARK}unconstrained")


class Default(NamedTuple):
    """`taken` is `Forall` where a term stayed polymorphic. `earlier` are the type arguments before this one."""

    name: str
    taken: type[Type]
    after: Span
    earlier: Sequence[Type]
    is_applied: bool
    place: str = ""
    text: str = "..."


class Defaults:
    """The rules pass a type's nodes on as they are, so a node that is a copy of its own leads back to the place."""

    def __init__(self, context: Context) -> None:
        self.origins: dict[int, tuple[Type, Default]] = {}  # by `id`; the node is kept, so that this stays its own
        self.quote: Callable[[Span], tuple[str, str]] | None = None  # the place of a span, and its text
        self._complain = context.complain

    def made(
        self, typed: Typed, default: Default, open_type: Type | None = None, is_open: Callable[[Type], bool] = bool
    ) -> Typed:
        """`open_type` is what the type was before the unknowns had theirs."""
        place, text = self.quote(default.after) if self.quote and default.after else ("", "")
        is_short = text and len(text) <= _LONGEST_QUOTE and "\n" not in text
        return self._traced(
            typed, default._replace(place=place, text=text if is_short else default.text), open_type, is_open
        )

    def passed_on(self, typed: Typed, sources: Iterable[Type]) -> Typed:
        """For a type that was worked out from others, and so has none of their nodes."""
        default = self._first_in(sources)
        return self._traced(typed, default) if default else typed

    def selected(self, member: Typed, subject: Type, member_of: Callable[[Type], Type | None]) -> Typed:
        """Of an abbreviation, whose unfolding has lost the origin. Only what comes of its arguments gets it."""
        if not isinstance(subject, Named):
            return member
        default = self.origins[id(subject)][1]
        is_taken = [any(type(node) is default.taken for node in nodes(part)) for part in subject.parts()]
        marked = [
            _MARK if mark and not kind_of(part) else part for part, mark in zip(subject.parts(), is_taken, strict=True)
        ]
        return self._traced(
            member, default, member_of(subject.with_parts(marked)), lambda part: _MARK.name in part.free
        )

    def has_top(self, type_: Type) -> bool:
        default = self._first_in([type_])
        return default is not None and default.taken is type(TOP)

    def explain(self, only: Counterexample | None = None, sources: Sequence[Type] = ()) -> None:
        """Add the note to each error whose types have an origin; or to one, whose types came from `sources`."""
        diagnostics = self._complain.diagnostics
        for index in reversed(range(len(diagnostics) if self.origins else 0)):
            if only and diagnostics[index].counterexample is not only:
                continue
            error = diagnostics[index]
            default = self._first_in([*filter(None, [error.found, error.expected]), *sources])
            if default and (note := self._note(error, default)) and note not in error.message:
                diagnostics[index] = attrs.evolve(error, message=f"{error.message}\n{note}")
            if only:
                return

    def _first_in(self, types: Iterable[Type]) -> Default | None:
        if not self.origins:
            return None
        inside = (node for type_ in types for node in islice(nodes(type_), _MAX_NODES))
        return next((self.origins[id(node)][1] for node in inside if id(node) in self.origins), None)

    def _traced(
        self, typed: Typed, default: Default, open_type: Type | None = None, is_open: Callable[[Type], bool] = bool
    ) -> Typed:
        """Equal uses of an abbreviation share one unfolding, so a use is copied whole, and nothing inside it."""
        visits = iter(range(_MAX_NODES))

        def copy(node: Type, before: Type | None) -> Type:
            is_whole, parts = isinstance(node, Named | Rec | default.taken), node.parts()
            if next(visits, None) is None or id(node) in self.origins or (before and not is_open(before)):
                return node
            if not is_whole:
                earlier = before.parts() if before and type(before) is type(node) else ()
                return (
                    node.with_parts([copy(*pair) for pair in zip_longest(parts, earlier[: len(parts)])])
                    if parts
                    else node
                )
            if any(type(each) is default.taken for each in islice(nodes(node), _MAX_NODES)):
                node = node.with_parts(node.parts())
                self.origins[id(node)] = node, default
            return node

        return Typed(typed.term, copy(typed.type, open_type))

    def _note(self, error: Diagnostic, default: Default) -> str | None:
        clash, taken = error.counterexample, default.taken
        text, types = self._complain.printer(), self._complain.scope.types
        sides = [clash.sub, clash.sup] if clash else [error.found] if error.found else []
        others = [side for side in sides if type(unfold(side)) is not taken]
        if len(others) == len(sides):
            return None
        is_known = others and taken is not Forall and all(stem(x) == x and x in types for x in others[0].free)
        example = f"{default.text} [{', '.join([*map(text, default.earlier), text(others[0]) if is_known else 'T'])}]"
        outcome = "the term stayed polymorphic" if taken is Forall else f"it became `{taken.__name__}`"
        return (
            f"note: nothing constrained `{stem(default.name)}`{f' at {default.place}' * bool(default.place)}, so"
            f" {outcome}; give its type there, as in `{example if default.is_applied else f'({example})'}`"
        )
