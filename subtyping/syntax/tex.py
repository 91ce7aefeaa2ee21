"""The text of types and names as LaTeX math, which needs only the AMS packages."""

import re
import unicodedata

_SYMBOLS = {
    " -> ": r"\to ",
    " <: ": r"\leq ",
    "<:": r"\leq ",
    "All ": r"\forall ",
    "Some ": r"\exists ",
    "Rec ": r"\mathsf{rec}\,",
    "Self ": r"\mathsf{self}\,",
    "lambda ": r"\lambda ",
    "=>": r"\Rightarrow ",
    "base ": r"\mathsf{base}\;",
    "constructor ": r"\mathsf{constructor}\;",
    "Top": r"\top ",
    "Bot": r"\bot ",
    "<": r"\langle ",
    ">": r"\rangle ",
    "{": r"\{",
    "}": r"\}",
    "#": r"\#",
    ":": "{:}",
    ",": r",\allowbreak ",
    ".": r".\allowbreak ",
    " ": r"\,",
    "(": "(",
    ")": ")",
    "+": "{+}",
    "-": "{-}",
    "=": "{=}",
}
_TOKEN = re.compile(r"""\"(?:[^"\\]|\\.)*"| -> | <: |<:|=>|(?:All|Some|Rec|Self|lambda|base|constructor) |[\w']+|.""")
_CAPITALS = {"Gamma", "Delta", "Theta", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"}


def math(text: str) -> str:
    pieces = [_SYMBOLS.get(token) or math_name(token) for token in _TOKEN.findall(text)]
    # TeX reads a line at a time into a buffer of fixed size.
    return "%\n".join("".join(pieces[start : start + 100]) for start in range(0, len(pieces), 100))


def math_name(name: str, font: str = "mathit") -> str:
    return f"{{\\{font}{{{''.join(map(_character, name))}}}}}"


def _character(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    if character in "'_":
        return "{}'" if character == "'" else r"\_"
    *family, letter = unicodedata.name(character, "?").split()
    if family == ["GREEK", "SMALL", "LETTER"] and "α" <= character <= "ω" and letter != "OMICRON":
        return f"{{\\{letter.lower().replace('lamda', 'lambda')}}}"
    if family == ["GREEK", "CAPITAL", "LETTER"] and letter.title() in _CAPITALS:
        return f"{{\\{letter.title()}}}"
    # The standard fonts have any ASCII character, and nothing else.
    shown = f"\\symbol{{{ord(character)}}}" if " " <= character <= "~" else f"U+{ord(character):04X}"
    return f"\\texttt{{{shown}}}"
