"""`import "file";`: finds each file, has it checked once in a scope of its own, and hands its names to the importer.

The names that a file leaves in scope, those that it imported included, are what an import of it binds.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from checker import Checker, Diagnostic, terms
from checker import commands as c
from checker.internals import Tables, TermName
from lang.names import Names, Table, frozen
from lang.syntax.lexer import Lexer
from lang.syntax.parser import Parsed
from lang.syntax.source import Source, Undecodable
from subtyping import LimitReached
from subtyping.internals import Recursion

Loader: TypeAlias = Callable[[str], str | None]

# Bound in place of the names that a failed import would have given, so that it goes wherever they would have gone.
_NAMES_ARE_MISSING = "?"


class Refused(Exception):
    """An import that cannot be made: the code and the message of its error."""


class _File:
    def __init__(self, source: Source, outside: Names, mark: int) -> None:
        self.source = source
        self.outside = outside  # its importers' terms, which it cannot see
        self.needs: list[tuple[str, _File]] = []
        self.parts: list[tuple[Any, Any]] = []  # the terms and the types that it bound or imported before `mark`
        self.mark = mark

    @cached_property
    def names(self) -> list[Names]:
        return [Names(*parts) for parts in zip(*self.parts, strict=True)]


class Mark(NamedTuple):
    scope: int
    files: dict[str, _File]
    early: frozenset[str]


class Imports:
    """`canonical` gives the one path by which a file is known, and by which the loader is asked for it."""

    def __init__(self, checker: Checker, loader: Loader | None, canonical: Callable[[str], str]) -> None:
        self._checker, self._scope = checker, checker.scope
        self._loader, self._canonical = loader, canonical
        self.from_host: dict[str, TermName] = {}  # every file sees these
        self._predefined = frozen(self._scope.terms), frozen(self._scope.types)
        self._files: dict[str, _File] = {}  # each after those that it needs
        self._open: dict[str, _File] = {}  # being checked, the outermost first
        self._named: frozenset[str] = frozenset()
        self._early: frozenset[str] = frozenset()  # named files that were imported before their turn

    def mark(self) -> Mark:
        return Mark(self._scope.mark(), dict(self._files), self._early)

    def undo(self, mark: Mark) -> None:
        """Forget what was declared and imported since, even from the middle of an import."""
        self._scope.undo(mark.scope)
        self._files, self._open, self._early = dict(mark.files), {}, mark.early

    # Files that the user names

    @contextmanager
    def naming(self, paths: Iterable[str]) -> Iterator[None]:
        """These files are about to be run by name: afresh, and once, even if they import each other."""
        self._named = frozenset(map(self._key, paths))
        self._forget(lambda key, file: key in self._named or self._is_edited(key, file))
        try:
            yield
        finally:
            self._named = self._early = frozenset()

    def is_named(self, source: Source) -> bool:
        return self._key(source.name) in self._named

    def outermost(self, source: Source, check: Recursion[None]) -> Recursion[None]:
        """A source that nothing imports. It sees the names that are in scope."""
        key = self._key(source.name)
        if key in self._early and key in self._files:
            self._early -= {key}
            self._bind(key)
            return
        file = yield self._checked(key, source, Names(), check)
        if key in self._named:
            self._files.pop(key, None)
            self._files[key] = file

    def forget(self, sources: set[Source]) -> None:
        self._forget(lambda _, file: file.source in sources)

    def _forget(self, is_stale: Callable[[str, _File], bool]) -> None:
        """What needs a forgotten file is forgotten too."""
        for key, file in list(self._files.items()):
            if any(self._files.get(path) is not needed for path, needed in file.needs) or is_stale(key, file):
                del self._files[key]

    def _is_edited(self, key: str, file: _File) -> bool:
        try:
            return self._read(key, file.source.name).text != file.source.text
        except Refused:
            return True

    # Imports

    def is_import(self, source: Source, parsed: Parsed) -> bool:
        """`import` is no keyword: a program may bind it."""
        command = parsed.command
        return (
            source.text.startswith("import", parsed.start)
            and "import" not in self._scope.terms
            and (isinstance(command, c.Evaluate) or (isinstance(command, c.Unreadable) and not command.names))
            and next(iter(Lexer(source.text, parsed.start))).text == "import"
        )

    def perform(
        self, importer: Source, parsed: Parsed, check: Callable[[Source], Recursion[None]]
    ) -> Recursion[list[Diagnostic]]:
        """Gives the errors of the import itself. `check` reports those of the file."""
        match parsed.command:
            case c.Evaluate(terms.Apply(terms.Variable(), terms.Literal(str(path)) as literal)):
                key, name = self.resolve(importer.name, path)
                try:
                    source = None if self._is_known(key) else self._read(key, name)
                except Refused as refused:
                    code, message = refused.args
                    errors = [Diagnostic(code, message, literal.span)]
                else:
                    if source:
                        yield self._check_alone(key, source, check(source))
                    self._bind(key)
                    return []
            case command:
                message = 'an import names one file, in quotes, and ends there: `import "lists.tl";`'
                errors = [] if parsed.error else [Diagnostic("syntax", message, command.span)]
        self._checker.check(c.Unreadable([_NAMES_ARE_MISSING]))
        return errors

    def may_follow_from_a_failure(self, error: Diagnostic) -> bool:
        return error.code in ("unknown-name", "unknown-type") and _NAMES_ARE_MISSING in self._scope.terms

    def _is_known(self, key: str) -> bool:
        if key in self._open:
            circle = [file.source.name for file in self._open.values()][list(self._open).index(key) :]
            steps = ", which imports ".join(f"`{each}`" for each in [*circle[1:], circle[0]])
            raise Refused("circular-import", f"these imports go in a circle\nbecause: `{circle[0]}` imports {steps}")
        return key in self._files

    def hidden_by(self, name: str) -> TermName | None:
        """What a binding of the name would hide: in this file, or else once the file has been imported."""
        return self._scope.terms.get(name) or self._innermost().outside.get(name)

    def _innermost(self) -> _File:
        return next(reversed(self._open.values()))

    def _check_alone(self, key: str, source: Source, check: Recursion[None]) -> Recursion[None]:
        scope, (terms, types) = self._scope, self._predefined
        mark, outside = scope.mark(), Names(self._innermost().outside, frozen(scope.terms))
        scope.bind("", Tables(Table(Names(self.from_host.items()), terms), Table(Names(), types)))
        self._files[key] = yield self._checked(key, source, outside, check)
        scope.undo(mark)
        self._early |= self._named & {key}

    def _bind(self, key: str) -> None:
        scope, (terms, types) = self._scope, self._files[key].names
        if importer := self._open and self._innermost():
            importer.parts += [self._bound_by(importer), (terms, types)]
            importer.needs.append((key, self._files[key]))
        scope.bind("", Tables(Table(terms, frozen(scope.terms)), Table(types, frozen(scope.types))))
        if importer:
            importer.mark = scope.mark()

    def _checked(self, key: str, source: Source, outside: Names, check: Recursion[None]) -> Recursion[_File]:
        file = self._open[key] = _File(source, outside, self._scope.mark())
        yield check
        file.parts.append(self._bound_by(file))
        return self._open.pop(key)

    def _bound_by(self, file: _File) -> tuple[Any, Any]:
        bindings = self._scope.bound_since(file.mark)
        terms = [each for each in bindings if isinstance(each[1], TermName)]
        return terms, [each for each in bindings if not isinstance(each[1], TermName)]

    def resolve(self, importer: str, path: str) -> tuple[str, str]:
        """The file's key, and its name in messages: the plain spelling, unless a link makes that another file."""
        key = self._key(os.path.join(os.path.dirname(self._key(importer)), path))
        plain = os.path.normpath(os.path.join(os.path.dirname(importer), path))
        return key, plain if self._key(plain) == key else key

    def _key(self, path: str) -> str:
        try:
            return self._canonical(path)
        except (OSError, ValueError):  # no file has such a path, as reading it will tell
            return path

    def _read(self, key: str, name: str) -> Source:
        if self._loader is None:
            raise Refused("unreadable", f"cannot read `{name}`: this interpreter was given no loader")
        try:
            text = self._loader(key)
        except KeyError:
            text = None
        except Undecodable as error:
            readable = Source(error.readable, name)
            line, _ = readable.position(len(readable.text))
            raise Refused("encoding", f"cannot read `{name}`, at its line {line}: {error}") from None
        except Exception as error:  # a host's loader may raise anything
            raise Refused(*unreadable(name, error)) from None
        if not isinstance(text, str):
            reason = "there is no such file" if text is None else f"the loader gave {type(text).__name__}, not str"
            raise Refused("unreadable", f"cannot read `{name}`: {reason}")
        return Source(text, name)


def unreadable(name: str, error: Exception) -> tuple[str, str]:
    """The code and the message for a file that could not be read."""
    if isinstance(error, LimitReached):
        return "limit", f"no answer: {error}"
    code = "encoding" if isinstance(error, UnicodeDecodeError) else "unreadable"
    return code, f"cannot read `{name}`: {getattr(error, 'strerror', None) or error}"
