"""A shop as the bounds see it: by operation and by mode, in ticks."""

import numpy as np

from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.model import Shop
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import LEADER, UNPINNED, Array, Kind, ShopArrays


class Work:
    def __init__(self, shop: Shop, calendar: ShopCalendar, arrays: ShopArrays) -> None:
        self.shop, self.calendar, self.arrays = shop, calendar, arrays
        # A machine that runs batches is no queue either.
        capacities = arrays.stations["batch_capacity"][:-1]
        self.unlimited = (arrays.machines["kind"] == Kind.UNLIMITED) | (capacities > 0)
        # Machines with equal calendars share one, so that a sum on it is done once.
        shared: dict[object, WorkingTime] = {}
        self.working_times = [
            shared.setdefault((time.period, time.cycle_first, *time.windows), time)
            for time in (calendar.phases.running(name).time for name in calendar.working_time)
        ]

        self.machines = arrays.modes["machine"].astype(np.intp)
        self.durations = np.ascontiguousarray(arrays.modes["duration"])
        self.first_modes = arrays.operations["first_mode"].astype(np.intp)
        self.mode_counts = arrays.operations["mode_stop"] - self.first_modes
        self.owners = arrays.owners()

        self.operations = [operation for job in shop.jobs for operation in job.operations]
        self.fastest = self.least(self.durations)
        self.loads = self.least(self.shared_out(arrays.modes["load"]))
        self.waits = arrays.waits()
        # Its least work before its job's next operation starts, and after the previous one ends.
        self.ahead = self.behind = self.fastest
        if arrays.has_transfers:
            is_bound = ~(arrays.flows["is_fed"] & arrays.operations["has_begun"])
            self.ahead = self.least(arrays.portions["first"]) * np.roll(is_bound, -1)
            self.behind = self.least(self.durations - arrays.portions["spare"]) * is_bound
        self.pinned = arrays.operations["pinned_start"] != UNPINNED

    def least(self, by_mode: Array) -> Array:
        """For each operation, the least among its modes."""
        least: Array = np.minimum.reduceat(by_mode, self.first_modes)
        return least

    def shared_out(self, by_mode: Array) -> Array:
        """What a leader has is its batch's. Each member has at least its part of a full one."""
        arrays, shares = self.arrays, by_mode.copy()
        leaders = np.flatnonzero(arrays.modes["role"] == LEADER)
        owners = self.owners[leaders]
        sizes = arrays.flows["size"][owners] * ~arrays.operations["has_begun"][owners]
        parts = sizes / arrays.stations["batch_capacity"][self.machines[leaders]]
        shares[leaders] = shares[leaders + 1] = by_mode[leaders] * parts * (1 - 1e-12)
        return shares

    def by_mode(self, by_operation: Array) -> Array:
        return by_operation.repeat(self.mode_counts)
