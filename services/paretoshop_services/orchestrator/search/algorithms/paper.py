"""The IEA of Li, Wang and Liu (2021), section 3.8. Without local search it is their IEEA."""

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.paper.population import inferior, mutant_count, population_size
from paretoshop_services.orchestrator.search.algorithms.base import Context
from paretoshop_services.orchestrator.search.algorithms.generational import Generational
from paretoshop_services.orchestrator.search.algorithms.operators import merge


class Paper(Generational):
    def __init__(self, context: Context, *, local_search: bool = True) -> None:
        super().__init__(context, population_size(len(context.shop.arrays.jobs)))
        self._local_search = local_search

    async def warm_up(self) -> None:
        await self._operators.warm_up(only_random=False, local_search=self._local_search)

    async def _start(self, rng: np.random.Generator) -> tuple[Schedules, int]:
        built = await self._operators.initialize(rng, only_random=False)
        population, ranks = await self._operators.select(built, rng)
        return population, int((ranks == 0).sum())

    async def _evolve(self, iteration: int, rng: np.random.Generator) -> tuple[Schedules, int]:
        operators, parents = self._operators, self._population
        if self._local_search:
            parents = await operators.search_gaps(parents.genes, rng)

        parents, ranks = await operators.select(parents, rng)
        pairs = _random_pairs(parents.rows, (self._size + 1) // 2, rng)
        weak = inferior(ranks)[pairs]
        children = await operators.cross(parents.genes, pairs, weak[:, 0] & weak[:, 1], rng)
        chosen = rng.integers(parents.rows, size=mutant_count(iteration, self._size))
        mutants = await operators.mutate(parents.genes, chosen, rng)

        survivors, ranks = await operators.select(
            merge(self._context.archive.columns, parents, children, mutants), rng
        )
        leaders = int((ranks == 0).sum())
        if self._local_search:
            improved = await operators.search_critical(survivors.genes[:leaders], rng)
            survivors = Schedules.join(improved, survivors.take(slice(leaders, None)))
        return survivors, leaders


def _random_pairs(rows: int, count: int, rng: np.random.Generator) -> Array:
    """Pairs of different rows, unless there is only one."""
    firsts = rng.integers(rows, size=count)
    return np.column_stack([firsts, (firsts + rng.integers(1, max(2, rows), count)) % rows])
