"""Opens gRPC channels, with the settings that every caller of our services needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import grpc

from paretoshop.rpc.certificates import system_roots
from paretoshop.rpc.config import read_certificates
from paretoshop.rpc.secrets import check_token

# With the version of the formats that it reads. Release 0.2 gives none, and 0.1 no name either.
USER_AGENT = "paretoshop/3"
MAX_MESSAGE_BYTES = 256 * 2**20

Options = Mapping[str, int | str]

_OPTIONS: Options = {
    "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
    # Otherwise `http_proxy` captures even calls to localhost. See `Endpoint.proxy`.
    "grpc.primary_user_agent": USER_AGENT,
    "grpc.enable_http_proxy": 0,
    "grpc.service_config_disable_resolution": 1,
    # The defaults leave a restarted server unnoticed for up to two minutes.
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1_000,
    "grpc.dns_min_time_between_resolutions_ms": 1_000,
    # Pings find a server that froze or was cut off, which a quiet stream never would.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
}
# For large messages. On a slow link a ping or its answer waits behind all the bytes in the sockets'
# buffers, and gRPC does not take those bytes for a sign of life.
PATIENT: Options = {"grpc.keepalive_timeout_ms": 300_000, "grpc.http2.ping_timeout_ms": 300_000}


@dataclass(frozen=True, slots=True)
class Endpoint:
    """A server, and how to be let in. Every call must pass `metadata`.

    `tls_ca` replaces the system's trusted certificates, and `tls_name` is the name to expect in the
    server's certificate in place of its address. Either one turns `tls` on. `proxy` is the URL of
    an HTTP proxy to tunnel through.
    """

    address: str
    token: str | None = field(default=None, repr=False)
    tls: bool = False
    tls_ca: Path | None = None
    tls_name: str | None = None
    proxy: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.token:
            check_token(self.token)

    @property
    def metadata(self) -> tuple[tuple[str, str], ...]:
        return (("authorization", f"Bearer {self.token}"),) if self.token else ()

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls or self.tls_ca or self.tls_name)

    def open(self, options: Options | None = None) -> grpc.Channel:
        if credentials := self._credentials():
            return grpc.secure_channel(self.address, credentials, self._options(options))
        return grpc.insecure_channel(self.address, self._options(options))

    def open_async(self, options: Options | None = None) -> grpc.aio.Channel:
        if credentials := self._credentials():
            return grpc.aio.secure_channel(self.address, credentials, self._options(options))
        return grpc.aio.insecure_channel(self.address, self._options(options))

    def _credentials(self) -> grpc.ChannelCredentials | None:
        if not self.uses_tls:
            return None
        roots = read_certificates(self.tls_ca) if self.tls_ca else system_roots()
        return grpc.ssl_channel_credentials(roots)

    def _options(self, overrides: Options | None) -> list[tuple[str, int | str]]:
        options = {**_OPTIONS, **(overrides or {})}
        if self.tls_name:
            options["grpc.ssl_target_name_override"] = self.tls_name
        if self.proxy:
            options |= {"grpc.enable_http_proxy": 1, "grpc.http_proxy": self.proxy}
        return list(options.items())
