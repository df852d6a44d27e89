"""Which operations of a plan keep their place, beside those that have begun."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from paretoshop.replanning.replay import begins
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.history import Key, Starts
from paretoshop.shop.parts import ShopData
from paretoshop.shop.precedence import predecessors


class Freeze:
    """`wanted` is what begins before the freeze ends, and `keys` that with all that leads up to it.

    A setup can begin before its job arrives, so even a freeze of no length may hold some work.
    """

    def __init__(
        self, shop: ShopData, rows: Sequence[ScheduledOperation], now: float, length: float
    ) -> None:
        first = [row for row in rows if row.start >= now and begins(row) < now + length]
        last_start = max((row.start for row in first), default=-1)
        ahead = [row for row in rows if now <= row.start <= last_start]
        self._now, self._before = now, _planned_before(shop, ahead) if ahead else {}
        self.wanted = {(row.job, row.operation) for row in first}
        self.keys = _with_all_before(self.wanted, self._before)

    def needed(self, pins: Starts) -> Starts:
        """What was held only for the sake of an operation that cannot stay is let go with it."""
        kept = _with_all_before(self.wanted & pins.keys(), self._before)
        return {key: pin for key, pin in pins.items() if pin[1] < self._now or key in kept}


def _planned_before(shop: ShopData, rows: Sequence[ScheduledOperation]) -> dict[Key, list[Key]]:
    """For each row, those that it follows in its job, its assembly or its machine's queue."""
    keys = [(job.name, step.name) for job in shop.jobs for step in job.operations]
    before: dict[Key, list[Key]] = {(row.job, row.operation): [] for row in rows}
    for key, numbers in zip(keys, predecessors(shop), strict=True):
        if key in before:
            before[key] += [keys[number] for number in numbers if keys[number] in before]
    unlimited = {machine.name for machine in shop.machines if machine.unlimited}
    queues = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.start, row.end)):
        if row.machine not in unlimited:
            queues[row.machine].append((row.job, row.operation))
    for queue in queues.values():
        for first, second in pairwise(queue):
            before[second].append(first)
    return before


def _with_all_before(keys: set[Key], before: Mapping[Key, list[Key]]) -> set[Key]:
    found, frontier = set(keys), list(keys)
    while frontier:
        fresh = set(before[frontier.pop()]) - found
        found |= fresh
        frontier += fresh
    return found
