"""The paper's operators on whole populations, each spread over several calls to the workers."""

from collections.abc import Awaitable, Callable, Coroutine
from typing import Any

import numpy as np

from paretoshop.errors import InputError
from paretoshop.v1 import evolution_pb2, local_search_pb2
from paretoshop_services.codec.wire import pack_genes, unpack_genes, unpack_schedules
from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.paper.population import distinct
from paretoshop_services.engine.ranking import violation
from paretoshop_services.engine.scores import SCORE_NAMES
from paretoshop_services.orchestrator.search.algorithms.base import Context, together

# A generation holds up to 3.5 populations, twice over while it merges them, at 16 bytes a gene.
_MAX_POPULATION_GENES = 8_000_000

# A call should outweigh its round trip, and end soon. Its size follows from the shop alone, so
# that results do not depend on the number of workers.
_MOST_ROWS = 500
_MODES_A_CALL = 250_000
_GENES_A_CALL = 30_000
_SQUARED_GENES_A_SEARCH = 200_000
_RULE_COMBINATIONS = 20


class Operators:
    """Makes the calls of one run, whose population has `size` individuals."""

    def __init__(self, context: Context, size: int) -> None:
        self._context, self._call = context, context.workers.call
        self._size = size
        self._length = len(context.shop.arrays.operations)
        self._objectives = [SCORE_NAMES[column] for column in context.archive.columns]
        self._evaluations = 0
        if context.is_replan:
            raise InputError(
                f"algorithm: {context.settings.algorithm} starts every operation as early as it"
                " can, so it cannot keep to an earlier plan. Use the tabu algorithm, or leave out"
                " moved_operations and reshuffled_operations",
                field="algorithm",
            )
        if context.shop.arrays.is_tied or context.shop.arrays.has_transfers:
            raise InputError(
                f"algorithm: {context.settings.algorithm} times one operation after another, so it"
                " cannot plan batches, transfer batches, longest waits, scarce materials or"
                " unbroken machines. Use the tabu algorithm",
                field="algorithm",
            )
        if size * self._length > _MAX_POPULATION_GENES:
            raise InputError(
                f"algorithm: {context.settings.algorithm} would keep {size:,} schedules of"
                f" {self._length:,} operations, and has memory for {_MAX_POPULATION_GENES:,}"
                " operations in all. Use the tabu algorithm for a shop of this size",
                field="algorithm",
            )

    def take_evaluations(self) -> int:
        """The schedules scored since this was last asked."""
        count, self._evaluations = self._evaluations, 0
        return count

    async def warm_up(self, *, only_random: bool, local_search: bool) -> None:
        context, rng = self._context, self._context.rng(0)
        genes, row = context.any_chromosome(), np.zeros(1, np.int64)
        # The first individuals take every combination of the rules in turn.
        start = evolution_pb2.InitializeRequest(
            count=min(self._size, _RULE_COMBINATIONS), only_random=only_random
        )
        calls: list[Coroutine[Any, Any, object]] = [
            context.decode(genes),
            self._call(start, evolution_pb2.InitializeResponse),
            self.cross(genes, np.zeros((1, 2), np.int64), np.zeros(1, bool), rng),
            self.mutate(genes, row, rng),
            self.select(Schedules.blank(1, self._length), rng),
        ]
        if local_search:
            calls += [self.search_gaps(genes, rng), self.search_critical(genes, rng)]
        await together(calls)
        self.take_evaluations()

    async def initialize(self, rng: np.random.Generator, *, only_random: bool) -> Schedules:
        """The first population. A warm start leads it as it stands, and fills at most half."""
        context = self._context

        async def build(rows: slice, seed: int) -> Schedules:
            request = evolution_pb2.InitializeRequest(
                first=rows.start, count=rows.stop - rows.start, only_random=only_random, seed=seed
            )
            response = await self._call(request, evolution_pb2.InitializeResponse)
            return await self._decode(unpack_genes(response.chromosomes, context.shop))

        each = _MODES_A_CALL // len(context.shop.arrays.modes)
        warm_start = context.warm_start.genes[: self._size // 2]
        built = await self._in_batches(build, self._size - len(warm_start), each, rng)
        if not len(warm_start):
            return built
        return Schedules.join(await context.decode(warm_start, keep_order=True), built)

    async def cross(
        self, genes: Array, pairs: Array, reverse: Array, rng: np.random.Generator
    ) -> Schedules:
        """Two children of each pair of rows, but no more than a population."""

        async def breed(rows: slice, seed: int) -> Schedules:
            request = evolution_pb2.CrossRequest(
                parents=pack_genes(genes[pairs[rows]]), reverse=reverse[rows].tolist(), seed=seed
            )
            response = await self._call(request, evolution_pb2.CrossResponse)
            return await self._decode(unpack_genes(response.children, self._context.shop))

        each = _GENES_A_CALL // (2 * self._length)
        return (await self._in_batches(breed, len(pairs), each, rng)).take(slice(self._size))

    async def mutate(self, genes: Array, chosen: Array, rng: np.random.Generator) -> Schedules:
        """A mutant of each chosen row."""

        async def breed(rows: slice, seed: int) -> Schedules:
            parents = pack_genes(genes[chosen[rows]])
            request = evolution_pb2.MutateRequest(parents=parents, seed=seed)
            response = await self._call(request, evolution_pb2.MutateResponse)
            return await self._decode(unpack_genes(response.mutants, self._context.shop))

        return await self._in_batches(breed, len(chosen), _GENES_A_CALL // self._length, rng)

    async def search_gaps(self, genes: Array, rng: np.random.Generator) -> Schedules:
        """LS-I."""

        async def search(rows: slice, _: int) -> Schedules:
            request = local_search_pb2.SearchGapsRequest(
                chromosomes=pack_genes(genes[rows]), objectives=self._objectives
            )
            response = await self._call(request, local_search_pb2.SearchGapsResponse)
            self._evaluations += response.evaluations
            return unpack_schedules(response.schedules, self._context.shop)

        each = _SQUARED_GENES_A_SEARCH // self._length**2
        return await self._in_batches(search, len(genes), each, rng)

    async def search_critical(self, genes: Array, rng: np.random.Generator) -> Schedules:
        """LS-II."""

        async def search(rows: slice, seed: int) -> Schedules:
            request = local_search_pb2.SearchCriticalRequest(
                chromosomes=pack_genes(genes[rows]), objectives=self._objectives, seed=seed
            )
            response = await self._call(request, local_search_pb2.SearchCriticalResponse)
            self._evaluations += response.evaluations
            return unpack_schedules(response.schedules, self._context.shop)

        each = _SQUARED_GENES_A_SEARCH // self._length**2
        return await self._in_batches(search, len(genes), each, rng)

    async def select(
        self, pool: Schedules, rng: np.random.Generator, *, by_crowding: bool = False
    ) -> tuple[Schedules, Array]:
        """Up to a population of survivors, best first, and their ranks."""
        archive = self._context.archive
        faults = np.array(violation(pool.scores.T, archive.limits))
        # A worker needs only their order.
        levels = np.unique(faults, axis=1, return_inverse=True)[1].tolist() if faults.any() else []
        request = evolution_pb2.SelectRequest(
            points=pool.scores[:, archive.columns].astype("<i8").tobytes(),
            dimensions=len(archive.columns),
            violations=levels,
            count=min(self._size, pool.rows),
            by_crowding=by_crowding,
            seed=int(rng.integers(2**63)),
        )
        response = await self._call(request, evolution_pb2.SelectResponse)
        return pool.take(list(response.rows)), np.array(response.ranks)

    async def _decode(self, genes: Array) -> Schedules:
        self._evaluations += len(genes)
        return await self._context.decode(genes)

    async def _in_batches(
        self,
        work: Callable[[slice, int], Awaitable[Schedules]],
        total: int,
        each: int,
        rng: np.random.Generator,
    ) -> Schedules:
        """Do `work` on even slices of at most `each` rows, with a seed each, `width` at a time."""
        count = -(-total // min(max(each, 1), _MOST_ROWS))
        batches = enumerate(rng.integers(2**63, size=count).tolist())
        done: dict[int, Schedules] = {}

        async def lane() -> None:
            for batch, seed in batches:
                rows = slice(total * batch // count, total * (batch + 1) // count)
                done[batch] = await work(rows, seed)

        await together(lane() for _ in range(min(count, self._context.settings.width)))
        return Schedules.join(*(done[batch] for batch in range(count)))


def merge(columns: list[int], *populations: Schedules) -> Schedules:
    """All of them, without duplicates. The newest of equals stays, so a search crosses plateaus."""
    pool = Schedules.join(*populations).take(slice(None, None, -1))
    return pool.take(distinct(pool.scores, columns))
