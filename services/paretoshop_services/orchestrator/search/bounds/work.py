"""A shop as the bounds see it: by operation and by mode, in ticks."""

import numpy as np

from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.model import Shop
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import UNPINNED, Array, Kind, ShopArrays


class Work:
    def __init__(self, shop: Shop, calendar: ShopCalendar, arrays: ShopArrays) -> None:
        self.shop, self.calendar, self.arrays = shop, calendar, arrays
        self.unlimited = arrays.machines["kind"] == Kind.UNLIMITED
        # Machines with equal calendars share one, so that a sum on it is done once.
        shared: dict[object, WorkingTime] = {}
        self.working_times = [
            shared.setdefault((time.period, time.cycle_first, *time.windows), time)
            for time in self.calendar.working_time.values()
        ]

        self.machines = arrays.modes["machine"].astype(np.intp)
        self.durations = np.ascontiguousarray(arrays.modes["duration"])
        self.first_modes = arrays.operations["first_mode"].astype(np.intp)
        self.mode_counts = arrays.operations["mode_stop"] - self.first_modes
        self.owners = arrays.owners()

        self.operations = [operation for job in shop.jobs for operation in job.operations]
        self.fastest = self.least(self.durations)
        self.loads = self.least(arrays.modes["load"])
        self.waits = arrays.waits()
        self.pinned = arrays.operations["pinned_start"] != UNPINNED

    def least(self, by_mode: Array) -> Array:
        """For each operation, the least among its modes."""
        least: Array = np.minimum.reduceat(by_mode, self.first_modes)
        return least

    def by_mode(self, by_operation: Array) -> Array:
        return by_operation.repeat(self.mode_counts)
