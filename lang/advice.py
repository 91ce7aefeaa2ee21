"""Advice that is added to an error, from the text around it."""

import re

from checker import Diagnostic
from lang.syntax.source import Offsets, Source


def advised(error: Diagnostic, source: Source, span: Offsets) -> str:
    """The error's message, with any advice."""
    message = error.message
    if message.startswith("expected a function") and re.compile(r"[ \t]*(//.*)?\n+\S").match(source.text, span[1]):
        message += "\nhelp: if the next line is a new command, a `;` is missing here"
    return message
