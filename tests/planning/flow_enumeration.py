"""The true front of a tiny shop in which parts flow by all the rules, for regular objectives.

It takes the operations in every order, alone or in every batch, with each of their options. Each
starts as early as it can, but for one whose successor has a longest wait: that tries every start.
"""

from fractions import Fraction
from itertools import combinations, groupby, product
from math import ceil
from operator import attrgetter
from typing import NamedTuple

from tests.planning.enumeration import non_dominated
from tests.planning.rules import Hours, Rules

# In ticks. No operation gains by waiting longer for its successor, and none finds a start later.
_LONGEST_HOLD, _PATIENCE = 24, 80


class _Run(NamedTuple):
    """One operation, or a batch."""

    start: int
    end: int
    machine: str
    members: tuple  # the indices of steps
    work: int
    setup: int
    setup_cost: int
    hours: Hours
    held: tuple
    posts: tuple  # the ticks in which one team must stay, and the teams that could


def true_flow_front(sketch, objectives):
    """Sorted points in the user's units. There are none if no schedule is feasible."""
    search = Search(sketch)
    layers = [{()}, *(set() for _ in search.steps)]
    for done, layer in enumerate(layers):
        for runs in layer:
            for run in search.next_runs(runs):
                layers[done + len(run.members)].add(
                    tuple(sorted((*runs, run), key=attrgetter("machine")))
                )
    points = (search.scores(runs) for runs in layers[-1])
    front = non_dominated(tuple(point[name] for name in objectives) for point in points)
    return [tuple(map(float, point)) for point in front]


