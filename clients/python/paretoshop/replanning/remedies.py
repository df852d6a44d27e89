"""What a schedule does for late orders, what it takes, and which remedies are worth showing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import le

from paretoshop.replanning.chasing import deliveries_needed
from paretoshop.replanning.expediting import Expediter, Means, Schedule
from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import OrderDifference
from paretoshop.runs.shop_changes import LateDelivery, PromisedDate
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.activity import Activity
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import due_text, length, listed, moment

_NAMES_SHOWN = 3
# To move less or to delay others less is a merit only by this factor, as searches differ by luck.
_NOTABLY = 2


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A schedule against the plan as it stands. Most fields are those of the message Remedy."""

    price: float
    bill: Bill
    overtime: Sequence[Purchase]
    outside_work: Sequence[Activity]
    deliveries: Sequence[LateDelivery]
    orders: Sequence[OrderDifference]
    others: Sequence[OrderDifference]
    moved_operations: int
    made_late: int  # of the orders in question
    tardiness: float
    schedule: Schedule = field(repr=False)

    @property
    def missed(self) -> int:
        return sum(bool(order.late_after) for order in self.orders)

    @property
    def gets_any_on_time(self) -> bool:
        return self.missed < len(self.orders)

    @property
    def lateness(self) -> float:
        """Of the orders in question."""
        return sum(order.late_after for order in self.orders)

    @property
    def slipped(self) -> list[OrderDifference]:
        return [each for each in (*self.others, *self.orders) if each.late_after > each.late_before]

    def is_within(self, means: Means) -> bool:
        """Whether a search by these means can start from it."""
        return not (
            means.is_calm
            or (self.overtime and not means.overtime)
            or (self.outside_work and not means.outside_work)
            or (self.slipped and means.spares_others)
            or self.deliveries
        )


def outcome_of(expediter: Expediter, schedule: Schedule) -> Outcome:
    shop, base = expediter.shop, expediter.base
    table, places = Timetable(shop, Solution(0, {}, schedule)), base.solution.schedule
    overtime = sorted(set(table.purchases) - set(base.purchases), key=lambda each: each.start)
    pairs = zip(base.activities, table.activities, strict=True)
    dearer = [(old, new) for old, new in pairs if new.cost > old.cost]
    price = sum(each.cost for each in overtime) + sum(new.cost - old.cost for old, new in dearer)
    differences = [
        OrderDifference(name, base.completions[name], table.completions[name], was, late)
        for name, was in base.lateness.items()
        if (late := table.lateness[name]) != was or name in expediter.orders
    ]
    differences.sort(key=lambda order: order.late_before - order.late_after)
    return Outcome(
        price=round(price, 6),
        bill=bill_in(table),
        overtime=overtime,
        outside_work=sorted((new for _, new in dearer), key=lambda activity: activity.start),
        deliveries=deliveries_needed(table),
        orders=[order for order in differences[::-1] if order.job in expediter.orders],
        others=[order for order in differences if order.job not in expediter.orders],
        moved_operations=len({row[:4] for row in schedule} - {row[:4] for row in places}),
        made_late=sum(bool(table.lateness[name]) for name in expediter.punctual),
        tardiness=sum(job.weight * table.lateness.get(job.name, 0) for job in shop.jobs),
        schedule=schedule,
    )


def worth_showing(found: Iterable[Outcome]) -> list[Outcome]:
    """Those that help, and that no other equals or beats in every way. The best is first."""
    helpful = [
        each
        for each in found
        if each.gets_any_on_time or each.lateness < sum(o.late_before for o in each.orders)
    ]
    shown: list[Outcome] = []
    for outcome in sorted(helpful, key=_rank):
        if not any(_is_as_good(other, outcome) for other in shown):
            shown.append(outcome)
    rest = (each for each in shown[1:] if not any(_is_calmer_twin(one, each) for one in shown))
    return [*shown[:1], *rest]


