"""Tries an edit: reads the command again with it, and judges the errors that are left."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from checker import Checker, Diagnostic
from checker import commands as c
from lang.report import Rewrite
from lang.syntax.lexer import Lexer
from lang.syntax.parser import Parsed, parse_from, parse_question, parse_type
from lang.syntax.source import Source

SYNTAX_CODES = ("syntax", "missing-semicolon")

Reader: TypeAlias = Callable[[str, Callable[[], object]], Sequence[Diagnostic] | None]
"""The errors in a text, or None if they were not found. The second argument is called for each step of the decider."""


def commands_reader(checker: Checker, mark: int, max_nesting: int, *, opaque_names: bool) -> Reader:
    """Reads in the scope that there was at `mark`, up to the first command that does not parse."""

    def read(text: str, poll: Callable[[], object]) -> Sequence[Diagnostic] | None:
        commands, errors = list[Parsed](), list[Diagnostic]()
        for parsed in parse_from(Source(text, ""), 0, max_nesting):
            if isinstance(parsed.command, c.Unreadable):
                errors += parsed.errors
                break
            commands.append(parsed)
        found = checker.try_out([each.command for each in commands], mark, poll, opaque_names=opaque_names)
        if found is None:
            return None
        for parsed in commands:
            found = parsed.errors_with(found) if parsed.errors else found
        return [*errors, *found]

    return read


def read_types(text: str, poll: Callable[[], object]) -> Sequence[Diagnostic] | None:
    """Only the syntax, of a type or of a question."""
    is_read = any(not isinstance(parse(Source(text, "")), Diagnostic) for parse in (parse_type, parse_question))
    return [] if is_read else None


def mends(
    rewrite: Rewrite, error: Diagnostic, others: Sequence[Diagnostic], text: str, after: list[Diagnostic]
) -> bool:
    """Whether none of the errors `after` the rewrite of `text` is `error` still, or has taken its place."""
    (start, end), replacement = rewrite.span, rewrite.replacement
    edited = text[:start] + replacement + text[end:]
    growth = len(edited) - len(text)
    first, last = min(start, error.span[0]), max(end, error.span[1]) + growth
    # A guess that only gets the parser one token further is no advice.
    reach = next((token.span[0] for token in Lexer(edited, last)), len(edited))
    known = set()  # the other errors, each with the text that it should now mark
    for other in others:
        if other.span and _headline(other) != _headline(error):
            begins, ends = other.span
            is_around = begins <= start and end <= ends
            known.add((_headline(other), edited[begins : ends + growth] if is_around else text[begins:ends]))
    # Those of other members, each at the place that it should now have.
    unread = {
        (_headline(other), other.span[0] + growth * (other.span[0] >= end))
        for other in others
        if other.code in SYNTAX_CODES and other.span and other.span != error.span
    }
    for each in after:
        begins, ends = each.span or (0, len(edited))
        if (_headline(each), begins) in unread:
            continue
        if each.code in ("limit", "unknown"):
            return False
        if each.code == "syntax":
            is_independent = error.code in SYNTAX_CODES and begins > reach
        elif each.code == "missing-semicolon":
            is_independent = begins > last or (begins == last and error.code != each.code)
        else:
            is_old_name = each.code.startswith("unknown-") and edited[begins:ends] in text[start:end]
            is_independent = ends < first or begins > last or (_headline(each), edited[begins:ends]) in known
            is_independent |= error.code == "missing-semicolon" or (error.code == "syntax" and is_old_name)
        if not is_independent:
            return False
    return True


def _headline(error: Diagnostic) -> tuple[str, str]:
    return error.code, error.message.partition("\n")[0]
