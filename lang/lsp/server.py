"""The messages that the server takes, and what each sets going."""

import asyncio
import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcContentModified, JsonRpcException
from pygls.lsp.server import LanguageServer

from lang.analysis import Cancelled, CannotRename
from lang.lsp import answers, edits
from lang.lsp.diagnostics import diagnostics
from lang.lsp.documents import Checked, Documents
from lang.lsp.lifecycle import Protocol
from lang.lsp.workspace import SUFFIXES, Snapshot
from lang.version import __version__
from subtyping import Rule

T = TypeVar("T")


class Refused(JsonRpcException):
    CODE = lsp.LSPErrorCodes.RequestFailed


@contextmanager
def _as_protocol_errors() -> Iterator[None]:
    try:
        yield
    except Cancelled:
        raise JsonRpcContentModified from None
    except CannotRename as reason:
        raise Refused(f"cannot rename: {reason}") from None


class Server(LanguageServer):
    def __init__(self, rule: Rule | None) -> None:
        # pygls would misplace a partial edit that comes after a form feed or U+2028, so editors send the whole text.
        super().__init__("toylang", __version__, lsp.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        self.documents = Documents(rule)
        self.was_shut_down = False
        self._publishing: set[asyncio.Task[None]] = set()  # the event loop holds its tasks weakly

    def client_has(self, capability: str) -> Any:
        part: Any = self.client_capabilities
        for name in capability.split("."):
            part = getattr(part, name, None)
        return part

    async def ask(self, document: lsp.TextDocumentIdentifier, question: Callable[[Checked], T]) -> T | None:
        with _as_protocol_errors():
            return await self.documents.ask(document.uri, question)

    async def search(
        self, document: lsp.TextDocumentIdentifier, question: Callable[[Checked, Snapshot], T]
    ) -> T | None:
        root = self.workspace.root_uri
        folders = [folder.uri for folder in self.workspace.folders.values()] or ([root] if root else [])
        with _as_protocol_errors():
            return await self.documents.search(document.uri, folders, question)

    @property
    def takes_versions(self) -> bool:
        return bool(self.client_has("workspace.workspace_edit.document_changes"))

    def check(self, uri: str) -> None:
        task = asyncio.create_task(self._publish(uri))
        self._publishing.add(task)
        task.add_done_callback(self._publishing.discard)

    def check_importers(self, uris: Iterable[str]) -> None:
        if stale := dict.fromkeys(uris):
            for uri in stale:
                self.check(uri)
            if self.client_has("workspace.inlay_hint.refresh_support"):
                self.workspace_inlay_hint_refresh(None)

    async def _publish(self, uri: str) -> None:
        with_links = bool(self.client_has("text_document.publish_diagnostics.related_information"))
        try:
            if found := await self.documents.ask(uri, partial(diagnostics, with_links=with_links), patience=0):
                self.text_document_publish_diagnostics(found)
        except Cancelled:
            pass  # a later edit has its own check
        except Exception as error:
            logging.exception("cannot check %s", uri)
            self.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Error, f"cannot check {uri}: {error!r}"))


def initialize(ls: Server, params: lsp.InitializeParams) -> None:
    ls.documents.encoding = ls.workspace.position_encoding or ls.documents.encoding


def initialized(ls: Server, params: lsp.InitializedParams) -> None:
    if ls.client_has("workspace.did_change_watched_files.dynamic_registration"):
        programs = [lsp.FileSystemWatcher(f"**/*{suffix}") for suffix in SUFFIXES]
        folders = lsp.FileSystemWatcher("**/*", lsp.WatchKind.Create | lsp.WatchKind.Delete)
        files = lsp.DidChangeWatchedFilesRegistrationOptions([*programs, folders])
        watch = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, files)
        ls.client_register_capability(lsp.RegistrationParams([watch]))


def shutdown(ls: Server, params: None) -> None:
    ls.was_shut_down = True


