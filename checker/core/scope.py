"""What names mean at a point in a program, and how to write types there."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import attrs

from checker.syntax.annotations import Kind
from checker.syntax.node import Span
from subtyping import Type, Var
from subtyping.internals import Definition, Named, Recursion, Vocabulary, stem


class TermName(NamedTuple):
    core: str
    type: Type


@attrs.frozen(eq=False)
class Operator:
    """A function on types, which waits for one argument of each of `kinds`. It reports errors at the span given."""

    kinds: Kind
    function: "Callable[[tuple[Meaning, ...], Span], Recursion[Type]]"
    name: str | None = None  # of an abbreviation at the top level
    given: "tuple[Meaning, ...]" = ()  # the arguments that it has had already
    parameters: Sequence[str] = ()  # if they have names

    def missing_parameters(self) -> Sequence[str]:
        return self.parameters[len(self.given) :] or ["A"] * len(self.kinds)

    def apply(self, arguments: "tuple[Meaning, ...]", span: Span) -> Recursion[Type]:
        result: Type = yield self.function((*self.given, *arguments), span)
        return result


Meaning: TypeAlias = Type | Operator


Spelling: TypeAlias = Sequence[tuple[str, Meaning]]
"""How to write a definition, as long as these names have these meanings."""


Binding: TypeAlias = tuple[str, "TermName | Meaning"]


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
        self.spellings[definition] = [(definition.name, meaning)]

    def mark(self) -> int:
        return len(self._trail)

    def bound_since(self, mark: int) -> list[Binding]:
        """Earliest first, those that are now hidden included."""
        hiding: dict[tuple[int, str], Any] = {}
        bindings = []
        for table, name, hidden in reversed(self._trail[mark:]):
            bindings.append((name, hiding.get((id(table), name)) or table[name]))
            hiding[id(table), name] = hidden
        return bindings[::-1]

    def bind_again(self, bindings: Sequence[Binding]) -> None:
        for name, meaning in bindings:
            if isinstance(meaning, TermName):
                self.bind_term(name, meaning)
            else:
                self.bind_type(name, meaning)

    def undo(self, mark: int) -> None:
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
        spelling = self.spellings.get(definition)
        return spelling is not None and all(self.types.get(name) is meaning for name, meaning in spelling)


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

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]] | None:
        if self._scope.is_visible(use.definition):
            return " ".join(name for name, _ in self._scope.spellings[use.definition]), use.arguments
        return None if use.definition.has_body else (use.definition.name, use.arguments)
