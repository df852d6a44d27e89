"""The longest waits that a schedule passes, as it must where work that has begun leaves no way."""

from collections.abc import Iterable
from typing import NamedTuple

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.network import Network
from paretoshop.shop.parts import ShopData


class Overrun(NamedTuple):
    """An operation starts later than its `max_wait` allows, by `excess`. All are ticks."""

    number: int
    max_wait: int
    excess: int
    deadline: int


def has_max_waits(shop: ShopData) -> bool:
    return any(step.max_wait is not None for job in shop.jobs for step in job.operations)


def overruns_in(network: Network, rows: Iterable[ScheduledOperation]) -> list[Overrun]:
    """The worst first."""
    placed, ticks = {network.numbers.get(row[:2]): row for row in rows}, network.calendar.ticks
    found = []
    for number, row in placed.items():
        if number is None or (max_wait := network.max_wait(number)) is None:
            continue
        since = network.jobs[number].waiting_since
        if (previous := network.previous(number)) is not None:
            since = placed[previous].end if previous in placed else None
        if since is not None and (deadline := ticks(since) + max_wait) < ticks(row.start):
            found.append(Overrun(number, max_wait, ticks(row.start) - deadline, deadline))
    return sorted(found, key=lambda overrun: -overrun.excess)
