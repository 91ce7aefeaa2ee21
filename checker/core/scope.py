"""What names mean at a point in a program, and how to write types there."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs

from checker.syntax.annotations import Kind
from subtyping import Type, Var
from subtyping.internals import Bounded, Definition, Named, Vocabulary, stem


class TermName(NamedTuple):
    core: str
    type: Type


@attrs.frozen(eq=False)
class Operator:
    """A function on types, which waits for one argument of each of `kinds`."""

    kinds: Kind
    function: "Callable[[tuple[Meaning, ...]], Type]"
    name: str | None = None  # of an abbreviation at the top level
    given: "tuple[Meaning, ...]" = ()  # the arguments that it has had already

    def apply(self, arguments: "tuple[Meaning, ...]") -> Type:
        return self.function((*self.given, *arguments))


Meaning: TypeAlias = Type | Operator


class Spelling(NamedTuple):
    """How to write a definition, as long as these names have these meanings.

    The definitions made for a class have a `role`, and are written in terms of its `object_type`.
    """

    names: Sequence[tuple[str, Meaning]]
    role: str | None = None
    object_type: Definition | None = None


class Scope:
    """`with scope:` undoes on the way out whatever was bound inside."""

    def __init__(self) -> None:
        self.terms: dict[str, TermName] = {}
        self.types: dict[str, Meaning] = {}
        self.opaque: dict[str, Var] = {}  # the undeclared names that were taken for base types
        self.spellings: dict[Definition, Spelling] = {}
        self._trail: list[tuple[dict[str, Any], str, object]] = []
        self._marks: list[int] = []

    def bind_term(self, name: str, meaning: TermName) -> None:
        self._trail.append((self.terms, name, self.terms.get(name)))
        self.terms[name] = meaning

    def bind_type(self, name: str, meaning: Meaning) -> None:
        self._trail.append((self.types, name, self.types.get(name)))
        self.types[name] = meaning

    def bind_abbreviation(self, definition: Definition, meaning: Meaning) -> None:
        self.bind_type(definition.name, meaning)
        self.spellings[definition] = Spelling([(definition.name, meaning)])

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            table, name, hidden = self._trail.pop()
            if hidden is None:
                table.pop(name, None)
            else:
                table[name] = hidden

    def __enter__(self) -> None:
        self._marks.append(len(self._trail))

    def __exit__(self, *_: object) -> None:
        self.undo(self._marks.pop())


def binder_name(name: str) -> str:
    """A class's `Self` is written X where it is bound, as in `Self X. T`."""
    return "X" if stem(name) == "Self" else stem(name)


class ScopeVocabulary(Vocabulary):
    """The user's own names. A hidden abbreviation is written out, and a hidden variable is primed."""

    def __init__(self, scope: Scope) -> None:
        super().__init__()
        self._scope = scope

    def variable(self, name: str) -> str:
        wanted = stem(name)
        meaning = self._scope.types.get(wanted) or self._scope.opaque.get(wanted)
        if isinstance(meaning, Var) and meaning.name == name:
            return wanted
        if meaning:
            self._taken.add(wanted)
        return super().variable(name)

    def binder(self, name: str) -> str:
        return binder_name(name)

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]] | None:
        spelling = self._visible(use)
        if spelling and spelling.object_type is None:
            return " ".join(name for name, _ in spelling.names), use.arguments
        if spelling and spelling.object_type and spelling.role == "exact":
            return "Exact", [spelling.object_type(*use.arguments)]
        return None if use.definition.has_body else (use.definition.name, use.arguments)

    def matched(self, quantifier: Bounded) -> Type | None:
        bound = quantifier.bound
        if isinstance(bound, Named) and (spelling := self._visible(bound)) and spelling.role == "shape":
            *arguments, last = bound.arguments
            if last == Var(quantifier.name) and spelling.object_type:
                return spelling.object_type(*arguments)
        return None

    def _visible(self, use: Named) -> Spelling | None:
        spelling = self._scope.spellings.get(use.definition)
        if spelling and all(self._scope.types.get(name) is meaning for name, meaning in spelling.names):
            return spelling
        return None
