"""One run's search, a generation at a time. It knows nothing of clocks, storage or clients."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from paretoshop.runs.settings import Settings, traded_objectives
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.model import Shop
from paretoshop.shop.supply import check_supply
from paretoshop.shop.ticks import exact
from paretoshop_services.codec.packing import PackedShop, pack_shop
from paretoshop_services.codec.schedules import ScheduleCodec, pack_member, unpack_member
from paretoshop_services.engine.chromosomes import Layouts, Schedules
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.ranking import UNBOUNDED, is_feasible
from paretoshop_services.engine.scores import (
    BROKEN_PROMISES,
    MOVED_OPERATIONS,
    RESHUFFLED_OPERATIONS,
    RISK,
    SCORE_NAMES,
    SCORES,
)
from paretoshop_services.orchestrator.search.algorithms import BY_NAME
from paretoshop_services.orchestrator.search.algorithms.base import (
    Beginning,
    Context,
    Workers,
)
from paretoshop_services.orchestrator.search.archive import Archive, capacity_for
from paretoshop_services.orchestrator.search.bounds import lower_bounds
from paretoshop_services.orchestrator.search.checkpoint import (
    Checkpoint,
    Counters,
    read_checkpoint,
    write_checkpoint,
)
from paretoshop_services.orchestrator.search.faults import Faults


class Member(NamedTuple):
    """A solution on the front. `ScheduleCodec.schedule` reads `packed`."""

    id: int
    objectives: dict[str, float]
    packed: bytes


class Change(NamedTuple):
    added: list[Member]
    removed: list[int]


class Instance(NamedTuple):
    """A shop, with all that any search of it needs first. That takes seconds for a huge one."""

    shop: Shop
    packed: PackedShop
    bounds: Array

    @classmethod
    def of(cls, shop: Shop, *, is_searched: bool = True) -> Self:
        """A plan that is only mended has no use for bounds, and gets 0 for each."""
        check_supply(shop)
        packed = pack_shop(shop)
        if not is_searched:
            return cls(shop, packed, np.zeros(SCORES, np.int64))
        return cls(shop, packed, lower_bounds(shop, calendar_of(shop), packed.arrays))


class Search:
    """Its generations follow from the shop and the settings alone, also across a checkpoint."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        workers: Workers,
        warm_start: Sequence[ScheduledOperation] = (),
        beginning: Beginning = Beginning.ALL,
    ) -> None:
        shop, packed, bounds = instance
        self._shop, self._codec = packed, ScheduleCodec(shop, packed)
        operations = len(packed.arrays.operations)
        # Sorted, so that the order in which objectives are named does not change the search.
        columns = sorted(map(SCORE_NAMES.index, traded_objectives(settings)))
        self._reported = sorted(map(SCORE_NAMES.index, settings.objectives))
        limits = _limits(packed, settings)
        self._new_archive = partial(Archive, operations, columns, limits, capacity_for(operations))
        self._archive = self._new_archive()
        rows = [self._codec.chromosome(warm_start)] if warm_start else []
        given = _stacked(rows, packed.arrays)
        context = Context(packed, settings, workers, self._archive, bounds, given, beginning)
        self._context = context
        self._algorithm = BY_NAME[settings.algorithm](context)
        self.lower_bounds = packed.named(bounds, self._reported)
        self.generation = 0
        self.evaluations = 0
        # The generation after which the algorithm last began anew, and the front last told of.
        self._restarted_after = 0
        self._shown = self._front_ids()

    async def warm_up(self) -> None:
        await self._algorithm.warm_up()

    async def advance(self) -> Change:
        """Run one generation. Once this is cancelled, the search cannot go on."""
        self.evaluations += await self._algorithm.step(self.generation + 1 - self._restarted_after)
        self.generation += 1
        before, after = self._shown, self._front_ids()
        self._shown = after
        added = [self._member(row) for row in np.flatnonzero(~np.isin(after, before)).tolist()]
        return Change(added, np.setdiff1d(before, after).tolist())

    async def close(self) -> None:
        await self._algorithm.close()

    @property
    def shop(self) -> PackedShop:
        return self._shop

    @property
    def front_size(self) -> int:
        return len(self._front_ids())

    @property
    def best(self) -> dict[str, float]:
        if not self._archive.acceptable:
            return {}
        return self._shop.named(self._archive.members.scores.min(axis=0), self._reported)

    @property
    def is_proved(self) -> bool:
        """Whether one plan meets the bound of every objective, and so is the whole true front."""
        is_harmless = not self._archive.members.scores[:1, [RISK, BROKEN_PROMISES]].any()
        return self.front_size == 1 and self.best == self.lower_bounds and is_harmless

    @property
    def waiting(self) -> dict[str, float]:
        """The objectives of simply waiting, if this search began a replan with that."""
        waiting = self._algorithm.waiting
        return {} if waiting is None else self._shop.named(waiting.scores[0], self._reported)

    @property
    def broken_promises(self) -> int:
        """Every member breaks as many."""
        return int(self._archive.members.scores[:1, BROKEN_PROMISES].sum())

    @property
    def missed_pins(self) -> list[tuple[str, str]]:
        """The job and the operation of each pin that the closest schedule is at fault by."""
        if not self._archive.members.rows or is_feasible(self._archive.members.scores[0]):
            return []
        return [self._codec.names[number] for number in self._faults().pins_at_fault]

    def values_of(self, objective: str) -> Array:
        """In the engine's whole numbers, for each of the `schedules`."""
        return self._archive.members.scores[: self.front_size, SCORE_NAMES.index(objective)]

    def schedules(self) -> Iterator[list[ScheduledOperation]]:
        for row in range(self.front_size):
            yield self._codec.schedule(self._member(row).packed)

    def least_repair(self) -> list[ScheduledOperation]:
        """Simply waiting, or if that does avoidable harm, the member that upsets least.

        With crews, waiting can push back the whole plan, so it is the member that moves least.
        """
        found, scores = self._algorithm.waiting, self._archive.members.scores
        harms = [RISK, BROKEN_PROMISES]
        is_pushed = found is None or found.scores[0, MOVED_OPERATIONS] > 0
        if self._shop.arrays.has_crews and is_pushed:
            stillest = np.lexsort(scores.T[[RESHUFFLED_OPERATIONS, MOVED_OPERATIONS]])[:1]
            found = self._archive.members.take(stillest)
        elif found is None or (found.scores[0, harms] > scores[0, harms]).any():
            calmest = np.lexsort(scores.T[[MOVED_OPERATIONS, RESHUFFLED_OPERATIONS]])[:1]
            found = self._archive.members.take(calmest)
        return self._codec.schedule(pack_member(*(rows[0] for rows in found.layouts)))

    @property
    def shortfall(self) -> str:
        """Why the front is empty, or nothing if it is not."""
        if self._archive.acceptable or not self._archive.members.rows:
            return ""
        closest = self._archive.members.scores[0]
        if not is_feasible(closest):
            return self._faults().in_words()
        over = self._shop.named(closest, np.flatnonzero(closest > self._archive.limits).tolist())
        values = ", ".join(f"{name} {value}" for name, value in over.items())
        return (
            f"no schedule was found within the max values; the closest has {values}."
            " Raise them, or search for longer"
        )

    @property
    def remarks(self) -> str:
        """What a reader of the front should know, if anything."""
        restart = (
            f"the search changed after generation {self._restarted_after}, as in an upgrade,"
            " so the run went on from its stored front"
        )
        broken = self.broken_promises if self.front_size else 0
        remarks = [
            self.shortfall,
            f"no plan was found that keeps every promised date; each misses {broken:,}"
            * (broken > 0),
            restart if self._restarted_after else "",
        ]
        return "; ".join(filter(None, remarks))

    def checkpoint(self) -> bytes:
        archive = self._archive
        counters = Counters(
            self.generation, self.evaluations, archive.next_id, self._restarted_after
        )
        state = self._algorithm.state()
        return write_checkpoint(Checkpoint(counters, archive.members, archive.ids, state))

    def restore(self, checkpoint: bytes) -> None:
        """Raises MisfitError unless this very search wrote the checkpoint."""
        archive = self._archive
        counters, archive.members, archive.ids, state = read_checkpoint(checkpoint)
        self.generation, self.evaluations, archive.next_id, self._restarted_after = counters
        self._algorithm.restore(state)
        self._shown = self._front_ids()

    async def restart(self, front: Sequence[Member], counters: Counters) -> None:
        """Begin again from a front that another search found, and count on from where it stopped.

        The next change is told against that front. A member keeps its id if its schedule stands.
        """
        await self.close()
        operations = len(self._shop.arrays.operations)
        stored = _stacked(
            [unpack_member(each.packed, operations) for each in front], self._shop.arrays
        )
        self._archive = archive = self._new_archive()
        warm_start = Layouts.join(self._context.warm_start, stored)
        context = replace(self._context, archive=archive, warm_start=warm_start)
        self._algorithm = BY_NAME[context.settings.algorithm](context)
        self.generation, self.evaluations, archive.next_id, self._restarted_after = counters
        self._shown = np.array([member.id for member in front], np.int64)
        if front:
            # An algorithm may use only a part of its warm start, and the front must lose nothing.
            archive.offer(await context.decode(*stored, keep_order=True))
            known = {_identity(member): member.id for member in front}
            members = [self._member(row) for row in range(archive.members.rows)]
            archive.ids = np.array([known.get(_identity(each), each.id) for each in members])

    def _faults(self) -> Faults:
        rows = self._codec.schedule(self._member(0).packed)
        return Faults(self._shop, rows, self._archive.members.scores[0])

    def _front_ids(self) -> Array:
        return self._archive.ids if self._archive.acceptable else self._archive.ids[:0]

    def _member(self, row: int) -> Member:
        genes, starts, scores, staff = (array[row] for array in self._archive.members)
        objectives = self._shop.named(scores, self._reported)
        return Member(int(self._archive.ids[row]), objectives, pack_member(genes, starts, staff))


def _stacked(schedules: list[tuple[Array, Array, Array]], shop: ShopArrays) -> Layouts:
    blank = Schedules.blank(0, len(shop.operations))
    nothing = Layouts(blank.genes, blank.starts, shop.planned_staff[None][:0])
    return Layouts.join(nothing, *(Layouts(*(row[None] for row in each)) for each in schedules))


def _identity(member: Member) -> object:
    return member.packed, frozenset(member.objectives.items())


def _limits(shop: PackedShop, settings: Settings) -> Array:
    limits = UNBOUNDED.copy()
    for name, value in settings.max.items():
        column = SCORE_NAMES.index(name)
        value = min(value, NEVER)
        ticks = math.floor((exact(value) or Fraction(float(value))) * shop.scale(column))
        limits[column] = min(ticks, NEVER)
    return limits
