"""The protocol's rules for messages that come before `initialize` or after `shutdown`, which pygls does not keep."""

from lsprotocol import types as lsp
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage, RPCNotification, RPCRequest


class Protocol(LanguageServerProtocol):
    def handle_message(self, message: RPCMessage) -> None:
        refusal = self._refusal(message.method) if isinstance(message, RPCNotification) else None
        if refusal is None:
            super().handle_message(message)
        elif isinstance(message, RPCRequest):
            self._send_response(message.id, error=refusal)

    def _refusal(self, method: str) -> lsp.ResponseError | None:
        if method == lsp.EXIT:
            return None
        if self._shutdown:
            return lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "the server has been shut down")
        if self._workspace is None and method != lsp.INITIALIZE:
            return lsp.ResponseError(lsp.ErrorCodes.ServerNotInitialized, "`initialize` must come first")
        if self._workspace is not None and method == lsp.INITIALIZE:
            return lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "`initialize` may come only once")
        return None
