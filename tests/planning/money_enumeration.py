"""The least cost of a shop from tiny_money.py, over all purchases, options and starts.

It shares no code with the engine or `check`. Sets of ticks are bits of an int. A resource is one
tool or one person, and a skill is one person's.
"""

import math
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from paretoshop import Job, Operation, Option, Purchase, Setup

EXTRA = "lateness", "overtime", "outside_work", "storage"
PARTS = {"extra_cost": EXTRA, "total_cost": (*EXTRA, "machine_time")}


class Run(NamedTuple):
    start: int
    end: int
    job: Job
    operation: Operation
    option: Option


def least_cost(shop, parts, on_time=()):
    """The least sum of these parts of the bill with those jobs on time, or None if none has them.

    If lateness is not among the parts, only plans that end by the first horizon are tried.
    """
    horizon = max(job.due for job in shop.jobs) + 40
    while True:
        best = math.inf
        for bought in _choices_of_overtime(shop):
            best = _Enumeration(shop, bought, parts, horizon).least(best, on_time)
        beyond = min(job.late_rate * (horizon - job.due) for job in shop.jobs)
        if best == math.inf and on_time:
            return None
        if best <= beyond or "lateness" not in parts:
            return best
        horizon *= 2


def _choices_of_overtime(shop):
    bought = [Purchase(m.name, *w) for m in shop.machines for w in m.bought_overtime]
    offers = [
        Purchase(m.name, *w) for m in shop.machines for w in m.overtime if w.start >= shop.now
    ]
    for count in range(len(offers), -1, -1):
        yield from ((*bought, *chosen) for chosen in combinations(offers, count))


class _Enumeration:
    """Branch and bound, a job at a time, over each job's routes from the cheapest on."""

    def __init__(self, shop, bought, parts, horizon):
        self.shop, self.bought, self.parts, self.horizon = shop, bought, parts, horizon
        self.machines = {machine.name: machine for machine in shop.machines}
        self.hours, self.runs = cache(self._hours), cache(self._runs)
        # Each machine and each resource has its own stretch of bits.
        names = [each.name for each in (*shop.machines, *shop.resources)]
        self.offsets = {name: number * horizon for number, name in enumerate(names)}

    def least(self, best, on_time):
        """Or `best`, if that is no more."""
        routes = [
            sorted(self._routes(job, job.name in on_time), key=lambda route: route[0])
            for job in self.shop.jobs
        ]
        if not all(routes):
            return best

        def search(depth, cost, held, runs):
            nonlocal best
            if depth == len(routes):
                best = min(best, cost + self._setups(runs, held))
                return
            rest = sum(own[0][0] for own in routes[depth + 1 :])
            for price, needed, own in routes[depth]:
                if cost + price + rest >= best:
                    break
                if not held & needed:
                    search(depth + 1, cost + price, held | needed, (*runs, *own))

        search(0, self._counted(overtime=sum(each.cost for each in self.bought)), 0, ())
        return best

    def _routes(self, job, is_on_time):
        """Each with its cost but for setups, what it holds, and its runs."""
        routes = [(0, 0, ())]
        for step in job.operations:
            routes = [
                (cost + price, held | needed, (*runs, Run(start, end, job, step, option)))
                for cost, held, runs in routes
                for option in step.all_options
                for start, end, price, needed in self.runs(option, step.setup)
                if start >= (runs[-1].end if runs else max(job.release, self.shop.now))
                and not held & needed
            ]
        wanted = job.due if job.deliver_from is None else job.deliver_from
        for cost, held, runs in routes:
            late, early = max(0, runs[-1].end - job.due), max(0, wanted - runs[-1].end)
            if not (late and is_on_time):
                lateness = late and job.late_rate * late + job.late_penalty
                yield (
                    cost + self._counted(lateness=lateness, storage=job.early_rate * early),
                    held,
                    runs,
                )

    def _runs(self, option, setup):
        """Each holds its machine from the latest start of its own setup."""
        machine, found = self.machines[option.machine], []
        price = self._counted(outside_work=option.cost, machine_time=machine.rate * option.duration)
        hours = self.hours(machine.name, (*machine.needs, *option.needs))
        ticks, setup = list(hours), setup * (not machine.unlimited)
        for_setups = [
            t for t in self.hours(machine.name, machine.setup_needs) if t >= self.shop.now
        ]
        for first in range(len(ticks) - option.duration + 1):
            worked = ticks[first : first + option.duration]
            start, end = worked[0], worked[-1] + 1
            room = [*(tick for tick in for_setups if tick < start), start]
            if len(room) > setup and (self.shop.pause_over_breaks or end - start == len(worked)):
                taken = () if machine.unlimited else range(room[-1 - setup], end)
                own = self._bits(machine.name, taken)
                found.append((start, end, price, own | sum(hours[tick] for tick in worked)))
        return found

    def _setups(self, runs, held):
        """Their cost, or infinity if they do not fit. Each is done as late as it can be."""
        cost = 0
        for machine in (each for each in self.shop.machines if not each.unlimited):
            queue = sorted(run for run in runs if run.option.machine == machine.name)
            hours = self.hours(machine.name, machine.setup_needs)
            for before, run in pairwise([None, *queue]):
                families = before.job.family if before else "", run.job.family
                listed = (
                    each for each in self.shop.setups if (each.before, each.after) == families
                )
                changeover = next(listed, Setup("", "", 0))
                time = changeover.duration + run.operation.setup
                free = before.end if before else self.shop.now
                room = [tick for tick in range(free, run.start) if tick in hours]
                needed = sum(hours[tick] for tick in room[len(room) - time :])
                if len(room) < time or held & needed:
                    return math.inf
                held |= needed
                cost += self._counted(machine_time=changeover.cost + machine.setup_rate * time)
        return cost

    def _hours(self, name, needs):
        """Each tick in which such work can go on, with what it holds then."""
        machine, hours = self.machines[name], {}
        windows = [each[1:3] for each in self.bought if each.machine == name]
        for tick in range(self.horizon):
            lacking = [need for need in (*machine.needs, *needs) if not self._is_there(need, tick)]
            shifts = machine.shifts
            is_on_shift = not shifts or _is_in(shifts.windows, tick % shifts.period)
            if _is_in(machine.downtime, tick):
                continue
            if is_on_shift and not lacking and not _is_in(machine.holidays, tick):
                taken = needs
            elif _is_in(windows, tick) and all(need.skill for need in lacking):
                taken = [need for need in needs if not need.skill]
            else:
                continue
            hours[tick] = sum(self._bits(self._server(need).name, [tick]) for need in taken)
        return hours

    def _server(self, need):
        return next(
            r for r in self.shop.resources if r.name == need.resource or need.skill in r.skills
        )

    def _is_there(self, need, tick):
        resource = self._server(need)
        is_on_shift = not resource.shifts or _is_in(resource.shifts, tick % resource.period)
        return is_on_shift and not _is_in(resource.overrides, tick)

    def _bits(self, name, ticks):
        return sum(1 << self.offsets[name] + tick for tick in ticks)

    def _counted(self, **costs):
        return sum(cost for part, cost in costs.items() if part in self.parts)


def _is_in(windows, tick):
    return any(start <= tick < end for start, end, *_ in windows)
