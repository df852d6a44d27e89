"""A shop in the user's names and units, packed into the engine's arrays."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from paretoshop._shop_timing import families_by_machine
from paretoshop._ticks import from_ticks, ticks_per_unit, to_ticks, weight_scale
from paretoshop._working_time import WorkingTime, usable_options, working_time
from paretoshop.model import Setup, Shop
from paretoshop_services.engine import layout
from paretoshop_services.engine.layout import Array, ShopArrays


@dataclass(frozen=True)
class PackedShop:
    """The arrays, and the scales that lead back to the user's units."""

    arrays: ShopArrays
    ticks_per_unit: int
    weight_scale: int

    def scale(self, column: int) -> int:
        weighted = column == layout.TOTAL_TARDINESS
        return self.ticks_per_unit * (self.weight_scale if weighted else 1)

    def named(self, scores: Array, columns: list[int]) -> dict[str, float]:
        """Some of a schedule's scores, by name and in the user's units."""
        return {layout.SCORE_NAMES[c]: from_ticks(int(scores[c]), self.scale(c)) for c in columns}


class _SetupTable(NamedTuple):
    """One machine's setups. Row and column 0 are all other families; the last row is no family."""

    position: dict[str, int]
    times: Array


def pack_shop(shop: Shop) -> PackedShop:
    scale, weights = ticks_per_unit(shop), weight_scale(shop)
    calendars = {machine.name: working_time(machine, scale) for machine in shop.machines}
    tables = _setup_tables(shop, scale)
    offsets = [0, *accumulate(table.times.size for table in tables)]
    operations, options = _pack_operations(shop, scale, calendars, tables, offsets)
    first_rows = [
        end - table.times.shape[1] for table, end in zip(tables, offsets[1:], strict=True)
    ]
    machines, windows = _pack_machines(list(calendars.values()), first_rows)
    setups = np.concatenate([table.times.ravel() for table in tables])
    arrays = ShopArrays(
        _pack_jobs(shop, scale, weights),
        operations,
        options,
        machines,
        windows,
        setups,
        now=to_ticks(shop.now, scale),
        pauses=bool(shop.pause_over_breaks),
        has_breaks=any(machine.downtime or machine.shifts for machine in shop.machines),
        has_setups=bool(setups.any()),
        has_pinned_starts=bool((operations["pinned_start"] != layout.UNPINNED).any()),
    )
    return PackedShop(arrays, scale, weights)


def _pack_jobs(shop: Shop, scale: int, weights: int) -> Array:
    rows = []
    first = 0
    for job in shop.jobs:
        stop = first + len(job.operations)
        due = layout.NEVER if job.due is None else to_ticks(job.due, scale)
        weight = 0 if job.due is None else to_ticks(job.weight, weights)
        rows.append((first, stop, to_ticks(job.release, scale), due, weight))
        first = stop
    return np.array(rows, layout.JOB)


def _pack_operations(
    shop: Shop,
    scale: int,
    calendars: dict[str, WorkingTime],
    tables: list[_SetupTable],
    offsets: list[int],
) -> tuple[Array, Array]:
    numbers = {machine.name: number for number, machine in enumerate(shop.machines)}
    operations = []
    options: list[tuple[int, int, int, int]] = []
    for index, job in enumerate(shop.jobs):
        for operation in job.operations:
            usable = usable_options(operation, calendars, scale, shop.pause_over_breaks)
            pin = operation.pinned_start
            pinned_start = layout.UNPINNED if pin is None else to_ticks(pin, scale)
            operations.append((index, len(options), len(options) + len(usable), pinned_start))
            family = job.family_of(operation)
            for duration, machine in sorted((usable[name], numbers[name]) for name in usable):
                position, times = tables[machine]
                column = position.get(family, 0)
                row = offsets[machine] + column * times.shape[1]
                options.append((duration, machine, row, column))
    return np.array(operations, layout.OPERATION), np.array(options, layout.OPTION)


def _pack_machines(calendars: list[WorkingTime], first_rows: list[int]) -> tuple[Array, Array]:
    machines = []
    windows: list[tuple[int, int, int]] = []
    for calendar, first_row in zip(calendars, first_rows, strict=True):
        first, worked = len(windows), 0
        for opening, close in calendar.windows:
            windows.append((opening, close, worked))
            worked += close - opening
        cycle = calendar.period, calendar.cycle_work
        machines.append((first, first + calendar.cycle_first, len(windows), first_row, *cycle))
    return np.array(machines, layout.MACHINE), np.array(windows, layout.WINDOW)


def _setup_tables(shop: Shop, scale: int) -> list[_SetupTable]:
    families = families_by_machine(shop)
    rows: dict[tuple[str, str], list[Setup]] = defaultdict(list)
    for setup in shop.setups:
        rows[setup.machine, setup.before].append(setup)
    tables = []
    for machine in shop.machines:
        position = {name: index for index, name in enumerate(sorted(families[machine.name]), 1)}
        times = np.zeros((len(position) + 2, len(position) + 1), np.int64)
        for before, row in [*position.items(), ("", -1)]:
            # A machine's own entries come second, and so override the shared ones.
            for setup in rows.get(("", before), []) + rows.get((machine.name, before), []):
                if setup.after in position:
                    times[row, position[setup.after]] = to_ticks(setup.duration, scale)
        tables.append(_SetupTable(position, times))
    return tables
