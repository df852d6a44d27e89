"""When an order can be done without harm to the others, and what an earlier date would cost.

The search has no objective for one order's finish, so it is posed as one. The order weighs
nothing and was due long ago, which makes `max_tardiness` its finish. Every other order is due when
the plan completes it, which makes `total_tardiness` the harm done to them. Nothing may be bought
for it beyond what the plan spends: to buy time is what `expedite` is for.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from paretoshop.errors import InputError
from paretoshop.replanning.preparing import Replan
from paretoshop.runs.objectives import EXTRA_COST, MOVES
from paretoshop.runs.settings import Settings
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.history import Planned, with_history
from paretoshop.shop.model import Job, Shop, checked, unchecked
from paretoshop.shop.precedence import with_parts
from paretoshop.shop.prices import has_spending_choices
from paretoshop.shop.supply import left_out_in_words, with_all_orders

_FINISH, _HARM = "max_tardiness", "total_tardiness"
OBJECTIVES = (_FINISH, _HARM, MOVES)
SECONDS = 10
Schedule = Sequence[ScheduledOperation]

_COSTLY_OPTIONS = 3


@dataclass(frozen=True, slots=True)
class Finish:
    """The date to give for an order, when a schedule completes it, and what that costs others."""

    finish: float
    delayed: Sequence[str]
    made_late: Sequence[str]
    added_lateness: float
    moved_operations: int
    schedule: Schedule = field(repr=False)
    planned_finish: float | None = field(default=None, kw_only=True)


class Inquiry:
    """`base` is the least repair. What a breakdown costs is not the order's doing."""

    def __init__(self, plan: Replan, job: Job, base: Schedule) -> None:
        self._shop, self._job, self._base = plan.shop, job, base
        known = {row.job for row in plan.before.schedule}
        # The planned parts of a new order were not made for its sake, and may have dates.
        new = None if job.name in known else {each.name for each in plan.shop.jobs} - known
        family = {each.name for each in with_parts(plan.shop, job, new)}
        table = self.timetable(base)
        self._bill = bill_in(table) if has_spending_choices(plan.shop) else None
        self._ends, self._lateness = table.completions, table.lateness
        self._spared = {name: end for name, end in self._ends.items() if name not in family}

    def questions(self, settings: Settings) -> list[tuple[Shop, Settings]]:
        """The first must spare the others' finishes. The second trades against their due dates."""
        starts = {
            (r.job, r.operation): (r.machine, r.start, r.option)
            for r in self._base
            if r.job in self._spared
        }
        staff = {row[:2]: row.staff for row in self._base if row.staff}
        shop = unchecked(self._shop)
        shop = with_history(shop, shop, {}, shop.now, Planned(starts, {}, staff))
        jobs = [replace(job, late_rate=0, late_penalty=0, early_rate=0) for job in shop.jobs]
        harmless, costly = (
            checked(replace(shop, jobs=[self._dated(job, strict) for job in jobs]))
            for strict in (True, False)
        )
        if self._bill:
            most = {EXTRA_COST: self._bill.overtime + self._bill.outside_work}
            settings = replace(settings, objectives=[*settings.objectives, EXTRA_COST], max=most)
        sparing = replace(settings, focus=_FINISH, max={**settings.max, _HARM: 0})
        return [(harmless, sparing), (costly, settings)]

    def options(self, found: Iterable[Schedule]) -> list[Finish]:
        return list(_worth_showing(list(map(self._option, [self._base, *found]))))

    def timetable(self, schedule: Schedule) -> Timetable:
        return Timetable(self._shop, Solution(0, {}, schedule))

    def _dated(self, job: Job, strict: bool) -> Job:
        if job.name == self._job.name:
            return replace(job, due=-max(self._ends.values()), weight=0, promised=None)
        if job.name not in self._spared or (job.due is None and not strict):
            return replace(job, due=None)
        if strict or job.due is None:
            return replace(job, due=self._spared[job.name], weight=1)
        return replace(job, due=max(job.due, self._spared[job.name]))

    def _option(self, schedule: Schedule) -> Finish:
        table, spared, was = self.timetable(schedule), self._spared, self._lateness
        ends, late, places = table.completions, table.lateness, {row[:4] for row in self._base}
        others = [name for name in spared if name in late]
        return Finish(
            finish=ends[self._job.name],
            planned_finish=ends[self._job.name],
            delayed=tuple(name for name, end in spared.items() if ends[name] > end),
            made_late=tuple(name for name in others if late[name] and not was[name]),
            added_lateness=sum(max(0, late[name] - was[name]) for name in others),
            moved_operations=sum(row.job in spared and row[:4] not in places for row in schedule),
            schedule=tuple(schedule),
        )


def order_in_question(plan: Replan, name: str) -> Job:
    """The order with this name, or the only new one that is no part of another."""
    jobs = with_all_orders(unchecked(plan.shop)).jobs
    new = [job for job in jobs if job.name not in plan.known_jobs]
    parts = {link.job for job in new for step in job.operations for link in step.after}
    found = [job for job in new if job.name not in parts]
    if name:
        found = [job for job in jobs if job.name == name]
    if len(found) == 1:
        for entry in plan.shop.left_out:
            if entry.job is found[0]:
                cause = f"{left_out_in_words(entry)}. Add stock or a receipt"
                message = f"order: no date can be promised for {entry.job.name!r}, since {cause}"
                raise InputError(message, field="order")
        return found[0]
    if name:
        cause = "is finished" if name in plan.shop.finished_jobs else "is not in the shop"
        raise InputError(f"order: {name!r:.60} {cause}", field="order")
    names = ", ".join(repr(job.name) for job in found[:12])
    cause = f"several are new, so name one of {names}" if found else "none is new, so name one"
    raise InputError(f"order: {cause}", field="order")


def no_sooner_than(options: Sequence[Finish], dates: Sequence[float]) -> list[Finish]:
    """The options with safer dates, but for those that then gain nothing for their harm."""
    pairs = zip(options, dates, strict=True)
    return list(_worth_showing([replace(o, finish=max(o.finish, date)) for o, date in pairs]))


def _worth_showing(options: list[Finish]) -> Iterator[Finish]:
    """Each is earlier than the last: no move, no delay, no lateness, and then a few that cost."""

    def harm(option: Finish) -> tuple[float, bool, bool]:
        return option.added_lateness, bool(option.delayed), bool(option.moved_operations)

    steps: list[Finish] = []
    for option in sorted(options, key=lambda o: (harm(o), o.finish, o.moved_operations)):
        if not steps or option.finish < steps[-1].finish:
            steps.append(option)
    yield from (option for option in steps if not option.added_lateness)
    costly = [option for option in steps if option.added_lateness]
    last, gaps = len(costly) - 1, _COSTLY_OPTIONS - 1
    shown = {round(last * step / gaps) for step in range(_COSTLY_OPTIONS)}
    yield from (option for index, option in enumerate(costly) if index in shown)
