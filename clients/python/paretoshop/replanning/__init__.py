"""A planner's routine as pure functions. The orchestrator runs them, for every kind of client."""

from paretoshop.replanning.defaults import planner_settings, planner_shop
from paretoshop.replanning.preparing import Replan, prepare
from paretoshop.schedule.differences import (
    Change,
    OrderChange,
    changes,
    changes_in,
    describe,
    order_changes,
)

__all__ = [
    "Change",
    "OrderChange",
    "Replan",
    "changes",
    "changes_in",
    "describe",
    "order_changes",
    "planner_settings",
    "planner_shop",
    "prepare",
]
