"""The rules of a tiny shop, a tick at a time. They share no code with the engine or `check`."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import chain, combinations_with_replacement, product
from typing import NamedTuple

from paretoshop import Job, Operation, Setup


class Step(NamedTuple):
    job: Job
    operation: Operation
    family: str
    follows: tuple[int, ...]
    is_first: bool
    is_last: bool


@dataclass(frozen=True)
class Hours:
    """The ticks in which some work can go on. Those from `settled` on repeat."""

    ticks: tuple[bool, ...]
    settled: int

    def __contains__(self, time):
        if time >= len(self.ticks):
            time = self.settled + (time - self.settled) % (len(self.ticks) - self.settled)
        return time >= 0 and self.ticks[time]

    @property
    def recur(self):
        return any(self.ticks[self.settled :])

    def between(self, start, end):
        return [time for time in range(start, end) if time in self]

    def after(self, time, work):
        while work:
            work -= time in self
            time += 1
        return time


class Rules:
    """From `settled` on, all that happens repeats every `period`."""

    def __init__(self, sketch):
        self.sketch = sketch
        self.machines = {machine.name: machine for machine in sketch.machines}
        self.steps = list(_steps(sketch.jobs))
        self.hours, self.capacity, self.run = map(cache, (self._hours, self._capacity, self._run))
        self.teams, self._while_met = cache(self._teams), cache(self._find_while_met)
        self.shift_at = cache(self._shift_at)
        self._resources = {resource.name: resource for resource in sketch.resources}
        self._setups = {(s.machine, s.before, s.after): s for s in sketch.setups}
        operations = [step.operation for step in self.steps]
        self.longest_setup = max((setup.duration for setup in sketch.setups), default=0)
        self.longest_setup += max(o.setup + way.setup for o in operations for way in o.all_options)
        periods = [machine.shifts.period for machine in sketch.machines if machine.shifts]
        self.period = math.lcm(*periods, *(resource.period or 1 for resource in sketch.resources))
        self.settled = 1 + max(
            sketch.now,
            *(job.release for job in sketch.jobs),
            *(time or 0 for o in operations for time in (o.pinned_start, o.planned_start)),
            *(window.end for m in sketch.machines for window in (*m.downtime, *m.holidays)),
            *(window.end for resource in sketch.resources for window in resource.overrides),
        )
        self.options = [self._options(index) for index in range(len(self.steps))]

    def setup(self, step, option, last_family):
        if self.machines[machine := option.machine].unlimited:
            return 0
        return (
            self.changeover(step, machine, last_family).duration
            + step.operation.setup
            + option.setup
        )

    def changeover(self, step, machine, last_family):
        general = self._setups.get(("", last_family, step.family), Setup("", "", 0))
        return self._setups.get((machine, last_family, step.family), general)

    def run_needs(self, step, option):
        machine = self.machines[option.machine]
        return *step.operation.needs, *option.needs, *(() if machine.unattended else machine.needs)

    def setup_needs(self, step, machine):
        own = *step.operation.setup_needs, *self.machines[machine].setup_needs
        return () if self.machines[machine].unlimited else own

    def run_hours(self, step, option):
        """Needs that are in the end never met make no breaks."""
        usual = self.hours(option.machine, self.machines[option.machine].unattended)
        own = self._while_met(usual, self.run_needs(step, option))
        return own if own.recur else usual

    def setup_hours(self, step, machine):
        return self._while_met(self.hours(machine), self.setup_needs(step, machine))

    def can_start(self, machine, hours, start):
        """An unattended run is started by somebody, at the latest as they leave."""
        manned = self.hours(machine)
        is_started = not self.machines[machine].unattended or start in manned or start - 1 in manned
        return is_started and start in hours

    def can_meet(self, needs, time):
        """In an idle shop."""
        named = [(time, *need) for need in needs if not need.skill]
        teams = self.teams(tuple(need for need in needs if need.skill))
        return any(self.fits([*named, *((time, name, 1) for name in team)]) for team in teams)

    def _shift_at(self, needs, time):
        """How many changes of shift there have been among those who have any of the skills."""
        skills = {need.skill for need in needs}
        able = [each.name for each in self.sketch.resources if skills & set(each.skills)]
        return sum(
            any(self.capacity(tick, name) != self.capacity(tick + 1, name) for name in able)
            for tick in range(time)
        )

    def fits(self, held):
        """`held` lists (tick, resource, amount)."""
        return all(used <= self.capacity(*key) for key, used in _added(held).items())

    def _run(self, index, option, start):
        """The end of a step that starts just then, and what it holds. None if it cannot."""
        step, machine, duration = self.steps[index], option.machine, option.duration
        hours, needs = self.run_hours(step, option), self.run_needs(step, option)
        if duration and not self.can_start(machine, hours, start):
            return None
        ticks = hours.between(start, end := hours.after(start, duration))
        held = tuple((tick, *need) for tick in ticks for need in needs if not need.skill)
        is_whole = (
            self.sketch.pauses and not self.machines[machine].unbroken
        ) or end == start + duration
        return (end, held) if is_whole and all(self.can_meet(needs, t) for t in ticks) else None

    def _options(self, index):
        """An operation that is not pinned uses only options with which it can always fit again."""
        operation = self.steps[index].operation
        pin, cycle = operation.pinned_start, range(self.settled, self.settled + self.period)
        return [
            option
            for number, option in enumerate(operation.all_options)
            if operation.pinned_machine in ("", option.machine)
            and operation.pinned_option in (None, number)
            and self.setup_hours(self.steps[index], option.machine).recur
            and any(self.run(index, option, start) for start in (cycle if pin is None else [pin]))
        ]

    def _hours(self, name, is_unattended=False):
        machine = self.machines[name]
        shifts = None if is_unattended else machine.shifts
        closed = machine.downtime if is_unattended else (*machine.downtime, *machine.holidays)

        def works(time):
            on_shift = not shifts or any(
                (time - start) % shifts.period < end - start for start, end in shifts.windows
            )
            return on_shift and not any(start <= time < end for start, end in closed)

        hours = Hours(tuple(map(works, range(self.settled + self.period))), self.settled)
        return hours if is_unattended else self._while_met(hours, machine.needs)

    def _find_while_met(self, hours, needs):
        ticks = (works and self.can_meet(needs, time) for time, works in enumerate(hours.ticks))
        return Hours(tuple(ticks), self.settled)

    def _teams(self, needs):
        """Every choice of people for needs by skill, whether or not there are so many."""
        seats = (
            combinations_with_replacement(
                [each.name for each in self.sketch.resources if need.skill in each.skills],
                int(need.amount),
            )
            for need in needs
        )
        return tuple(sorted({tuple(sorted(chain(*choice))) for choice in product(*seats)}))

    def _capacity(self, time, name):
        resource = self._resources[name]
        for start, end, capacity in reversed(resource.overrides):
            if start <= time < end:
                return capacity
        on_shift = [
            capacity
            for start, end, capacity in resource.shifts
            if (time - start) % resource.period < end - start
        ]
        return sum(on_shift) if on_shift else resource.capacity


def _added(held):
    used = Counter()
    for tick, resource, amount in held:
        used[tick, resource] += amount
    return used


def _steps(jobs):
    pairs = [(job, operation) for job in jobs for operation in job.operations]
    numbers = {}
    for index, (job, operation) in enumerate(pairs):
        numbers[job.name, operation.name] = numbers[job.name, ""] = index
    for index, (job, operation) in enumerate(pairs):
        is_first = operation is job.operations[0]
        follows = [numbers[link] for link in operation.after] + [index - 1] * (not is_first)
        family = operation.family or job.family or job.name
        yield Step(job, operation, family, (*follows,), is_first, operation is job.operations[-1])
