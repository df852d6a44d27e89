"""A health check for containers. It asks the health port, which needs no certificate or token."""

from collections.abc import Mapping

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.config import LOOPBACK, Listener

_TIMEOUT = 3
_WILDCARDS = ("", "0.0.0.0", "::", "[::]")


def probe(environment: Mapping[str, str]) -> str | None:
    """What is wrong with the service that has this environment, if anything."""
    port = environment.get("PARETOSHOP_HEALTH_PORT", "")
    if not port.isdecimal():
        return "set PARETOSHOP_HEALTH_PORT to the service's --health-port"
    host = environment.get("PARETOSHOP_HOST", "")
    listener = Listener(host=LOOPBACK if host in _WILDCARDS else host, insecure=True)
    with Endpoint(listener.address(int(port))).open() as channel:
        check = health_pb2_grpc.HealthStub(channel).Check
        try:
            status = check(health_pb2.HealthCheckRequest(), timeout=_TIMEOUT).status
        except grpc.RpcError:
            return f"no answer on port {port}"
    return None if status == health_pb2.HealthCheckResponse.SERVING else "not serving"
