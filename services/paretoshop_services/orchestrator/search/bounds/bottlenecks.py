"""Each group of machines and each resource, taken alone: its work cannot outrun its supply."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, needs_of
from paretoshop_services.orchestrator.search.bounds.groups import Group, priced
from paretoshop_services.orchestrator.search.bounds.paths import Paths
from paretoshop_services.orchestrator.search.bounds.setups import LeastSetups
from paretoshop_services.orchestrator.search.bounds.supply import Supply
from paretoshop_services.orchestrator.search.bounds.work import Work

_MOST_STEPS = 100_000
_GROUPS_PRICED = 2
_PRICE_ROUNDS = 60
_LEAST_STEPS_EACH = 20


@dataclass(frozen=True)
class Bottleneck:
    """Operations that start no earlier than now, with the `work` and `setups` that each takes.

    Each of its `lanes` may do one setup before any of the operations is ready. `floor` is a bound
    on the makespan that holds only for this kind of bottleneck.
    """

    paths: Paths
    supply: Supply
    operations: Array
    work: Array
    setups: Array
    lanes: int = 0
    floor: int = 0

    @cached_property
    def early_setups(self) -> float:
        return self.lanes * float(self.setups.max())

    @cached_property
    def makespan(self) -> int:
        """The operations that come latest, or have longest to go, may bound it best."""
        heads, tails = self.paths.heads[self.operations], self.paths.tails[self.operations]
        bound = self.floor
        for order in np.argsort(-heads), np.argsort(-tails):
            setups = np.maximum(self.setups[order].cumsum() - self.early_setups, 0)
            unused = self.supply.done_by(np.minimum.accumulate(heads[order]))
            ends = self.supply.time_for(unused + self.work[order].cumsum() + setups)
            bound = max(bound, int((ends + np.minimum.accumulate(tails[order])).max()))
        return bound


def bottlenecks(
    work: Work, paths: Paths, setups: LeastSetups, groups: Sequence[Group]
) -> list[Bottleneck]:
    finder = _Finder(work, paths, setups)
    trimmed = [group for each in groups if len((group := finder.ahead(each)).operations)]
    found = [finder.of_group(group) for group in trimmed]
    shared = [(each.makespan, n) for n, each in enumerate(found) if len(trimmed[n].machines) > 1]
    for makespan, index in sorted(shared, reverse=True)[:_GROUPS_PRICED]:
        found += finder.of_priced_group(trimmed[index], makespan)
    return [*found, *finder.of_resources()]


class _Finder:
    def __init__(self, work: Work, paths: Paths, setups: LeastSetups) -> None:
        self._work, self._paths, self._setups = work, paths, setups
        self._is_ahead = paths.heads >= work.arrays.now
        # The setup of a pinned operation may lie before now.
        self._sure_setups = np.where(work.pinned, 0, setups.sure).astype(float)
        calendars = {id(time): time for time in work.working_times}
        steps = max(_LEAST_STEPS_EACH, _MOST_STEPS // (len(calendars) + len(work.shop.resources)))
        self._span = work.arrays.now, self._horizon(), steps
        supplies = {key: Supply.of_machine(time, *self._span) for key, time in calendars.items()}
        self._supplies = [supplies[id(time)] for time in work.working_times]

    def ahead(self, group: Group) -> Group:
        counts = self._is_ahead & (self._work.fastest > 0)
        return Group(group.machines, group.operations[counts[group.operations]])

    def of_group(self, group: Group) -> Bottleneck:
        machines, operations = group
        supply, durations = (
            self._joined(group, np.ones(len(machines))),
            self._work.fastest[operations],
        )
        heads, tails = self._paths.heads[operations], self._paths.tails[operations]
        setups = self._setups.after_now(operations, machines, self._work.pinned)
        busy = supply.time_for(durations.sum() + setups) + tails.min()
        # Each machine in use waits for a first operation, and leaves a last one's job unfinished.
        idle = np.sort(heads)[: len(machines)].cumsum() + np.sort(tails)[: len(machines)].cumsum()
        spread = -(-(durations.sum() + idle) // np.arange(1, len(idle) + 1))
        each = durations.astype(float), self._sure_setups[operations]
        floor = int(max(busy, spread.min()))
        return Bottleneck(self._paths, supply, operations, *each, len(machines), floor)

    def of_priced_group(self, group: Group, makespan: int) -> Iterator[Bottleneck]:
        """With prices, a slow machine counts for less than a fast one."""
        capacities = np.array([self._supplies[m].done_by(makespan) for m in group.machines]) + 1
        prices, costs = priced(self._work, group, capacities, _PRICE_ROUNDS)
        if (dear := costs > 0).any():
            operations, supply = group.operations[dear], self._joined(group, prices)
            setups = prices.min() * self._sure_setups[operations]
            yield Bottleneck(self._paths, supply, operations, costs[dear], setups, len(prices))

    def of_resources(self) -> Iterator[Bottleneck]:
        """An operation takes of a resource its amount times its duration, and none in its setup."""
        work, capacities = self._work, list(self._work.calendar.capacity.values())
        for resource, modes, amounts in _uses(work.arrays):
            operations, firsts, counts = np.unique(
                work.owners[modes], return_index=True, return_counts=True
            )
            energy = np.minimum.reduceat(amounts * work.durations[modes].astype(float), firsts)
            kept = (counts == work.mode_counts[operations]) & self._is_ahead[operations]
            if kept.any():
                supply = Supply.of_resource(capacities[resource], *self._span, energy.sum())
                no_setups = np.zeros(kept.sum())
                yield Bottleneck(self._paths, supply, operations[kept], energy[kept], no_setups)

    def _joined(self, group: Group, prices: Array) -> Supply:
        return Supply.joined([self._supplies[machine] for machine in group.machines], prices)

    def _horizon(self) -> int:
        """A time by which any machine could do all that it is able to."""
        work = self._work
        start = max(work.arrays.now, int(self._paths.completions.max()))
        busy = work.durations + work.by_mode(self._setups.usual)
        able = np.bincount(work.machines, busy, len(work.unlimited)) * ~work.unlimited
        ends = zip(work.working_times, able.tolist(), strict=True)
        return max(time.end_of_work(start, int(total)) for time, total in ends)


def _uses(arrays: ShopArrays) -> Iterator[tuple[int, Array, Array]]:
    """Each resource that is needed, the modes that need it, in order, and their amounts."""
    modes, listed = needs_of(arrays.modes)
    needs = arrays.needs[listed]
    order = np.argsort(needs["resource"], kind="stable")
    resources, firsts = np.unique(needs["resource"][order], return_index=True)
    for resource, own in zip(resources.tolist(), np.split(order, firsts)[1:], strict=True):
        yield resource - len(arrays.machines), modes[own], needs["amount"][own]
