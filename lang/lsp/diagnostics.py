"""A document's errors. Those of an imported file go on the import that leads to it, with a link to their place."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise

from lsprotocol import types as lsp

from lang.literals import read_string
from lang.lsp.documents import Checked
from lang.report import Diagnostic
from lang.syntax.lexer import Lexer
from lang.syntax.source import Offsets, Source


def diagnostics(checked: Checked) -> lsp.PublishDiagnosticsParams:
    file, entrances = cache(checked.file), cache(lambda: _entrances(checked))

    def shaped(error: Diagnostic) -> lsp.Diagnostic:
        uri, positions = file(error.file)
        severity = lsp.DiagnosticSeverity.Error if error.severity == "error" else lsp.DiagnosticSeverity.Warning
        shown = lsp.Diagnostic(positions.range_of(error), error.message, severity, error.code, source="toylang")
        if error.file != checked.name:
            place = lsp.Location(uri, shown.range)
            shown.related_information = [lsp.DiagnosticRelatedInformation(place, error.message.partition("\n")[0])]
            shown.message = f"in {os.path.basename(error.file)}:{error.line}:{error.column}: {error.message}"
            shown.range = checked.positions.range(entrances().get(os.path.realpath(error.file), (0, 0)))
        return shown

    errors = [shaped(error) for error in checked.analysis.diagnostics]
    return lsp.PublishDiagnosticsParams(checked.uri, errors, checked.edition.version)


def _entrances(checked: Checked) -> dict[str, Offsets]:
    """For each imported file, the document's first import that leads to it."""
    entrances: dict[str, Offsets] = {}
    for first, span in _imports(checked.analysis.source):
        pending = [first]
        while pending:
            if (path := pending.pop()) in checked.files and path not in entrances:
                entrances[path] = span
                pending += [needed for needed, _ in _imports(Source(checked.files[path], path))]
    return entrances


def _imports(source: Source) -> Iterator[tuple[str, Offsets]]:
    for word, path in pairwise(Lexer(source.text)):
        if (word.text, path.kind) == ("import", "STRING"):
            with suppress(OSError, ValueError):  # no file has such a path
                yield os.path.realpath(os.path.join(os.path.dirname(source.name), read_string(path.text))), path.span
