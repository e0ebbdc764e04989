"""What pygls lacks: the order of `initialize`, `shutdown` and `exit`, and refusing a request."""

from __future__ import annotations

import logging

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage


class RefusalError(JsonRpcException):
    """An answer for the user, and no fault of the server."""

    CODE = types.LSPErrorCodes.RequestFailed.value


def log_no_refusals() -> None:
    logging.getLogger("pygls.protocol.json_rpc").addFilter(
        lambda record: not (record.exc_info and isinstance(record.exc_info[1], RefusalError))
    )


class OrderlyProtocol(LanguageServerProtocol):
    exit_status = 0
    _has_begun = False
    _has_ended = False

    def handle_message(self, message: RPCMessage) -> None:
        method, request = getattr(message, "method", None), getattr(message, "id", None)
        if method == types.EXIT:
            # pygls swallows its own exit status.
            self.exit_status = 0 if self._has_ended else 1
        elif method is not None and (refusal := self._refusal(method)):
            if request is not None:  # a notification is just dropped
                self._send_response(request, error=refusal)
            return
        self._has_begun |= method == types.INITIALIZE
        self._has_ended |= method == types.SHUTDOWN
        super().handle_message(message)

    def _refusal(self, method: str) -> types.ResponseError | None:
        if self._has_ended:
            return types.ResponseError(types.ErrorCodes.InvalidRequest, "the server is shut down")
        if not self._has_begun and method != types.INITIALIZE:
            code = types.ErrorCodes.ServerNotInitialized
            return types.ResponseError(code, "`initialize` must come first")
        return None
