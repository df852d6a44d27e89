"""Schedules in the user's names and units, to and from the engine's arrays."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from paretoshop._ticks import from_ticks
from paretoshop.model import Shop
from paretoshop.result import ScheduledOperation
from paretoshop_services.engine.layout import UNPINNED, Array, ShopArrays
from paretoshop_services.packing import PackedShop, pack_shop


def pack_member(genes: Array, starts: Array) -> bytes:
    """A stored format: the genes as little-endian int32, then the starts as int64."""
    return genes.astype("<i4").tobytes() + starts.astype("<i8").tobytes()


class Timetable:
    """Needs no worker, so a run's result can be read whatever else is down."""

    def __init__(self, shop: Shop, packed: PackedShop | None = None) -> None:
        self._packed = packed or pack_shop(shop)
        self._names = [(job.name, step.name) for job in shop.jobs for step in job.operations]
        self._machines = [machine.name for machine in shop.machines]
        arrays = self._packed.arrays
        counts = arrays.operations["option_stop"] - arrays.operations["first_option"]
        self._owners = np.repeat(np.arange(len(self._names)), counts)

    def schedule(self, packed: bytes) -> list[ScheduledOperation]:
        """The rows of a schedule that `pack_member` stored."""
        shop, count = self._packed.arrays, len(self._names)
        genes = np.frombuffer(packed, "<i4", 2 * count).reshape(count, 2)
        starts = np.frombuffer(packed, "<i8", offset=genes.nbytes)
        positions = np.argsort(genes[:, 0], kind="stable")
        machines = genes[positions, 1]
        options = shop.options[shop.options["machine"] == machines[self._owners]]
        setups = _setups(shop, options, positions)
        ends, setup_starts = starts + options["duration"], starts - setups
        for machine in np.unique(machines) if shop.has_breaks else ():
            clock, mine = _Clock(shop, machine), machines == machine
            timed, set_up = mine & (options["duration"] > 0), mine & (setups > 0)
            ends[timed] = clock.shift(starts[timed], options["duration"][timed], "left")
            setup_starts[set_up] = clock.shift(starts[set_up], -setups[set_up], "right")
        times = zip(*map(self._in_units, (starts, ends, setups, setup_starts)), strict=True)
        return [
            ScheduledOperation(*name, self._machines[m], start, end, setup, at if setup else None)
            for name, m, (start, end, setup, at) in zip(
                self._names, machines.tolist(), times, strict=True
            )
        ]

    def chromosome(self, rows: Iterable[ScheduledOperation]) -> Array:
        """Genes with the rows' machines and order. The rest go last, on their fastest machines."""
        shop = self._packed.arrays
        operations = {name: index for index, name in enumerate(self._names)}
        machines = {name: index for index, name in enumerate(self._machines)}
        wanted, times = np.full(len(operations), -1), np.full((2, len(operations)), np.inf)
        for row in rows:
            if (index := operations.get((row.job, row.operation))) is not None:
                wanted[index], times[:, index] = machines.get(row.machine, -1), (row.end, row.start)
        pinned = shop.operations["pinned_start"] != UNPINNED
        times[1, pinned] = shop.operations["pinned_start"][pinned] / self._packed.ticks_per_unit
        unwanted = shop.options["machine"] != wanted[self._owners]
        ranked = np.lexsort((unwanted, self._owners))
        genes = np.empty((len(operations), 2), np.int32)
        jobs = shop.operations["job"]
        genes[:, 0] = jobs[np.lexsort(times)]
        positions = np.argsort(genes[:, 0], kind="stable")
        genes[positions, 1] = shop.options["machine"][ranked[shop.operations["first_option"]]]
        return genes

    def _in_units(self, ticks: Array) -> list[float]:
        scale = self._packed.ticks_per_unit
        whole: list[float] = ticks.tolist()
        return whole if scale == 1 else [from_ticks(int(time), scale) for time in whole]


def _setups(shop: ShopArrays, options: Array, positions: Array) -> Array:
    by_machine = np.lexsort((positions, options["machine"]))
    queue = options[by_machine]
    rows = shop.machines["first_setup_row"][queue["machine"]]
    follows = np.flatnonzero(queue["machine"][1:] == queue["machine"][:-1]) + 1
    rows[follows] = queue["setup_row"][follows - 1]
    setups = np.empty(len(options), np.int64)
    setups[by_machine] = shop.setups[rows + queue["setup_column"]]
    return setups


class _Clock:
    """A machine's working time, for many instants at once."""

    def __init__(self, shop: ShopArrays, machine: int) -> None:
        entry = shop.machines[machine]
        self._windows = shop.windows[entry["first_window"] : entry["window_stop"]]
        self._cycle = shop.windows[entry["cycle_first"]]
        self._period, self._cycle_work = int(entry["period"]), int(entry["cycle_work"])

    def shift(self, times: Array, work: Array, side: Literal["left", "right"]) -> Array:
        """The times `work` later. One that falls on a break goes to that `side` of it."""
        opens, closes, before = (self._windows[name] for name in ("open", "close", "worked"))
        cycles = self._cycles(times - self._cycle["open"], self._period)
        times = times - cycles * self._period
        window = np.maximum(np.searchsorted(opens, times, "right") - 1, 0)
        inside = np.clip(times, opens[window], closes[window]) - opens[window]
        worked = before[window] + inside + cycles * self._cycle_work + work
        cycles = self._cycles(worked - self._cycle["worked"] - (side == "left"), self._cycle_work)
        worked -= cycles * self._cycle_work
        window = np.searchsorted(before, worked, side) - 1
        shifted: Array = opens[window] + worked - before[window] + cycles * self._period
        return shifted

    def _cycles(self, amounts: Array, each: int) -> Array:
        return np.maximum(amounts // each, 0) if self._period else np.zeros_like(amounts)
