"""Schedules in the user's names and units, to and from the engine's arrays."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.schedule.purchases import purchases_of
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase, bought_already, on_offer
from paretoshop_services.codec.packing import PackedShop, gene_of, option_of, pack_shop
from paretoshop_services.codec.staff import StaffCodec
from paretoshop_services.engine.data import (
    ALONE,
    ANY_MACHINE,
    MOST_HOLD,
    NO_MODE,
    RIDER,
    RUNNING,
    SETTING_UP,
    UNPINNED,
    UNPLANNED,
    Array,
    ShopArrays,
)


def pack_member(genes: Array, starts: Array, staff: Array) -> bytes:
    """A stored format: little-endian int32, int64 and uint16, one array after the other."""
    arrays = genes.astype("<i4"), starts.astype("<i8"), staff.astype("<u2")
    return b"".join(array.tobytes() for array in arrays)


def unpack_member(packed: bytes, operations: int) -> tuple[Array, Array, Array]:
    genes = np.frombuffer(packed, "<i4", 2 * operations).reshape(operations, 2)
    starts = np.frombuffer(packed, "<i8", operations, genes.nbytes)
    return genes, starts, np.frombuffer(packed[genes.nbytes + starts.nbytes :], "<u2")


class ScheduleCodec:
    """Needs no worker, so a run's result can be read whatever else is down."""

    @in_bulk()
    def __init__(self, shop: Shop, packed: PackedShop | None = None) -> None:
        self._shop, self._calendar = shop, calendar_of(shop)
        self._packed = packed or pack_shop(shop)
        self.names = [(job.name, step.name) for job in shop.jobs for step in job.operations]
        self._staff = StaffCodec(shop, self._packed.arrays, self._packed.seatings)
        self._machines = [machine.name for machine in shop.machines]
        self._offers = on_offer(shop)

    @in_bulk()
    def schedule(self, packed: bytes) -> list[ScheduledOperation]:
        """The rows of a schedule that `pack_member` stored."""
        shop, units = self._packed.arrays, self._calendar.units
        genes, starts, posted = unpack_member(packed, len(self.names))
        positions = np.argsort(genes[:, 0], kind="stable")
        choice = np.flatnonzero(shop.modes["gene"] == genes[positions, 1][shop.owners()])
        modes, (leaders, setups) = shop.modes[choice], _leaders_and_setups(shop, choice, positions)
        lead = leaders["duration"], leaders["phases"]
        columns = choice, modes["machine"], modes["gene"], starts, setups, *lead
        staff, rows = posted.tolist() if shop.has_staff else [], list[ScheduledOperation]()
        bought = set(np.flatnonzero(posted[shop.overtime_posts]).tolist())
        times = [seating.time_with(bought) for seating in self._packed.seatings]
        for (job, step), mode, machine, gene, start, setup, work, phases in zip(
            self.names, *(column.tolist() for column in columns), strict=True
        ):
            begin, end = start - setup, start + work
            if shop.has_breaks:
                begin = times[phases + SETTING_UP].start_of_work(start, setup)
                end = times[phases + RUNNING].end_of_work(start, work)
            span = units(start), units(end), units(setup), units(begin) if setup else None
            name, option = self._machines[machine], option_of(gene, len(self._machines))
            people = staff and self._staff.assignments(staff, len(rows), mode, (begin, start, end))
            rows.append(ScheduledOperation(job, step, name, *span, option=option, staff=people))
        return rows

    def purchases(self, packed: bytes) -> list[Purchase]:
        posts = unpack_member(packed, len(self.names))[2][self._packed.arrays.overtime_posts]
        return sorted([*bought_already(self._shop), *compress(self._offers, posts)])

    def chromosome(self, rows: Sequence[ScheduledOperation]) -> tuple[Array, Array, Array]:
        """Genes with the rows' machines and order, their starts as holds, and their staff."""
        operations = {name: index for index, name in enumerate(self.names)}
        machines = {name: index for index, name in enumerate(self._machines)}
        wanted, times = np.full((2, len(operations)), -1), np.full((2, len(operations)), np.inf)
        for row in rows:
            if (index := operations.get((row.job, row.operation))) is not None:
                times[:, index] = row.end, row.start
                if (machine := machines.get(row.machine)) is not None:
                    wanted[:, index] = machine, gene_of(machine, row.option, len(machines))
        shop, owners = self._packed.arrays, self._packed.arrays.owners()
        choice = np.full(len(operations), NO_MODE)
        # The fastest mode on the row's machine, unless the row's own option is usable.
        for field, values in zip(("machine", "gene"), wanted, strict=True):
            matches = np.flatnonzero(shop.modes[field] == values[owners])[::-1]
            choice[owners[matches]] = matches
        staff = shop.planned_staff.copy()
        if self._offers:
            bought = set(purchases_of(self._shop, rows))
            staff[shop.overtime_posts] = [offer in bought for offer in self._offers]
        for row in rows if shop.has_staff else ():
            index = operations.get((row.job, row.operation))
            if row.staff and index is not None and choice[index] != NO_MODE:
                start = self._calendar.ticks(row.start)
                self._staff.post(staff, index, choice[index], start, row.staff)
        return *_chromosome(shop, choice, *times * self._packed.ticks_per_unit), staff


