"""What the two clients share: the server's address, when to try again, and what an error means."""

import logging
import re
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc
from google.protobuf.message import Message
from google.rpc import error_details_pb2, status_pb2

from paretoshop import errors
from paretoshop._channel import Endpoint
from paretoshop._cluster.config import DEFAULT_ADDRESS
from paretoshop._files import StrPath

_CALL_SECONDS = 300
# A server that never answered is more often a wrong address than one that is restarting.
_FIRST_CONTACT_SECONDS = 1
_PAUSE_SECONDS = 0.2
_ADDRESS = re.compile(r"(?!https?://)[!-~]+:\d{1,5}|(unix|dns):.+")

_ERRORS: dict[grpc.StatusCode, type[errors.ParetoshopError]] = {
    grpc.StatusCode.NOT_FOUND: errors.NotFoundError,
    grpc.StatusCode.ALREADY_EXISTS: errors.InputError,
    grpc.StatusCode.UNAUTHENTICATED: errors.AuthenticationError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: errors.CapacityError,
}
# A server that shuts down cancels the calls that it has not begun.
_LOST = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)


_log = logging.getLogger("paretoshop.client")


@dataclass(slots=True)
class Contact:
    """What all calls of one client know about its server."""

    address: str
    reconnect_timeout: float
    has_answered: bool = False


class Connection(ABC):
    """The part of a client that is the same with and without asyncio."""

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        token: str | None = None,
        tls: bool = False,
        tls_ca: StrPath | None = None,
        tls_name: str | None = None,
        reconnect_timeout: float = 120,
    ) -> None:
        """Connect to the orchestrator at `address` when the first call is made.

        `tls_ca` is a PEM file to trust in place of the system's certificates, and `tls_name` the
        name to expect in the server's. Either one turns `tls` on. A call or a watch that loses the
        server tries again for `reconnect_timeout` seconds, and then raises UnavailableError.
        """
        if not _ADDRESS.fullmatch(address):
            message = f"write the address {address!r:.60} as HOST:PORT, such as {DEFAULT_ADDRESS}"
            raise errors.InputError(message, field="address")
        self._endpoint = Endpoint(address, token, tls, Path(tls_ca) if tls_ca else None, tls_name)
        self._contact = Contact(address, reconnect_timeout)
        self._closed = False

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._endpoint.address!r})"

    @property
    @abstractmethod
    def _stub(self) -> object:
        """The orchestrator's stub, on a blocking or an asyncio channel."""

    def _send(self, request: Message, *, stream: bool = False) -> Any:
        """Start the RPC that is named after `request`."""
        if self._closed:
            raise errors.ParetoshopError("the client is closed")
        rpc = getattr(self._stub, type(request).__name__.removesuffix("Request"))
        timeout = None if stream else _CALL_SECONDS
        return rpc(request, metadata=self._endpoint.metadata, timeout=timeout)


class Retries:
    """The attempts of one call or watch. Every request is safe to repeat."""

    def __init__(self, contact: Contact) -> None:
        self._contact = contact
        self._give_up_at: float | None = None

    def answered(self) -> None:
        self._contact.has_answered = True
        self._give_up_at = None

    def pause_after(self, error: grpc.RpcError) -> float:
        """The seconds to wait before the next attempt. Raises our own error if there is none."""
        if error.code() not in _LOST:
            raise _refusal(error) from None
        if self._give_up_at is None:
            self._give_up_at = time.monotonic() + self._patience()
        if time.monotonic() >= self._give_up_at:
            raise _unreachable(self._contact.address, error) from None
        return _PAUSE_SECONDS

    def _patience(self) -> float:
        seconds = self._contact.reconnect_timeout
        if not self._contact.has_answered:
            return min(seconds, _FIRST_CONTACT_SECONDS)
        if seconds:
            _log.warning("Lost the server; trying again for %g s", seconds)
        return seconds


def _unreachable(address: str, error: grpc.RpcError) -> errors.UnavailableError:
    cause = (error.details() or "no answer").rpartition("last error: ")[2]
    if "Connection refused" in cause:
        advice = "nothing listens there. Check the address, or start one with `paretoshop up`"
    else:
        advice = f"{cause:.300}. Check the address, and that both ends agree on TLS"
    return errors.UnavailableError(f"cannot reach the server at {address}: {advice}")


def _refusal(error: grpc.RpcError) -> errors.ParetoshopError:
    code = error.code()
    message = error.details() or code.name
    if code == grpc.StatusCode.INVALID_ARGUMENT:
        return errors.InputError(message, field=_field_at_fault(error))
    if code == grpc.StatusCode.UNIMPLEMENTED:
        message = f"the server is not a paretoshop orchestrator of this version: {message}"
    return _ERRORS.get(code, errors.ParetoshopError)(message)


def _field_at_fault(error: grpc.RpcError) -> str:
    trailers: Any = error.trailing_metadata() or ()
    status = dict(tuple(trailers)).get("grpc-status-details-bin", b"")
    request = error_details_pb2.BadRequest()
    for detail in status_pb2.Status.FromString(status).details:
        if detail.Unpack(request) and request.field_violations:
            return str(request.field_violations[0].field)
    return ""
