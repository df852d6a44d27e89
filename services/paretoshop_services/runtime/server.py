"""A gRPC server with health, reflection and metrics, which drains on SIGTERM."""

import asyncio
import gc
import logging
import signal
from pathlib import Path

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from paretoshop._channel import MAX_MESSAGE_BYTES, Options
from paretoshop._cluster.child import Report
from paretoshop._cluster.config import DRAIN_SECONDS, LOOPBACK, Listener, ServiceConfig
from paretoshop.errors import ParetoshopError
from paretoshop_services.runtime.guard import Guard, Invoke
from paretoshop_services.runtime.metrics import serve_metrics
from paretoshop_services.runtime.parent import Parent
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
        codes: ErrorCodes,
        invoke: Invoke | None = None,
        options: Options | None = None,
    ) -> None:
        self._config = config
        self._names = (health.OVERALL_HEALTH, service)
        self._health = health.aio.HealthServicer()
        self._port = 0
        self._health_server: grpc.aio.Server | None = None
        self.signalled = asyncio.Event()
        self.grpc = grpc.aio.server(
            interceptors=[Guard(config.listener.token, codes, invoke)],
            options=list({**_OPTIONS, **(options or {})}.items()),
        )
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self.grpc)
        listed = (service, health.SERVICE_NAME, reflection.SERVICE_NAME)
        reflection.enable_server_reflection(listed, self.grpc)

    async def start(self) -> None:
        """Open the ports. The service is alive from now on, but not yet healthy."""
        config, listener = self._config, self._config.listener
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, self.signalled.set)
        await self._health.set("liveness", _SERVING)
        await self._set_health(_NOT_SERVING)
        self._port = _bind(self.grpc, listener, "--port")
        host = LOOPBACK if listener.is_unix else listener.host
        if config.metrics_port:
            serve_metrics(host, config.metrics_port)
        if config.health_port:
            # The probes of Kubernetes cannot speak TLS.
            self._health_server = grpc.aio.server(options=list(_OPTIONS.items()))
            health_pb2_grpc.add_HealthServicer_to_server(self._health, self._health_server)
            plain = Listener(host=host, port=config.health_port, insecure=True)
            _bind(self._health_server, plain, "--health-port")
            await self._health_server.start()
        await self.grpc.start()

    async def serve_until_signalled(self, parent: Parent) -> None:
        # What was loaded so far stays for good, so the collector need not look at it again.
        gc.freeze()
        gc.enable()
        await self._set_health(_SERVING)
        _log.info("serving", extra={"address": self._config.listener.address(self._port)})
        parent.tell(Report("ready", port=self._port))
        await self.signalled.wait()
        _log.info("draining")
        await self._set_health(_NOT_SERVING)

    async def drain(self) -> None:
        """Take no more calls, and let those in progress finish."""
        await self.grpc.stop(DRAIN_SECONDS)

    async def _set_health(self, status: health_pb2.HealthCheckResponse.ServingStatus) -> None:
        for name in self._names:
            await self._health.set(name, status)


def _bind(server: grpc.aio.Server, listener: Listener, flag: str) -> int:
    address = listener.address(listener.port)
    try:
        if listener.tls_cert and listener.tls_key:
            pair = Path(listener.tls_key).read_bytes(), Path(listener.tls_cert).read_bytes()
            return server.add_secure_port(address, grpc.ssl_server_credentials([pair]))
        return server.add_insecure_port(address)
    except OSError as error:
        raise ParetoshopError(f"{error.filename}: {error.strerror}") from None
    except RuntimeError:
        raise ParetoshopError(
            f"cannot listen on {address}: the port is in use, or the host is not this machine."
            f" Choose another {flag} or --host"
        ) from None
