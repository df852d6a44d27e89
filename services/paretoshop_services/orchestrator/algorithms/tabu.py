"""The default algorithm: capped tabu searches, from members of the archive and from elites."""

import asyncio
from collections import deque
from typing import NamedTuple

import numpy as np

from paretoshop.v1 import evolution_pb2, local_search_pb2
from paretoshop_services.engine.layout import NEVER, SCORE_NAMES, TOTAL_TARDINESS, Array, Schedules
from paretoshop_services.orchestrator.algorithms.base import Context, State, nested, part, together
from paretoshop_services.orchestrator.algorithms.tabu_planner import Plan, Planner
from paretoshop_services.wire import pack_genes, unpack_genes, unpack_schedules

# The next generation is already queued at the workers when one ends, so no core waits for the
# slowest task. It is planned from what was known a generation earlier, whatever the timing.
_GENERATIONS_IN_FLIGHT = 2
_FIRST_SCHEDULES = 8


class _Outcome(NamedTuple):
    bests: Schedules  # one for each task
    finds: Schedules
    find_counts: Array  # for each task
    moves: int


class Tabu:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._planner = Planner(context)
        self._plans: deque[Plan] = deque()
        self._running: deque[asyncio.Task[_Outcome]] = deque()

    async def step(self, generation: int) -> int:
        if generation == 1:
            return await self._start()
        while len(self._plans) < _GENERATIONS_IN_FLIGHT:
            self._plans.append(self._planner.plan(generation + len(self._plans)))
        for plan in list(self._plans)[len(self._running) :]:
            self._running.append(asyncio.create_task(self._carry_out(plan)))
        bests, finds, find_counts, moves = await self._running[0]
        self._running.popleft()
        finders = np.repeat(np.arange(bests.rows), find_counts)
        self._planner.learn(self._plans.popleft(), bests, finds, finders)
        return moves

    def state(self) -> State:
        state = self._planner.state() | {"plans": np.array(len(self._plans))}
        for index, plan in enumerate(self._plans):
            state |= nested(f"plan{index}", plan._asdict())
        return state

    def restore(self, state: State) -> None:
        self._planner.restore(state)
        for index in range(state["plans"]):
            self._plans.append(Plan(**part(f"plan{index}", state)))

    async def close(self) -> None:
        for task in self._running:
            task.cancel()
        await asyncio.gather(*self._running, return_exceptions=True)

    async def _start(self) -> int:
        context = self._context
        request = evolution_pb2.DispatchRequest(
            count=_FIRST_SCHEDULES,
            by_due_date=TOTAL_TARDINESS in context.archive.columns,
            seed=context.settings.seed,
        )
        response = await context.workers.call(request, evolution_pb2.DispatchResponse)
        genes = unpack_genes(response.chromosomes, context.shop)
        first = await context.decode(np.concatenate([context.warm_start, genes]))
        if len(context.warm_start):
            # As it stands, and ahead of the rest: of equal schedules the archive keeps the first.
            first = Schedules.join(await context.decode(context.warm_start, keep_order=True), first)
        self._planner.begin(first)
        return first.rows

    async def _carry_out(self, plan: Plan) -> _Outcome:
        starts = await self._breed(plan)
        size = self._planner.tasks_per_call
        batches = (slice(first, first + size) for first in range(0, len(starts), size))
        outcomes = await together(self._search(plan, starts, rows) for rows in batches)
        bests, finds, counts, moves = zip(*outcomes, strict=True)
        joined = Schedules.join(*bests), Schedules.join(*finds), np.concatenate(counts)
        return _Outcome(*joined, sum(moves))

    async def _breed(self, plan: Plan) -> Array:
        starts = plan.parents[:, 0].copy()
        bred = (plan.tasks["share"] > 0) | (plan.tasks["mutations"] > 0)
        if bred.any():
            request = evolution_pb2.BlendRequest(
                parents=pack_genes(plan.parents[bred]),
                shares=plan.tasks["share"][bred].tolist(),
                mutations=plan.tasks["mutations"][bred].tolist(),
                seed=plan.tasks["seed"][0],
            )
            response = await self._context.workers.call(request, evolution_pb2.BlendResponse)
            children = unpack_genes(response.children, self._context.shop)
            starts[bred] = (await self._context.decode(children)).genes
        return starts

    async def _search(self, plan: Plan, starts: Array, rows: slice) -> _Outcome:
        archive = self._context.archive
        request = local_search_pb2.TabuSearchRequest(
            chromosomes=pack_genes(starts[rows]),
            objectives=[SCORE_NAMES[column] for column in archive.columns],
            front=plan.front.astype("<i8").tobytes(),
            max=_by_name(archive.limits),
        )
        for task in plan.tasks[rows]:
            request.tasks.add(
                goal=SCORE_NAMES[task["goal"]],
                caps=_by_name(task["caps"]),
                moves=task["moves"],
                rebalance_steps=task["rebalance_steps"],
                workload_weight=task["workload_weight"],
                temperature=task["temperature"],
                seed=task["seed"],
            )
        response = await self._context.workers.call(request, local_search_pb2.TabuSearchResponse)
        found, count = unpack_schedules(response.schedules, self._context.shop), len(request.tasks)
        bests, finds = found.take(slice(count)), found.take(slice(count, None))
        return _Outcome(bests, finds, np.array(response.find_counts), response.evaluations)


def _by_name(caps: Array) -> dict[str, int]:
    return {name: cap for name, cap in zip(SCORE_NAMES, caps.tolist(), strict=True) if cap < NEVER}
