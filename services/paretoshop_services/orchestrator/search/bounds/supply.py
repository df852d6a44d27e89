"""How much work some machines, or a resource, can do from now until any time."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from paretoshop.shop.capacity import Capacity
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import Array
from paretoshop_services.orchestrator.search.bounds.groups import ROUNDED_DOWN


class Supply:
    """Work gets done at `rates[i]` from `times[i]` on.

    A calendar is written out only so far. After that it counts as always at its best.
    """

    def __init__(self, times: Array, rates: Array) -> None:
        self.times, self.rates = times, rates
        self._done = np.concatenate([[0], (np.diff(times) * rates[:-1]).cumsum()])

    @classmethod
    def of_machine(cls, time: WorkingTime, now: int, horizon: int, most_steps: int) -> Self:
        windows = islice(time.windows_between(now, horizon), most_steps // 2)
        edges = np.fromiter(chain([now], *windows), float)
        rates = np.arange(len(edges), dtype=float) % 2
        rates[-1] = 1
        return cls(edges, rates)

    @classmethod
    def of_resource(
        cls, capacity: Capacity, now: int, horizon: int, most_steps: int, work: float
    ) -> Self:
        """It is written out until it could do the `work` after the horizon."""
        levels = []
        for start, end, amount in islice(capacity.between(now, MAX_TICKS + 1), most_steps):
            levels.append((start, amount))
            work -= amount * max(0, end - max(start, horizon))
            if work <= 0:
                break
        levels.append((end, max(amount for _, amount in capacity.steps)))
        return cls(*np.array(levels, float).T)

    @classmethod
    def joined(cls, supplies: Sequence["Supply"], weights: Iterable[float]) -> Self:
        times = np.concatenate([supply.times for supply in supplies])
        pairs = zip(supplies, weights, strict=True)
        changes = np.concatenate(
            [weight * np.diff(each.rates, prepend=0) for each, weight in pairs]
        )
        distinct, position = np.unique(times, return_inverse=True)
        return cls(distinct, np.bincount(position, changes).cumsum())

    def done_by(self, time: ArrayLike) -> Array:
        time = np.maximum(time, self.times[0])
        step = np.searchsorted(self.times, time, side="right") - 1
        done: Array = self._done[step] + (time - self.times[step]) * self.rates[step]
        return done

    def time_for(self, work: ArrayLike) -> Array:
        """The first tick by which so much, which is more than 0, can be done."""
        work = np.multiply(work, ROUNDED_DOWN)
        step = np.searchsorted(self._done, work) - 1
        time = self.times[step] + (work - self._done[step]) / self.rates[step]
        return np.asarray(np.ceil(time), np.int64)
