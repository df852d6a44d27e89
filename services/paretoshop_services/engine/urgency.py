"""How urgent each job is: by its due date, by the work that waits for it, and by its weight."""

import numpy as np

from paretoshop_services.engine.constraints.calendar import fit_before
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import latest_end
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, kernel, signed
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.pegging import needed_by

_LEAD_OF_A_PIN = 2.0**50
_LEVELS_PEGGED = 4  # of a bill of materials


def job_keys(shop: ShopArrays, by_due_date: bool, haste: float, leads: Array | int = 0) -> Array:
    """For each job, a time by which it had better be under way. It is due `leads` sooner."""
    _, starts, lengths = _backward_pass(shop, by_due_date, haste, leads)
    is_dated = by_due_date and (shop.jobs["due"] < NEVER).any()
    keys: Array = starts[shop.jobs["first"]] + lengths * (0.5 if is_dated else 0)
    return keys


def job_dates(shop: ShopArrays, by_due_date: bool) -> Array:
    """For each job, by when it should be complete: for its own sake, or for those that need it."""
    return _backward_pass(shop, by_due_date, 0, 0)[0]


def cheapness(shop: ShopArrays) -> Array:
    """For each job, how much cheaper than the average it is to let it be late.

    One with no due date serves others, and counts as average.
    """
    weights = shop.jobs["weight"].astype(float)
    mean = weights[weights > 0].mean() if weights.any() else 1
    ratios: Array = mean / np.where(weights > 0, weights, mean)
    return ratios


def _backward_pass(
    shop: ShopArrays, by_due_date: bool, haste: float, leads: Array | int
) -> tuple[Array, Array, Array]:
    """The jobs' latest completions, the operations' latest starts, and the jobs' lengths."""
    jobs, operations = shop.jobs, shop.operations
    work = shop.modes["duration"][operations["first_mode"]] + shop.waits()
    lengths = np.add.reduceat(work, jobs["first"].astype(np.intp))
    dated = (jobs["due"] < NEVER) & by_due_date
    after_all_that_are_due = jobs["due"][dated].max(initial=0) + work.sum() * dated.any()
    dues = np.where(dated, jobs["due"], jobs["release"] + after_all_that_are_due)
    weights = np.maximum(jobs["weight"] * dated, 1)
    if dated.any():
        crowding = len(jobs) / len(shop.machines)
        dues = dues + haste * crowding * lengths * weights[dated].mean() / weights
    order = np.arange(len(operations), dtype=np.uint32)
    mend_orders(shop, order[None])
    starts = np.zeros((3, len(order)))
    dues = (dues - leads).astype(float)
    _latest_starts(shop, order, dues, starts)
    for _ in range(_LEVELS_PEGGED * shop.has_stock):
        dues = np.minimum(dues, needed_by(shop, starts[0]))
        _latest_starts(shop, order, dues, starts)
    return np.minimum(dues, starts[2, jobs["stop"] - 1] + jobs["wait"]), starts[0], lengths


@kernel
def _latest_starts(shop: ShopArrays, order: Array, dues: Array, starts: Array) -> None:
    """In an empty shop. So a part is as urgent as the assembly, or the pin, that it leads to.

    The second row of `starts` is as unpinned work sees them: a pin goes ahead of every due date.
    The third has the latest ends. Breaks count only where there are crews, whose shifts are short.
    """
    shop = by_reference(shop)
    for position in range(len(order) - 1, -1, -1):
        operation = signed(order[position])
        entry = shop.operations[operation]
        job, deadline = shop.jobs[entry.job], np.inf
        if operation + 1 == job.stop:
            deadline = dues[entry.job] - job.wait
        deadline = latest_end(shop, starts[0 if is_pinned(entry) else 1], operation, deadline, 0)
        mode = shop.modes[entry.first_mode]
        start = deadline - mode.duration
        if shop.has_crews and 0 < deadline < NEVER // 2:
            start = fit_before(
                shop, mode.calendar, int(deadline), mode.setup + mode.duration, True
            )[0]
        starts[0, operation], starts[2, operation] = start, deadline
        starts[1, operation] = entry.pinned_start - _LEAD_OF_A_PIN if is_pinned(entry) else start
