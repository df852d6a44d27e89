"""Turns exceptions into gRPC statuses."""

import logging
from collections.abc import Mapping
from typing import Any, NoReturn

import grpc
from google.rpc import error_details_pb2, status_pb2

from paretoshop.errors import InputError

ErrorCodes = Mapping[type[Exception], grpc.StatusCode]
Context = grpc.aio.ServicerContext[Any, Any]

# A status over 8 KB is lost. The text goes out three times, and escaping may triple one of them.
_MAX_TEXT_BYTES = 900

_log = logging.getLogger(__name__)


def code_of(error: Exception, codes: ErrorCodes) -> grpc.StatusCode:
    if isinstance(error, InputError):
        return grpc.StatusCode.INVALID_ARGUMENT
    known = (codes[kind] for kind in type(error).__mro__ if kind in codes)
    return next(known, grpc.StatusCode.INTERNAL)


async def abort(context: Context, code: grpc.StatusCode, error: Exception) -> NoReturn:
    text = _clip(str(error))
    if code == grpc.StatusCode.INTERNAL:
        _log.error("a request failed", exc_info=error)
        text = _clip(f"internal error: {error!r}")
    status = status_pb2.Status(code=code.value[0], message=text)
    if isinstance(error, InputError):
        details = error_details_pb2.BadRequest()
        details.field_violations.add(field=_clip(error.field.rstrip(".")), description=text)
        status.details.add().Pack(details)
    await context.abort(code, text, (("grpc-status-details-bin", status.SerializeToString()),))


def _clip(text: str) -> str:
    return text.encode(errors="replace")[:_MAX_TEXT_BYTES].decode(errors="ignore")
