"""The replicas of one kind of worker, behind a channel for each name that the user gave."""

import asyncio
import json
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import grpc
from google.protobuf.message import Message

from paretoshop.rpc.channel import PATIENT, Endpoint, Options
from paretoshop.rpc.config import ServiceConfig
from paretoshop_services.orchestrator.calls.gate import Gate

_OPTIONS: Options = {
    # Every replica gets calls in turn, but only while it reports healthy.
    "grpc.service_config": json.dumps(
        {"loadBalancingConfig": [{"round_robin": {}}], "healthCheckConfig": {"serviceName": ""}}
    ),
    # A replica that is frozen or cut off loses its calls within seconds, whatever their deadline.
    "grpc.keepalive_time_ms": 1_500,
    "grpc.keepalive_timeout_ms": 3_000,
    "grpc.http2.ping_timeout_ms": 3_000,
    "grpc.keepalive_permit_without_calls": 1,
    # In spite of its name, this is how long an attempt to connect may take.
    "grpc.min_reconnect_backoff_ms": 3_000,
}
_LOCAL_OPTIONS: Options = {**_OPTIONS, "grpc.max_reconnect_backoff_ms": 100}
_POLL_SECONDS = 0.02
_RENEW_SECONDS = 5


class Call(NamedTuple):
    path: str
    request: Message
    response_type: type[Message]
    timeout: float
    headers: Sequence[tuple[str, str]]

    async def make(self, channel: grpc.aio.Channel, endpoint: Endpoint) -> Any:
        rpc: Any = channel.unary_unary(
            self.path, type(self.request).SerializeToString, self.response_type.FromString
        )
        metadata = (*endpoint.metadata, *self.headers)
        call = rpc(self.request, timeout=self.timeout, metadata=metadata)
        return await _answer_to(call)


async def _answer_to(call: Any) -> Any:
    """Cancelling `await call` would also end the task that frees its buffers, and lose 1 kB.

    benchmarks/soak/cancelled_calls.py shows that.
    """
    answer = asyncio.ensure_future(call)
    try:
        await asyncio.wait([answer])
    except asyncio.CancelledError:
        getattr(call, "_cancel", lambda _: call.cancel())("the answer is not needed")
        # An error that nobody has looked at would be logged.
        answer.add_done_callback(lambda _: answer.cancelled() or answer.exception())
        raise
    return answer.result()


class _Line:
    """The channel to one name. gRPC spreads its calls over the name's addresses."""

    def __init__(self, address: str, config: ServiceConfig) -> None:
        self._token = config.token_for_workers
        if address.startswith("unix:"):
            self._endpoint, self.options = Endpoint(address), _LOCAL_OPTIONS
        else:
            tls, trusted = bool(config.listener.tls_cert), config.tls_ca and Path(config.tls_ca)
            self._endpoint = Endpoint(address, None, tls, trusted or None, config.tls_name)
            self.options = _OPTIONS
        self._open()

    @property
    def endpoint(self) -> Endpoint:
        if (token := self._token()) != self._endpoint.token:
            self._endpoint = replace(self._endpoint, token=token)
        return self._endpoint

    @property
    def is_ready(self) -> bool:
        return self.channel.get_state(try_to_connect=True) == grpc.ChannelConnectivity.READY

    async def renew_if_old(self) -> None:
        """After a failed look-up, gRPC waits up to two minutes before the next."""
        if time.monotonic() - self._opened > _RENEW_SECONDS:
            stale = self.channel
            self._open()
            await stale.close()

    def _open(self) -> None:
        self.channel = self.endpoint.open_async(self.options)
        self._opened = time.monotonic()
        self.channel.get_state(try_to_connect=True)


class WorkerPool:
    """The names of a list take turns. One channel could verify them all by only one name."""

    def __init__(self, role: str, config: ServiceConfig) -> None:
        self.role, self.address = role, config.worker_addresses[role]
        self._lines = deque(_Line(address, config) for address in _listed(self.address))
        self._gate = Gate()
        self._polling = asyncio.Lock()

    @property
    def endpoint(self) -> Endpoint:
        """That of the latest call."""
        return self._lines[0].endpoint

    async def wait_until_ready(self) -> None:
        # Polled, as gRPC's own wait outlives a cancellation and the channel may be replaced.
        async with self._polling:
            while not any(line.is_ready for line in self._lines):
                for line in list(self._lines):
                    if self._gate.is_idle:
                        await line.renew_if_old()
                await asyncio.sleep(_POLL_SECONDS)

    async def call(self, call: Call) -> Any:
        async with self._gate.together():
            line = self._next_line()
            return await call.make(line.channel, line.endpoint)

    async def call_alone(self, call: Call) -> Any:
        """For a call that keeps being lost, because it crashes its worker or the link is slow.

        No other call is in flight meanwhile, so a crash is its own. It has a connection of its own,
        whose pings can wait behind its bytes.
        """
        async with self._gate.alone():
            line = self._next_line()
            async with line.endpoint.open_async({**line.options, **PATIENT}) as channel:
                return await call.make(channel, line.endpoint)

    def _next_line(self) -> _Line:
        for _ in range(len(self._lines)):
            self._lines.rotate()
            if self._lines[0].is_ready:
                break
        return self._lines[0]


def _listed(address: str) -> list[str]:
    if address.startswith("unix:"):
        return [address]
    names = address.removeprefix("ipv4:").removeprefix("ipv6:").replace(",", " ").split()
    return names or [address]
