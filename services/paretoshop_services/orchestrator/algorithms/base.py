"""What an algorithm is, and what it works with."""

from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
from google.protobuf.message import Message

from paretoshop.settings import Settings
from paretoshop.v1 import decoder_pb2
from paretoshop_services.engine.layout import Array, Schedules
from paretoshop_services.orchestrator.archive import Archive
from paretoshop_services.packing import PackedShop
from paretoshop_services.wire import pack_genes, unpack_schedules

Response = TypeVar("Response", bound=Message)
State = dict[str, Array]


class Workers(Protocol):
    async def call(self, request: Message, response_type: type[Response]) -> Response:
        """Make the RPC that takes this request, on any worker, with the run's shop filled in."""


@dataclass(frozen=True)
class Context:
    """One run, as its algorithm sees it. `warm_start` holds zero or more chromosomes."""

    shop: PackedShop
    settings: Settings
    workers: Workers
    archive: Archive
    lower_bounds: Array
    warm_start: Array

    def rng(self, generation: int) -> np.random.Generator:
        """A generation's randomness follows from the run's seed alone."""
        return np.random.default_rng([self.settings.seed, generation])

    async def decode(self, genes: Array, *, keep_order: bool = False) -> Schedules:
        request = decoder_pb2.DecodeRequest(chromosomes=pack_genes(genes), keep_order=keep_order)
        response = await self.workers.call(request, decoder_pb2.DecodeResponse)
        return unpack_schedules(response.schedules, self.shop)


class Algorithm(Protocol):
    """Built from a Context. It raises InputError then if it cannot honour the shop."""

    async def step(self, generation: int) -> int:
        """Run generation 1, 2, ..., offer its finds to the archive, and count its evaluations."""

    def state(self) -> State:
        """All that `restore` needs to go on as if nothing had happened."""

    def restore(self, state: State) -> None: ...

    async def close(self) -> None:
        """Cancel any calls still in flight."""
