"""The rules of a tiny shop, a tick at a time. They share no code with the engine or `check`."""

import math
from collections import Counter
from functools import cache
from typing import NamedTuple

from paretoshop import Job, Operation, Setup


class Step(NamedTuple):
    job: Job
    operation: Operation
    family: str
    follows: tuple[int, ...]
    is_first: bool
    is_last: bool


class Rules:
    """From `settled` on, all that happens repeats every `period`."""

    def __init__(self, sketch):
        self.sketch = sketch
        self.machines = {machine.name: machine for machine in sketch.machines}
        self.steps = list(_steps(sketch.jobs))
        self.works, self.capacity, self.run = map(cache, (self._works, self._capacity, self._run))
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
            *(window.end for machine in sketch.machines for window in machine.downtime),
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

    def worked(self, machine, start, end):
        return sum(self.works(machine, time) for time in range(start, end))

    def after(self, machine, time, work):
        while work:
            work -= self.works(machine, time)
            time += 1
        return time

    def fits(self, held):
        """`held` lists (tick, resource, amount)."""
        return all(used <= self.capacity(*key) for key, used in _added(held).items())

    def _run(self, index, option, start):
        """The end of a step that starts just then, and what it holds. None if it cannot."""
        operation = self.steps[index].operation
        machine, duration = option.machine, option.duration
        if duration and not self.works(machine, start):
            return None
        end = self.after(machine, start, duration)
        ticks = [tick for tick in range(start, end) if self.works(machine, tick)]
        needs = (*operation.needs, *option.needs, *self.machines[machine].needs)
        held = tuple((tick, *need) for tick in ticks for need in needs)
        is_whole = (
            self.sketch.pauses and not self.machines[machine].unbroken
        ) or end == start + duration
        return (end, held) if is_whole and self.fits(held) else None

    def _options(self, index):
        """An operation that is not pinned uses only options with which it can always fit again."""
        operation = self.steps[index].operation
        pin, cycle = operation.pinned_start, range(self.settled, self.settled + self.period)
        return [
            option
            for number, option in enumerate(operation.all_options)
            if operation.pinned_machine in ("", option.machine)
            and operation.pinned_option in (None, number)
            and any(self.works(option.machine, time) for time in cycle)
            and any(self.run(index, option, start) for start in (cycle if pin is None else [pin]))
        ]

    def _works(self, name, time):
        machine = self.machines[name]
        on_shift = not machine.shifts or any(
            (time - start) % machine.shifts.period < end - start
            for start, end in machine.shifts.windows
        )
        is_down = any(start <= time < end for start, end in machine.downtime)
        return on_shift and not is_down and self.fits([(time, *need) for need in machine.needs])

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
