"""What a failed call means: that the server is lost for now, or one of our own errors."""

import re
from collections.abc import Mapping
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

from paretoshop import errors
from paretoshop.rpc.addresses import without_password
from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.diagnosis import true_cause

_Code = grpc.StatusCode

_ERRORS: dict[_Code, type[errors.ParetoshopError]] = {
    _Code.NOT_FOUND: errors.NotFoundError,
    _Code.ALREADY_EXISTS: errors.InputError,
    _Code.UNAUTHENTICATED: errors.AuthenticationError,
    _Code.PERMISSION_DENIED: errors.PermissionDeniedError,
    _Code.ABORTED: errors.ConflictError,
    _Code.RESOURCE_EXHAUSTED: errors.CapacityError,
}
# A server that shuts down cancels the calls that it has not begun.
_LOST = (_Code.UNAVAILABLE, _Code.CANCELLED)
# A proxy that gives up on a call resets its stream, or ends it without a status.
_BROKEN_OFF = (_Code.INTERNAL, _Code.UNKNOWN)
_HTTP_STATUS = re.compile(r"http2 header with status: (\d+)")
_TOO_LARGE = "413"


def is_lost(error: grpc.RpcError, *, stream: bool) -> bool:
    """Whether the way to the server failed, so that the same call may yet succeed."""
    if error.code() in _LOST:
        return True
    if _our_status(error) or _HTTP_STATUS.search(error.details() or ""):
        return False
    # We give a stream no deadline, so one that it misses is a proxy's.
    return error.code() in _BROKEN_OFF or (stream and error.code() == _Code.DEADLINE_EXCEEDED)


def unreachable(failures: Mapping[Endpoint, grpc.RpcError]) -> errors.UnavailableError:
    """The error for a server that failed on each way to it."""
    advice = ". Without the proxy: ".join(_advice(*failure) for failure in failures.items())
    address = next(iter(failures)).address
    return errors.UnavailableError(f"cannot reach the server at {address}: {advice}")


def refusal(error: grpc.RpcError) -> errors.ParetoshopError:
    code = error.code()
    message = error.details() or code.name
    if code == _Code.INVALID_ARGUMENT:
        return errors.InputError(message, field=_field_at_fault(error))
    if http := _HTTP_STATUS.search(message):
        message = f"a proxy or web server answered in the server's place, with HTTP {http[1]}"
        if http[1] == _TOO_LARGE:
            message += ": the request is too large for it. In nginx, raise client_max_body_size"
    elif code == _Code.UNIMPLEMENTED:
        message = f"the server is not a paretoshop orchestrator of this version: {message}"
    return _ERRORS.get(code, errors.ParetoshopError)(message)


def _advice(endpoint: Endpoint, error: grpc.RpcError) -> str:
    cause = true_cause(endpoint, error.details() or "")
    if endpoint.proxy:
        return f"through the proxy {without_password(endpoint.proxy)}: {cause:.300}"
    if "Connection refused" in cause:
        return "nothing listens there. Check the address, or start one with `paretoshop up`"
    return f"{cause:.300}. Check the address, and that both ends agree on TLS"


def _our_status(error: grpc.RpcError) -> bytes:
    """The details that come with every error that our own handlers raise."""
    trailers: Any = error.trailing_metadata() or ()
    status: bytes = dict(tuple(trailers)).get("grpc-status-details-bin", b"")
    return status


def _field_at_fault(error: grpc.RpcError) -> str:
    request = error_details_pb2.BadRequest()
    for detail in status_pb2.Status.FromString(_our_status(error)).details:
        if detail.Unpack(request) and request.field_violations:
            return str(request.field_violations[0].field)
    return ""
