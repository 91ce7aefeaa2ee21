"""The answers that change a text: quick fixes and renaming."""

from collections.abc import Iterable

from lsprotocol import types as lsp

from lang.analysis import CannotRename
from lang.lsp.diagnostics import shaped
from lang.lsp.documents import Checked
from lang.lsp.workspace import OpenFile, Snapshot


def quick_fixes(checked: Checked, params: lsp.CodeActionParams, *, with_versions: bool) -> list[lsp.CodeAction]:
    """For the errors that the range touches, and those that the editor names, if the text still has them."""
    file, actions = OpenFile(checked.uri, checked.edition.text, checked.edition.version), []
    named = [(each.range, each.code) for each in params.context.diagnostics]
    for error in checked.analysis.diagnostics:
        if error.edit and error.file == checked.name:
            shown = shaped(error, checked.positions)
            is_touched = shown.range.start <= params.range.end and params.range.start <= shown.range.end
            if is_touched or (shown.range, shown.code) in named:
                change = lsp.TextEdit(checked.positions.range_of(error.edit), error.edit.replacement)
                edit = _workspace_edit([(file, [change])], with_versions)
                kind = lsp.CodeActionKind.QuickFix
                actions.append(lsp.CodeAction(error.edit.title, kind, [shown], is_preferred=True, edit=edit))
    return actions


def renameable(checked: Checked, position: lsp.Position) -> lsp.Range:
    return checked.positions.range(checked.analysis.renameable(checked.positions.offset(position)))


def rename(checked: Checked, files: Snapshot, params: lsp.RenameParams, *, with_versions: bool) -> lsp.WorkspaceEdit:
    places = checked.analysis.rename(checked.positions.offset(params.position), params.new_name, files)
    if files.reached:
        raise CannotRename(f"the search for importers stopped at {files.reached}; open a smaller folder")
    edits = [(file, [lsp.TextEdit(each, params.new_name) for each in ranges]) for file, ranges in files.ranges(places)]
    return _workspace_edit(edits, with_versions)


def _workspace_edit(edits: Iterable[tuple[OpenFile, list[lsp.TextEdit]]], with_versions: bool) -> lsp.WorkspaceEdit:
    """A version lets the editor refuse an edit to a text that has changed since."""
    if not with_versions:
        return lsp.WorkspaceEdit(changes={file.uri: changes for file, changes in edits})
    return lsp.WorkspaceEdit(
        document_changes=[
            lsp.TextDocumentEdit(lsp.OptionalVersionedTextDocumentIdentifier(file.uri, file.version), changes)
            for file, changes in edits
        ]
    )
