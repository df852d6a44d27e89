"""A search that disturbs a plan little: bring one job forward, and put what it ousts into gaps.

Annealing pushes all that follows a move, and where crews pass delays on that is half the plan.
Here every operation that is not in the way keeps its time.
"""

import numpy as np

from paretoshop_services.engine.data import (
    BROKEN_PROMISES,
    MOVED_OPERATIONS,
    NEVER,
    NON_REGULAR,
    PIN_DELAY,
    SCORES,
    STABILITY_PENALTY,
    Array,
    Chromosomes,
    ShopArrays,
    Task,
)
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.insertion import Prices, insert_all
from paretoshop_services.engine.schedule import new_timetable
from paretoshop_services.engine.search.local_archive import Front

_PRICES = Prices(1.0, 0.5)
_MOST_OUSTED = 4
_MOST_FINDS = 16


def ruin_and_recreate(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> tuple[Chromosomes, int]:
    """The best and then the other finds, and the repairs tried."""
    plan, rng = _Plan(shop, start), np.random.default_rng(task.seed)
    columns = np.flatnonzero(front.wanted)
    known = front.scores[:, columns]
    finds: list[Chromosomes] = []

    def standing(scores: Array) -> tuple[int, ...]:
        excess = np.maximum(scores - task.caps, 0).sum()
        dates = scores[[PIN_DELAY, BROKEN_PROMISES]]
        return *dates, excess, *scores[[task.goal, MOVED_OPERATIONS, STABILITY_PENALTY]]

    tried = 0
    while tried < task.moves and not stop[0]:
        tried += 1
        trial, scores = plan.repaired(rng)
        is_acceptable = not scores[PIN_DELAY] and (scores <= front.limits).all()
        is_acceptable &= scores[BROKEN_PROMISES] <= plan.scores[BROKEN_PROMISES]
        if is_acceptable and not (known <= scores[columns]).all(axis=1).any():
            known, finds = np.vstack([known, scores[columns]]), [*finds, trial][-_MOST_FINDS:]
        if standing(scores) <= standing(plan.scores):
            plan.adopt(trial, scores)
    found = Chromosomes.join(plan.rows, *finds)
    return found._replace(holds=found.holds * front.wanted[NON_REGULAR].any()), tried


class _Plan:
    """One schedule, held to its starts."""

    def __init__(self, shop: ShopArrays, start: Chromosomes) -> None:
        self._shop, self._table = shop, new_timetable(shop)
        self._jobs = shop.operations["job"]
        self._stops = shop.jobs["stop"][self._jobs].tolist()
        self._links = shop.operations[["first_link", "first_onward", "link_stop"]].tolist()
        self.adopt(*self._timed(start.take([0])))

    def adopt(self, rows: Chromosomes, scores: Array) -> None:
        """`rows` must be those timed last."""
        shop, times = self._shop, self._table.times
        self.rows, self.scores = rows, scores
        self._machines = shop.options["machine"][rows.choices[0]]
        self._starts, self._ends = times["start"].copy(), times["end"].copy()
        completions = times["done"][shop.jobs["stop"] - 1]
        dates = np.minimum(shop.jobs["due"], shop.jobs["promised"])
        self._slack = (dates - completions).clip(max=NEVER // 2)
        self._is_let_down = completions > shop.jobs["promised"]

    def repaired(self, rng: np.random.Generator) -> tuple[Chromosomes, Array]:
        first = self._draw_favourite(rng)
        favoured = self._with_followers([first])
        ousted = self._with_followers(self._draw_ousted(rng, np.flatnonzero(favoured))) & ~favoured
        # What follows both comes last, and as early as it then can.
        waiting = self._with_followers(np.flatnonzero(ousted).tolist())
        turns = np.where(waiting, 2, favoured)
        (order,), (choice,), (holds,) = trial = self.rows.take([0])
        order[:] = order[np.argsort(turns[order], kind="stable")]
        holds[favoured] = 0
        if rng.random() < 0.3:
            # Back to its plan, if that place is free.
            holds[favoured] = self._shop.operations["planned_start"][favoured].clip(0)
        choosing = int((turns == 0).sum()), int((turns < rng.integers(1, 4)).sum())
        insert_all(self._shop, self._table, order, choice, holds, choosing, _PRICES)
        holds[:] = self._table.times["start"]
        return self._timed(trial)

    def _timed(self, rows: Chromosomes) -> tuple[Chromosomes, Array]:
        scores = np.empty(SCORES, np.int64)
        time_row(self._shop, self._table, rows.orders[0], rows.choices[0], rows.holds[0], scores)
        rows.holds[0] = self._table.times["start"]
        return rows, scores

    def _draw_favourite(self, rng: np.random.Generator) -> int:
        """The operation to bring forward with all that follows it: mostly of a late job.

        One that misses its promised date is as likely as all the others together.
        """
        jobs = self._shop.jobs
        appeal = np.sqrt(np.maximum(-self._slack, 0) * jobs["weight"].astype(float))
        appeal += (appeal.mean() or 1) / 8
        appeal = (appeal + appeal.sum() * self._is_let_down).cumsum()
        job = jobs[np.searchsorted(appeal, rng.random() * appeal[-1])]
        parts = [
            self._shop.links[a:b] for a, b, _ in self._links[job["first"] : job["stop"]] if b > a
        ]
        if parts and rng.random() < 0.6:
            linked = np.concatenate(parts)
            job = jobs[self._jobs[linked[self._ends[linked].argmax()]]]
        return int(job["first"] if rng.random() < 0.6 else rng.integers(job["first"], job["stop"]))

    def _draw_ousted(self, rng: np.random.Generator, favoured: Array) -> list[int]:
        """Some operations that the favoured wait behind, above all those with time to spare."""
        shop, ousted = self._shop, []
        has_previous = favoured > shop.jobs["first"][self._jobs[favoured]]
        ready = np.where(has_previous, self._ends[favoured - 1], 0).clip(shop.now)
        waits = (self._starts[favoured] - ready).clip(1).cumsum()
        for lot in rng.random(rng.integers(_MOST_OUSTED + 1)):
            which = np.searchsorted(waits, lot * waits[-1])
            operation, entry = favoured[which], shop.operations[favoured[which]]
            machine = shop.options["machine"][
                rng.integers(entry["first_option"], entry["option_stop"])
            ]
            earlier = (self._ends > ready[which]) & (self._starts < self._starts[operation])
            ahead = np.flatnonzero((self._machines == machine) & earlier)
            if len(ahead):
                pair = ahead[rng.integers(len(ahead), size=2)]
                ousted.append(int(pair[self._slack[self._jobs[pair]].argmax()]))
        return ousted

    def _with_followers(self, operations: list[int]) -> Array:
        marked = np.zeros(len(self._jobs), bool)
        while operations:
            if not marked[operation := operations.pop()]:
                marked[operation] = True
                _, first, stop = self._links[operation]
                operations += self._shop.links[first:stop].tolist()
                operations += [operation + 1] * (operation + 1 < self._stops[operation])
        return marked
