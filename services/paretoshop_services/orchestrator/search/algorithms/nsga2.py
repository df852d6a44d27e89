"""A plain baseline: NSGA-II from a random start, with the paper's IPOX, ITP and mutations."""

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.orchestrator.search.algorithms.base import Context
from paretoshop_services.orchestrator.search.algorithms.generational import Generational
from paretoshop_services.orchestrator.search.algorithms.operators import merge

_SIZE = 100
_MUTANTS = 30


class Nsga2(Generational):
    def __init__(self, context: Context) -> None:
        super().__init__(context, _SIZE)

    async def warm_up(self) -> None:
        await self._operators.warm_up(only_random=True, local_search=False)

    async def _start(self, rng: np.random.Generator) -> tuple[Schedules, int]:
        return await self._survivors(await self._operators.initialize(rng, only_random=True), rng)

    async def _evolve(self, iteration: int, rng: np.random.Generator) -> tuple[Schedules, int]:
        operators, parents = self._operators, self._population
        # The population is sorted by rank and crowding, so the lower row wins a tournament.
        pairs = rng.integers(parents.rows, size=(_SIZE // 2, 2, 2)).min(axis=2)
        children = await operators.cross(parents.genes, pairs, np.zeros(len(pairs), bool), rng)
        mutants = await operators.mutate(children.genes, np.arange(_MUTANTS), rng)
        pool = merge(
            self._context.archive.columns, parents, mutants, children.take(slice(_MUTANTS, None))
        )
        return await self._survivors(pool, rng)

    async def _survivors(self, pool: Schedules, rng: np.random.Generator) -> tuple[Schedules, int]:
        survivors, ranks = await self._operators.select(pool, rng, by_crowding=True)
        return survivors, int((ranks == 0).sum())
