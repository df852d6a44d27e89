"""Schedules in the user's names and units, to and from the engine's arrays."""

from collections.abc import Iterable

import numpy as np

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.model import Shop
from paretoshop_services.codec.packing import PackedShop, pack_shop
from paretoshop_services.engine.data import (
    ANY_MACHINE,
    MOST_HOLD,
    UNPINNED,
    UNPLANNED,
    Array,
    ShopArrays,
)


def pack_member(genes: Array, starts: Array) -> bytes:
    """A stored format: the genes as little-endian int32, then the starts as int64."""
    return genes.astype("<i4").tobytes() + starts.astype("<i8").tobytes()


def unpack_member(packed: bytes, operations: int) -> tuple[Array, Array]:
    genes = np.frombuffer(packed, "<i4", 2 * operations).reshape(operations, 2)
    return genes, np.frombuffer(packed, "<i8", offset=genes.nbytes)


class ScheduleCodec:
    """Needs no worker, so a run's result can be read whatever else is down."""

    @in_bulk()
    def __init__(self, shop: Shop, packed: PackedShop | None = None) -> None:
        self._shop, self._calendar = shop, calendar_of(shop)
        self._packed = packed or pack_shop(shop)
        self.names = [(job.name, step.name) for job in shop.jobs for step in job.operations]
        self._machines = [machine.name for machine in shop.machines]

    @in_bulk()
    def schedule(self, packed: bytes) -> list[ScheduledOperation]:
        """The rows of a schedule that `pack_member` stored."""
        shop, units = self._packed.arrays, self._calendar.units
        genes, starts = unpack_member(packed, len(self.names))
        positions = np.argsort(genes[:, 0], kind="stable")
        machines = genes[positions, 1]
        options = shop.options[shop.options["machine"] == machines[_owners(shop)]]
        columns = machines, starts, options["duration"], _setups(shop, options, positions)
        times = list(self._calendar.working_time.values())
        rows = []
        for (job, step), machine, start, work, setup in zip(
            self.names, *(column.tolist() for column in columns), strict=True
        ):
            end = times[machine].end_of_work(start, work) if shop.has_breaks else start + work
            setup_start = units(times[machine].start_of_work(start, setup)) if setup else None
            span = units(start), units(end), units(setup), setup_start
            rows.append(ScheduledOperation(job, step, self._machines[machine], *span))
        return rows

    def chromosome(self, rows: Iterable[ScheduledOperation]) -> tuple[Array, Array]:
        """Genes with the rows' machines and order, and their starts as holds."""
        operations = {name: index for index, name in enumerate(self.names)}
        machines = {name: index for index, name in enumerate(self._machines)}
        wanted, times = np.full(len(operations), -1), np.full((2, len(operations)), np.inf)
        for row in rows:
            if (index := operations.get((row.job, row.operation))) is not None:
                wanted[index], times[:, index] = machines.get(row.machine, -1), (row.end, row.start)
        return _chromosome(self._packed.arrays, wanted, *times * self._packed.ticks_per_unit)


def planned_chromosome(shop: ShopArrays, urgent: Array | None = None) -> tuple[Array, Array]:
    """The genes of the plan that the shop carries, and its starts as holds.

    The operations that `urgent` marks come first, and are not held. It must mark all they follow.
    """
    planned = shop.operations["planned_start"]
    starts = np.where(planned == UNPLANNED, np.inf, planned)
    ends = starts + shop.options["duration"][shop.operations["first_option"]]
    genes, holds = _chromosome(shop, shop.operations["planned_machine"], ends, starts)
    # What has lost its machine has no place to wait for.
    homes = shop.operations["planned_machine"]
    positions = np.argsort(genes[:, 0], kind="stable")
    holds *= (homes == ANY_MACHINE) | (genes[positions, 1] == homes)
    if urgent is None:
        return genes, holds
    can_wait = np.empty(len(genes), bool)
    can_wait[positions] = ~urgent
    return genes[np.argsort(can_wait, kind="stable")], holds * ~urgent


def _chromosome(
    shop: ShopArrays, machines: Array, ends: Array, starts: Array
) -> tuple[Array, Array]:
    """What has no start goes last, or just ahead of the next in its job that has one.

    What cannot have its machine takes its fastest.
    """
    pins, jobs, owners = shop.operations["pinned_start"], shop.operations["job"], _owners(shop)
    starts = np.where(pins == UNPINNED, starts, pins)
    known = np.isfinite(starts)
    holds = np.where(known & (pins == UNPINNED), starts, 0).clip(0, MOST_HOLD).round()
    next_known = np.minimum.accumulate(np.where(known, np.arange(len(jobs)), len(jobs) - 1)[::-1])[
        ::-1
    ]
    starts = np.where(jobs[next_known] == jobs, starts[next_known], np.inf)
    ranked = np.lexsort((shop.options["machine"] != machines[owners], owners))
    genes = np.empty((len(jobs), 2), np.int32)
    genes[:, 0] = jobs[np.lexsort((ends, starts))]
    positions = np.argsort(genes[:, 0], kind="stable")
    genes[positions, 1] = shop.options["machine"][ranked[shop.operations["first_option"]]]
    return genes, holds.astype(np.int64)


def _owners(shop: ShopArrays) -> Array:
    """The operation of each option."""
    counts = shop.operations["option_stop"] - shop.operations["first_option"]
    return np.repeat(np.arange(len(counts)), counts)


def _setups(shop: ShopArrays, options: Array, positions: Array) -> Array:
    by_machine = np.lexsort((positions, options["machine"]))
    queue = options[by_machine]
    rows = shop.machines["first_setup_row"][queue["machine"]]
    follows = np.flatnonzero(queue["machine"][1:] == queue["machine"][:-1]) + 1
    rows[follows] = queue["setup_row"][follows - 1]
    setups = np.empty(len(options), np.int64)
    setups[by_machine] = shop.setups[rows + queue["setup_column"]] + queue["setup"]
    return setups
