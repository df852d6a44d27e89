"""What differs between two plans, which may be of different shops."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.runs.lineage import Comparison, MovedOperation, OrderDifference, PersonDifference
from paretoshop.runs.objectives import is_money
from paretoshop.runs.solutions import ScheduledOperation, Solution, as_seen_from, shop_of
from paretoshop.schedule.figures import money
from paretoshop.schedule.staffing import phase_of, staff_in_words
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.history import operations_of
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.parts import RUNNING
from paretoshop.shop.words import moment

_LINES_SHOWN = 200
_MOVES_LISTED = 10_000


class Change(NamedTuple):
    """One operation in two schedules. `kind` says how they differ.

    It is "moved" (to another machine or start), "switched" (only to another option there),
    "extended" or "shortened" (only its end differs), "reassigned" (only its people do), "new",
    "cancelled", "done" (it has left the plan as finished), "running" (as reported) or "left out"
    (for want of a material).
    """

    kind: str
    job: str
    operation: str
    before: ScheduledOperation | None
    after: ScheduledOperation | None


class OrderChange(NamedTuple):
    """When an order is complete in two plans. It is None in a plan that lacks the order."""

    job: str
    before: float | None
    after: float | None
    due: float | None

    @property
    def delay(self) -> float | None:
        """How much later it is now, which is negative for an order that gains."""
        if self.before is None or self.after is None:
            return None
        return round(self.after - self.before, 6)


class OvertimeChanges(NamedTuple):
    """The windows that only the later plan has, and those that it no longer has."""

    bought: Sequence[Purchase]
    dropped: Sequence[Purchase]


def changes(before: Solution, after: Solution) -> list[Change]:
    """The operations that differ, job by job, and then those that are gone.

    All times count from the start of the shop that `after` was planned for.
    """
    shop = shop_of(after)
    return changes_in(shop, as_seen_from(shop, before, shop_of(before)), after)


def changes_in(shop: Shop | None, before: Solution, after: Solution) -> list[Change]:
    """Both plans are on the clock of `shop`. Without it, all that is gone counts as cancelled."""
    old = {(row.job, row.operation): row for row in before.schedule}
    new = {(row.job, row.operation): row for row in after.schedule}
    pairs = ((key, old.get(key), new.get(key)) for key in new | old)
    now = shop.now if shop else 0
    found = [Change(kind, *key, a, b) for key, a, b in pairs if (kind := _kind(a, b, now))]
    if shop is None:
        return found
    running = {key for key, step in operations_of(shop).items() if step.progress == RUNNING}
    reported = {job.name for job in shop.jobs if job.operations_done is not None}
    reported.update(shop.finished_jobs)
    left_out = {(job.name, step.name) for job, _, _ in shop.left_out for step in job.operations}

    def true_kind(change: Change) -> str:
        if change[1:3] in left_out and not change.after:
            return "left out"
        if change.before and not change.after:
            return (
                "done" if change.job in reported or change.before.end <= shop.now else change.kind
            )
        return "running" if change.before and change[1:3] in running else change.kind

    return [change._replace(kind=true_kind(change)) for change in found]


def order_changes(shop: Shop, before: Solution, after: Solution) -> list[OrderChange]:
    """The orders whose finish differs: those that lose most first, then new and cancelled ones."""
    old, new = Timetable(shop, before).completions, _finishes(Timetable(shop, after))
    dues = {job.name: job.due for job in shop.jobs}
    found = (OrderChange(job, old.get(job), new.get(job), dues.get(job)) for job in new | old)
    differing = [change for change in found if change.before != change.after]
    return sorted(differing, key=lambda change: (change.delay is None, -(change.delay or 0)))


def person_changes(found: Iterable[Change], now: float) -> list[PersonDifference]:
    """Who has other operations from `now` on, not merely other times. The soonest are first."""
    gained, lost = Counter[str](), Counter[str]()
    since: dict[str, float] = {}
    for change in found:
        if change.kind == "done":
            continue
        old, new = _first_stints(change.before, now), _first_stints(change.after, now)
        for counts, starts, others in ((gained, new, old), (lost, old, new)):
            for person in starts.keys() - others.keys():
                counts[person] += 1
                since[person] = min(starts[person], since.get(person, math.inf))
    people = sorted(since, key=lambda person: (since[person], person))
    return [PersonDifference(name, gained[name], lost[name], since[name]) for name in people]


def person_lines(shop: Shop, found: Iterable[Change]) -> list[list[str]]:
    """The same as the cells of a table."""
    return [
        [person, f"gains {gained:,} and loses {lost:,}", f"from {moment(shop, since)}"]
        for person, gained, lost, since in person_changes(found, shop.now)
    ]


def overtime_changes(shop: Shop, before: Solution, after: Solution) -> OvertimeChanges:
    """Both plans are on the clock of `shop`. A window that is past is no change."""
    old, new = (
        {each[:3]: each for each in sorted(own, key=attrgetter("start")) if each.end > shop.now}
        for own in (before.overtime, Timetable(shop, after).purchases)
    )
    return OvertimeChanges(
        bought=tuple(new[key] for key in new if key not in old),
        dropped=tuple(old[key] for key in old if key not in new),
    )


def overtime_lines(shop: Shop, before: Solution, after: Solution) -> list[list[str]]:
    """The same as the cells of a table."""
    return [
        [kind, machine, f"{moment(shop, start)} to {moment(shop, end)}", money(shop, cost)]
        for kind, windows in overtime_changes(shop, before, after)._asdict().items()
        for machine, start, end, cost in windows
    ]


def compare(old_shop: Shop, old: Solution, new_shop: Shop, new: Solution) -> Comparison:
    """All times count from the start of the new shop."""
    if old_shop.unit != new_shop.unit or bool(old_shop.start) != bool(new_shop.start):
        raise InputError("the two plans count time in different units, or only one has dates")
    was_late = Timetable(old_shop, old).lateness
    old = as_seen_from(new_shop, old, old_shop)
    old_ends, table = _finishes(Timetable(old_shop, old)), Timetable(new_shop, new)
    ends, late = _finishes(table), table.lateness
    found = changes_in(new_shop, old, new)
    dropped = {change.job for change in found if change.kind in ("cancelled", "left out")}
    orders = (
        OrderDifference(
            job, old_ends.get(job), ends.get(job), was_late.get(job, 0), late.get(job, 0)
        )
        for job in ends | old_ends
    )
    moved = [
        MovedOperation(change.before, change.after)
        for change in found
        if change.kind == "moved" and change.before and change.after
    ]
    moved.sort(key=lambda move: min(move.before.start, move.after.start))
    bought, dropped_windows = overtime_changes(new_shop, old, new)
    return Comparison(
        orders=tuple(filter(_differs, orders)),
        operations=tuple(moved[:_MOVES_LISTED]),
        operation_count=len(moved),
        finished=tuple(job for job in old_ends if job not in ends and job not in dropped),
        people=tuple(person_changes(found, new_shop.now)),
        overtime_bought=bought,
        overtime_dropped=dropped_windows,
    )


def tally(found: Sequence[Change], solution: Solution) -> str:
    """How many operations there are of each kind, as in "210 unchanged, 12 moved"."""
    counts = Counter(change.kind for change in found)
    unchanged = len(solution.schedule) - sum(change.after is not None for change in found)
    kinds = (f"{count:,} {kind}" for kind, count in sorted(counts.items()))
    return ", ".join([f"{unchanged:,} unchanged", *kinds])


def describe(shop: Shop, before: Solution, solution: Solution) -> str:
    """The changes as text for a terminal."""
    found = changes_in(shop, before, solution)
    lines = [f"Operations in solution {solution.id}: {tally(found, solution)}."]
    lines += [
        f"  {name}: {_value(shop, name, before.objectives[name])} -> {_value(shop, name, value)}"
        for name, value in solution.objectives.items()
        if name in before.objectives
    ]
    if found:
        rows = [
            (c.kind, c.job, c.operation, _slot(shop, c.before), _slot(shop, c.after))
            for c in found[:_LINES_SHOWN]
        ]
        lines += ["", *_aligned([("change", "job", "operation", "was", "is"), *rows])]
    if len(found) > _LINES_SHOWN:
        lines.append(f"and {len(found) - _LINES_SHOWN:,} more")
    if people := person_lines(shop, found):
        lines += ["", "People with other operations:", *_aligned([("", *row) for row in people])]
    if windows := overtime_lines(shop, before, solution):
        lines += ["", "Changes of overtime:", *_aligned([("", *row) for row in windows])]
    return "\n".join(lines)


def _finishes(table: Timetable) -> dict[str, float]:
    """An order that is left out has none, though the work on it that has begun is in the plan."""
    left_out = {entry.job.name for entry in table.shop.left_out}
    return {job: end for job, end in table.completions.items() if job not in left_out}


def _value(shop: Shop, objective: str, value: float) -> str:
    return _inert(money(shop, value)) if is_money(objective) else str(value)


def _differs(order: OrderDifference) -> bool:
    return (order.finish_before, order.late_before) != (order.finish_after, order.late_after)


def _kind(before: ScheduledOperation | None, after: ScheduledOperation | None, now: float) -> str:
    if before is None or after is None:
        return "new" if after else "cancelled"
    if (before.machine, before.start) != (after.machine, after.start):
        return "moved"
    if before.option != after.option and None not in (before.option, after.option):
        return "switched"
    if before.end != after.end:
        return "extended" if after.end > before.end else "shortened"
    if before.staff != after.staff and _team(before, now) != _team(after, now):
        return "reassigned"
    return ""


def _team(row: ScheduledOperation, now: float) -> set[tuple[str, str, str]]:
    return {(e.resource, e.skill, phase_of(row, e)) for e in row.staff if e.end > now}


def _first_stints(row: ScheduledOperation | None, now: float) -> dict[str, float]:
    """When each of its people turns to it, from `now` on."""
    staff = reversed(row.staff) if row else ()
    return {entry.resource: max(entry.start, now) for entry in staff if entry.end > now}


def _slot(shop: Shop, row: ScheduledOperation | None) -> str:
    if row is None:
        return ""
    machine = row.machine if row.option is None else f"{row.machine} (option {row.option})"
    if row.staff:
        machine += f" ({staff_in_words(row)})"
    if shop.start is None:
        return f"{machine}, {row.start} to {row.end}"
    start, end = shop.date_of(row.start), shop.date_of(row.end)
    clock = "%H:%M:%S" if start.second or end.second else "%H:%M"
    dated = f"%Y-%m-%d {clock}"
    return f"{machine}, {start:{dated}} to {end:{clock if end.date() == start.date() else dated}}"


def _inert(text: str) -> str:
    """Names are the user's, and must not reach a terminal as control codes."""
    return text if text.isprintable() else repr(text)


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    cells = [list(map(_inert, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
