"""The longest waits that a schedule passes, which it may only after work that has begun."""

from collections.abc import Sequence
from typing import NamedTuple

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.network import Network
from paretoshop.shop.parts import ShopData


class Overrun(NamedTuple):
    """An operation that starts `by` so much after its `deadline`."""

    job: str
    operation: str
    deadline: float
    by: float


def overruns(shop: ShopData, schedule: Sequence[ScheduledOperation]) -> list[Overrun]:
    if all(step.max_wait is None for job in shop.jobs for step in job.operations):
        return []
    network, rows, found = Network(shop), {row[:2]: row for row in schedule}, []
    ticks, units = network.calendar.ticks, network.calendar.units
    for number, key in enumerate(network.keys):
        if (longest := network.max_wait(number)) is None:
            continue
        giver = network.previous(number)
        since = (
            network.jobs[number].waiting_since if giver is None else rows[network.keys[giver]].end
        )
        deadline = ticks(since or 0) + longest
        if (excess := ticks(rows[key].start) - deadline) > 0:
            found.append(Overrun(*key, units(deadline), units(excess)))
    return found
