"""Ruin and recreate (Schrimpf and others, 2000), in a way that disturbs a plan little.

It takes out one job and a few operations that this waits behind, puts that job back first, and
puts the rest into gaps. Annealing pushes all that follows a move, and where crews pass delays on
that is half the plan. Here every operation that is not in the way keeps its time.
"""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import insert_all
from paretoshop_services.engine.jit import by_reference, kernel
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.schedule import Schedule, new_schedule
from paretoshop_services.engine.search.local_archive import LocalArchive, new_local_archive, offer
from paretoshop_services.engine.search.task import Found, Front, Task, keeps_starts

_SURCHARGES = Surcharges(setup=1.0, work=0.5)
_MOST_OUSTED = 4
_APPEAL_OF_A_PUNCTUAL_JOB = 1 / 8  # of the mean
# Shares of the steps: they favour the latest part of an assembly, a job from its first operation
# on, and the places that an earlier plan had.
_A_PART, _THE_WHOLE_JOB, _BACK_TO_THE_PLAN = 0.6, 0.6, 0.3
# The turns in which operations are put back.
_STAYING, _FAVOURED, _OUSTED = range(3)


def ruin_and_recreate(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> Found:
    """It always goes on from its best."""
    schedule, archive = new_schedule(shop), new_local_archive(shop, task, front)
    rng, trial, tried = np.random.default_rng(task.seed), start, 0
    while True:
        time_row(shop, schedule, *trial.row(0))
        if _offer(archive, schedule):
            trial.holds[0] = schedule.operations["start"]
            plan = _Plan(shop, trial, schedule)
        if tried == task.moves or stop[0]:
            return Found(archive.chromosomes(held=keeps_starts(shop, front.wanted)), tried)
        trial, tried = plan.recreated(schedule, rng), tried + 1


@kernel
def _offer(archive: LocalArchive, schedule: Schedule) -> bool:
    return offer(by_reference(archive), by_reference(schedule), 0.0)


class _Plan:
    """One chromosome that is held to its starts, and what is known of its schedule."""

    def __init__(self, shop: ShopArrays, rows: Chromosomes, schedule: Schedule) -> None:
        self._shop, self._rows, self._jobs = shop, rows, shop.operations["job"]
        self._machines, self._starts, self._ends = (
            schedule.operations[name].copy() for name in ("machine", "start", "end")
        )
        completions = shop.completions(self._ends)
        dates = np.minimum(shop.jobs["due"], shop.jobs["promised"])
        self._slack = (dates - completions).clip(max=NEVER // 2)
        self._is_let_down = completions > shop.jobs["promised"]

    def recreated(self, schedule: Schedule, rng: np.random.Generator) -> Chromosomes:
        shop = self._shop
        favoured = shop.with_relatives([self._draw_favourite(rng)], onward=True)
        ousted = shop.with_relatives(self._draw_ousted(rng, np.flatnonzero(favoured)), onward=True)
        # What follows both comes last, and as early as it then can.
        ousted = shop.with_relatives(np.flatnonzero(ousted & ~favoured).tolist(), onward=True)
        turns = np.where(ousted, _OUSTED, np.where(favoured, _FAVOURED, _STAYING))
        trial = self._rows.take([0])
        order, choice, holds, staff = trial.row(0)
        order[:] = order[np.argsort(turns[order], kind="stable")]
        if shop.has_stock:
            mend_orders(shop, trial.orders)
        holds[favoured] = 0
        if rng.random() < _BACK_TO_THE_PLAN:
            holds[favoured] = shop.operations["planned_start"][favoured].clip(0)
        choice[(turns != _STAYING) & (turns <= rng.integers(_OUSTED + 1))] = ANY_MODE
        insert_all(shop, schedule, order, choice, holds, staff, _SURCHARGES)
        holds[:] = schedule.operations["start"]
        return trial

    def _draw_favourite(self, rng: np.random.Generator) -> int:
        """The operation to bring forward with all that follows it: mostly of a late job.

        One that misses its promised date is as likely as all the others together.
        """
        shop, jobs = self._shop, self._shop.jobs
        appeal = np.sqrt(np.maximum(-self._slack, 0) * jobs["weight"].astype(float))
        appeal += (appeal.mean() or 1) * _APPEAL_OF_A_PUNCTUAL_JOB
        appeal = (appeal + appeal.sum() * self._is_let_down).cumsum()
        job = jobs[np.searchsorted(appeal, rng.random() * appeal[-1])]
        own = shop.operations[job["first"] : job["stop"]]
        tails = shop.edges["tail"][own["first_in"][0] : own["in_stop"][-1]]
        parts = tails[(tails < job["first"]) | ((tails >= job["stop"]) & (tails < len(self._jobs)))]
        if len(parts) and rng.random() < _A_PART:
            job = jobs[self._jobs[parts[self._ends[parts].argmax()]]]
        if rng.random() < _THE_WHOLE_JOB:
            return int(job["first"])
        return int(rng.integers(job["first"], job["stop"]))

    def _draw_ousted(self, rng: np.random.Generator, favoured: Array) -> list[int]:
        """Some operations that the favoured wait behind, above all those with time to spare."""
        shop, ousted = self._shop, []
        has_previous = favoured > shop.jobs["first"][self._jobs[favoured]]
        ready = np.where(has_previous, self._ends[favoured - 1], 0).clip(shop.now)
        waits = (self._starts[favoured] - ready).clip(1).cumsum()
        for lot in rng.random(rng.integers(_MOST_OUSTED + 1)):
            which = np.searchsorted(waits, lot * waits[-1])
            operation, entry = favoured[which], shop.operations[favoured[which]]
            machine = shop.modes["machine"][rng.integers(entry["first_mode"], entry["mode_stop"])]
            earlier = (self._ends > ready[which]) & (self._starts < self._starts[operation])
            ahead = np.flatnonzero((self._machines == machine) & earlier)
            if len(ahead):
                pair = ahead[rng.integers(len(ahead), size=2)]
                ousted.append(int(pair[self._slack[self._jobs[pair]].argmax()]))
        return ousted
