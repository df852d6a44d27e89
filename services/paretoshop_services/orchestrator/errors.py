"""What the orchestrator can refuse a request for, and the status that says so."""

from grpc import StatusCode

from paretoshop.errors import (
    CapacityError,
    ConflictError,
    NotFoundError,
    ParetoshopError,
    PermissionDeniedError,
)
from paretoshop_services.runtime.status import ErrorCodes


class RequestIdTakenError(ParetoshopError):
    """A different request has already used this request id."""


class NotEndedError(ParetoshopError):
    """The run must end first."""


class InForceError(ParetoshopError):
    """The shop runs by a plan of this run."""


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


def no_such_run(run_id: str) -> NotFoundError:
    return NotFoundError(f"there is no run {run_id!r}: `paretoshop runs` lists them")


def no_such_plant(plant: str) -> NotFoundError:
    return NotFoundError(f"there is no plant {plant!r}: `paretoshop plants` lists them")


STATUS_CODES: ErrorCodes = {
    PermissionDeniedError: StatusCode.PERMISSION_DENIED,
    ConflictError: StatusCode.ABORTED,
    NotFoundError: StatusCode.NOT_FOUND,
    RequestIdTakenError: StatusCode.ALREADY_EXISTS,
    CapacityError: StatusCode.RESOURCE_EXHAUSTED,
    NotEndedError: StatusCode.FAILED_PRECONDITION,
    InForceError: StatusCode.FAILED_PRECONDITION,
    ShuttingDownError: StatusCode.UNAVAILABLE,
    StorageError: StatusCode.FAILED_PRECONDITION,
    DiskFullError: StatusCode.RESOURCE_EXHAUSTED,
    DamagedError: StatusCode.DATA_LOSS,
}
