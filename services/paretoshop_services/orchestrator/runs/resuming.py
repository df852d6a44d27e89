"""Brings a new search to where a run was when the orchestrator last stopped."""

import logging

from paretoshop.v1.run_pb2 import Run
from paretoshop.v1.solution_pb2 import Solution
from paretoshop_services.orchestrator.search.checkpoint import Counters, MisfitError
from paretoshop_services.orchestrator.search.search import Change, Member, Search
from paretoshop_services.orchestrator.storage.store import Store

_log = logging.getLogger(__name__)


async def resume(search: Search, run: Run, store: Store) -> None:
    """Go on exactly, if the search is the one that began the run, and else from its front."""
    try:
        await _replay(search, run, store)
    except MisfitError as error:
        _log.warning("run goes on from its stored front", extra={"cause": str(error)})
        await _restart(search, run, store)


def added_solutions(change: Change) -> list[Solution]:
    return [Solution(id=member.id, objectives=member.objectives) for member in change.added]


async def _replay(search: Search, run: Run, store: Store) -> None:
    """Load the last checkpoint, and repeat the generations that were stored after it."""
    if checkpoint := await store.checkpoint(run.id):
        search.restore(checkpoint)
    while search.generation < run.progress.generation:
        (stored,) = await store.updates(run.id, search.generation, limit=1)
        change = await search.advance()
        if (added_solutions(change), change.removed) != (list(stored.added), list(stored.removed)):
            raise MisfitError(f"generation {search.generation} came out differently")


async def _restart(search: Search, run: Run, store: Store) -> None:
    front = [
        Member(solution.id, dict(solution.objectives), packed)
        for solution, packed in await store.front_with_schedules(run.id)
    ]
    counters = Counters(
        generation=run.progress.generation,
        evaluations=run.progress.evaluations,
        next_id=await store.last_solution_id(run.id) + 1,
        restarted_after=run.progress.generation,
    )
    await search.restart(front, counters)
