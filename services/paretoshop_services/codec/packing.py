"""A shop in the user's names and units, packed into the engine's arrays."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.shop.calendar import ShopCalendar, calendar_of
from paretoshop.shop.history import next_day, was_late
from paretoshop.shop.model import Setup, Shop
from paretoshop.shop.precedence import predecessors, successors
from paretoshop.shop.ticks import from_ticks, to_ticks, weight_scale
from paretoshop.shop.timing import families_by_machine
from paretoshop_services.codec.calendars import pack_calendars
from paretoshop_services.engine import data
from paretoshop_services.engine.data import Array, ShopArrays


@dataclass(frozen=True)
class PackedShop:
    """The arrays, and the scales that lead back to the user's units."""

    arrays: ShopArrays
    ticks_per_unit: int
    weight_scale: int

    def scale(self, column: int) -> int:
        row = OBJECTIVE_TABLE.get(data.SCORE_NAMES[column])
        return row.scale(self.ticks_per_unit, self.weight_scale) if row else self.ticks_per_unit

    def named(self, scores: Array, columns: list[int]) -> dict[str, float]:
        """Some of a schedule's scores, by name and in the user's units."""
        return {data.SCORE_NAMES[c]: from_ticks(int(scores[c]), self.scale(c)) for c in columns}


class _SetupTable(NamedTuple):
    """One machine's setups. Row and column 0 are all other families; the last row is no family."""

    position: dict[str, int]
    times: Array
    offset: int  # its place among all the machines' tables


def pack_shop(shop: Shop) -> PackedShop:
    calendar = calendar_of(shop)
    scale, weights = calendar.scale, weight_scale(shop)
    tables = _setup_tables(shop, scale)
    operations, options, needs = _pack_operations(shop, calendar, tables)
    links = _pack_links(shop, operations)
    jobs = _pack_jobs(shop, scale, weights)
    machines, resources, windows, buckets = pack_calendars(
        calendar, jobs, operations, options, needs
    )
    machines["first_setup_row"] = [t.offset + t.times.size - t.times.shape[1] for t in tables]
    machines["unlimited"] = [machine.unlimited for machine in shop.machines]
    setups = np.concatenate([table.times.ravel() for table in tables])
    arrays = ShopArrays(
        *(jobs, operations, options, machines, windows, buckets, setups, links, needs, resources),
        imminent=_pack_imminent(shop, scale, operations, options),
        now=to_ticks(shop.now, scale),
        typical_duration=max(1.0, float(np.median(options["duration"]))),
        pauses=bool(shop.pause_over_breaks),
        has_breaks=not all(time.always for time in calendar.working_time.values()),
        keeps_one_clock=_keeps_one_clock(shop, calendar, jobs, operations, options),
        has_setups=bool(setups.any() or options["setup"].any()),
        has_pinned_starts=bool((operations["pinned_start"] != data.UNPINNED).any()),
        has_planned_starts=bool((operations["planned_start"] != data.UNPLANNED).any()),
        has_links=bool(len(links)),
        has_waits=bool(operations["wait"].any()),
        has_needs=bool(options["first_need"].any()),
        has_unlimited=bool(machines["unlimited"].any()),
        has_promises=bool((jobs["promised"] < data.NEVER).any()),
    )
    return PackedShop(arrays, scale, weights)


def _keeps_one_clock(
    shop: Shop, calendar: ShopCalendar, jobs: Array, operations: Array, options: Array
) -> bool:
    """Whether all machines pause together, or no break comes before the work could be done."""
    first, *others = times = calendar.working_time.values()
    if shop.pause_over_breaks and all(time == first for time in others):
        return True
    slowest = options["duration"][operations["option_stop"] - 1]
    horizon = int(max(jobs["release"].max(), calendar.ticks(shop.now)) + slowest.sum())
    return all(time.left_at(0) >= horizon for time in times)


def _pack_jobs(shop: Shop, scale: int, weights: int) -> Array:
    rows = []
    families: dict[str, int] = {}
    first = 0
    for job in shop.jobs:
        stop = first + len(job.operations)
        due = data.NEVER if job.due is None else to_ticks(job.due, scale)
        weight = 0 if job.due is None else to_ticks(job.weight, weights)
        family = families.setdefault(job.family_of(job.operations[0]), len(families))
        promised = data.NEVER if job.promised is None else to_ticks(job.promised, scale)
        newly_due = data.NEVER if was_late(job) else due
        release = to_ticks(job.release, scale)
        rows.append((first, stop, release, due, weight, family, promised, newly_due))
        first = stop
    return np.array(rows, data.JOB)


