"""When what has been typed is ready to run."""

from checker import commands as c
from lang.syntax.lexer import Lexer
from lang.syntax.parser import parse_program, wanted_after
from lang.syntax.source import Source


def is_complete(text: str) -> bool:
    """Whether the text has ended its last command, or is wrong in a way that more lines cannot mend."""
    if text.lstrip().startswith(":"):
        return True
    lexer = Lexer(text)
    tokens = list(lexer)
    if not tokens or (tokens[-1].kind == ";" and not lexer.open):
        return True
    if tokens[-1].text == "and" and tokens[0].text in ("type", "class", "interface", "letrec"):
        return False
    source = Source(text, "")
    *_, (command, start, _, errors, broken_members) = parse_program(source)
    is_one_line = "\n" not in source.text[start:].strip()
    if not errors:
        return True
    if errors[0].code == "missing-semicolon" and not broken_members:
        return is_one_line and isinstance(command, c.Evaluate)
    return is_one_line and not (wanted_after(source.text, start) or tokens[-1].kind == "UNCLOSED_COMMENT")


def terminated(text: str) -> str:
    """The text, with the `;` that its last command lacks."""
    source = Source(text, "")
    errors = [error for parsed in parse_program(source) for error in parsed.errors]
    if errors and errors[-1].code == "missing-semicolon":
        end = errors[-1].span[0]
        if not list(Lexer(source.text, end)):
            return f"{source.text[:end]};{source.text[end:]}"
    return text
