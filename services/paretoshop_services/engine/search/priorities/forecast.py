"""A forecast of the total tardiness of an order of the jobs, which takes no dispatching.

It sees the shop as one machine, on which each job holds up those behind it by its share of the
work. That shows most bad moves, such as a heavy job put off, at a small part of their cost.
"""

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, record
from paretoshop_services.engine.jit import inline
from paretoshop_services.engine.objectives import completion_of
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import MAKESPAN

_JOB = record(
    share="f8",  # of the makespan, by which it holds up those behind it
    delay="f8",  # the same in ticks
    lateness="f8",  # in the kept schedule, less all the delays up to its own
    weight="f8",
)
_SHARES_IN_ALL = 0.8  # The rest of the makespan passes before a job is complete.
# Work counts by a power of its machine's load. Each task draws its own, so that no good move is
# shut out for ever.
_MOST_POWER = 16


def new_forecast(shop: ShopArrays, seed: int) -> Array:
    choices = shop.operations["mode_stop"] - shop.operations["first_mode"]
    machines, jobs = shop.modes["machine"], shop.operations["job"].repeat(choices)
    work = shop.modes["load"] / choices.repeat(choices)
    loads, power = np.bincount(machines, work), _MOST_POWER ** np.random.default_rng(seed).random()
    work *= (loads / max(1, loads.max()))[machines] ** power
    forecast = np.zeros(len(shop.jobs), _JOB)
    forecast["share"] = _SHARES_IN_ALL * np.bincount(jobs, work) / max(1, work.sum())
    forecast["weight"] = shop.jobs["weight"]
    return forecast


@inline
def renew_forecast(shop: ShopArrays, schedule: Schedule, order: Array, forecast: Array) -> None:
    """Make it exact for an order, from that one's schedule."""
    span, delays = schedule.status[0].scores[MAKESPAN] - shop.now, 0.0
    for job in order:
        own = forecast[job]
        own.delay = own.share * span
        delays += own.delay
        own.lateness = completion_of(schedule.nodes, shop.jobs[job]) - shop.jobs[job].due - delays


@inline
def expected_tardiness(order: Array, forecast: Array) -> float:
    tardiness = delays = 0.0
    for job in order:
        delays += forecast[job].delay
        tardiness += forecast[job].weight * max(0.0, forecast[job].lateness + delays)
    return tardiness
