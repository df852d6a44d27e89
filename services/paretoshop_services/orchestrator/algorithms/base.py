"""What an algorithm is, and what it works with."""

import asyncio
from collections.abc import Coroutine, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np
from google.protobuf.message import Message

from paretoshop.settings import Settings
from paretoshop.v1 import decoder_pb2
from paretoshop_services.engine.layout import Array, Schedules
from paretoshop_services.orchestrator.archive import Archive
from paretoshop_services.packing import PackedShop
from paretoshop_services.wire import pack_genes, unpack_schedules

Response = TypeVar("Response", bound=Message)
Outcome = TypeVar("Outcome")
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
