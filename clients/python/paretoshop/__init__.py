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
    "Change",
    "Client",
    "Fault",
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
    "changes",
    "check",
    "from_records",
    "read",
    "replan",
    "solve",
    "write",
]

# Imported on first use, so that nobody waits for gRPC or for readers that they do not need.
_LAZY = {
    "AsyncClient": "_async_client",
    "Change": "_replanning",
    "Client": "client",
    "Fault": "_check",
    "changes": "_replanning",
    "check": "_check",
    "from_records": "formats",
    "read": "formats",
    "replan": "_solve",
    "solve": "_solve",
    "write": "formats",
}

if TYPE_CHECKING:
    from paretoshop import metrics as metrics
    from paretoshop._async_client import AsyncClient
    from paretoshop._check import Fault, check
    from paretoshop._replanning import Change, changes
    from paretoshop._solve import replan, solve
    from paretoshop.client import Client
    from paretoshop.formats import from_records, read, write
else:

    def __getattr__(name: str) -> object:
        if name == "metrics":
            return import_module(f"{__name__}.metrics")
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
