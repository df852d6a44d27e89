"""The calls to the workers by which the default algorithm starts, and carries out its tasks."""

from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from paretoshop.v1 import evolution_pb2, local_search_pb2
from paretoshop.v1.local_search_pb2 import Stretch, TabuTask
from paretoshop_services.codec.wire import pack_genes, unpack_genes, unpack_schedules
from paretoshop_services.engine.data import NEVER, Array, Schedules
from paretoshop_services.engine.scores import SCORE_NAMES, counts_due_dates
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import Context, together
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import draw_segments


class Construction(Enum):
    """How first schedules are built."""

    JOB_BY_JOB = auto()
    DISPATCHING = auto()
    BY_FAMILY = auto()


class Outcome(NamedTuple):
    bests: Schedules  # one for each task
    finds: Schedules
    find_counts: Array  # for each task
    moves: int

    @classmethod
    def join(cls, outcomes: list["Outcome"]) -> "Outcome":
        bests, finds, counts, moves = zip(*outcomes, strict=True)
        return cls(
            Schedules.join(*bests), Schedules.join(*finds), np.concatenate(counts), sum(moves)
        )


class Calls:
    def __init__(self, context: Context) -> None:
        self._context, self._call = context, context.workers.call
        self._objectives = [SCORE_NAMES[column] for column in context.archive.columns]

    async def dispatch(self, count: int, construction: Construction) -> Array:
        request = evolution_pb2.DispatchRequest(
            count=count,
            by_due_date=any(map(counts_due_dates, self._context.archive.columns)),
            job_by_job=construction is Construction.JOB_BY_JOB,
            by_family=construction is Construction.BY_FAMILY,
            seed=self._context.settings.seed,
        )
        response = await self._call(request, evolution_pb2.DispatchResponse)
        return unpack_genes(response.chromosomes, self._context.shop)

    async def blend(self, parents: Array, tasks: Array) -> Array:
        request = evolution_pb2.BlendRequest(
            parents=pack_genes(parents),
            shares=tasks["share"].tolist(),
            mutations=tasks["mutations"].tolist(),
            by_job=tasks["by_job"].tolist(),
            seed=tasks["seed"][0],
        )
        response = await self._call(request, evolution_pb2.BlendResponse)
        return unpack_genes(response.children, self._context.shop)

    async def compact(self, schedules: Schedules) -> Schedules:
        tasks = [TabuTask(goal=self._objectives[0])] * schedules.rows
        return (await self.search(tasks, schedules.genes, schedules.starts, np.zeros(0))).bests

    async def search(
        self, tasks: list[TabuTask], genes: Array, starts: Array, front: Array
    ) -> Outcome:
        request = local_search_pb2.TabuSearchRequest(
            chromosomes=self._context.pack(genes, starts),
            tasks=tasks,
            objectives=self._objectives,
            front=front.astype("<i8").tobytes(),
            max=_by_name(self._context.archive.limits),
        )
        response = await self._call(request, local_search_pb2.TabuSearchResponse)
        found, count = unpack_schedules(response.schedules, self._context.shop), len(tasks)
        bests, finds = found.take(slice(count)), found.take(slice(count, None))
        return Outcome(bests, finds, np.array(response.find_counts), response.evaluations)

    async def search_in_parts(
        self, task: Any, parts: int, genes: Array, starts: Array, front: Array
    ) -> Outcome:
        """Give each part a segment of the one schedule in `genes`, and join what they gain."""
        rng, operations = np.random.default_rng(task["seed"]), starts.shape[1]
        tasks = [as_message(task) for _ in range(parts)]
        segments = [Stretch(first=a, stop=b) for a, b in draw_segments(rng, operations, parts)]
        for part, segment in zip(tasks, segments, strict=True):
            part.seed = int(rng.integers(2**62))
            if task["method"] == Method.SIMULATED_ANNEALING:
                # Rebalancing would reach outside the segment.
                part.rebalance_steps = 0
                part.window.CopyFrom(segment)
            else:
                segment.first, segment.stop = 0, operations
        outcomes = await together(self.search([part], genes, starts, front) for part in tasks)
        variants, finds, _, moves = Outcome.join(outcomes)
        # Where segments overlap, the one that is joined first is the likelier to stay.
        ranking = np.argsort(variants.scores[:, task["objective"]], kind="stable").tolist()
        variants = variants.take(ranking)
        request = local_search_pb2.JoinRequest(
            chromosomes=self._context.pack(
                np.concatenate([genes, variants.genes]), np.concatenate([starts, variants.starts])
            ),
            windows=[segments[part] for part in ranking],
            goal=SCORE_NAMES[task["objective"]],
            caps=_by_name(task["epsilons"]),
            objectives=self._objectives,
        )
        response = await self._call(request, local_search_pb2.JoinResponse)
        joined = unpack_schedules(response.schedules, self._context.shop)
        return Outcome(joined, finds, np.array([finds.rows]), moves)


def as_message(task: Any) -> TabuTask:
    return TabuTask(
        goal=SCORE_NAMES[task["objective"]],
        caps=_by_name(task["epsilons"]),
        method=task["method"],
        moves=task["moves"],
        rebalance_steps=task["rebalance_steps"],
        workload_weight=task["workload_weight"],
        temperature=task["temperature"],
        seed=task["seed"],
    )


def _by_name(epsilons: Array) -> dict[str, int]:
    return {
        name: epsilon
        for name, epsilon in zip(SCORE_NAMES, epsilons.tolist(), strict=True)
        if epsilon < NEVER
    }
