"""One run's search, a generation at a time. It knows nothing of clocks, storage or clients."""

import io
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paretoshop._ticks import exact
from paretoshop.model import Shop
from paretoshop.result import ScheduledOperation
from paretoshop.settings import Settings
from paretoshop_services.engine.layout import (
    NEVER,
    PIN_DELAY,
    SCORE_NAMES,
    SCORES,
    Array,
    Schedules,
)
from paretoshop_services.orchestrator.algorithms import BY_NAME
from paretoshop_services.orchestrator.algorithms.base import Context, Workers, nested, part
from paretoshop_services.orchestrator.archive import Archive, capacity_for
from paretoshop_services.orchestrator.bounds import lower_bounds
from paretoshop_services.orchestrator.timetable import Timetable, pack_member
from paretoshop_services.packing import PackedShop, pack_shop


class Member(NamedTuple):
    """A solution on the front. `Timetable.schedule` reads `packed`."""

    id: int
    objectives: dict[str, float]
    packed: bytes


class Change(NamedTuple):
    added: list[Member]
    removed: list[int]


class Search:
    """Its generations follow from the shop and the settings alone, also across a checkpoint."""

    def __init__(
        self,
        shop: Shop,
        settings: Settings,
        workers: Workers,
        warm_start: Sequence[ScheduledOperation] = (),
    ) -> None:
        self._shop = packed = pack_shop(shop)
        operations = len(packed.arrays.operations)
        # Sorted, so that the order in which objectives are named does not change the search.
        columns = sorted(map(SCORE_NAMES.index, settings.objectives))
        limits = _limits(packed, settings)
        self._archive = Archive(operations, columns, limits, capacity_for(operations))
        bounds = lower_bounds(packed.arrays)
        genes = Schedules.blank(0, operations).genes
        if warm_start:
            genes = Timetable(shop, packed).chromosome(warm_start)[None]
        context = Context(packed, settings, workers, self._archive, bounds, genes)
        self._algorithm = BY_NAME[settings.algorithm](context)
        self.lower_bounds = packed.named(bounds, columns)
        self.generation = 0
        self.evaluations = 0

    async def advance(self) -> Change:
        """Run one generation. Once this is cancelled, the search cannot go on."""
        before = self._front_ids()
        self.evaluations += await self._algorithm.step(self.generation + 1)
        self.generation += 1
        after = self._front_ids()
        added = [self._member(row) for row in np.flatnonzero(~np.isin(after, before)).tolist()]
        return Change(added, np.setdiff1d(before, after).tolist())

    async def close(self) -> None:
        await self._algorithm.close()

    @property
    def front_size(self) -> int:
        return len(self._front_ids())

    @property
    def best(self) -> dict[str, float]:
        if not self._archive.acceptable:
            return {}
        return self._shop.named(self._archive.members.scores.min(axis=0), self._archive.columns)

    @property
    def shortfall(self) -> str:
        """Why the front is empty, or nothing if it is not."""
        if self._archive.acceptable or not self._archive.members.rows:
            return ""
        closest = self._archive.members.scores[0]
        if closest[PIN_DELAY]:
            (delay,) = self._shop.named(closest, [PIN_DELAY]).values()
            return (
                f"no schedule was found that keeps every pinned start; the closest misses them by"
                f" {delay} in all. Move or drop a pin, or search for longer"
            )
        over = self._shop.named(closest, np.flatnonzero(closest > self._archive.limits).tolist())
        values = ", ".join(f"{name} {value}" for name, value in over.items())
        return (
            f"no schedule was found within the max values; the closest has {values}."
            " Raise them, or search for longer"
        )

    def checkpoint(self) -> bytes:
        archive = self._archive
        arrays = nested("algorithm", self._algorithm.state()) | archive.members._asdict()
        arrays["ids"] = archive.ids
        arrays["counters"] = np.array([self.generation, self.evaluations, archive.next_id])
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, **arrays)
        return buffer.getvalue()

    def restore(self, checkpoint: bytes) -> None:
        arrays = dict(np.load(io.BytesIO(checkpoint), allow_pickle=False))
        self.generation, self.evaluations, self._archive.next_id = arrays["counters"].tolist()
        self._archive.members = Schedules(*(arrays[name] for name in Schedules._fields))
        self._archive.ids = arrays["ids"]
        self._algorithm.restore(part("algorithm", arrays))

    def _front_ids(self) -> Array:
        return self._archive.ids if self._archive.acceptable else self._archive.ids[:0]

    def _member(self, row: int) -> Member:
        genes, starts, scores = (array[row] for array in self._archive.members)
        objectives = self._shop.named(scores, self._archive.columns)
        return Member(int(self._archive.ids[row]), objectives, pack_member(genes, starts))


def _limits(shop: PackedShop, settings: Settings) -> Array:
    limits = np.full(SCORES, NEVER)
    for name, value in settings.max.items():
        column = SCORE_NAMES.index(name)
        value = min(value, NEVER)
        ticks = math.floor((exact(value) or Fraction(float(value))) * shop.scale(column))
        limits[column] = min(ticks, NEVER)
    return limits
