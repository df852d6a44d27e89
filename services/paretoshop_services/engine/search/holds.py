"""Which holds a task keeps. A schedule comes with all its starts, and most would be in the way."""

import numpy as np

from paretoshop_services.engine.data import (
    MOVED_OPERATIONS,
    NEVER,
    RESHUFFLED_OPERATIONS,
    TOTAL_FLOW_TIME,
    Array,
    ShopArrays,
)


def heeded(wanted: Array, goal: int, caps: Array) -> Array:
    """The objectives, less flow time unless it is the goal or capped.

    Jobs then start when they can, and close up only as the task ends. So too with planned starts,
    where reshuffles count: work may then slide sooner, which upsets nobody.
    """
    marks = wanted.copy()
    marks[TOTAL_FLOW_TIME] = goal == TOTAL_FLOW_TIME or caps[TOTAL_FLOW_TIME] < NEVER
    if wanted[RESHUFFLED_OPERATIONS] and goal != MOVED_OPERATIONS:
        marks[MOVED_OPERATIONS] &= caps[MOVED_OPERATIONS] < NEVER
    return marks


def useful_holds(shop: ShopArrays, given: Array, objectives: Array) -> Array:
    """Planned starts and the starts of jobs, where they serve these objectives, and releases."""
    firsts, holds = shop.jobs["first"], np.zeros_like(given)
    if objectives[MOVED_OPERATIONS]:
        planned = shop.operations["planned_start"]
        holds = np.where(given >= planned, np.maximum(planned, 0), 0)
    if objectives[TOTAL_FLOW_TIME]:
        holds[..., firsts] = np.maximum(holds[..., firsts], given[..., firsts])
    holds[..., firsts] = np.maximum(holds[..., firsts], shop.jobs["release"])
    return holds
