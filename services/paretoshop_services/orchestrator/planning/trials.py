"""Has the Decoders play a plan through, in batches that any number of them can share."""

import asyncio
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.history import Planned, with_history
from paretoshop.shop.model import trusted
from paretoshop.shop.overtime import with_purchases
from paretoshop.v1 import shop_pb2
from paretoshop.v1.decoder_pb2 import SimulateRequest, SimulateResponse
from paretoshop_services.orchestrator.calls.gateway import Gateway
from paretoshop_services.orchestrator.planning.budget import question_clock
from paretoshop_services.orchestrator.planning.outlook import Outlook
from paretoshop_services.orchestrator.planning.variation import Variation
from paretoshop_services.orchestrator.runs.live_run import Resources
from paretoshop_services.orchestrator.search.algorithms.base import together

# So many take a Decoder far longer than their call takes the orchestrator.
_OPERATIONS_IN_A_BATCH = 35_000
# To draw a trial's random numbers takes as long as to time so many operations.
_OVERHEAD = 400
_FIRST_IN_FLIGHT, _MOST_IN_FLIGHT = 2, 128


class Trials:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._turns = asyncio.Semaphore(resources.config.max_runs)

    async def play(self, plan: Timetable, variation: Variation, seed: int, count: int) -> Outlook:
        config, _, pools, started = self._resources
        shop = await asyncio.to_thread(carrying, plan, variation)
        gateway = Gateway(pools, "trials", shop, config.call_timeout, clock=question_clock())
        size = max(1, _OPERATIONS_IN_A_BATCH // (len(plan.solution.schedule) + _OVERHEAD))
        batches = [
            SimulateRequest(seed=seed, first=first, count=min(size, count - first))
            for first in range(0, count, size)
        ]
        async with self._turns:
            await started.wait()
            completions = np.empty((count, len(plan.shop.jobs)))
            # Workers that did not warm up may have to compile the kernel.
            with nullcontext() if config.warm_up else gateway.unhurried():
                await _simulate(gateway, batches, completions)
            return await asyncio.to_thread(Outlook, plan, completions)


async def _simulate(
    gateway: Gateway, batches: Sequence[SimulateRequest], completions: np.ndarray
) -> None:
    """Each answer lets one more call be in flight, so few reach a replica before the shop has."""
    window = asyncio.Semaphore(_FIRST_IN_FLIGHT)

    async def simulate(number: int, batch: SimulateRequest) -> None:
        async with window:
            response = await gateway.call(batch, SimulateResponse)
        if number < _MOST_IN_FLIGHT - _FIRST_IN_FLIGHT:
            window.release()
        rows = np.frombuffer(response.completions, "<f8").reshape(batch.count, -1)
        completions[batch.first : batch.first + batch.count] = rows

    await together(simulate(*each) for each in enumerate(batches))


@in_bulk()
def carrying(plan: Timetable, variation: Variation) -> shop_pb2.Shop:
    """The shop as Simulate takes it: with the plan, what that buys, and no more on offer."""
    rows = [activity.row for activity in plan.activities]
    starts = {row[:2]: (row.machine, row.start, row.option) for row in rows}
    staff = {row[:2]: row.staff for row in rows if row.staff}
    shop = variation.applied_to(with_purchases(plan.shop, plan.purchases))
    shop = replace(shop, machines=[replace(machine, overtime=()) for machine in shop.machines])
    return shop_to_proto(
        trusted(with_history(shop, shop, {}, shop.now, Planned(starts, {}, staff)))
    )
