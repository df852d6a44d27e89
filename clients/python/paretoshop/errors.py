"""The exceptions that paretoshop raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class ParetoshopError(Exception):
    """The base of all of them. The message is written for the user."""


class InputError(ParetoshopError, ValueError):
    """A shop, file, setting or request is wrong.

    `field` is the path of the value at fault, such as "jobs[2].operations[0]", where one is known.
    """

    def __init__(self, message: str, *, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class NotFoundError(ParetoshopError):
    """The server has no such run, solution or plant."""


class UnavailableError(ParetoshopError):
    """The server cannot be reached."""


class AuthenticationError(ParetoshopError):
    """The server wants a token, or another one."""


class PermissionDeniedError(ParetoshopError):
    """The server knows the token, but it does not allow this."""


class ConflictError(ParetoshopError):
    """The plan in force is no longer the one that the caller saw."""


class CapacityError(ParetoshopError):
    """The server's queue or disk is full. The same request may succeed later."""


class RunError(ParetoshopError):
    """A run failed, or ended without a solution.

    `result` is the `Result` that it had by then, or None.
    """

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


@contextmanager
def within(field: str) -> Iterator[None]:
    """Put `field` in front of the path of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), field=f"{field}.{error.field}".rstrip(".")) from None
