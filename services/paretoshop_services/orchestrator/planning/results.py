"""A stored run as a result, as a client would put it together."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from paretoshop.errors import NotFoundError
from paretoshop.result import Result
from paretoshop.rpc.run_messages import progress_from_proto, run_from_proto, solution_from_proto
from paretoshop.runs.fronts import in_order, result_of
from paretoshop.runs.objectives import MOVES
from paretoshop.runs.picking import PUNCTUAL
from paretoshop.runs.solutions import Solution, as_seen_from
from paretoshop.v1 import run_pb2
from paretoshop_services.orchestrator.planning.parents import Parents
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.store import Store

_MAX_HISTORY = 10_000
# A run of database version 2 does not state its rule.
_PICKS = {run_pb2.ORIGIN_KIND_WHAT_IF: PUNCTUAL, run_pb2.ORIGIN_KIND_EDIT: MOVES}


class Results:
    def __init__(self, store: Store, solutions: Solutions, parents: Parents) -> None:
        self._store, self._solutions, self._parents = store, solutions, parents

    async def bare(self, run: run_pb2.Run) -> Result:
        """With its shop, but without any schedule."""
        origin = run.origin
        front = map(solution_from_proto, await self._store.front(run.id))
        earlier = await self._store.solution(origin.run_id, origin.solution_id)
        return replace(
            result_of(Result, run_from_proto(run), front),
            shop=await self._solutions.shop(run.id),
            pick_rule=origin.pick_rule or _PICKS.get(origin.kind, ""),
            previous=earlier and solution_from_proto(earlier.solution),
        )

    async def whole(self, run: run_pb2.Run) -> Result:
        result = await self.bare(run)
        front = await self._solutions.front(run.id)
        return await self._completed(run, result, in_order(front, run_from_proto(run)))

    async def of_one(self, run: run_pb2.Run, solution_id: int) -> Result:
        """The plan need no longer be on the front."""
        plan = await self._solutions.whole(run.id, solution_id)
        # `waiting` marks a whole front, of which an assessment may say that no plan does better.
        return await self._completed(run, replace(await self.bare(run), waiting={}), [plan])

    async def history(self, run: run_pb2.Run) -> list[run_pb2.Progress]:
        history = await self._store.improvements(run.id)
        if run.progress.generation > (history[-1].generation if history else 0):
            history.append(run.progress)
        # Counted from the end, so that thinning keeps the latest.
        step = math.ceil(len(history) / _MAX_HISTORY) or 1
        return history[::-step][::-1]

    async def _completed(
        self, run: run_pb2.Run, result: Result, solutions: Sequence[Solution]
    ) -> Result:
        previous, origin = None, run.origin
        with suppress(NotFoundError):
            plan = await self._solutions.whole(origin.run_id, origin.solution_id)
            previous = as_seen_from(result.shop, plan, await self._solutions.shop(origin.run_id))
        return replace(
            result,
            solutions=solutions,
            previous=previous,
            standing_changes=await self._parents.changes(run.id),
            history=list(map(progress_from_proto, await self.history(run))),
        )
