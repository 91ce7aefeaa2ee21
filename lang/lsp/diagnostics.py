"""A document's errors. Those of an imported file go on the import that leads to it, with a link to their place."""

import os
from functools import cache

from lsprotocol import types as lsp

from lang.lsp.documents import Checked
from lang.lsp.positions import Positions
from lang.report import Diagnostic


def diagnostics(checked: Checked, *, with_links: bool) -> lsp.PublishDiagnosticsParams:
    file, entrances = cache(checked.file), checked.analysis.entrances

    def placed(error: Diagnostic) -> lsp.Diagnostic:
        uri, positions = file(error.file)
        shown = shaped(error, positions)
        if error.file != checked.name:
            if with_links:
                place, headline = lsp.Location(uri, shown.range), error.message.partition("\n")[0]
                shown.related_information = [lsp.DiagnosticRelatedInformation(place, headline)]
            shown.message = f"in {os.path.basename(error.file)}:{error.line}:{error.column}: {error.message}"
            shown.range = checked.positions.range(entrances[error.file])
        return shown

    errors = [placed(error) for error in checked.analysis.diagnostics]
    return lsp.PublishDiagnosticsParams(checked.uri, errors, checked.edition.version)


def shaped(error: Diagnostic, positions: Positions) -> lsp.Diagnostic:
    severity = lsp.DiagnosticSeverity.Error if error.severity == "error" else lsp.DiagnosticSeverity.Warning
    return lsp.Diagnostic(positions.range_of(error), error.message, severity, error.code, source="toylang")
