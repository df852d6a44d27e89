"""A service's configuration, and its way from the command line to the service's process.

The client package never imports the services. It starts `python -m paretoshop_services ROLE` with
the configuration in the environment, where other users cannot read the token as they could in
the arguments.
"""

import ipaddress
import json
import os
import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from paretoshop.errors import InputError
from paretoshop.rpc.secrets import present_secrets, read_text
from paretoshop.rpc.secrets import read_token as read_token

ORCHESTRATOR = "orchestrator"
WORKERS = ("decoder", "evolution", "local-search")
ROLES = (ORCHESTRATOR, *WORKERS)
# Stands for a role in a process that forks into one worker of each kind.
ALL_WORKERS = "workers"
LOOPBACK = "127.0.0.1"
DEFAULT_PORTS = {role: 50051 + offset for offset, role in enumerate(ROLES)}
DEFAULT_ADDRESSES = {role: f"{LOOPBACK}:{port}" for role, port in DEFAULT_PORTS.items()}
DEFAULT_ADDRESS = DEFAULT_ADDRESSES[ORCHESTRATOR]
DRAIN_SECONDS = 10

_VARIABLE = "_PARETOSHOP_SERVICE"


@dataclass(frozen=True, slots=True, kw_only=True)
class Listener:
    """Where a server listens, and what protects it. `host` may be "unix:PATH".

    `token` has one secret or two, on a line each, and `token_file` is where they may change.
    `named_tokens` is the file of those that have names.
    """

    host: str = LOOPBACK
    port: int = 0
    token: str | None = field(default=None, repr=False)
    token_file: str | None = None
    named_tokens: str | None = None
    tls_cert: str | None = None
    tls_key: str | None = None
    insecure: bool = False

    def __post_init__(self) -> None:
        if bool(self.tls_cert) != bool(self.tls_key):
            raise InputError("--tls-cert and --tls-key go together: give both")
        protected = (self.token or self.named_tokens) and self.tls_cert
        if not (self.is_unix or is_loopback(self.host) or protected or self.insecure):
            raise InputError(
                f"--host {self.host!r:.60} can be reached from other machines. Protect it with both"
                " TLS (--tls-cert, --tls-key) and a token (--token-file or PARETOSHOP_TOKEN),"
                " or pass --insecure"
            )

    @property
    def is_unix(self) -> bool:
        return self.host.startswith("unix:")

    def secrets(self) -> tuple[str, ...]:
        return present_secrets(self.token, self.token_file)

    def address(self, port: int) -> str:
        if self.is_unix:
            return self.host
        host = self.host.strip("[]")
        return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


@dataclass(frozen=True, slots=True, kw_only=True)
class ServiceConfig:
    """The flags of `paretoshop serve`. Each role reads those that concern it."""

    listener: Listener
    threads: int | None = None
    metrics_port: int | None = None
    health_port: int | None = None
    log_level: str = "info"

    state: str = ""
    max_runs: int = 8
    max_queue: int = 100
    retention: float | None = None
    call_timeout: float = 30
    heartbeat: float = 5
    worker_addresses: Mapping[str, str] = field(default_factory=dict)
    worker_token: str | None = field(default=None, repr=False)
    worker_token_file: str | None = None
    tls_ca: str | None = None
    tls_name: str | None = None

    # Set for the children of a cluster: its process, and the folder that must not outlive it.
    parent: int | None = None
    scratch: str | None = None
    # The folder in which the orchestrator of a cluster leaves packed shops for its workers.
    handover: str | None = None
    # Without this, a worker loads or compiles a kernel when a run first rehearses it.
    warm_up: bool = True
    # The seconds after which a cluster restarts a child that has shown no sign of life.
    freeze_timeout: float = 30

    def token_for_workers(self) -> str | None:
        """Without one of their own, they share the orchestrator's."""
        own = present_secrets(self.worker_token, self.worker_token_file)
        return next(iter(own or self.listener.secrets()), None)

    def launch(self, role: str) -> tuple[list[str], dict[str, str]]:
        """The arguments and the environment of a process that serves `role`."""
        environment = {
            # Our logs say what gRPC's would, as JSON.
            "GRPC_VERBOSITY": "NONE",
            **os.environ,
            # No service multiplies matrices, so a thread for each core would only slow the start.
            "OPENBLAS_NUM_THREADS": "1",
            _VARIABLE: json.dumps(asdict(self)),
        }
        if self.scratch:
            # Then even a child that is killed leaves no file behind.
            environment["TMPDIR"] = self.scratch
        # -P keeps the user's own files, such as a random.py, from being imported.
        return [sys.executable, "-P", "-m", "paretoshop_services", role], environment

    @classmethod
    def inherited(cls) -> Self | None:
        """The configuration that this process was launched with."""
        if _VARIABLE not in os.environ:
            return None
        values = json.loads(os.environ[_VARIABLE])
        return cls(listener=Listener(**values.pop("listener")), **values)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def read_certificates(file: Path | str) -> bytes:
    content = read_text(Path(file))
    if "-----BEGIN CERTIFICATE-----" not in content:
        raise InputError(f"{file}: holds no certificate in PEM format")
    return f"{content}\n".encode()
