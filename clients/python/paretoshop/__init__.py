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
    ConflictError,
    InputError,
    NotFoundError,
    ParetoshopError,
    PermissionDeniedError,
    RunError,
    UnavailableError,
)
from paretoshop.result import Result
from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import Adoption, Assessment, Comparison, Event, Origin, Plant, Source
from paretoshop.runs.run import Run, Update
from paretoshop.runs.settings import Settings
from paretoshop.runs.shop_changes import (
    Absence,
    CancelledOrder,
    CorrectedChange,
    DroppedChange,
    EndedChange,
    ExtraCapacity,
    ExtraMachine,
    ExtraShift,
    LateDelivery,
    MachineDown,
    NewDueDate,
    NewOrder,
    PinnedOperation,
    PromisedDate,
    StandingChange,
    UnpinnedOperation,
)
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.model import (
    Assignment,
    CapacityWindow,
    Job,
    LeftOut,
    Machine,
    Material,
    MaterialAmount,
    Need,
    Operation,
    Option,
    Overtime,
    Predecessor,
    Receipt,
    Resource,
    Setup,
    Shifts,
    Shop,
    StandardTime,
    Transport,
    Window,
)
from paretoshop.shop.overtime import Purchase

__all__ = [
    "Absence",
    "Adoption",
    "Assessment",
    "Assignment",
    "AsyncClient",
    "AuthenticationError",
    "Bill",
    "CancelledOrder",
    "CapacityError",
    "CapacityWindow",
    "Change",
    "Client",
    "Comparison",
    "ConflictError",
    "CorrectedChange",
    "DroppedChange",
    "EndedChange",
    "Event",
    "Explanation",
    "ExtraCapacity",
    "ExtraMachine",
    "ExtraShift",
    "Fault",
    "Gain",
    "InputError",
    "Job",
    "LateDelivery",
    "LeftOut",
    "Machine",
    "MachineDown",
    "Material",
    "MaterialAmount",
    "Need",
    "NewDueDate",
    "NewOrder",
    "NotFoundError",
    "Offer",
    "Operation",
    "Option",
    "OrderRisk",
    "Origin",
    "Outlook",
    "OutsideWork",
    "Overtime",
    "ParetoshopError",
    "PermissionDeniedError",
    "PinnedOperation",
    "Plant",
    "Predecessor",
    "Progress",
    "Promise",
    "PromiseOption",
    "PromisedDate",
    "Purchase",
    "Receipt",
    "Remedies",
    "Remedy",
    "Resource",
    "Result",
    "Risk",
    "Run",
    "RunError",
    "ScheduledOperation",
    "Settings",
    "Setup",
    "Shifts",
    "Shop",
    "Solution",
    "Source",
    "StandardTime",
    "StandingChange",
    "Transport",
    "UnavailableError",
    "UnpinnedOperation",
    "Update",
    "Variation",
    "Window",
    "changes",
    "check",
    "expedite",
    "explain",
    "from_records",
    "measure_changes",
    "plan",
    "promise",
    "read",
    "replan",
    "risk",
    "solve",
    "write",
]

# Imported on first use, so that nobody waits for gRPC or for readers that they do not need.
_LAZY = {
    "AsyncClient": "client.asynchronous",
    "Change": "replanning",
    "Client": "client",
    "Explanation": "explaining",
    "Fault": "checking",
    "Gain": "advice.records",
    "Offer": "runs.lineage",
    "OrderRisk": "advice.records",
    "Outlook": "advice.records",
    "OutsideWork": "advice.records",
    "Promise": "promises",
    "PromiseOption": "promises",
    "Remedies": "advice",
    "Remedy": "advice.records",
    "Risk": "advice",
    "Variation": "advice.records",
    "changes": "replanning",
    "check": "checking",
    "expedite": "local.asking",
    "explain": "explaining",
    "from_records": "formats",
    "measure_changes": "local.asking",
    "plan": "local.planning",
    "promise": "local.planning",
    "read": "formats",
    "replan": "local.planning",
    "risk": "local.asking",
    "solve": "local.solving",
    "write": "formats",
}
_MODULES = ("metrics", "model", "run", "settings")

if TYPE_CHECKING:
    from paretoshop import metrics as metrics
    from paretoshop.advice import Remedies, Risk
    from paretoshop.advice.records import Gain, OrderRisk, Outlook, OutsideWork, Remedy, Variation
    from paretoshop.checking import Fault, check
    from paretoshop.client import Client
    from paretoshop.client.asynchronous import AsyncClient
    from paretoshop.explaining import Explanation, explain
    from paretoshop.formats import from_records, read, write
    from paretoshop.local.asking import expedite, measure_changes, risk
    from paretoshop.local.planning import plan, promise, replan
    from paretoshop.local.solving import solve
    from paretoshop.promises import Promise, PromiseOption
    from paretoshop.replanning import Change, changes
    from paretoshop.runs.lineage import Offer
else:

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return import_module(f"{__name__}.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
