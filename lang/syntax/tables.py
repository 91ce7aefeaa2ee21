"""lark's LALR parser for the grammar, built once and kept on disk."""

import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import lark

from lang.folders import cache_folder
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
        grammar = _GRAMMAR.read_text(encoding="utf-8")
        self.parser = lark.Lark(
            grammar,
            parser="lalr",
            lexer=_NoLexer,
            start=["command", "type", "question"],
            transformer=Builder(),
            keep_all_tokens=True,
            cache=_cache_file(grammar) or False,
        )
        # A token's kind is its spelling, or for those that the grammar declares, the declared name.
        self.terminal_of = {terminal.pattern.value: terminal.name for terminal in self.parser.terminals}
        self.kind_of = {name: kind for kind, name in self.terminal_of.items()}


tables = cache(Tables)


def _cache_file(grammar: str) -> str | None:
    """Beside Python's own compiled files, or else in the user's cache. lark rebuilds a broken one.

    Not in lark's default place, the shared temporary folder: the file is a pickle, and loading it runs code.
    """
    # The name says what the tables were made from, so a file that is there is worth reading, even if read-only.
    name = f"grammar-{zlib.crc32(grammar.encode()):08x}.lark-{lark.__version__}.{sys.implementation.cache_tag}.tables"
    folders = [folder for folder in (_GRAMMAR.with_name("__pycache__"), cache_folder()) if folder]
    for folder in folders:
        if os.access(folder / name, os.R_OK):
            return str(folder / name)
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return str(folder / name)
    return None
