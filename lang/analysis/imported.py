"""The paths in a text's imports, and the files that they lead to."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from checker import commands as c
from checker import terms as t
from lang.analysis.answers import ImportedFile
from lang.analysis.document import Document, Step
from lang.literals import read_string
from lang.syntax.lexer import Lexer
from lang.syntax.source import Offsets, Source


def path_in(step: Step) -> tuple[str, Offsets] | None:
    """None if the command is no import. A call of a function that is named `import` has facts."""
    match step.parsed.command:
        case c.Evaluate(t.Apply(t.Variable("import"), t.Literal(str(path)) as literal)) if not step.facts:
            return path, literal.span
    return None


def imported_files(document: Document) -> list[ImportedFile]:
    """Those that could be read."""
    texts = {key: text for step in document.steps for key, (text, _) in step.readings.items()}
    found = []
    for path, span in filter(None, map(path_in, document.steps)):
        key, name = document.imports.resolve(document.source.name, path)
        if (text := texts.get(key)) is not None:
            found.append(ImportedFile(span, Source(text, name)))
    return found


def likely_paths(text: str) -> Iterator[str]:
    """All that a text imports and perhaps more, found without parsing it."""
    tokens = (token for token in Lexer(text) if token.kind != "(") if "import" in text else ()
    for word, path in pairwise(tokens):
        if word.text == "import" and path.kind == "STRING":
            with suppress(ValueError):
                yield read_string(path.text)
