"""The bill of a schedule, and the work that it sends out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction

from paretoshop.runs.bill import Bill
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.activity import Activity
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.overtime import bought_already
from paretoshop.shop.parts import ShopData, stored_until
from paretoshop.shop.ticks import exact_money, plain

# A price, and the ticks for which it is paid. One that is paid once has those of a unit of time.
_Charge = tuple[float, int]


def bill_of(shop: ShopData, solution: Solution) -> Bill:
    """The solution must have its whole schedule."""
    return bill_in(Timetable(shop, solution))


def bill_in(table: Timetable) -> Bill:
    once = table.calendar.scale
    return Bill(
        lateness=_sum(_lateness(table), once),
        overtime=_sum(((purchase.cost, once) for purchase in table.purchases), once),
        outside_work=_sum(((activity.cost, once) for activity in table.activities), once),
        storage=_sum(_storage(table), once),
        machine_time=_sum(_machine_time(table), once),
    )


def sent_out(table: Timetable) -> list[Activity]:
    """The work that goes to subcontractors, in the order in which it leaves."""
    return sorted((a for a in table.activities if a.is_sent_out), key=lambda a: a.start)


def buys_anything(table: Timetable) -> bool:
    """Whether it takes overtime that is on offer, or a dearer option than it has to."""

    def least_cost(activity: Activity) -> float:
        return min((mode.cost for mode in table.network.usable_modes(activity.number)), default=0)

    if len(table.purchases) > len(bought_already(table.shop)):
        return True
    return any(each.cost > least_cost(each) for each in table.activities if each.cost)


def _lateness(table: Timetable) -> Iterator[_Charge]:
    calendar = table.calendar
    for job in table.shop.jobs:
        if job.due is not None:
            delay = table.jobs[job.name][-1].done - calendar.ticks(job.due)
            if delay > 0:
                yield from ((job.late_rate, delay), (job.late_penalty, calendar.scale))


def _storage(table: Timetable) -> Iterator[_Charge]:
    for job in table.shop.jobs:
        if (date := stored_until(job)) is not None:
            yield job.early_rate, max(0, table.calendar.ticks(date) - table.jobs[job.name][-1].done)


def _machine_time(table: Timetable) -> Iterator[_Charge]:
    costs = {(each.machine, each.before, each.after): each.cost for each in table.shop.setups}
    for machine in table.shop.machines:
        before = ""
        for turn in table.turns[machine.name]:
            yield from ((machine.rate, turn.mode.duration), (machine.setup_rate, turn.setup))
            if costs and not machine.unlimited:
                after = table.network.family(turn.number)
                anywhere = costs.get(("", before, after), 0)
                yield costs.get((machine.name, before, after), anywhere), table.calendar.scale
                before = after


def _sum(charges: Iterable[_Charge], scale: int) -> float:
    ticks = Counter[float]()
    for price, count in charges:
        ticks[price] += count
    amounts = ((exact_money(price) or Fraction(price)) * count for price, count in ticks.items())
    return plain(float(sum(amounts) / scale))
