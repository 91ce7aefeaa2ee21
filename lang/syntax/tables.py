"""lark's LALR parser for the grammar, built once and kept on disk."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import lark

from lang.syntax.builder import Builder

_GRAMMAR = Path(__file__).with_name("grammar.lark")


class _NoLexer(lark.lexer.Lexer):
    """The tokens are fed in one at a time, so lark need not build a lexer."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *_: object) -> Iterator[Any]:
        return iter(())


class Tables:
    def __init__(self) -> None:
        self.parser = lark.Lark(
            _GRAMMAR.read_text(encoding="utf-8"),
            parser="lalr",
            lexer=_NoLexer,
            start=["command", "type", "question"],
            transformer=Builder(),
            keep_all_tokens=True,
            cache=_cache_file() or False,
        )
        # A token's kind is its spelling, or for those that the grammar declares, the declared name.
        self.terminal_of = {terminal.pattern.value: terminal.name for terminal in self.parser.terminals}
        self.kind_of = {name: kind for kind, name in self.terminal_of.items()}


tables = cache(Tables)


def _cache_file() -> str | None:
    """Beside Python's own compiled files, or else in the user's cache. lark rebuilds a stale or broken one.

    Not in lark's default place, the shared temporary folder: the file is a pickle, and loading it runs code.
    """
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "toylang")
    for folder in _GRAMMAR.with_name("__pycache__"), users:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return str(folder / "grammar.tables")
    return None
