"""Errors as HTTP responses, all of one shape."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from paretoshop import errors

_STATUSES: dict[type[Exception], int] = {
    errors.InputError: 400,
    errors.NotFoundError: 404,
    errors.CapacityError: 429,
    errors.UnavailableError: 503,
}
# Whatever else the orchestrator refuses, such as our token, is no fault of the caller's.
_BAD_GATEWAY = 502


def failure(status: int, message: str, field: str = "") -> Response:
    return JSONResponse({"error": {"message": message, "field": field}}, status)


async def on_error(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return failure(error.status_code, error.detail)
    field = error.field if isinstance(error, errors.InputError) else ""
    return failure(_STATUSES.get(type(error), _BAD_GATEWAY), str(error), field)
