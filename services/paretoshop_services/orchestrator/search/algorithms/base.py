"""What an algorithm is, and what it works with."""

import asyncio
from collections.abc import Coroutine, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Protocol, TypeVar

import numpy as np
from google.protobuf.message import Message

from paretoshop.runs.objectives import counts_moves
from paretoshop.runs.settings import Settings
from paretoshop.v1 import batch_pb2, decoder_pb2
from paretoshop_services.codec.packing import PackedShop
from paretoshop_services.codec.wire import pack_genes, unpack_schedules
from paretoshop_services.engine.chromosomes import Layouts, Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import SCORES
from paretoshop_services.engine.search.task import keeps_starts
from paretoshop_services.orchestrator.search.archive import Archive

Response = TypeVar("Response", bound=Message)
Outcome = TypeVar("Outcome")
State = dict[str, Array]


class Workers(Protocol):
    async def call(self, request: Message, response_type: type[Response]) -> Response:
        """Make the RPC that takes this request, on any worker, with the run's shop filled in."""


class Beginning(Enum):
    """What the first generation holds."""

    ALL = auto()
    MENDED = auto()  # Nothing that is built anew.
    GIVEN = auto()  # Only the warm start, as it stands.


@dataclass(frozen=True)
class Context:
    """One run, as its algorithm sees it."""

    shop: PackedShop
    settings: Settings
    workers: Workers
    archive: Archive
    lower_bounds: Array
    warm_start: Layouts  # zero or more
    beginning: Beginning = Beginning.ALL

    @property
    def is_replan(self) -> bool:
        """Whether the objectives measure a schedule against an earlier plan."""
        return counts_moves(self.settings.objectives)

    def rng(self, generation: int) -> np.random.Generator:
        """A generation's randomness follows from the run's seed alone."""
        return np.random.default_rng([self.settings.seed, generation])

    def any_chromosome(self) -> Array:
        """One chromosome that takes no worker to make: job after job, on the fastest machines."""
        operations, modes = self.shop.arrays.operations, self.shop.arrays.modes
        fastest = modes["gene"][operations["first_mode"]]
        return np.column_stack([operations["job"], fastest]).astype(np.int32)[None]

    def pack(
        self, genes: Array, starts: Array | None, staff: Array | None
    ) -> batch_pb2.Chromosomes:
        """Chromosomes, which are held to their starts where work may start later than it could."""
        wanted = np.bincount(self.archive.columns, minlength=SCORES)
        return pack_genes(genes, starts if keeps_starts(self.shop.arrays, wanted) else None, staff)

    async def decode(
        self,
        genes: Array,
        starts: Array | None = None,
        staff: Array | None = None,
        *,
        keep_order: bool = False,
    ) -> Schedules:
        chromosomes = self.pack(genes, starts, staff)
        request = decoder_pb2.DecodeRequest(chromosomes=chromosomes, keep_order=keep_order)
        response = await self.workers.call(request, decoder_pb2.DecodeResponse)
        return unpack_schedules(response.schedules, self.shop)


class Algorithm(Protocol):
    """Built from a Context. It raises InputError then if it cannot honour the shop."""

    # Simply waiting, as one row, once the first generation of a replan has found that.
    waiting: Schedules | None

    async def warm_up(self) -> None:
        """Make the smallest calls that reach every kernel that `step` will use, all at once.

        Workers then compile or load those before the run's clock starts. It changes no state.
        """

    async def step(self, generation: int) -> int:
        """Run generation 1, 2, ..., offer its finds to the archive, and count its evaluations."""

    def state(self) -> State:
        """All that `restore` needs to go on as if nothing had happened."""

    def restore(self, state: State) -> None: ...

    async def close(self) -> None:
        """Cancel any calls still in flight."""


def nested(name: str, state: State) -> State:
    return {f"{name}.{key}": value for key, value in state.items()}


def part(name: str, state: State) -> State:
    """What `nested` put into a larger state."""
    prefix = f"{name}."
    return {key.removeprefix(prefix): state[key] for key in state if key.startswith(prefix)}


async def together(calls: Iterable[Coroutine[Any, Any, Outcome]]) -> list[Outcome]:
    """The calls' outcomes, in order. The first to fail cancels the rest and raises its error."""
    try:
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(call) for call in calls]
    except ExceptionGroup as errors:
        raise errors.exceptions[0] from None
    return [task.result() for task in tasks]
