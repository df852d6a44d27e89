"""The time fence: which operations of a plan are frozen, beside those that have begun."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.schedule.timetable import begins
from paretoshop.shop.history import Key, operations_of
from paretoshop.shop.parts import ShopData
from paretoshop.shop.precedence import ancestors, predecessors


class TimeFence:
    """`within` is what begins inside the fence, and `frozen` that with all that leads up to it.

    A setup can begin before its job arrives, so even a fence of no length may freeze some work.
    """

    def __init__(
        self, shop: ShopData, rows: Sequence[ScheduledOperation], now: float, length: float
    ) -> None:
        first = [row for row in rows if row.start >= now and begins(row) < now + length]
        last_start = max((row.start for row in first), default=-1)
        ahead = [row for row in rows if now <= row.start <= last_start]
        self._before = _planned_before(shop, ahead) if ahead else {}
        self.within = {(row.job, row.operation) for row in first}
        if shop.materials:
            for taker, maker in _makers_awaited(shop, ahead, self.within):
                self._before[taker].append(maker)
        self.frozen = self.leading_up_to(self.within)

    def leading_up_to(self, keys: Collection[Key]) -> set[Key]:
        """Those of these that are within the fence, and all that they follow."""
        return ancestors(self._before.__getitem__, self.within.intersection(keys))


def _planned_before(shop: ShopData, rows: Sequence[ScheduledOperation]) -> dict[Key, list[Key]]:
    """For each row, those that it follows in its job, its assembly or its machine's queue.

    The members of a batch follow each other, so that it is frozen whole.
    """
    before: dict[Key, list[Key]] = {(row.job, row.operation): [] for row in rows}
    keys = list(operations_of(shop))
    for key, numbers in zip(keys, predecessors(shop), strict=True):
        if key in before:
            before[key] += [keys[number] for number in numbers if keys[number] in before]
    unlimited = {machine.name for machine in shop.machines if machine.unlimited}
    batching = {machine.name for machine in shop.machines if machine.batch_capacity}
    queues = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.start, row.end)):
        if row.machine not in unlimited:
            queues[row.machine].append(row)
    for queue in queues.values():
        for first, second in pairwise(queue):
            before[second[:2]].append(first[:2])
            if first.machine in batching and first.start == second.start:
                before[first[:2]].append(second[:2])
    return before


def _makers_awaited(
    shop: ShopData, rows: Sequence[ScheduledOperation], within: Collection[Key]
) -> Iterator[tuple[Key, Key]]:
    """Each row, with those beyond the fence that make its materials before it starts."""
    steps = operations_of(shop)
    listed = [(row, steps[row[:2]]) for row in rows if row[:2] in steps]
    makers = defaultdict(list)
    for row, step in listed:
        if row[:2] not in within:
            for material, _ in step.produces:
                makers[material].append(row)
    for row, step in listed:
        for material, _ in step.consumes:
            yield from ((row[:2], made[:2]) for made in makers[material] if made.end <= row.start)
