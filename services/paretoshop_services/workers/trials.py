"""The plans that the Decoder plays through, and the checks on a SimulateRequest."""

from dataclasses import dataclass

import numpy as np

from paretoshop.errors import InputError
from paretoshop.shop.model import Shop
from paretoshop.shop.variation import check_variation
from paretoshop.v1.decoder_pb2 import SimulateRequest
from paretoshop_services.codec.packing import PackedShop
from paretoshop_services.codec.schedules import planned_chromosome
from paretoshop_services.codec.variation import pack_for_trials, runs_of
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.overtime import with_own_calendars
from paretoshop_services.engine.data import NO_MODE, UNPINNED, UNPLANNED, Array
from paretoshop_services.engine.encoding import from_genes
from paretoshop_services.engine.simulation.floor import with_deliberate_waits
from paretoshop_services.engine.simulation.trials import Runs, play
from paretoshop_services.workers.worker import require

_MOST_OPERATIONS_PLAYED = 20_000_000


@dataclass(frozen=True)
class PackedPlan(PackedShop):
    plan: Chromosomes
    runs: Runs


def pack_plan(shop: Shop) -> PackedPlan:
    for machine in shop.machines:
        check_variation(machine)
    packed = pack_for_trials(shop)
    arrays, operations = with_own_calendars(packed.arrays), packed.arrays.operations
    is_planned = (operations["planned_start"] != UNPLANNED) & (
        operations["planned_mode"] != NO_MODE
    )
    if not (is_planned | (operations["pinned_start"] != UNPINNED)).all():
        raise InputError("give every operation a planned machine and start, or a pin", field="jobs")
    genes, holds = planned_chromosome(arrays)
    starts = np.maximum(holds, operations["pinned_start"])
    plan = Chromosomes.unheld(arrays, *from_genes(arrays, genes[None]))
    plan = with_deliberate_waits(arrays, plan, starts)
    return PackedPlan(
        **vars(packed), plan=plan, runs=runs_of(shop, packed, plan.choices[0], starts)
    )


def simulate(packed: PackedPlan, request: SimulateRequest) -> Array:
    """The jobs' completions in each trial, in the shop's unit."""
    most = max(1, _MOST_OPERATIONS_PLAYED // len(packed.arrays.operations))
    require(1 <= request.count <= most, "count", f"must be from 1 to {most} for this shop")
    trials = range(request.first, request.first + request.count)
    ticks = play(packed.arrays, packed.plan, packed.runs, request.seed, trials)
    return ticks / packed.ticks_per_unit
