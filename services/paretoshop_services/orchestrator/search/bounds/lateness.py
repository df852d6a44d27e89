"""How late jobs must be: each on its own, and more where they queue at one bottleneck."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.orchestrator.search.bounds.bottlenecks import Bottleneck
from paretoshop_services.orchestrator.search.bounds.groups import ROUNDED_DOWN
from paretoshop_services.orchestrator.search.bounds.paths import NO_JOB, Paths

_QUEUES_STUDIED = 8
_MOST_CELLS, _MOST_TIMES, _FEWEST_TIMES = 500_000, 1000, 16


class Lateness(NamedTuple):
    weighted: int
    jobs: int
    worst: int


def least_lateness(jobs: Array, paths: Paths, bottlenecks: Sequence[Bottleneck]) -> Lateness:
    alone = np.maximum(paths.completions - jobs["due"], 0)
    owned = paths.owners != NO_JOB
    queues = [_Queue(jobs, alone, each) for each in bottlenecks if owned[each.operations].any()]
    overruns = [queue.overrun(queue.deadlines) for queue in queues]
    longest = [queues[n] for n in np.argsort(overruns)[-_QUEUES_STUDIED:] if overruns[n] > 0]
    return Lateness(
        int(jobs["weight"] @ alone) + max((each.tardiness() for each in longest), default=0),
        int(np.count_nonzero(alone)) + max((each.late_jobs() for each in longest), default=0),
        max([int(alone.max()), *(each.overrun(each.deadlines - each.alone) for each in queues)]),
    )


class _Queue:
    """The jobs at one bottleneck, as if it could split their work and do it in any order.

    A job whose work there ends after its deadline is later by that much than it would be `alone`.
    """

    def __init__(self, jobs: Array, alone: Array, bottleneck: Bottleneck) -> None:
        paths, owned = bottleneck.paths, bottleneck.paths.owners[bottleneck.operations] != NO_JOB
        operations = bottleneck.operations[owned]
        numbers, job = np.unique(paths.owners[operations], return_inverse=True)
        leads = np.full(len(numbers), NEVER)
        np.minimum.at(leads, job, paths.leads[operations])
        self.alone = alone[numbers]
        self.deadlines = jobs["due"][numbers] + self.alone - leads
        self._weights = jobs["weight"][numbers]
        self._work = np.bincount(job, (bottleneck.work + bottleneck.setups)[owned])
        self._supply = bottleneck.supply
        before_any = float(self._supply.done_by(paths.heads[operations].min()))
        self._unused = max(0, before_any - bottleneck.early_setups)

    def overrun(self, deadlines: Array) -> int:
        """The least that the worst of these can be missed by: earliest deadline first."""
        order = np.argsort(deadlines)
        ends = self._supply.time_for(self._unused + self._work[order].cumsum())
        return int((ends - deadlines[order]).max())

    def late_jobs(self) -> int:
        """Of the jobs that could be on time alone, the fewest that are not (Moore and Hodgson)."""
        hopeful = np.flatnonzero(self.alone == 0)
        order = hopeful[np.argsort(self.deadlines[hopeful])]
        kept: list[float] = []
        load = 0.0
        for work, room in zip(self._work[order], self._room(self.deadlines[order]), strict=True):
            heappush(kept, -work)
            load += work
            if load > room:
                load += heappop(kept)
        return len(order) - len(kept)

    def tardiness(self) -> int:
        """Weighted tardiness is the sum, over all ticks, of the weight that is overdue then.

        At any time, the work that is due less the work that can be done belongs to overdue jobs.
        They weigh least if they are those with the least weight for their work.
        """
        order = np.argsort(self._weights / self._work)
        work, weights, deadlines = self._work[order], self._weights[order], self.deadlines[order]
        count = np.clip(_MOST_CELLS // len(work), _FEWEST_TIMES, _MOST_TIMES)
        last = self._supply.time_for(self._unused + work.sum())
        times = np.unique(np.linspace(deadlines.min(), last, count).astype(np.int64))
        # Between two of these times, count what is due at the first and undone until the second.
        due = work * (deadlines <= times[:-1, None])
        undone = due.sum(axis=1) - self._room(times[1:] - 1)
        overdue = np.clip(undone[:, None] - (due.cumsum(axis=1) - due), 0, due)
        unit = int(np.gcd.reduce(weights)) or 1
        units = np.ceil((overdue * (weights // unit / work)).sum(axis=1) * ROUNDED_DOWN)
        return unit * int(units.astype(np.int64) @ np.diff(times))

    def _room(self, times: Array) -> Array:
        """The work that can be done by each time, rounded up."""
        return self._supply.done_by(times) / ROUNDED_DOWN - self._unused