def edited(ls: Server, params: lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    importers = ls.documents.edit(uri, ls.workspace.get_text_document(uri).source, params.text_document.version)
    ls.check(uri)
    ls.check_importers(importers)


def closed(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    ls.check_importers(ls.documents.close(params.text_document.uri))
    ls.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(params.text_document.uri, []))


def saved(ls: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    ls.check_importers(ls.documents.saved())


def changed_on_disk(ls: Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    ls.check_importers(uri for change in params.changes for uri in ls.documents.changed(change.uri))


async def hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    as_markdown = lsp.MarkupKind.Markdown in (ls.client_has("text_document.hover.content_format") or ())
    return await ls.ask(params.text_document, partial(answers.hover, position=params.position, as_markdown=as_markdown))


async def hints(ls: Server, params: lsp.InlayHintParams) -> list[lsp.InlayHint] | None:
    return await ls.ask(params.text_document, partial(answers.hints, within=params.range))


async def definition(ls: Server, params: lsp.DefinitionParams) -> lsp.Location | None:
    return await ls.ask(params.text_document, partial(answers.definition, position=params.position))


async def completions(ls: Server, params: lsp.CompletionParams) -> list[lsp.CompletionItem] | None:
    # A sign that was typed asks for labels, if any go there. It may as well end a binder, compare, or open a tuple.
    is_sign = params.context is not None and params.context.trigger_kind == lsp.CompletionTriggerKind.TriggerCharacter
    question = partial(answers.completions, position=params.position, only_labels=is_sign)
    return await ls.ask(params.text_document, question)


async def links(ls: Server, params: lsp.DocumentLinkParams) -> list[lsp.DocumentLink] | None:
    return await ls.ask(params.text_document, answers.links)


async def references(ls: Server, params: lsp.ReferenceParams) -> list[lsp.Location] | None:
    answer = await ls.search(
        params.text_document, lambda checked, files: (answers.references(checked, files, params), files.reached)
    )
    found, reached = answer or (None, None)
    if reached:
        message = f"references may be missing: the search for importers stopped at {reached}"
        ls.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, message))
    return found


async def prepare_rename(ls: Server, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    return await ls.ask(params.text_document, partial(edits.renameable, position=params.position))


async def rename(ls: Server, params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    return await ls.search(params.text_document, partial(edits.rename, params=params, with_versions=ls.takes_versions))


async def quick_fixes(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction] | None:
    if params.context.only and not {lsp.CodeActionKind.Empty, lsp.CodeActionKind.QuickFix} & {*params.context.only}:
        return []
    question = partial(edits.quick_fixes, params=params, with_versions=ls.takes_versions)
    with _as_protocol_errors():
        return await ls.documents.ask(params.text_document.uri, question, patience=0)


async def outline(ls: Server, params: lsp.DocumentSymbolParams) -> lsp.DocumentSymbolResult:
    if ls.client_has("text_document.document_symbol.hierarchical_document_symbol_support"):
        return await ls.ask(params.text_document, answers.outline)
    return await ls.ask(params.text_document, answers.flat_outline)


def serve(rule: Rule | None) -> bool:
    """Returns when the editor leaves. Tells whether it asked for a shutdown first, as it should."""
    server = Server(rule)
    server.feature(lsp.INITIALIZE)(initialize)
    server.feature(lsp.INITIALIZED)(initialized)
    server.feature(lsp.SHUTDOWN)(shutdown)
    server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)(edited)
    server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(edited)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(closed)
    server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)(saved)
    server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)(changed_on_disk)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(hover)
    server.feature(lsp.TEXT_DOCUMENT_INLAY_HINT)(hints)
    server.feature(lsp.TEXT_DOCUMENT_DEFINITION)(definition)
    server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[*".#<{"]))(completions)
    server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_LINK)(links)
    server.feature(lsp.TEXT_DOCUMENT_REFERENCES)(references)
    server.feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME)(prepare_rename)
    server.feature(lsp.TEXT_DOCUMENT_RENAME)(rename)
    server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))(quick_fixes)
    server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(outline)
    # pygls logs a traceback for each request that is refused or that an edit overtakes, which is no fault.
    logging.getLogger("pygls.protocol.json_rpc").addFilter(
        lambda record: not (record.exc_info and record.exc_info[0] in (JsonRpcContentModified, Refused))
    )
    # pygls closes the stream that it is given.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        try:
            server.start_io(stdout=output)
        finally:
            server.documents.stop()
    return server.was_shut_down
