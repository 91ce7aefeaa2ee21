"""What names mean at a point in a program, and how to write types there."""

from collections.abc import Container, Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from itertools import takewhile
from typing import Any, NamedTuple, TypeAlias

from subtyping import Applied, Base, Constructor, Operator, Type, Var
from subtyping.internals import Definition, Named, Vocabulary, stem


class TermName(NamedTuple):
    core: str
    type: Type


class Tables(NamedTuple):
    terms: MutableMapping[str, TermName]
    types: MutableMapping[str, Type]


Binding: TypeAlias = tuple[str, TermName | Type]


class Scope:
    """`with scope:` undoes on the way out whatever was bound inside."""

    def __init__(self) -> None:
        self.terms, self.types = Tables({}, {})
        self.opaque: dict[str, Var] = {}  # the undeclared names that were taken for base types
        self.abbreviations: dict[Definition, Type] = {}  # what an abbreviation's name means until it is hidden
        self._trail: list[tuple[MutableMapping[str, Any], str, object]] = []
        self._variables: list[tuple[int, Var]] = []  # the type variables on the trail, with their places
        self._marks: list[int] = []

    def bind(self, name: str, meaning: TermName | Type | Tables) -> None:
        """`Tables` take the place of all names, between commands. `bound_since` must not reach back over them."""
        if isinstance(meaning, Tables):
            self._trail += [(vars(self), "terms", self.terms), (vars(self), "types", self.types)]
            self.terms, self.types = meaning
        else:
            table: MutableMapping[str, Any] = self.terms if isinstance(meaning, TermName) else self.types
            if isinstance(meaning, Var):
                self._variables.append((len(self._trail), meaning))
            self._trail.append((table, name, table.get(name)))
            table[name] = meaning

    def bind_abbreviation(self, definition: Definition, meaning: Type) -> None:
        self.bind(definition.name, meaning)
        self.abbreviations[definition] = meaning

    def type_named(self, name: str) -> Type | None:
        """For a name that the program wrote."""
        return self.types.get(name)

    def mark(self) -> int:
        return len(self._trail)

    def innermost(self) -> TermName | Type | None:
        """What the last binding means, unless that was an import."""
        table, name, _ = self._trail[-1] if self._trail else ({}, "", None)
        return meaning if isinstance(meaning := table.get(name), TermName | Type) else None

    def bound_since(self, mark: int) -> list[Binding]:
        """Earliest first, those that are now hidden included."""
        hiding: dict[tuple[int, str], Any] = {}
        bindings = []
        for table, name, hidden in reversed(self._trail[mark:]):
            bindings.append((name, hiding.get((id(table), name)) or table[name]))
            hiding[id(table), name] = hidden
        return bindings[::-1]

    def variables_since(self, mark: int) -> Iterator[Var]:
        """The type variables among those bindings, latest first."""
        return (variable for _, variable in takewhile(lambda each: each[0] >= mark, reversed(self._variables)))

    def bind_again(self, bindings: Sequence[Binding]) -> None:
        for name, meaning in bindings:
            self.bind(name, meaning)

    @contextmanager
    def rewound(self, mark: int) -> Iterator[None]:
        """The scope as it was at `mark`, for a while."""
        since = self.bound_since(mark)
        self.undo(mark)
        try:
            yield
        finally:
            self.undo(mark)
            self.bind_again(since)

    def undo(self, mark: int) -> None:
        while self._variables and self._variables[-1][0] >= mark:
            self._variables.pop()
        while len(self._trail) > mark:
            table, name, hidden = self._trail.pop()
            if hidden is None:
                table.pop(name, None)
            else:
                table[name] = hidden

    def __enter__(self) -> None:
        self._marks.append(len(self._trail))

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        # A rule that is abandoned is closed at no set time. `undone_on_failure` cleans up after it.
        if error is not GeneratorExit:
            self.undo(self._marks.pop())

    @contextmanager
    def undone_on_failure(self) -> Iterator[None]:
        mark, depth = self.mark(), len(self._marks)
        try:
            yield
        except BaseException:
            self.undo(mark)
            del self._marks[depth:]
            raise

    def is_visible(self, definition: Definition) -> bool:
        return definition in self.abbreviations and self.types.get(definition.name) is self.abbreviations[definition]


class ScopeVocabulary(Vocabulary):
    """The user's own names. A hidden abbreviation is written out, and a hidden variable is primed."""

    def __init__(self, scope: Scope) -> None:
        super().__init__()
        self._scope = scope

    def declared(self) -> Sequence[Container[str]]:
        return self._scope.types, self._scope.opaque

    def variable(self, name: str) -> str:
        meaning = self._scope.types.get(stem(name)) or self._scope.opaque.get(stem(name))
        return stem(name) if isinstance(meaning, Var) and meaning.name == name else super().variable(name)

    def symbol(self, symbol: Base | Constructor) -> str:
        meaning = self._scope.types.get(symbol.name)
        return symbol.name if meaning and _stands_for(meaning, symbol) else super().symbol(symbol)

    def built_in(self, kind: type[Type]) -> str:
        return kind.__name__

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]] | None:
        is_known = self._scope.is_visible(use.definition) or not use.definition.has_body
        return (use.definition.name, use.arguments) if is_known else None


def _stands_for(meaning: Type, symbol: Base | Constructor) -> bool:
    """Whether a name is only an abbreviation for the host's type."""
    while isinstance(meaning, Operator):
        meaning = meaning.body
    if isinstance(meaning, Named) and meaning.definition.has_body:
        meaning = meaning.definition.body
    return symbol == (meaning.constructor if isinstance(meaning, Applied) else meaning)
