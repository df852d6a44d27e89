"""Which operations of a plan keep their place, beside those that have begun."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from paretoshop.replanning.replay import Replay, begins
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.history import Key, Starts, operations_of
from paretoshop.shop.model import Shop
from paretoshop.shop.precedence import predecessors


def hold(
    shop: Shop, earlier: Shop, rows: Sequence[ScheduledOperation], now: float, freeze: float
) -> tuple[Starts, list[str]]:
    """The pins of what begins before the freeze ends, and notes on what cannot be kept.

    A setup can begin before its job arrives. Then the work that leads up to it is held too.
    """
    ahead = [row for row in rows if row.start >= now]
    before = _planned_before(shop, ahead)
    wanted = {(row.job, row.operation) for row in ahead if begins(row) < now + freeze}
    replay = Replay(shop, earlier, rows, now, _with_all_before(wanted, before))
    notes = replay.notes + [
        f"{name} cannot stay frozen: {obstacle}"
        for key, (name, obstacle) in replay.let_go.items()
        if freeze and key in wanted
    ]
    # What was held only for the sake of an operation that cannot stay is let go with it.
    needed = _with_all_before(wanted & replay.pins.keys(), before)
    pins = {key: pin for key, pin in replay.pins.items() if pin[1] < now or key in needed}
    return pins, notes


def _planned_before(shop: Shop, rows: Sequence[ScheduledOperation]) -> dict[Key, list[Key]]:
    """For each row, those that it follows in its job, its assembly or its machine's queue."""
    keys = list(operations_of(shop))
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
