"""A shop as the bounds see it: by operation and by option, in ticks."""

import numpy as np

from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.model import Shop
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import UNPINNED, Array, ShopArrays


class Work:
    def __init__(self, shop: Shop, calendar: ShopCalendar, arrays: ShopArrays) -> None:
        self.shop, self.calendar, self.arrays = shop, calendar, arrays
        self.unlimited = arrays.machines["unlimited"]
        # Machines with equal calendars share one, so that a sum on it is done once.
        shared: dict[object, WorkingTime] = {}
        self.working_times = [
            shared.setdefault((time.period, time.cycle_first, *time.windows), time)
            for time in self.calendar.working_time.values()
        ]

        self.machines = arrays.options["machine"].astype(np.intp)
        self.durations = np.ascontiguousarray(arrays.options["duration"])
        self.first_options = arrays.operations["first_option"].astype(np.intp)
        self.option_counts = arrays.operations["option_stop"] - self.first_options
        self.owners = self.by_option(np.arange(len(arrays.operations)))

        self.operations = [operation for job in shop.jobs for operation in job.operations]
        self.fastest = self.least(self.durations)
        self.loads = self.least(arrays.loads())
        self.waits = arrays.operations["wait"]
        self.pinned = arrays.operations["pinned_start"] != UNPINNED

    def least(self, by_option: Array) -> Array:
        """For each operation, the least among its options."""
        least: Array = np.minimum.reduceat(by_option, self.first_options)
        return least

    def by_option(self, by_operation: Array) -> Array:
        return by_operation.repeat(self.option_counts)
