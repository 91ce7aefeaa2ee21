"""How names, labels and kinds are written.

Any string can be a name or a label. One that could be read as something else is written in quotes.
"""

import re
import unicodedata
from collections.abc import Iterable

from subtyping.syntax.names import stem
from subtyping.syntax.types import Kind
from subtyping.trampoline import Recursion, run

_KEYWORDS = frozenset({"Top", "Bot", "All", "Some", "Rec", "Self", "Ref", "Source", "Sink", "lambda"})
# These mean something only where a name could stand, so a label may be one.
_SOFT_KEYWORDS = frozenset({"rec", "self", "base", "constructor", "given", "where"})
_WORD = re.compile(r"[^\W\dλμ][\w']*")  # λ and μ are read as binders
_POSITION = re.compile(r"0|[1-9][0-9]*")
_GREEK = frozenset("αβγδεζηθικλμνξπρσςτυφχψωΓΔΘΞΠΣΦΨΩ")  # the others are drawn just like Latin letters


def name_text(name: str) -> str:
    return name if _is_plain(name) and name not in _SOFT_KEYWORDS else quoted(name)


def variable_name(*wanted: str) -> str:
    """The first of these that needs no quotes, once it is without its primes and its mark of freshness."""
    names = [stem(name).partition("'")[0] for name in wanted]
    return next((name for name in names if name_text(name) == name), "X")


def label_text(label: str) -> str:
    return label if _is_plain(label) or _POSITION.fullmatch(label) else quoted(label)


def quoted(name: str) -> str:
    """Only printable ASCII is left as it is, so that different names look different."""
    return '"' + name.encode("unicode_escape").decode("ascii").replace('"', '\\"') + '"'


def is_tuple(labels: Iterable[str]) -> bool:
    """Whether a record with these labels is written without them."""
    return all(label == str(position) for position, label in enumerate(labels, 1))


def formal(name: str, kind: Kind) -> str:
    """A variable that has a kind and no bound."""
    return f"{name}::{show_kind(kind)}" if kind else name


def show_kind(kind: Kind) -> str:
    return run(_kind(kind))


def _kind(kind: Kind) -> Recursion[str]:
    text = ""
    for parameter in kind:
        text += f"({(yield _kind(parameter))})=>" if parameter else "*=>"
    return text + "*"


def _is_plain(word: str) -> bool:
    if word in _KEYWORDS or not _WORD.fullmatch(word):
        return False
    if word.isascii():
        return True
    scripts = {_script(character) for character in word if character not in "0123456789_'"}
    return len(scripts) == 1 and None not in scripts and unicodedata.is_normalized("NFKC", word)


def _script(letter: str) -> str | None:
    """None for a letter that may pass for one of another script."""
    if letter <= "ÿ" or unicodedata.normalize("NFD", letter)[0].isascii():
        return "Latin"
    if letter in _GREEK:
        return "Greek"
    return "Han" if unicodedata.name(letter, "").startswith("CJK UNIFIED") else None
