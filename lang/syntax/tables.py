"""The grammar's LALR tables, made once and kept on disk. Loading lark would be a quarter of start-up."""

import json
import os
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lang.folders import cache_folder

_GRAMMAR = Path(__file__).with_name("grammar.lark")
_FORMAT = 2  # raise it when `Tables` changes, or what lalr.py puts there


class Tables(NamedTuple):
    """`actions[state][kind]` is the state to shift to, or `~n` to reduce by rule n.

    A rule has its name, its number of symbols, the builder's method, and a layout. That has a `.` for each plain
    part, a `*` for a list of parts to splice in, and a `-` for an `[optional]` one that is absent.
    """

    actions: list[dict[str, int]]
    gotos: list[dict[str, int]]
    rules: list[tuple[str, int, str | None, str]]
    starts: dict[str, int]
    ends: dict[str, int]


def load_tables() -> Tables:
    """From beside Python's own compiled files, or else the user's cache. A broken file is made again."""
    grammar = _GRAMMAR.read_text(encoding="utf-8")
    # The name says what the tables were made from, so a file that is there is worth reading, even if read-only.
    name = f"grammar-{zlib.crc32(grammar.encode()):08x}.{_FORMAT}.tables"
    files = [folder / name for folder in (_GRAMMAR.with_name("__pycache__"), cache_folder()) if folder]
    for file in files:
        with suppress(OSError, ValueError, TypeError):
            return Tables(**json.loads(file.read_bytes()))
    from lang.syntax.lalr import analyse

    fields = analyse(grammar)
    for file in files:
        with suppress(OSError):
            _write(file, json.dumps(fields))
            break
    return Tables(**fields)


def _write(file: Path, text: str) -> None:
    """All at once, since another process may be reading."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(f".{os.getpid()}")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
