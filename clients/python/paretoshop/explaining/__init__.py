"""What a schedule means: why orders are late, how full the shop is, and what to hand out."""

from paretoshop.explaining.dispatch import dispatch_lists
from paretoshop.explaining.explanation import explain, explanation_of
from paretoshop.explaining.findings import (
    Day,
    DispatchBatch,
    DispatchList,
    DispatchRow,
    Explanation,
    LeftOutOrder,
    Load,
    MaterialStock,
    OrderExplanation,
    OutsideOrder,
    OvertimeOrder,
    PartsAtRisk,
    PersonList,
    PersonRow,
    Share,
    Shortage,
    StockMovement,
)
from paretoshop.explaining.people import person_lists

__all__ = [
    "Day",
    "DispatchBatch",
    "DispatchList",
    "DispatchRow",
    "Explanation",
    "LeftOutOrder",
    "Load",
    "MaterialStock",
    "OrderExplanation",
    "OutsideOrder",
    "OvertimeOrder",
    "PartsAtRisk",
    "PersonList",
    "PersonRow",
    "Share",
    "Shortage",
    "StockMovement",
    "dispatch_lists",
    "explain",
    "explanation_of",
    "person_lists",
]