def _pack_operations(
    shop: Shop, calendar: ShopCalendar, tables: list[_SetupTable]
) -> tuple[Array, Array, Array]:
    numbers = {machine.name: number for number, machine in enumerate(shop.machines)}
    need_lists, ticks = _NeedLists(calendar), calendar.ticks
    operations = []
    options: list[tuple[int, ...]] = []
    for index, job in enumerate(shop.jobs):
        for step in job.operations:
            usable, family = calendar.usable_options(step), job.family_of(step)
            pin = data.UNPINNED if step.pinned_start is None else ticks(step.pinned_start)
            plan = data.UNPLANNED if step.planned_start is None else ticks(step.planned_start)
            # A planned machine that has left the shop gets a number that no machine has.
            home = numbers.get(step.planned_machine, len(numbers))
            dates = (
                pin,
                ticks(step.wait),
                plan,
                home if step.planned_machine else data.ANY_MACHINE,
                False,
            )
            operations.append((index, len(options), len(options) + len(usable), 0, 0, 0, *dates))
            for duration, number in sorted((usable[name], numbers[name]) for name in usable):
                machine, (position, times, offset) = shop.machines[number], tables[number]
                column = position.get(family, 0)
                setup = 0 if machine.unlimited else ticks(step.setup)
                needy = duration and (step.needs or machine.needs)
                needs = need_lists.index(calendar.needs(step, machine.name)) if needy else 0
                row = offset + column * times.shape[1]
                options.append((duration, setup, number, row, column, needs))
    return (
        np.array(operations, data.OPERATION),
        np.array(options, data.OPTION),
        np.array(need_lists.rows, data.NEED),
    )


def _pack_imminent(shop: Shop, scale: int, operations: Array, options: Array) -> Array:
    """It also marks them in `operations`."""
    planned, homes = operations["planned_start"], operations["planned_machine"]
    pins, now = operations["pinned_start"], to_ticks(shop.now, scale)
    has_begun = (pins != data.UNPINNED) & (pins < now)
    is_soon = (planned - now) / scale < next_day(shop)
    is_planned = (planned != data.UNPLANNED) & (homes != data.ANY_MACHINE)
    operations["is_imminent"] = is_planned & is_soon & ~has_begun
    found = np.flatnonzero(operations["is_imminent"])
    # Of two with one start, the one that takes no time came first.
    takes_time = options["duration"][operations["first_option"][found]] > 0
    found = found[np.lexsort((takes_time, planned[found], homes[found]))]
    has_no_queue = np.array([*(machine.unlimited for machine in shop.machines), True])
    imminent = np.zeros(len(found), data.IMMINENT)
    imminent["operation"], imminent["machine"] = found, homes[found]
    imminent["opens_queue"] = (np.diff(homes[found], prepend=-1) != 0) | has_no_queue[homes[found]]
    return imminent


class _NeedLists:
    """Each distinct list of needs once, ended by a row with no amount. The first is empty."""

    def __init__(self, calendar: ShopCalendar) -> None:
        self.rows = [(0, 0)]
        self._numbers = {name: number for number, name in enumerate(calendar.capacity)}
        self._indices: dict[tuple[tuple[str, int], ...], int] = {(): 0}

    def index(self, needs: Mapping[str, int]) -> int:
        if (key := tuple(needs.items())) not in self._indices:
            self._indices[key] = len(self.rows)
            self.rows += [*((amount, self._numbers[name]) for name, amount in key), (0, 0)]
        return self._indices[key]


def _pack_links(shop: Shop, operations: Array) -> Array:
    """The links of `after`, which it also enters in `operations`."""
    if not any(step.after for job in shop.jobs for step in job.operations):
        return np.zeros(0, np.uint32)
    jobs = operations["job"].tolist()
    before = [
        [other for other in others if jobs[other] != job]
        for others, job in zip(predecessors(shop), jobs, strict=True)
    ]
    lists = [each for pair in zip(before, successors(before), strict=True) for each in pair]
    bounds = [0, *accumulate(map(len, lists))]
    operations["first_link"], operations["first_onward"] = bounds[:-1:2], bounds[1::2]
    operations["link_stop"] = bounds[2::2]
    return np.array([other for each in lists for other in each], np.uint32)


def _setup_tables(shop: Shop, scale: int) -> list[_SetupTable]:
    families = families_by_machine(shop)
    rows: dict[tuple[str, str], list[Setup]] = defaultdict(list)
    for setup in shop.setups:
        rows[setup.machine, setup.before].append(setup)
    tables, offset = [], 0
    for machine in shop.machines:
        position = {name: index for index, name in enumerate(sorted(families[machine.name]), 1)}
        times = np.zeros((len(position) + 2, len(position) + 1), np.int64)
        for before, row in [*position.items(), ("", -1)]:
            # A machine's own entries come second, and so override the shared ones.
            for setup in rows.get(("", before), []) + rows.get((machine.name, before), []):
                if setup.after in position:
                    times[row, position[setup.after]] = to_ticks(setup.duration, scale)
        tables.append(_SetupTable(position, times, offset))
        offset += times.size
    return tables
