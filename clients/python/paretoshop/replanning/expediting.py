"""The searches that get late orders on time, each with other means.

An order is posed as promised for its due date, since a promise outranks every objective. The
search then finds the least extra cost at which that is kept.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from paretoshop.errors import InputError
from paretoshop.replanning.chasing import chased_materials
from paretoshop.replanning.earlier import EarlierPlan
from paretoshop.replanning.what_if import named
from paretoshop.runs.objectives import EXTRA_COST, MOVES, TARDINESS
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.bookings import Bookings
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.history import Key, Planned, with_history, with_operations, with_options
from paretoshop.shop.model import Job, Machine, Material, Operation, Shop, checked, unchecked
from paretoshop.shop.network import Network
from paretoshop.shop.overtime import on_offer, with_purchases
from paretoshop.shop.parts import Predecessor, ShopData, Window, detailed_options
from paretoshop.shop.precedence import with_parts
from paretoshop.shop.supply import left_out_in_words

Schedule = Sequence[ScheduledOperation]
Dates = Mapping[str, float]

# A search's objectives. It has its focus on the first.
CHEAPEST, NEAREST = (EXTRA_COST, TARDINESS, MOVES), (TARDINESS, EXTRA_COST, MOVES)
CALMEST, AFRESH = (MOVES, EXTRA_COST, TARDINESS), (EXTRA_COST, TARDINESS)
SECONDS = 60


@dataclass(frozen=True)
class Means:
    """What a search may use besides what the plan buys. With `materials`, deliveries are chased.

    If it `spares_others`, no order may end after both its due date and its present finish. One
    that `is_calm` moves few operations, though that costs more.
    """

    overtime: bool = False
    outside_work: bool = False
    spares_others: bool = False
    is_calm: bool = False
    materials: Sequence[Material] = ()


class Expediter:
    """`base` is the plan as it stands. The orders in question are the one named, or else all:
    `orders` are the late ones among them, and `punctual` the rest.
    """

    def __init__(self, shop: Shop, base: Schedule, order: str = "") -> None:
        self.shop, self.base = shop, Timetable(shop, Solution(0, {}, base))
        jobs = [_dated_order(shop, order)] if order else shop.jobs
        dues = {job.name: job.due for job in jobs if job.due is not None}
        self.orders = {name: due for name, due in dues.items() if self.base.lateness[name]}
        # To get all orders on time, it is no use to make as many others late.
        self.punctual = {name: due for name, due in dues.items() if name not in self.orders}

    @cached_property
    def earliest(self) -> Dates:
        """No means complete an order sooner: it has the shop to itself, with everything bought."""
        return self._earliest_in(self.shop, deliveries=False)

    @cached_property
    def most_means(self) -> list[Means]:
        """All that the shop can buy, and then also ever more chasing."""
        overtime = not set(on_offer(self.shop)) <= set(self.base.purchases)
        outside_work = self._within(Means(overtime=True)).jobs != self._planned.jobs
        return [Means(overtime, outside_work, materials=each) for each in ((), *self._chases())]

    def all_means(self) -> list[Means]:
        """The one that is likeliest to find the cheapest remedy comes first."""
        anything = self.most_means[0]
        calm = max(self.most_means, key=lambda means: len(self.dates_within_reach(means)))
        found = [anything, replace(calm, is_calm=True)]
        if len(self.base.lateness) > 1:
            found.append(replace(anything, spares_others=True))
        found += (
            Means(),
            Means(overtime=anything.overtime),
            Means(outside_work=anything.outside_work),
        )
        return list(dict.fromkeys([*found, *self.most_means]))

    def dates_within_reach(self, means: Means) -> Dates:
        """The due dates that no lower bound rules out."""
        earliest = self._earliest_in(self._within(means), deliveries=True)
        return {name: due for name, due in self.orders.items() if earliest[name] <= due}

    def to_keep(self, means: Means, dates: Dates) -> Shop:
        """The shop in which these dates are promised."""
        deadlines, shop = dict(self._promises), self._within(means, unplanned=list(dates))
        if means.spares_others:
            for job in shop.jobs:
                if job.due is not None:
                    date = max(job.due, self.base.completions[job.name])
                    deadlines[job.name] = min(date, deadlines.get(job.name, date))
        promised = {**self.punctual, **deadlines, **dates}
        jobs = [replace(job, promised=promised.get(job.name)) for job in shop.jobs]
        return _with_deadlines(replace(shop, jobs=jobs), deadlines)

    def to_plan_afresh(self, means: Means) -> Shop:
        """The shop with no earlier plan to stay near, and no promise but those that it keeps."""
        shop = self._within(means, unplanned=list(self.base.completions))
        jobs = [replace(job, promised=self._promises.get(job.name)) for job in shop.jobs]
        return _with_deadlines(replace(shop, jobs=jobs), self._promises)

    def to_approach(self, means: Means) -> Shop:
        """The shop in which the tardiness is that of the orders in question alone."""
        shop = self._within(means, unplanned=list(self.orders))
        asked = {*self.orders, *self.punctual}
        jobs = [
            replace(job, weight=int(job.name in asked), promised=self._promises.get(job.name))
            for job in shop.jobs
        ]
        return _with_deadlines(replace(shop, jobs=jobs), self._promises)

    def in_posed(self, posed: Shop, schedule: Schedule) -> Schedule:
        """A posed shop may have fewer options, and so number them otherwise."""
        return _renumbered(schedule, self.shop, posed)

    def from_posed(self, posed: Shop, schedule: Schedule) -> Schedule:
        rows = [row for row in schedule if row.job in self.base.completions]
        return _renumbered(rows, posed, self.shop)

    @cached_property
    def _promises(self) -> Dates:
        """Those that the plan keeps. To mend the others is not what was asked."""
        return {
            job.name: job.promised
            for job in self.shop.jobs
            if job.promised is not None and self.base.completions[job.name] <= job.promised
        }

    @cached_property
    def _planned(self) -> ShopData:
        return self._planned_but_for(())

    def _planned_but_for(self, orders: Sequence[str]) -> ShopData:
        """Moves count from the base, but not those of these orders and their parts."""
        shop, rows = unchecked(self.shop), self.base.solution.schedule
        jobs = (self.base.jobs[name][0].job for name in orders)
        free = {part.name for job in jobs for part in with_parts(shop, job)}
        starts = {r[:2]: (r.machine, r.start, r.option) for r in rows if r.job not in free}
        staff = {row[:2]: row.staff for row in rows if row.staff}
        return with_history(shop, shop, {}, shop.now, Planned(starts, {}, staff))

    def _within(self, means: Means, unplanned: Sequence[str] = ()) -> ShopData:
        shop = self._planned_but_for(unplanned) if unplanned else self._planned
        if means.materials:
            shop = replace(shop, materials=means.materials)
        shop = replace(shop, machines=[self._offering(each, means) for each in shop.machines])
        return shop if means.outside_work else with_operations(shop, self._with_no_dearer_option)

    def _offering(self, machine: Machine, means: Means) -> Machine:
        bought = [
            Window(*each[1:3]) for each in self.base.purchases if each.machine == machine.name
        ]
        offers = [each for each in machine.overtime if means.overtime or each[:2] in bought]
        return replace(machine, overtime=offers, planned_overtime=bought)

    def _with_no_dearer_option(self, key: Key, step: Operation) -> Operation:
        paid = self.base.activities[self.base.network.numbers[key]].cost
        if all(option.cost <= paid for option in detailed_options(step)):
            return step
        return with_options(step, lambda option: option if option.cost <= paid else None)

    def _chases(self) -> Iterator[Sequence[Material]]:
        """Deliveries sooner by as much as each order is late, and then at once."""
        lateness = {name: self.base.lateness[name] for name in self.orders}
        for advances in (lateness, dict.fromkeys(lateness, math.inf)):
            if (materials := tuple(chased_materials(self.base, advances))) != self.shop.materials:
                yield materials

    def _earliest_in(self, shop: ShopData, *, deliveries: bool) -> Dates:
        network = Network(with_purchases(shop, on_offer(shop)))
        alone = ForwardPass(Bookings(network), setups=True, deliveries=deliveries)
        lasts = {name: self.base.jobs[name][-1].number for name in self.orders}
        return {name: network.calendar.units(alone.earliest_done(n)) for name, n in lasts.items()}


def _dated_order(shop: Shop, name: str) -> Job:
    if name in shop.finished_jobs:
        raise InputError(f"order: {name!r} is finished", field="order")
    for entry in shop.left_out:
        if entry.job.name == name:
            cause = f"{name!r} is left out, because {left_out_in_words(entry)}"
            raise InputError(f"order: {cause}. Add stock or a receipt", field="order")
    if (job := named(shop.jobs, name, "order")).due is None:
        raise InputError(f"order: {name!r} has no due date; give it one", field="order")
    return job


def _with_deadlines(shop: ShopData, deadlines: Dates) -> Shop:
    """The search would trade one promise for another, but it never misses a pin. So each deadline
    is an operation that takes no time, follows its order, and is pinned to that date.
    """
    name, taken = "deadline", [job.name for job in shop.jobs] + [m.name for m in shop.machines]
    while any(each.startswith(name) for each in taken):
        name = f"+{name}"
    jobs = [
        Job(f"{name} {n}", [Operation({name: 0}, after=[Predecessor(order)], pinned_start=date)])
        for n, (order, date) in enumerate(deadlines.items())
        if date > shop.now
    ]
    machines = [Machine(name, unlimited=True)] if jobs else []
    return checked(replace(shop, jobs=[*shop.jobs, *jobs], machines=[*shop.machines, *machines]))


def _renumbered(rows: Schedule, source: ShopData, target: ShopData) -> Schedule:
    return EarlierPlan(source, Solution(0, {}, rows), ()).with_options_of(target).solution.schedule