def planned_chromosome(shop: ShopArrays, urgent: Array | None = None) -> tuple[Array, Array]:
    """The genes of the plan that the shop carries, and its starts as holds.

    The operations that `urgent` marks come first, and are not held. It must mark all they follow.
    """
    operations = shop.operations
    starts = np.where(operations["planned_start"] == UNPLANNED, np.inf, operations["planned_start"])
    ends = starts + shop.modes["duration"][operations["first_mode"]]
    genes, holds = _chromosome(shop, operations["planned_mode"], ends, starts)
    # What has lost its machine has no place to wait for.
    has_a_place = operations["planned_mode"] != NO_MODE
    holds *= has_a_place | (operations["planned_machine"] == ANY_MACHINE)
    if urgent is None:
        return genes, holds
    can_wait = np.empty(len(genes), bool)
    can_wait[np.argsort(genes[:, 0], kind="stable")] = ~urgent
    return genes[np.argsort(can_wait, kind="stable")], holds * ~urgent


def _chromosome(shop: ShopArrays, choice: Array, ends: Array, starts: Array) -> tuple[Array, Array]:
    """What has no start goes last, or just ahead of the next in its job that has one.

    What has NO_MODE takes the fastest of its cheapest.
    """
    pins, jobs = shop.operations["pinned_start"], shop.operations["job"]
    starts = np.where(pins == UNPINNED, starts, pins)
    known = np.isfinite(starts)
    holds = np.where(known & (pins == UNPINNED), starts, 0).clip(0, MOST_HOLD).round()
    known_or_last = np.where(known, np.arange(len(jobs)), len(jobs) - 1)
    next_known = np.minimum.accumulate(known_or_last[::-1])[::-1]
    starts = np.where(jobs[next_known] == jobs, starts[next_known], np.inf)
    usual = shop.operations["first_mode"]
    if shop.has_option_costs:
        cheapest = np.flatnonzero(shop.premiums == 0)
        usual = cheapest[np.searchsorted(cheapest, usual)]
    choice = np.where(choice == NO_MODE, usual, choice)
    rides = _rides(shop, choice, starts, known)
    choice += rides.astype(int) - (shop.modes["role"][choice] == RIDER)
    genes = np.empty((len(jobs), 2), np.int32)
    genes[:, 0] = jobs[np.lexsort((ends, rides, starts))]
    positions = np.argsort(genes[:, 0], kind="stable")
    genes[positions, 1] = shop.modes["gene"][choice]
    return genes, holds.astype(np.int64)


def _rides(shop: ShopArrays, choice: Array, starts: Array, known: Array) -> Array:
    """Of those with one start on a machine that runs batches, all but the longest."""
    modes, rides = shop.modes[choice], np.zeros(len(choice), bool)
    members = np.flatnonzero((modes["role"] != ALONE) & known)
    members = members[
        np.lexsort((-modes["duration"][members], starts[members], modes["queue"][members]))
    ]
    rides[members[1:]] = (np.diff(starts[members]) == 0) & (np.diff(modes["queue"][members]) == 0)
    return rides


def _leaders_and_setups(shop: ShopArrays, choice: Array, positions: Array) -> tuple[Array, Array]:
    """For each operation, the mode that leads its batch, or else its own, and their setup."""
    by_queue = np.lexsort((positions, shop.modes["queue"][choice]))
    queued = shop.modes[choice[by_queue]]
    rows = shop.queues["first_setup_row"][queued["queue"]]
    follows = np.flatnonzero(queued["queue"][1:] == queued["queue"][:-1]) + 1
    rows[follows] = queued["setup_row"][follows - 1]
    rides = queued["role"] == RIDER
    leaders, batches = np.flatnonzero(~rides), (~rides).cumsum() - 1
    own = np.maximum.reduceat(shop.modes["setup"][choice[by_queue] - rides], leaders)
    changeovers = shop.setups[rows + queued["setup_column"]][leaders]
    batches = batches[by_queue.argsort()]
    return queued[leaders][batches], (changeovers + own)[batches]
