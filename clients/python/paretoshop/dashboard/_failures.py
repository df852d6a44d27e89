"""Errors as HTTP responses."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from paretoshop import errors

_STATUSES: dict[type[Exception], int] = {
    errors.InputError: 400,
    errors.PermissionDeniedError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.CapacityError: 429,
    errors.UnavailableError: 503,
}
# Whatever else the orchestrator refuses, such as our token, is no fault of the caller's.
_BAD_GATEWAY = 502
_CONNECT_PREFIX = "/paretoshop.v1."
_CONNECT_CODES = {
    401: "unauthenticated",
    403: "permission_denied",
    413: "resource_exhausted",
    503: "unavailable",
}


def failure(status: int, message: str, field: str = "") -> Response:
    return JSONResponse({"error": {"message": message, "field": field}}, status)


def refusal(path: str, status: int, message: str) -> Response:
    """For a request that reaches no route, in the form that the callers of `path` expect."""
    if path.startswith(_CONNECT_PREFIX):
        return JSONResponse({"code": _CONNECT_CODES[status], "message": message}, status)
    return failure(status, message)


async def on_error(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return failure(error.status_code, error.detail)
    field = error.field if isinstance(error, errors.InputError) else ""
    return failure(_STATUSES.get(type(error), _BAD_GATEWAY), str(error), field)
