"""The calls to the workers by which the default algorithm starts, and carries out its tasks."""

from collections.abc import Iterable
from enum import Enum, auto
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from paretoshop.v1 import evolution_pb2, local_search_pb2
from paretoshop.v1.local_search_pb2 import Stretch, TabuTask
from paretoshop_services.codec.wire import (
    pack_genes,
    unpack_genes,
    unpack_rows,
    unpack_schedules,
    unpack_staff,
)
from paretoshop_services.engine.chromosomes import Layouts, Schedules
from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.scores import SCORE_NAMES, counts_due_dates
from paretoshop_services.engine.search.task import BY_JOB_ORDER, can_be_segmented
from paretoshop_services.orchestrator.search.algorithms.base import Context, together
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import ZONES, tally_of


class Construction(Enum):
    """How first schedules are built."""

    JOB_BY_JOB = auto()
    DISPATCHING = auto()
    BY_FAMILY = auto()
    CLOSEST_FIRST = auto()
    NON_DELAY = auto()


class Outcome(NamedTuple):
    bests: Schedules  # one for each task
    finds: Schedules
    find_counts: Array  # for each task
    moves: int
    job_orders: list[Array]  # for each task, as is the next
    tallies: Array  # of what its parts gained, by zone

    @classmethod
    def join(cls, outcomes: list["Outcome"]) -> "Outcome":
        bests, finds, counts, moves, orders, tallies = zip(*outcomes, strict=True)
        schedules = Schedules.join(*bests), Schedules.join(*finds)
        by_task = list(chain(*orders)), np.concatenate(tallies)
        return cls(*schedules, np.concatenate(counts), sum(moves), *by_task)


class Calls:
    def __init__(self, context: Context) -> None:
        self._context, self._call = context, context.workers.call
        self._objectives = [SCORE_NAMES[column] for column in context.archive.columns]

    async def dispatch(
        self, count: int, construction: Construction
    ) -> tuple[Array, Array | None, Array]:
        """Their genes, their starts if they need them, and their staff."""
        request = evolution_pb2.DispatchRequest(
            count=count,
            by_due_date=any(map(counts_due_dates, self._context.archive.columns)),
            job_by_job=construction is Construction.JOB_BY_JOB,
            by_family=construction is Construction.BY_FAMILY,
            closest_first=construction is Construction.CLOSEST_FIRST,
            non_delay=construction is Construction.NON_DELAY,
            seed=self._context.settings.seed,
        )
        response = await self._call(request, evolution_pb2.DispatchResponse)
        genes, holds = (
            unpack_genes(response.chromosomes, self._context.shop),
            response.chromosomes.holds,
        )
        starts = unpack_rows(holds, "<i8", genes.shape[1:2], "holds") if holds else None
        return genes, starts, unpack_staff(response.chromosomes, self._context.shop, len(genes))

    async def blend(self, parents: Array, tasks: Array) -> Array:
        request = evolution_pb2.BlendRequest(
            parents=pack_genes(parents),
            shares=tasks["share"].tolist(),
            mutations=tasks["mutations"].tolist(),
            by_job=tasks["by_job"].tolist(),
            by_time=tasks["by_time"].tolist(),
            seed=tasks["seed"][0],
        )
        response = await self._call(request, evolution_pb2.BlendResponse)
        return unpack_genes(response.children, self._context.shop)

    async def compact(self, schedules: Schedules) -> Schedules:
        tasks = [TabuTask(goal=self._objectives[0])] * schedules.rows
        return (await self.search(tasks, schedules.layouts, np.zeros(0))).bests

    async def search(self, tasks: list[TabuTask], layouts: Layouts, front: Array) -> Outcome:
        request = local_search_pb2.TabuSearchRequest(
            chromosomes=self._context.pack(*layouts),
            tasks=tasks,
            objectives=self._objectives,
            front=front.astype("<i8").tobytes(),
            max=_by_name(self._context.archive.limits),
        )
        response = await self._call(request, local_search_pb2.TabuSearchResponse)
        found, count = unpack_schedules(response.schedules, self._context.shop), len(tasks)
        bests, finds = found.take(slice(count)), found.take(slice(count, None))
        orders = [np.array(order.jobs, np.uint32) for order in response.job_orders]
        counts, tallies = np.array(response.find_counts), np.zeros((count, 2, ZONES))
        return Outcome(bests, finds, counts, response.evaluations, orders, tallies)

    async def search_in_parts(
        self, task: Any, effort: Effort, layout: Layouts, front: Array
    ) -> Outcome:
        """Give each part a segment of the one schedule in `layout`, and join what they gain."""
        rng, operations = np.random.default_rng(task["seed"]), layout.starts.shape[1]
        shop, count = (
            self._context.shop.arrays,
            max(1, round(effort.parts_of(task["method"]) * task["slots"])),
        )
        parts = [as_message(task) for _ in range(count)]
        is_split = not task["is_whole"] and can_be_segmented(
            shop, task["method"], task["objective"], task["epsilons"]
        )
        segments = [(0, operations)] * count
        if is_split:
            segments = effort.draw_segments(rng, count, task["chances"])
        for part, segment in zip(parts, segments, strict=True):
            part.seed = int(rng.integers(2**62))
            if is_split:
                # Rebalancing would reach outside the segment.
                part.rebalance_steps = 0
                part.window.first, part.window.stop = segment
            else:
                part.moves = effort.unsegmented(part.moves)
        outcomes = await together(self.search([part], layout, front) for part in parts)
        variants, finds, _, moves, orders, _ = Outcome.join(outcomes)
        gains = task["start_value"] - variants.scores[:, task["objective"]]
        # Where segments overlap, the one that is joined first is the likelier to stay.
        ranking = np.argsort(-gains, kind="stable").tolist()
        variants = variants.take(ranking)
        request = local_search_pb2.JoinRequest(
            chromosomes=self._context.pack(*Layouts.join(layout, variants.layouts)),
            windows=[Stretch(first=segments[n][0], stop=segments[n][1]) for n in ranking],
            goal=SCORE_NAMES[task["objective"]],
            caps=_by_name(task["epsilons"]),
            objectives=self._objectives,
        )
        response = await self._call(request, local_search_pb2.JoinResponse)
        joined = unpack_schedules(response.schedules, self._context.shop)
        tallies = tally_of(segments, gains, operations)[None] * is_split
        return Outcome(joined, finds, np.array([finds.rows]), moves, orders[:1], tallies)


def as_message(task: Any, job_order: Iterable[int] = ()) -> TabuTask:
    return TabuTask(
        goal=SCORE_NAMES[task["objective"]],
        caps=_by_name(task["epsilons"]),
        method=task["method"],
        moves=task["moves"],
        rebalance_steps=task["rebalance_steps"],
        workload_weight=task["workload_weight"],
        temperature=task["temperature"],
        patience=task["patience"],
        seed=task["seed"],
        job_order=job_order if task["method"] in BY_JOB_ORDER else (),
        mirrored=bool(task["is_mirrored"]),
    )


def _by_name(epsilons: Array) -> dict[str, int]:
    return {
        name: epsilon
        for name, epsilon in zip(SCORE_NAMES, epsilons.tolist(), strict=True)
        if epsilon < NEVER
    }
