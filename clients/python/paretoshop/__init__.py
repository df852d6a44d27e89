"""A solver for the multi-objective flexible job shop.

shop = paretoshop.read("shop.csv")
result = paretoshop.solve(shop, time_limit=10)
result.save("schedule.xlsx")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from paretoshop.errors import (
    AuthenticationError,
    CapacityError,
    InputError,
    NotFoundError,
    ParetoshopError,
    RunError,
    UnavailableError,
)
from paretoshop.model import Job, Machine, Operation, Setup, Shifts, Shop, Window
from paretoshop.result import Progress, Result, ScheduledOperation, Solution
from paretoshop.run import Run, Update
from paretoshop.settings import Settings

__all__ = [
    "AsyncClient",
    "AuthenticationError",
    "CapacityError",
    "Client",
    "InputError",
    "Job",
    "Machine",
    "NotFoundError",
    "Operation",
    "ParetoshopError",
    "Progress",
    "Result",
    "Run",
    "RunError",
    "ScheduledOperation",
    "Settings",
    "Setup",
    "Shifts",
    "Shop",
    "Solution",
    "UnavailableError",
    "Update",
    "Window",
    "from_records",
    "read",
    "solve",
    "write",
]

# Imported on first use, so that nobody waits for gRPC or for readers that they do not need.
_LAZY = {
    "AsyncClient": "_async_client",
    "Client": "client",
    "from_records": "formats",
    "read": "formats",
    "solve": "_solve",
    "write": "formats",
}

if TYPE_CHECKING:
    from paretoshop._async_client import AsyncClient
    from paretoshop._solve import solve
    from paretoshop.client import Client
    from paretoshop.formats import from_records, read, write
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
