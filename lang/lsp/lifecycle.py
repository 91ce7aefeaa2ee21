"""The protocol's rules that pygls does not keep: for malformed messages, and those that come too early or late."""

from typing import Any, NamedTuple

from lsprotocol import types as lsp
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage, RPCNotification, RPCRequest


class _Malformed(NamedTuple):
    id: int | str | None
    method: str


class Protocol(LanguageServerProtocol):
    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" not in data or not (kind := self.get_message_type(method := str(data.get("method")))):
            return super().structure_message(data)
        try:
            return self._converter.structure(data, kind)
        except Exception:  # cattrs and the validators raise errors of many kinds
            return _Malformed(data.get("id"), method)

    def handle_message(self, message: RPCMessage | _Malformed) -> None:
        refusal = self._refusal(message.method) if isinstance(message, RPCNotification | _Malformed) else None
        if isinstance(message, _Malformed):
            refusal = refusal or lsp.ResponseError(lsp.ErrorCodes.InvalidParams, "the parameters are malformed")
        elif refusal is None:
            super().handle_message(message)
        if refusal and isinstance(message, RPCRequest | _Malformed) and message.id is not None:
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
