"""What `paper`, `paper-no-ls` and `nsga2` share: one population, replaced in each generation."""

from abc import ABC, abstractmethod

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.paper.population import distinct
from paretoshop_services.orchestrator.search.algorithms.base import Context, State
from paretoshop_services.orchestrator.search.algorithms.operators import Operators


class Generational(ABC):
    """Generation 1 only builds the population, so that a run has a front at once."""

    waiting: Schedules | None = None

    def __init__(self, context: Context, size: int) -> None:
        self._context = context
        self._size = size
        self._operators = Operators(context, size)
        self._population = Schedules.blank(0, len(context.shop.arrays.operations))

    @abstractmethod
    async def _start(self, rng: np.random.Generator) -> tuple[Schedules, int]:
        """The first population, best first, and the size of its first rank."""

    @abstractmethod
    async def _evolve(self, iteration: int, rng: np.random.Generator) -> tuple[Schedules, int]:
        """The same for the next population."""

    @abstractmethod
    async def warm_up(self) -> None: ...

    async def step(self, generation: int) -> int:
        rng = self._context.rng(generation)
        turn = self._start(rng) if generation == 1 else self._evolve(generation - 1, rng)
        self._population, leaders = await turn
        self._context.archive.offer(
            self._population.take(
                distinct(self._population.scores[:leaders], self._context.archive.columns)
            )
        )
        return self._operators.take_evaluations()

    def state(self) -> State:
        return self._population._asdict()

    def restore(self, state: State) -> None:
        self._population = Schedules(**state)

    async def close(self) -> None:  # noqa: B027
        """No call outlives its step."""
