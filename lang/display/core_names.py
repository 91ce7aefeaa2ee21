"""Readable names for the variables and abbreviations of a core program, which capture nothing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from checker.internals import GENERATED_MARK, binder_name, prelude
from lang.syntax.lexer import BUILT_IN_TYPES, KEYWORDS
from subtyping import Type
from subtyping.internals import Definition, Named, Vocabulary, stem


class Namespace:
    """No name hides another, except that a program's own top-level terms keep the names that it gave them."""

    def __init__(self, reserved: Iterable[str], users_globals: frozenset[str] = frozenset()) -> None:
        self.texts: dict[object, str] = {}
        self._taken = set(reserved)
        self._users_globals = users_globals
        self._next_suffix: dict[str, int] = {}

    def bind(self, key: object, wanted: str, *, is_generated: bool = False) -> tuple[object, str | None]:
        """Choose a text. The result is for `release`, if the name has a scope that ends."""
        text, suffix = wanted, self._next_suffix.get(wanted, 1)
        while text in self._taken or ((is_generated or text != wanted) and text in self._users_globals):
            text, suffix = f"{wanted}{suffix}", suffix + 1
        if suffix > 20:  # deep nesting must not try every number again
            self._next_suffix[wanted] = suffix
        hidden = self.texts.get(key)
        self.texts[key] = text
        self._taken.add(text)
        return key, hidden

    def release(self, binding: tuple[object, str | None]) -> None:
        key, hidden = binding
        self._taken.remove(self.texts.pop(key))
        if hidden:
            self.texts[key] = hidden


class CoreNames(Vocabulary):
    """An import can bring back a hidden name, which plain commands cannot do, so `hiders` get made-up names."""

    def __init__(self, top_level: Iterable[str], hiders: set[str]) -> None:
        super().__init__()
        self._hiders = hiders
        self._standing = defaultdict(
            dict, {name: {name: None} for name in prelude.FUNCTIONS}
        )  # by spelling, the latest last
        users = {stem(name) for name in top_level if GENERATED_MARK not in name}
        self.terms = Namespace(KEYWORDS, frozenset({*users, *prelude.FUNCTIONS}))
        self.types = Namespace({*KEYWORDS, *BUILT_IN_TYPES, *prelude.BASE_BOUNDS, "Self"})
        self.terms.texts.update({name: name for name in prelude.FUNCTIONS})

    def bind_term(self, name: str) -> tuple[object, str | None]:
        return self.terms.bind(name, stem(name) or "x", is_generated=GENERATED_MARK in name)

    def bind_top_level_term(self, name: str) -> str:
        if GENERATED_MARK in name or name in self._hiders:
            self.terms.bind(name, stem(name) or "x", is_generated=True)
        else:
            self._standing[stem(name)][name] = None
        return self.terms.texts.setdefault(name, stem(name))

    def use(self, name: str) -> str:
        """The bindings that would hide the term are added to `hiders`."""
        standing = self._standing[stem(name)]
        while name in standing and next(reversed(standing)) != name:
            self._hiders.add(standing.popitem()[0])
        return self.terms.texts[name]

    def bind_type(self, name: str) -> tuple[object, str | None]:
        return self.types.bind(name, self.binder(name))

    def bind_definition(self, definition: Definition) -> None:
        self.types.bind(definition, definition.name.replace(" ", ""))

    def variable(self, name: str) -> str:
        return self.types.texts.get(name) or stem(name)

    def binder(self, name: str) -> str:
        return binder_name(name)

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]] | None:
        text = self.types.texts.get(use.definition)
        return (text, use.arguments) if text else None