class Search:
    def __init__(self, sketch):
        self.sketch, self.rules = sketch, Rules(sketch)
        self.steps, self.machines = self.rules.steps, self.rules.machines
        self._trips = {(origin, to): time for origin, to, time in sketch.transports}

    def next_runs(self, runs, starts=None):
        """With `starts` it tries each of those, and not only the first that is possible."""
        run_of = {index: run for run in runs for index in run.members}
        ready = [
            index
            for index, step in enumerate(self.steps)
            if index not in run_of and all(other in run_of for other in step.follows)
        ]
        for machine in self.machines.values():
            for size in range(1, len(ready) + 1 if machine.batch_capacity else 2):
                for members in combinations(ready, size):
                    able = (self._options_on(index, machine) for index in members)
                    for options in product(*able):
                        if self._is_a_batch(machine, members, options):
                            yield from self._runs(runs, run_of, machine, members, options, starts)

    def scores(self, runs):
        tick, loads = self.sketch.tick, dict.fromkeys(self.machines, 0)
        cost = tardiness = late_jobs = makespan = 0
        for run in runs:
            machine = self.machines[run.machine]
            loads[run.machine] += 0 if machine.unlimited else run.work
            cost += tick * (Fraction(machine.rate) * run.work + machine.setup_rate * run.setup)
            cost += run.setup_cost
            for step in (self.steps[index] for index in run.members if self.steps[index].is_last):
                done, job = run.end + step.operation.wait, step.job
                late = 0 if job.due is None else max(0, done - job.due)
                makespan, late_jobs = max(makespan, done), late_jobs + (late > 0)
                tardiness += Fraction(job.weight) * late
                cost += job.late_rate * late * tick + job.late_penalty * (late > 0)
        times = {
            "makespan": makespan,
            "critical_workload": max(loads.values()),
            "total_workload": sum(loads.values()),
            "total_tardiness": tardiness,
            "total_setup": sum(run.setup for run in runs),
        }
        others = {"late_jobs": late_jobs, "total_cost": cost}
        return {name: tick * time for name, time in times.items()} | others

    def _options_on(self, index, machine):
        return [option for option in self.rules.options[index] if option.machine == machine.name]

    def _is_a_batch(self, machine, members, options):
        if not machine.batch_capacity:
            return True
        steps, times = [self.steps[index] for index in members], [o.duration for o in options]
        limits = (step.operation.max_duration for step in steps)
        return (
            len({step.family for step in steps}) == 1
            and sum(step.operation.size for step in steps) <= machine.batch_capacity
            and all(limit is None or max(times) <= limit for limit in limits)
            and (len(members) == 1 or all(times))
            and len(set(map(self.rules.run_hours, steps, options))) == 1
            and len({step.operation.setup_needs for step in steps}) == 1
        )

    def _runs(self, runs, run_of, machine, members, options, starts):
        rules, steps = self.rules, [self.steps[index] for index in members]
        before = [run for run in runs if run.machine == machine.name and not machine.unlimited][-1:]
        family = self.steps[before[0].members[0]].family if before else ""
        setup = max(rules.setup(step, o, family) for step, o in zip(steps, options, strict=True))
        setup_cost = (
            0 if machine.unlimited else rules.changeover(steps[0], machine.name, family).cost
        )
        pins = {step.operation.pinned_start for step in steps} - {None}
        free = max([0 if pins else self.sketch.now, *(run.end for run in before)])
        first = max(self.sketch.now * (step.operation.pinned_start is None) for step in steps)
        work = max(option.duration for option in options)
        is_awaited = any(self._max_wait(index + 1) is not None for index in members)
        hours = rules.run_hours(steps[0], options[0])
        setup_hours = rules.setup_hours(steps[0], machine.name)
        needs = [*rules.run_needs(steps[0], options[0])]
        for step, option in zip(steps[1:], options[1:], strict=True):
            needs += (*step.operation.needs, *option.needs)
        last = max(first, free) + _PATIENCE if starts is None else starts[-1]
        # Only to save time: the checks below would refuse every start outside these limits.
        soonest = max(first, free, *(run_of[i].start for step in steps for i in step.follows))
        waits = ((index - 1, self._max_wait(index)) for index in members)
        latest = min([last, *(run_of[i].end + wait for i, wait in waits if wait is not None)])
        for start in range(first, last) if starts is None else starts:
            if start > min(last, latest):
                return
            if start < soonest or not pins <= {start}:
                continue
            if not (span := self._span(machine, start, work, free, setup, hours, setup_hours)):
                continue
            setting_up = setup_hours.between(span[0], start)
            phases = (
                (setting_up, rules.setup_needs(steps[0], machine.name)),
                (hours.between(start, span[1]), needs),
            )
            held = tuple(
                (t, *n) for ticks, own in phases for t in ticks for n in own if not n.skill
            )
            posts = tuple(post for phase in phases for post in self._posts(*phase))
            times = work, setup, setup_cost, hours
            run = _Run(start, span[1], machine.name, members, *times, held, posts)
            if (
                all(self._is_handed_over(run_of, index, run, span[0]) for index in members)
                and self._can_be_staffed((*runs, run))
                and self._is_in_stock(runs, run)
            ):
                yield run
                if starts is not None:
                    continue
                if not is_awaited:
                    return
                last = min(last, start + _LONGEST_HOLD)

    def _span(self, machine, start, work, free, setup, hours, setup_hours):
        """The latest start of the setup and the end of the work, if the machine allows them."""
        if setup_hours.after(free, setup) > start:
            return None
        if work and not self.rules.can_start(machine.name, hours, start):
            return None
        begin, end = start, hours.after(start, work)
        while len(setup_hours.between(begin, start)) < setup:
            begin -= 1
        if machine.unbroken:
            return (begin, end) if end - begin == setup + work else None
        return (begin, end) if self.sketch.pauses or end - start == work else None

    def _posts(self, ticks, needs):
        if skilled := tuple(need for need in needs if need.skill):
            for _, together in groupby(ticks, lambda tick: self.rules.shift_at(skilled, tick)):
                yield tuple(together), self.rules.teams(skilled)

    def _can_be_staffed(self, runs):
        """Whom the earlier runs have is chosen afresh, too."""

        def can_fill(posts, held):
            if not self.rules.fits(held):
                return False
            if not posts:
                return True
            (ticks, teams), *later = posts
            held = [use for use in held if use[0] >= ticks[0]]
            uses = ([(tick, name, 1) for tick in ticks for name in team] for team in teams)
            return any(can_fill(later, held + each) for each in uses)

        posts = sorted(post for run in runs for post in run.posts)
        return can_fill(posts, [use for run in runs for use in run.held])

    def _max_wait(self, index):
        is_inner = index < len(self.steps) and not self.steps[index].is_first
        return self.steps[index].operation.max_wait if is_inner else None

    def _is_handed_over(self, run_of, index, run, setup_start):
        step, machine = self.steps[index], self.machines[run.machine]
        has_begun = step.operation.pinned_start is not None and run.start < self.sketch.now
        assert not has_begun, "begun work is tested in replans"
        arrivals = [step.job.release + self._trips.get(("", run.machine), 0) * step.is_first]
        for other in step.follows:
            earlier, giver = run_of[other], self.steps[other].operation
            if other != index - 1 or step.is_first:
                arrivals.append(earlier.end + giver.wait)
                continue
            way = giver.wait + self._trips.get((earlier.machine, run.machine), 0)
            if self._max_wait(index) is not None and run.start > earlier.end + self._max_wait(
                index
            ):
                return False
            is_whole = machine.batch_capacity or self.machines[earlier.machine].batch_capacity
            share = Fraction(1 if is_whole else giver.transfer_share or 1)
            arrivals.append(way + earlier.hours.after(earlier.start, ceil(share * earlier.work)))
            left = len(run.hours.between(max(run.start, earlier.end + way), run.end))
            if left < share * run.work or run.end < earlier.end + way:
                return False
        return max(arrivals) <= (setup_start if machine.setup_waits_for_job else run.start)

    def _is_in_stock(self, runs, new):
        """What it makes itself does not count, so that no order of two that take no time cheats."""
        for material in self.sketch.materials:
            changes = [(0, material.stock), *(receipt[:2] for receipt in material.receipts)]
            for run in (*runs, new):
                for operation in (self.steps[index].operation for index in run.members):
                    made = operation.produces if run is not new else ()
                    changes += [
                        (run.start, -n) for m, n in operation.consumes if m == material.name
                    ]
                    changes += [
                        (run.end + operation.wait, n) for m, n in made if m == material.name
                    ]
            if any(
                sum(n for at, n in changes if at <= time) < 0 for time, _ in changes if time >= 0
            ):
                return False
        return True
