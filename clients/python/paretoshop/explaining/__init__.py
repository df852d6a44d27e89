"""What a schedule means: why orders are late, how full the shop is, and what to hand out."""

from paretoshop.explaining.dispatch import dispatch_lists
from paretoshop.explaining.explanation import explain, explanation_of
from paretoshop.explaining.findings import (
    Day,
    DispatchList,
    DispatchRow,
    Explanation,
    Load,
    OrderExplanation,
    Share,
)

__all__ = [
    "Day",
    "DispatchList",
    "DispatchRow",
    "Explanation",
    "Load",
    "OrderExplanation",
    "Share",
    "dispatch_lists",
    "explain",
    "explanation_of",
]
