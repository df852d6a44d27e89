"""What the two clients share: the ways to the server, and when to try again."""

import copy
import logging
import re
import threading
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import grpc
from google.protobuf.message import Message

from paretoshop import errors
from paretoshop.client.failures import is_lost, refusal, unreachable
from paretoshop.files import StrPath
from paretoshop.rpc.addresses import proxy_for
from paretoshop.rpc.channel import PATIENT, Endpoint, Options
from paretoshop.rpc.config import DEFAULT_ADDRESS
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub

_CALL_SECONDS = 600
_SLOWEST_BYTES_A_SECOND = 8_000
_LARGE_REQUEST_BYTES = 64_000
# Any other call may be answered with a shop or with schedules.
_BRIEF_ANSWERS = (
    *("CreateRun", "WatchRun", "GetRun", "ListRuns", "StopRun", "DeleteRun"),
    "GetCaller",
)
# A server that never answered is more often a wrong address than one that is restarting.
_FIRST_CONTACT_SECONDS = 1
_PAUSE_SECONDS = 0.2
_ADDRESS = re.compile(r"(?!https?://)[!-~]+:\d{1,5}|(unix|dns):.+")

_log = logging.getLogger("paretoshop.client")


@dataclass(slots=True)
class Contact:
    """What all calls of one client know about its server.

    `ways` leads through the environment's proxy and then past it, until one of them answers.
    """

    ways: tuple[Endpoint, ...]
    reconnect_timeout: float
    has_answered: bool = False


class Retries:
    """The attempts of one call or watch. Every request is safe to repeat."""

    def __init__(self, contact: Contact, *, stream: bool = False) -> None:
        self.stream = stream
        self.way = contact.ways[0]
        self._contact = contact
        self._failures: dict[Endpoint, grpc.RpcError] = {}
        self._failed = 0
        self._give_up_at = 0.0

    def answered(self) -> None:
        self._contact.has_answered, self._contact.ways = True, (self.way,)
        self._failures, self._failed = {}, 0

    def pause_after(self, error: grpc.RpcError) -> float:
        """The seconds to wait before the next attempt. Raises our own error if there is none."""
        if not is_lost(error, stream=self.stream):
            raise refusal(error) from None
        ways, seconds = self._contact.ways, self._patience()
        self._failures[self.way] = error
        self._failed += 1
        if self._failed == 1:
            self._give_up_at = time.monotonic() + seconds
        if self._failed >= len(ways) and time.monotonic() >= self._give_up_at:
            raise unreachable(self._failures) from None
        # A stream that a proxy has closed is back at the first attempt, which is no news.
        if self._failed == 2 and self._contact.has_answered:
            _log.warning("Lost the server; trying again for %g s", seconds)
        self.way = ways[self._failed % len(ways)]
        return _PAUSE_SECONDS

    def _patience(self) -> float:
        seconds = self._contact.reconnect_timeout
        return seconds if self._contact.has_answered else min(seconds, _FIRST_CONTACT_SECONDS)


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
        A server on another machine is called through `https_proxy` or `http_proxy`, if one is set.
        """
        if not _ADDRESS.fullmatch(address):
            message = f"write the address {address!r:.60} as HOST:PORT, such as {DEFAULT_ADDRESS}"
            raise errors.InputError(message, field="address")
        direct = Endpoint(address, token, tls, Path(tls_ca) if tls_ca else None, tls_name)
        proxy = proxy_for(address)
        ways = (replace(direct, proxy=proxy), direct) if proxy else (direct,)
        self._contact = Contact(ways, reconnect_timeout)
        self._metadata = direct.metadata
        self._channels: list[Any] = []
        self._stubs: dict[tuple[Endpoint, bool], object] = {}
        self._opening = threading.Lock()
        self._closed = False

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._contact.ways[0].address!r})"

    def _with_token(self, token: str | None) -> Self:
        """This client as another caller. It shares the channels, so close only the original."""
        other = copy.copy(self)
        other._metadata = replace(self._contact.ways[0], token=token).metadata
        return other

    @abstractmethod
    def _open(self, endpoint: Endpoint, options: Options | None) -> Any:
        """A blocking or an asyncio channel."""

    def _send(self, request: Message, attempt: Retries) -> Any:
        """Start the RPC that is named after `request`."""
        if self._closed:
            raise errors.ParetoshopError("the client is closed")
        name, size = type(request).__name__.removesuffix("Request"), request.ByteSize()
        large = size > _LARGE_REQUEST_BYTES or name not in _BRIEF_ANSWERS
        rpc = getattr(self._stub(attempt.way, large=large), name)
        timeout = None if attempt.stream else _CALL_SECONDS + size / _SLOWEST_BYTES_A_SECOND
        return rpc(request, metadata=self._metadata, timeout=timeout)

    def _stub(self, way: Endpoint, *, large: bool) -> object:
        # An asyncio channel is tied to its loop, and there may be none when the client is made.
        with self._opening:
            if (way, large) not in self._stubs:
                self._channels.append(self._open(way, PATIENT if large else None))
                self._stubs[way, large] = OrchestratorServiceStub(self._channels[-1])
            return self._stubs[way, large]
