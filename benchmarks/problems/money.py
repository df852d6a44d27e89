"""Shops with prices: public ones that pay for being early, and seeded plants that can buy time."""

import random
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.problems.factory import DAY, HOUR, WEEK
from benchmarks.problems.generated import TIMING, generated_plant
from benchmarks.problems.people_plants import people_plant
from benchmarks.problems.problem import Problem, data
from benchmarks.problems.public import row_of
from paretoshop import Job, Machine, Operation, Option, Overtime, Predecessor, Shifts, Shop, Window
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.parts import DetailedOptions

_VENDORS = "Vendor1", "Vendor2"
# Of each day but Sunday, a machine offers the first of these in which it does not work.
_OVERTIME_HOURS = (6, 14), (14, 18), (16, 20)
_OFFERING, _SENT_OUT, _STORED = 0.7, 0.4, 0.5  # shares of machines, long operations and orders
_LONGER = 3  # runs and dates, so that a plan has weekends, and time for a vendor


def just_in_time(name: str) -> Problem:
    """Baptiste, Flamini and Sourd's. Each operation has a due date, so each is a job."""
    words = iter(data(f"just-in-time/{name}.txt").read_text().split())
    count, machines, jobs = int(next(words)), int(next(words)), list[Job]()
    for number in range(1, count + 1):
        for step in range(1, machines + 1):
            machine, time, due = (int(next(words)) for _ in range(3))
            early, late = float(next(words)), float(next(words))
            after = [Predecessor(jobs[-1].name)] if step > 1 else []
            steps = [Operation({f"M{machine}": time}, after=after)]
            jobs.append(Job(f"J{number}.{step}", steps, due=due, early_rate=early, late_rate=late))
    best = float(row_of("just-in-time/best.csv", instance=name)["best_known"])
    return Problem(Shop(jobs, name=name), "total_cost", best)


def priced_plant(operations: int, seed: int = 1, *, people: bool, offers: bool = True) -> Shop:
    """An overloaded plant with shifts. Its `offers` are overtime and subcontractors."""
    if people:
        shop = people_plant(operations, max(12, operations // 20), max(4, operations // 60), seed)
    else:
        shop = generated_plant(operations, seed, TIMING | {"operation_setups"}, load=1.1)
    chance = random.Random(f"priced {operations} {seed}")
    jobs = [_with_costs(chance, _stretched(job, slack=6 if people else 2)) for job in shop.jobs]
    machines = [replace(m, rate=chance.randint(3, 9) * 10 / HOUR) for m in shop.machines]
    if offers:
        times = sorted(_time_of(step) for job in jobs for step in job.operations)
        jobs = [_with_vendors(chance, job, times[len(times) * 2 // 3]) for job in jobs]
        days = range(int(max(job.due or 0 for job in jobs) + 2 * WEEK) // DAY)
        machines = [replace(m, overtime=list(_overtime(chance, shop, m, days))) for m in machines]
        weekdays = Shifts(WEEK, [Window(0, 5 * DAY)])
        machines += (Machine(name, unlimited=True, shifts=weekdays) for name in _VENDORS)
    return replace(shop, jobs=jobs, machines=machines, name=f"priced{operations}", currency="EUR")


def _stretched(job: Job, slack: float) -> Job:
    """It is due within `slack` times its own work."""
    steps = [
        replace(step, options={name: _LONGER * time for name, time in step.options.items()})
        for step in job.operations
    ]
    due = min(job.due or 0, job.release + slack * sum(map(_time_of, job.operations)))
    return replace(job, operations=steps, release=_LONGER * job.release, due=_LONGER * due)


def _with_costs(chance: random.Random, job: Job) -> Job:
    """A day late costs 72 for each unit of weight, and one order in five has a penalty too."""
    job = replace(job, late_rate=job.weight * 72 / DAY)
    if chance.random() < 0.2:
        job = replace(job, late_penalty=chance.choice([100, 250]))
    if chance.random() < _STORED:
        first = (job.due or 0) - chance.randint(0, 3) * DAY
        job = replace(job, early_rate=chance.choice([18, 36]) / DAY, deliver_from=first)
    return job


def _time_of(step: Operation) -> float:
    return step.setup + min(step.options.values())


def _with_vendors(chance: random.Random, job: Job, long: float) -> Job:
    """A vendor takes one to three working days, and asks 20 to 50 for each hour that it saves."""

    def offered(step: Operation) -> Operation:
        if _time_of(step) < long or chance.random() > _SENT_OUT:
            return step
        price = round(_time_of(step) / HOUR * chance.uniform(20, 50), 2)
        outside = Option(chance.choice(_VENDORS), chance.randint(1, 3) * DAY, cost=price)
        inside = [replace(option, needs=step.needs) for option in step.all_options]
        return replace(step, options=DetailedOptions([*inside, outside]), needs=())

    return replace(job, operations=list(map(offered, job.operations)))


def _overtime(
    chance: random.Random, shop: Shop, machine: Machine, days: range
) -> Iterator[Overtime]:
    if chance.random() > _OFFERING:
        return
    calendar, rate = calendar_of(shop), chance.randint(2, 8) * 5
    usual = calendar.working_time[machine.name]
    for day in (day for day in days if day % 7 < 6):
        for opens, closes in _OVERTIME_HOURS:
            start, end = day * DAY + opens * HOUR, day * DAY + closes * HOUR
            if not usual.work_between(calendar.ticks(start), calendar.ticks(end)):
                yield Overtime(start, end, rate * (closes - opens))
                break