def promises_of(shop: ShopData, outcome: Outcome) -> Iterator[PromisedDate]:
    """The due dates that it keeps, or else the finishes that it brings nearer."""
    jobs = {job.name: job for job in shop.jobs}
    for name, _, finish, was_late, late in outcome.orders:
        date, promised = finish if late else jobs[name].due, jobs[name].promised
        is_gained = not late if outcome.gets_any_on_time else late < was_late
        # A customer who was given an earlier date still has it.
        if is_gained and date is not None and (promised is None or date < promised):
            yield PromisedDate(name, date)


def summary_of(shop: ShopData, outcome: Outcome) -> str:
    deeds = []
    if windows := outcome.overtime:
        machines = _names(each.machine for each in windows)
        deeds.append(f"work {_count(len(windows), 'window')} of overtime on {machines}")
    if work := outcome.outside_work:
        places = _names(each.machine.name for each in work)
        deeds.append(f"send {_count(len(work), 'operation')} to {places}")
    if outcome.deliveries:
        deeds.append(f"chase {_names(each.name for each in outcome.deliveries)}")
    if slipped := outcome.slipped:
        deeds.append(f"let {_names(each.job for each in slipped)} slip")
    text = "; ".join(deeds) or "change the sequence, and buy nothing more"
    if not outcome.gets_any_on_time:
        text += f" (still {length(shop, outcome.lateness)} late{' in all' * (outcome.missed > 1)})"
    elif outcome.missed:
        text += f" ({len(outcome.orders) - outcome.missed:,} of {len(outcome.orders):,} on time)"
    return text[0].upper() + text[1:]


def notes_on(expediter: Expediter, shown: Sequence[Outcome]) -> Iterator[str]:
    """Which orders cannot be on time, and for which no way was found."""
    shop, orders, earliest = expediter.shop, expediter.orders, expediter.earliest
    hopeless = [name for name, due in orders.items() if earliest[name] > due]
    for name in hopeless:
        yield (
            f"{name} cannot be on time for {due_text(shop, orders[name])}: with the shop to itself,"
            f" everything bought and every delivery there, it is complete no sooner than"
            f" {moment(shop, earliest[name])}."
        )
    saved = {order.job for each in shown for order in each.orders if not order.late_after}
    if unsaved := [name for name in orders if name not in saved and name not in hopeless]:
        yield f"No way was found to get {listed(unsaved)} on time. A longer search may find one."
    if not saved:
        them = "them" if len(orders) > 1 else "it"
        yield (
            f"These remedies bring {them} nearest." if shown else f"Nothing brought {them} nearer."
        )


def _rank(outcome: Outcome) -> tuple[float, ...]:
    nearness = 0 if outcome.gets_any_on_time else outcome.lateness
    late, costs = outcome.missed + outcome.made_late, (outcome.bill.extra, outcome.tardiness)
    return late, nearness, *costs, *_drawbacks(outcome), *_upsets(outcome)


def _drawbacks(outcome: Outcome) -> tuple[float, ...]:
    """Each means counts by itself, since a planner may have one and not another."""
    return (
        outcome.bill.extra,
        sum(each.cost for each in outcome.overtime),
        sum(each.cost for each in outcome.outside_work),
        sum((each.expected or 0) - each.arrives for each in outcome.deliveries),
    )


def _upsets(outcome: Outcome) -> tuple[float, ...]:
    delay = sum(order.late_after - order.late_before for order in outcome.slipped)
    return delay, outcome.moved_operations


def _is_as_good(better: Outcome, other: Outcome) -> bool:
    """`better` ranks no lower, so it does as much for the orders in question."""
    bearable = (*_drawbacks(other), *(_NOTABLY * each for each in _upsets(other)))
    return all(map(le, (*_drawbacks(better), *_upsets(better)), bearable))


def _is_calmer_twin(calm: Outcome, other: Outcome) -> bool:
    """Then whatever more the other saves comes of its reshuffling, and not of its means."""

    def deeds(outcome: Outcome) -> object:
        sent = [each.row[:3] for each in outcome.outside_work]
        return outcome.missed, outcome.overtime, sent, outcome.deliveries

    (delay, moves), (other_delay, other_moves) = _upsets(calm), _upsets(other)
    return deeds(calm) == deeds(other) and delay <= other_delay and _NOTABLY * moves < other_moves


def _names(names: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(names)), _NAMES_SHOWN)


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count > 1)}"
