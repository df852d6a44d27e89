"""A shop whose machines all pause together is a plain shop, on their clock."""

import numpy as np

from paretoshop_services.engine.data import MAKESPAN, NEVER, Array, ShopArrays, Task
from paretoshop_services.engine.search.local_archive import Front


def on_one_clock(shop: ShopArrays, task: Task, front: Front) -> tuple[ShopArrays, Task, Front]:
    """The same, with every time that a plain search reads turned into working time."""
    jobs, caps, scores, limits = (
        shop.jobs.copy(),
        task.caps.copy(),
        front.scores.copy(),
        front.limits.copy(),
    )
    jobs["release"] = _worked(shop, np.maximum(jobs["release"], shop.now))
    for rows in (caps, scores, limits):
        rows[..., MAKESPAN] = _worked(shop, rows[..., MAKESPAN])
    plain = shop._replace(jobs=jobs, now=0, has_breaks=False)
    return plain, task._replace(caps=caps), Front(scores, front.wanted, limits)


def _worked(shop: ShopArrays, times: Array) -> Array:
    machine = shop.machines[0]
    windows = shop.windows[machine["first_window"] : machine["window_stop"]]
    cycles = np.maximum((times - machine["horizon"]) // max(1, machine["period"]) + 1, 0)
    folded = times - cycles * machine["period"]
    window = windows[np.searchsorted(windows["close"], folded, "right")]
    worked = (
        window["worked"] + np.maximum(folded - window["open"], 0) + cycles * machine["cycle_work"]
    )
    return np.where(times < NEVER, worked, NEVER)
