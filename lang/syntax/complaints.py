"""Syntax errors, in the language's words."""

import unicodedata
from collections.abc import Sequence

from checker import Diagnostic
from lang.syntax.lexer import KEYWORDS, Token

_PHRASES = {
    "NAME": "a name",
    "TYPE_NAME": "a type name",
    "OPEN_VARIANT": "a pattern such as `<a=x>`",
    "CLOSE_VARIANT": "`>`",
    "END": "the end",
}
# Tokens that only carry a finished term or type further, and so say little about what is missing.
_ONWARD = frozenset("+ - ++ * / % && || COMPARISON <- := |> as # [ ->".split())  # noqa: SIM905
_ATOM_STARTS = frozenset("NAME INTEGER FLOAT STRING true false unit error new ( { OPEN_VARIANT".split())  # noqa: SIM905
_TYPE_ATOM_STARTS = frozenset({"TYPE_NAME", "BUILT_IN_TYPE", "(", "{", "OPEN_VARIANT_TYPE"})
_OPEN_ENDED = ("lambda", "let", "letrec", "if", "case", "try")
_WANTS_OPERAND = frozenset("+ - ++ * / % && || COMPARISON == fix ref !".split())  # noqa: SIM905


def missing_semicolon(after: Token) -> Diagnostic:
    return Diagnostic(
        "missing-semicolon", "a `;` is missing here\nhelp: end it with `;`", (after.span[1], after.span[1])
    )


def unclosed(bracket: Token) -> Diagnostic:
    return Diagnostic("syntax", f"this `{bracket.text}` is never closed", bracket.span)


def unexpected(token: Token, previous: Token, expected: set[str], brackets: Sequence[Token]) -> Diagnostic:
    """The text of an `END` says what has ended."""
    if token.kind == "UNCLOSED_COMMENT":
        return Diagnostic(
            "syntax", "this comment is never closed\nnote: comments nest, so each `/*` needs a `*/`", token.span
        )
    if token.kind == "STRAY":
        return Diagnostic("syntax", _stray(token.text), token.span)
    if token.kind == "END" and brackets:
        return unclosed(brackets[-1])
    found = f"the end of the {token.text}" if token.kind == "END" else f"`{token.text[:40]}`"
    lines = [f"expected {_alternatives(expected, previous)}, but found {found}", _hint(token, previous, expected)]
    return Diagnostic("syntax", "\n".join(filter(None, lines)), token.span)


def _alternatives(expected: set[str], previous: Token) -> str:
    if "assert" in expected:
        return "a command"
    if "true" in expected and ("if" in expected or previous.kind in _WANTS_OPERAND):
        return "a term"
    if "All" in expected:
        return "a type"
    if "|>" in expected:  # a whole term has been read
        expected = expected - _ATOM_STARTS - _ONWARD - {".", "==", ":", "="}
    if "BUILT_IN_TYPE" in expected:
        expected = expected - _ONWARD - (_TYPE_ATOM_STARTS if "->" in expected else _TYPE_ATOM_STARTS - {"{"})
    if {"NAME", "INTEGER"} <= expected:
        return "a label"
    phrases = sorted(_PHRASES.get(kind, f"`{kind}`") for kind in expected if kind in _PHRASES or not kind.isupper())
    return " or ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]])) or "something else"


def _hint(token: Token, previous: Token, expected: set[str]) -> str | None:
    text = token.text
    if token.kind == "NAME" and "TYPE_NAME" in expected and "NAME" not in expected and text[0] != "_":
        if text in ("forall", "exists", "mu"):
            return "help: the quantifiers are written `All X. T`, `{Some X, T}` and `Rec X. T`"
        return "help: types and type variables start with a capital letter"
    if token.kind == "TYPE_NAME" and "true" in expected and "if" not in expected:
        return "help: terms start with a lower-case letter, and a type argument goes in brackets, as in `f [T]`"
    if token.kind == "TYPE_NAME" and "NAME" in expected:
        return "help: terms and labels start with a lower-case letter"
    if token.kind in _OPEN_ENDED and "true" in expected:
        return f"help: put the `{text}` in parentheses"
    if token.kind in ("!", "ref", "fix") and "true" in expected:
        return f"help: as an argument, `{text}` needs parentheses"
    if token.kind == "-" and "true" in expected:
        return "help: here a negation needs parentheses, as in `(-n)`"
    if "|>" in expected and "+" not in expected and "." in expected and token.kind in _WANTS_OPERAND | {"<-", ":="}:
        return "help: `|>` is looser than this, so the chain before it needs parentheses"
    if "==>" in expected:
        return "help: an arm is written `<a=x> ==> t`"
    if token.kind == ";" and "in" in expected:
        return "help: inside a term, a definition goes on with `in`, as in `let x = t in u`"
    if token.kind in ("COMPARISON", "==") and "&&" in expected:
        return "help: comparisons do not chain; use parentheses or `&&`"
    wants_name = "NAME" in expected and ("true" not in expected or previous.kind in ("{", ","))
    if (token.kind in KEYWORDS and wants_name) or token.kind == "BUILT_IN_TYPE":
        return f"note: `{text}` is a keyword"
    return None


def _stray(text: str) -> str:
    character = text[0]
    if character == '"':
        return "this string is not closed on its line\nhelp: write `\\n` for a line break"
    shown = f"`{character}` " if character.isprintable() else ""
    message = (
        f"the character {shown}(U+{ord(character):04X} {unicodedata.name(character, 'unnamed')}) has no meaning here"
    )
    if character in "“”„‘’'":
        return f'{message}\nhelp: strings are written between plain `"`'
    return message
