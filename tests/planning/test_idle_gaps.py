"""No plan of a front leaves an operation waiting that could run earlier at no cost."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks.problems.generated import EVERYTHING, TIMING, generated_plant
from paretoshop import Job, Operation, ScheduledOperation, Shop
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.precedence import predecessors

OBJECTIVES = "total_tardiness", "total_setup", "makespan"
UNSHARED = EVERYTHING - {"crews", "tools", "pins"}


class Plan:
    """A schedule in whole minutes, of a shop with no resources, as one queue for each machine."""

    def __init__(self, shop, schedule):
        self.shop, self.times = shop, ShopCalendar(shop).working_time
        self.steps = [(job, step) for job in shop.jobs for step in job.operations]
        rows = {(row.job, row.operation): row for row in schedule}
        self.rows = [rows[job.name, step.name] for job, step in self.steps]
        self.before = predecessors(shop)
        self.changeovers = {(s.machine, s.before, s.after): s.duration for s in shop.setups}
        self.unlimited = {machine.name for machine in shop.machines if machine.unlimited}
        self.queues = defaultdict(list)
        for index in sorted(range(len(self.rows)), key=lambda index: self.rows[index].start):
            self.queues[self.rows[index].machine].append(index)

    def free_drops(self):
        """The rows that could end sooner on some machine, with no other row or setup changed."""
        return [
            (row, machine)
            for index, row in enumerate(self.rows)
            for machine in self.steps[index][1].options
            if self._can_drop(index, machine)
        ]

    def _can_drop(self, index, machine):
        row, (job, step) = self.rows[index], self.steps[index]
        waits = (self.rows[other].end + self.steps[other][1].wait for other in self.before[index])
        ready = max([job.release, *waits])
        own = [None, *self.queues[row.machine], None]
        earlier, later = own[own.index(index) - 1], own[own.index(index) + 1]
        saved = self._detour(row.machine, earlier, index, later)
        others = (
            [] if machine in self.unlimited else [n for n in self.queues[machine] if n != index]
        )
        for first, second in pairwise([None, *others, None]):
            time, work = self.times[machine], step.options[machine]
            set_up = self._set_up(machine, self._end(first), first, index)
            start = time.earliest_start(max(ready, set_up), work, self.shop.pause_over_breaks)
            end = time.end_of_work(start, work)
            stays = (machine, first, second) == (row.machine, earlier, later)
            if (
                start < row.start
                and end < row.end
                and self._detour(machine, first, index, second) <= saved
                and self._is_in_time(machine, end, index, second)
                and (stays or self._is_in_time(row.machine, self._end(earlier), earlier, later))
            ):
                return True
        return False

    def _end(self, index):
        return 0 if index is None else self.rows[index].end

    def _is_in_time(self, machine, free, first, second):
        if second is None or machine in self.unlimited:
            return True
        return self._set_up(machine, free, first, second) <= self.rows[second].start

    def _set_up(self, machine, free, first, second):
        return self.times[machine].end_of_work(free, self._setup(machine, first, second))

    def _detour(self, machine, first, index, second):
        direct = self._setup(machine, first, second)
        return self._setup(machine, first, index) + self._setup(machine, index, second) - direct

    def _setup(self, machine, first, second):
        if second is None or machine in self.unlimited:
            return 0
        families = ("" if n is None else self.steps[n][0].family for n in (first, second))
        return self.changeovers.get((machine, *families), 0) + self.steps[second][1].setup


def test_an_operation_behind_an_idle_gap_is_noticed():
    shop = Shop([Job("A", [Operation({"saw": 2})], release=5), Job("B", [Operation({"saw": 5})])])
    first, second = (
        ScheduledOperation("A", "O1", "saw", 5, 7),
        ScheduledOperation("B", "O1", "saw", 7, 12),
    )
    assert Plan(shop, [first, second]).free_drops() == [(second, "saw")]
    no_room = replace(shop, jobs=[replace(shop.jobs[0], release=4), shop.jobs[1]])
    assert (
        Plan(
            no_room, [first._replace(start=4, end=6), second._replace(start=6, end=11)]
        ).free_drops()
        == []
    )


@pytest.mark.parametrize("features", [TIMING, TIMING - {"pausing"}, UNSHARED], ids=range(3))
def test_no_operation_of_a_front_could_drop_into_an_earlier_gap(client, features):
    shop = generated_plant(120, seed=len(features), features=features, load=1.5)
    result = client.solve(shop, objectives=OBJECTIVES, generations=4, width=4)
    for solution in result.solutions:
        assert Plan(shop, solution.schedule).free_drops() == []
