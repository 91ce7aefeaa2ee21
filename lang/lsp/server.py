"""The messages that the server takes, and what each sets going."""

import asyncio
import logging
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcContentModified
from pygls.lsp.server import LanguageServer

from lang.analysis import Cancelled
from lang.lsp import answers
from lang.lsp.diagnostics import diagnostics
from lang.lsp.documents import Checked, Documents
from lang.version import __version__
from subtyping import Rule

T = TypeVar("T")


class Server(LanguageServer):
    def __init__(self, rule: Rule | None) -> None:
        # pygls would misplace a partial edit that comes after a form feed or U+2028, so editors send the whole text.
        super().__init__("toylang", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
        self.documents = Documents(rule)
        self.was_shut_down = False
        self._publishing: set[asyncio.Task[None]] = set()  # the event loop holds its tasks weakly

    def client_has(self, capability: str) -> Any:
        part: Any = self.client_capabilities
        for name in capability.split("."):
            part = getattr(part, name, None)
        return part

    async def ask(self, document: lsp.TextDocumentIdentifier, question: Callable[[Checked], T]) -> T | None:
        try:
            return await self.documents.ask(document.uri, question)
        except Cancelled:
            raise JsonRpcContentModified from None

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
        try:
            if found := await self.documents.ask(uri, diagnostics, patience=0):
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
        files = lsp.DidChangeWatchedFilesRegistrationOptions([lsp.FileSystemWatcher("**/*.tl")])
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
    return await ls.ask(params.text_document, partial(answers.completions, position=params.position))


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
    server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)(changed_on_disk)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(hover)
    server.feature(lsp.TEXT_DOCUMENT_INLAY_HINT)(hints)
    server.feature(lsp.TEXT_DOCUMENT_DEFINITION)(definition)
    server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "#"]))(completions)
    server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(outline)
    # pygls logs a traceback for each request that an edit overtakes, which is no fault.
    logging.getLogger("pygls.protocol.json_rpc").addFilter(
        lambda record: not (record.exc_info and record.exc_info[0] is JsonRpcContentModified)
    )
    # pygls closes the stream that it is given.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        try:
            server.start_io(stdout=output)
        finally:
            server.documents.stop()
    return server.was_shut_down
