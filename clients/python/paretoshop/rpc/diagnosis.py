"""Finds out why a server could not be reached."""

import socket
from dataclasses import replace
from typing import Any

import grpc

from paretoshop.rpc.addresses import addresses_of, join_address, split_address
from paretoshop.rpc.channel import Endpoint

_SECONDS = 1


def true_cause(endpoint: Endpoint, details: str) -> str:
    """The telling part of the details of an UNAVAILABLE status. This may block for a moment.

    Of a name's addresses gRPC reports only the last that failed. So a refusal at ::1 can hide
    that a server at 127.0.0.1 answered, and failed the handshake.
    """
    if "refused" in details and not endpoint.proxy and not endpoint.address.startswith("unix:"):
        details = _failure_where_one_listens(endpoint) or details
    return details.rpartition("last error: ")[2] or "no answer"


def _failure_where_one_listens(endpoint: Endpoint) -> str | None:
    host, port = split_address(endpoint.address)
    hosts = addresses_of(host)
    listening = next((each for each in hosts if len(hosts) > 1 and _listens(each, port)), None)
    if listening is None:
        return None
    name = (endpoint.tls_name or host) if endpoint.uses_tls else None
    with replace(endpoint, address=join_address(listening, port), tls_name=name).open() as channel:
        check: Any = channel.unary_unary("/grpc.health.v1.Health/Check")
        try:
            check(b"", timeout=_SECONDS)
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.UNAVAILABLE:
                return error.details()
    return None


def _listens(host: str, port: str) -> bool:
    try:
        socket.create_connection((host, int(port)), _SECONDS).close()
    except (OSError, ValueError, OverflowError):
        return False
    return True
