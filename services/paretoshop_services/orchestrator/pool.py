"""The replicas of one kind of worker, behind one channel that gRPC balances."""

import asyncio
import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import grpc
from google.protobuf.message import Message

from paretoshop._channel import Endpoint, Options
from paretoshop._cluster.config import ServiceConfig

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


class WorkerPool:
    def __init__(self, role: str, config: ServiceConfig) -> None:
        address, token = config.worker_addresses[role], config.listener.token
        if address.startswith("unix:"):
            self.endpoint, self._options = Endpoint(address, token), _LOCAL_OPTIONS
        else:
            self.endpoint, self._options = _remote(address, config), _OPTIONS
        self.role = role
        self._calls = 0
        self._polling = asyncio.Lock()
        self._open()

    @property
    def is_ready(self) -> bool:
        return self._channel.get_state(try_to_connect=True) == grpc.ChannelConnectivity.READY

    async def wait_until_ready(self) -> None:
        # Polled, as gRPC's own wait outlives a cancellation and the channel may be replaced.
        async with self._polling:
            while not self.is_ready:
                if time.monotonic() - self._opened > _RENEW_SECONDS and not self._calls:
                    # After a failed look-up, gRPC waits up to two minutes before the next.
                    stale = self._channel
                    self._open()
                    await stale.close()
                await asyncio.sleep(_POLL_SECONDS)

    async def call(
        self,
        path: str,
        request: Message,
        response_type: type[Message],
        timeout: float,
        headers: Sequence[tuple[str, str]],
    ) -> Any:
        rpc: Any = self._channel.unary_unary(
            path, type(request).SerializeToString, response_type.FromString
        )
        self._calls += 1
        try:
            return await rpc(request, timeout=timeout, metadata=(*self.endpoint.metadata, *headers))
        finally:
            self._calls -= 1

    def _open(self) -> None:
        self._channel = self.endpoint.open_async(self._options)
        self._opened = time.monotonic()
        self._channel.get_state(try_to_connect=True)


def _remote(address: str, config: ServiceConfig) -> Endpoint:
    if "," in address and not address.startswith(("ipv4:", "ipv6:")):
        address = "ipv4:" + address.replace(" ", "").replace("localhost:", "127.0.0.1:")
    listener = config.listener
    trusted = Path(config.tls_ca) if config.tls_ca else None
    return Endpoint(address, listener.token, bool(listener.tls_cert), trusted, config.tls_name)
