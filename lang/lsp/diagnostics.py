"""A document's errors. Those of an imported file go on the import that leads to it, with a link to their place."""

import os
from functools import cache

from lsprotocol import types as lsp

from lang.lsp.documents import Checked
from lang.report import Diagnostic


def diagnostics(checked: Checked) -> lsp.PublishDiagnosticsParams:
    file, entrances = cache(checked.file), checked.analysis.entrances

    def shaped(error: Diagnostic) -> lsp.Diagnostic:
        uri, positions = file(error.file)
        severity = lsp.DiagnosticSeverity.Error if error.severity == "error" else lsp.DiagnosticSeverity.Warning
        shown = lsp.Diagnostic(positions.range_of(error), error.message, severity, error.code, source="toylang")
        if error.file != checked.name:
            place = lsp.Location(uri, shown.range)
            shown.related_information = [lsp.DiagnosticRelatedInformation(place, error.message.partition("\n")[0])]
            shown.message = f"in {os.path.basename(error.file)}:{error.line}:{error.column}: {error.message}"
            shown.range = checked.positions.range(entrances[error.file])
        return shown

    errors = [shaped(error) for error in checked.analysis.diagnostics]
    return lsp.PublishDiagnosticsParams(checked.uri, errors, checked.edition.version)
