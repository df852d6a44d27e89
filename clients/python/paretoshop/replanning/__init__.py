"""A planner's routine as pure functions: defaults, replans, hand edits, promises and changes."""

from paretoshop.replanning.defaults import planner_settings, planner_shop
from paretoshop.replanning.editing import edit, unpinned
from paretoshop.replanning.preparing import Replan, prepare
from paretoshop.replanning.promising import Promise, PromiseOption
from paretoshop.replanning.report import (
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
    "Promise",
    "PromiseOption",
    "Replan",
    "changes",
    "changes_in",
    "describe",
    "edit",
    "order_changes",
    "planner_settings",
    "planner_shop",
    "prepare",
    "unpinned",
]
