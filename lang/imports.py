"""`import "file";`: finds each file, has it checked once in a scope of its own, and hands its names to the importer.

The names that a file leaves in scope, those that it imported included, are what an import of it binds.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import attrs

from checker import Checker, Diagnostic, terms
from checker.internals import Evaluate, TermName, Unreadable
from lang.syntax.lexer import Lexer
from lang.syntax.parser import Parsed
from lang.syntax.source import Source, Undecodable
from subtyping import LimitReached
from subtyping.internals import Recursion

Loader: TypeAlias = Callable[[str], str | None]
_Bindings: TypeAlias = Sequence[tuple[str, Any]]

# Bound in place of the names that a failed import would have given, so that it goes wherever they would have gone.
_NAMES_ARE_MISSING = "?"


class Refused(Exception):
    """An import that cannot be made: the code and the message of its error."""


@attrs.define(eq=False)
class _File:
    source: Source
    needs: "list[tuple[str, _File]]" = attrs.Factory(list)
    names: _Bindings = ()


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
        self._predefined = self._scope.mark()
        self._files: dict[str, _File] = {}  # each after those that it needs
        self._open: dict[str, _File] = {}  # being checked, the outermost first
        self._set_aside: list[_Bindings] = []  # the names of their importers
        self._named: frozenset[str] = frozenset()
        self._early: frozenset[str] = frozenset()  # named files that were imported before their turn

    def mark(self) -> Mark:
        return Mark(self._scope.mark(), dict(self._files), self._early)

    def undo(self, mark: Mark) -> None:
        """Forget what was declared and imported since, even from the middle of an import."""
        if self._set_aside:
            self._replace_scope(self._set_aside[0])
        self._set_aside, self._open = [], {}
        self._scope.undo(mark.scope)
        self._files, self._early = dict(mark.files), mark.early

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
            self._scope.bind_again(self._files[key].names)
            return
        file = yield self._checked(key, source, check)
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
            and (isinstance(command, Evaluate) or (isinstance(command, Unreadable) and not command.names))
            and next(iter(Lexer(source.text, parsed.start))).text == "import"
        )

    def perform(
        self, importer: Source, parsed: Parsed, check: Callable[[Source], Recursion[None]]
    ) -> Recursion[list[Diagnostic]]:
        """Gives the errors of the import itself. `check` reports those of the file."""
        match parsed.command:
            case Evaluate(terms.Apply(terms.Variable(), terms.Literal(str(path)) as literal)):
                key, name = self._resolve(importer.name, path)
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
        self._checker.check(Unreadable([_NAMES_ARE_MISSING]))
        return errors

    def may_follow_from_a_failure(self, error: Diagnostic) -> bool:
        return error.code in ("unknown-name", "unknown-type") and _NAMES_ARE_MISSING in self._scope.terms

    def _is_known(self, key: str) -> bool:
        if key in self._open:
            circle = [file.source.name for file in self._open.values()][list(self._open).index(key) :]
            steps = ", which imports ".join(f"`{each}`" for each in [*circle[1:], circle[0]])
            raise Refused("circular-import", f"these imports go in a circle\nbecause: `{circle[0]}` imports {steps}")
        return key in self._files

    def _check_alone(self, key: str, source: Source, check: Recursion[None]) -> Recursion[None]:
        self._set_aside.append(self._scope.bound_since(self._predefined))
        self._replace_scope(list(self.from_host.items()))
        self._files[key] = yield self._checked(key, source, check)
        self._replace_scope(self._set_aside[-1])
        self._set_aside.pop()
        self._early |= self._named & {key}

    def _bind(self, key: str) -> None:
        self._scope.bind_again(self._files[key].names)
        if importer := next(reversed(self._open.values()), None):
            importer.needs.append((key, self._files[key]))

    def _checked(self, key: str, source: Source, check: Recursion[None]) -> Recursion[_File]:
        file = self._open[key] = _File(source)
        start = self._scope.mark()
        yield check
        latest = {(each[0], isinstance(each[1], TermName)): each for each in self._scope.bound_since(start)}
        file.names = list(latest.values())
        return self._open.pop(key)

    def _replace_scope(self, bindings: _Bindings) -> None:
        self._scope.undo(self._predefined)
        self._scope.bind_again(bindings)

    def _resolve(self, importer: str, path: str) -> tuple[str, str]:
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
