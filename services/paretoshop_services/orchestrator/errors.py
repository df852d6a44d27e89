"""What the orchestrator can refuse a request for, and the status that says so."""

from grpc import StatusCode

from paretoshop.errors import CapacityError, NotFoundError, ParetoshopError
from paretoshop_services.runtime.status import ErrorCodes


class RequestIdTakenError(ParetoshopError):
    """A different request has already used this request id."""


class NotEndedError(ParetoshopError):
    """The run must end first."""


class ShuttingDownError(ParetoshopError):
    """The orchestrator is draining."""

    def __init__(self) -> None:
        super().__init__("the server is shutting down; its runs go on when it starts again")


class StorageError(ParetoshopError):
    """The state folder cannot be used."""


class DiskFullError(StorageError):
    """There is no room to write."""


class DamagedError(StorageError):
    """What was stored cannot be read back."""


STATUS_CODES: ErrorCodes = {
    NotFoundError: StatusCode.NOT_FOUND,
    RequestIdTakenError: StatusCode.ALREADY_EXISTS,
    CapacityError: StatusCode.RESOURCE_EXHAUSTED,
    NotEndedError: StatusCode.FAILED_PRECONDITION,
    ShuttingDownError: StatusCode.UNAVAILABLE,
    StorageError: StatusCode.FAILED_PRECONDITION,
    DiskFullError: StatusCode.RESOURCE_EXHAUSTED,
    DamagedError: StatusCode.DATA_LOSS,
}
