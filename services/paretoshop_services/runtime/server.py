"""A gRPC server with health, reflection and metrics, which drains on SIGTERM."""

import asyncio
import gc
import logging
import signal

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from paretoshop.rpc.channel import MAX_MESSAGE_BYTES, Options
from paretoshop.rpc.config import DRAIN_SECONDS, LOOPBACK, Listener, ServiceConfig
from paretoshop.rpc.reports import Report
from paretoshop_services.runtime.callers import Tokens
from paretoshop_services.runtime.guard import Guard, Invoke
from paretoshop_services.runtime.metrics import serve_metrics
from paretoshop_services.runtime.parent import Parent
from paretoshop_services.runtime.ports import bind
from paretoshop_services.runtime.status import ErrorCodes

_OPTIONS: Options = {
    "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
    # Otherwise a second server would share the port without a word.
    "grpc.so_reuseport": 0,
    # Accept the pings of our channels, and drop clients that have vanished.
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.min_ping_interval_without_data_ms": 500,
    "grpc.http2.max_ping_strikes": 0,
    "grpc.keepalive_time_ms": 60_000,
    # On a slow link, a ping or its answer waits behind megabytes of a shop or a result.
    "grpc.keepalive_timeout_ms": 600_000,
    "grpc.http2.ping_timeout_ms": 3_600_000,
    # gRPC starts to refuse calls once 1,000 wait to be accepted, and wide generations send more.
    "grpc.server.max_pending_requests": 50_000,
    "grpc.server.max_pending_requests_hard_limit": 100_000,
}
_SERVING = health_pb2.HealthCheckResponse.SERVING
_NOT_SERVING = health_pb2.HealthCheckResponse.NOT_SERVING

_log = logging.getLogger(__name__)


class Server:
    """Serves `service`, whose servicer the caller adds to `grpc` before `start`."""

    def __init__(
        self,
        service: str,
        config: ServiceConfig,
        parent: Parent,
        codes: ErrorCodes,
        invoke: Invoke | None = None,
        options: Options | None = None,
    ) -> None:
        self._config, self._parent = config, parent
        self._names = (health.OVERALL_HEALTH, service)
        self._health = health.aio.HealthServicer()
        self._port = 0
        self._health_server: grpc.aio.Server | None = None
        self.signalled = asyncio.Event()
        self.grpc = grpc.aio.server(
            interceptors=[Guard(Tokens(config.listener), codes, invoke)],
            options=list({**_OPTIONS, **(options or {})}.items()),
        )
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self.grpc)
        listed = (service, health.SERVICE_NAME, reflection.SERVICE_NAME)
        reflection.enable_server_reflection(listed, self.grpc)

    async def start(self) -> None:
        """Open the ports. The service is alive from now on, but not yet healthy."""
        config, listener = self._config, self._config.listener
        self._parent.watch(asyncio.get_running_loop())
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, self.signalled.set)
        await self._health.set("liveness", _SERVING)
        await self._set_health(_NOT_SERVING)
        self._port = bind(self.grpc, listener, "--port")
        host = LOOPBACK if listener.is_unix else listener.host
        if config.metrics_port:
            serve_metrics(host, config.metrics_port)
        if config.health_port:
            # The probes of Kubernetes cannot speak TLS.
            self._health_server = grpc.aio.server(options=list(_OPTIONS.items()))
            health_pb2_grpc.add_HealthServicer_to_server(self._health, self._health_server)
            plain = Listener(host=host, port=config.health_port, insecure=True)
            bind(self._health_server, plain, "--health-port")
            await self._health_server.start()
        await self.grpc.start()

    async def serve_until_signalled(self) -> None:
        # What was loaded so far stays for good, so the collector need not look at it again.
        gc.freeze()
        gc.enable()
        await self._set_health(_SERVING)
        _log.info("serving", extra={"address": self._config.listener.address(self._port)})
        self._parent.tell(Report("ready", port=self._port))
        await self.signalled.wait()
        _log.info("draining")
        await self._set_health(_NOT_SERVING)

    async def drain(self) -> None:
        """Take no more calls, and let those in progress finish."""
        await self.grpc.stop(DRAIN_SECONDS)

    async def _set_health(self, status: health_pb2.HealthCheckResponse.ServingStatus) -> None:
        for name in self._names:
            await self._health.set(name, status)
