"""Errors in the form of the Connect protocol."""

from collections.abc import Mapping
from typing import Any

import grpc
from connectrpc._protocol import ConnectWireError
from connectrpc.code import Code
from connectrpc.errors import ConnectError, ErrorDetail
from google.protobuf.json_format import MessageToJson
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status
from protobuf import wkt
from starlette.responses import JSONResponse, Response

from paretoshop.client.failures import _our_status


def invalid(field: str, cause: str) -> ConnectError:
    message = f"{field}: {cause}" if field else cause
    fault = BadRequest(field_violations=[{"field": field, "description": cause}])
    return ConnectError(Code.INVALID_ARGUMENT, message, [_Readable(fault)] if field else [])


def relayed(error: grpc.RpcError) -> ConnectError:
    """The orchestrator's refusal, as it gave it."""
    fault = BadRequest()
    has_fault = any(part.Unpack(fault) for part in Status.FromString(_our_status(error)).details)
    details = [_Readable(fault)] if has_fault else []
    return ConnectError(Code[error.code().name], error.details() or "", details)


def as_json(error: ConnectError) -> dict[str, Any]:
    return ConnectWireError.from_exception(error).to_dict()


def as_response(
    error: ConnectError, status: int | None = None, headers: Mapping[str, str] | None = None
) -> Response:
    status = status or ConnectWireError.from_exception(error).to_http_status().code
    return JSONResponse(as_json(error), status, headers)


class _Readable(ErrorDetail):
    """Connect sends a detail in base64, and beside it as JSON whatever `value` returns."""

    def __init__(self, fault: BadRequest) -> None:
        url = f"type.googleapis.com/{fault.DESCRIPTOR.full_name}"
        super().__init__(wkt.Any(type_url=url, value=fault.SerializeToString()))
        self._json = MessageToJson(fault, preserving_proto_field_name=True)

    def value(self, *_: object, **__: object) -> Any:
        return wkt.Struct.from_json(self._json)
