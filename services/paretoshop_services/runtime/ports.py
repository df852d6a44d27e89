"""Binds a gRPC server to its port, on every address of its host or not at all."""

import errno
import socket
from contextlib import ExitStack
from pathlib import Path

import grpc

from paretoshop.errors import ParetoshopError
from paretoshop.rpc.addresses import addresses_of, join_address
from paretoshop.rpc.certificates import check_key_kind
from paretoshop.rpc.config import Listener

# A name may have an address that this machine lacks, as localhost has where IPv6 is off.
_NOT_HERE = (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT)


def bind(server: grpc.aio.Server, listener: Listener, flag: str) -> int:
    """The port. Left to gRPC, one address of a name would do, and another server get the rest."""
    credentials = _credentials(listener)

    def add(address: str) -> int:
        if credentials:
            return server.add_secure_port(address, credentials)
        return server.add_insecure_port(address)

    try:
        if listener.is_unix:
            return add(listener.host)
        hosts, port = _free_addresses(listener.host.strip("[]") or "::", listener.port)
        for host in hosts:
            add(join_address(host, port))
    except (OSError, RuntimeError):
        raise ParetoshopError(
            f"cannot listen on {listener.address(listener.port)}: the port is in use, or the host"
            f" is not this machine. Choose another {flag} or --host"
        ) from None
    return port


def _free_addresses(host: str, port: int) -> tuple[list[str], int]:
    """The host's addresses on this machine, and the port, which is free on all of them."""
    here = []
    with ExitStack() as probes:
        for address in addresses_of(host):
            family = socket.AF_INET6 if ":" in address else socket.AF_INET
            try:
                probe = probes.enter_context(socket.create_server((address, port), family=family))
            except OSError as error:
                if error.errno not in _NOT_HERE:
                    raise
            else:
                here.append(address)
                port = probe.getsockname()[1]
    if here:
        return here, port
    if host == "::":
        return _free_addresses("0.0.0.0", port)
    raise OSError(errno.EADDRNOTAVAIL, host)


def _credentials(listener: Listener) -> grpc.ServerCredentials | None:
    if not (listener.tls_cert and listener.tls_key):
        return None
    check_key_kind(listener.tls_cert)
    try:
        pair = Path(listener.tls_key).read_bytes(), Path(listener.tls_cert).read_bytes()
    except OSError as error:
        raise ParetoshopError(f"{error.filename}: {error.strerror}") from None
    return grpc.ssl_server_credentials([pair])
