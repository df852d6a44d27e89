"""The overtime that a plan may buy, from a table of weekly or dated windows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from paretoshop.formats.building.downtime import window_in
from paretoshop.formats.building.machine_names import every_machine, machines_in
from paretoshop.formats.building.remaining_work import stated_as_of
from paretoshop.formats.building.rosters import NamedHours, Roster, spans_on
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.prices import price_in, rate_in
from paretoshop.formats.notation.weekly import DAY, Span
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.limits import MAX_WINDOWS
from paretoshop.shop.model import Need, Overtime, Shop, Window
from paretoshop.shop.ticks import exact

# Late orders need overtime most, so weekly rows reach beyond the last date of any order.
_DAYS_BEYOND, _MOST_DAYS = 4 * 7, 52 * 7


class _Offer(NamedTuple):
    window: Overtime
    columns: Columns
    row: Row
    is_weekly: bool
    is_bought: bool


def read_overtime(tables: list[Columns], draft: Draft, named: NamedHours) -> None:
    offers: dict[str, list[_Offer]] = defaultdict(list)
    with Problems() as problems:
        for columns in tables:
            columns.check_needs()
            roster = Roster(columns, draft, named)
            roster.day_columns = {}
            for row in columns.body:
                with problems.noted():
                    own = list(_offers_in(roster, row))
                    for name in machines_in(columns, row, draft) or every_machine(draft):
                        offers[name] += own
                if sum(map(len, offers.values())) > MAX_WINDOWS:
                    message = f"this is over the limit of {MAX_WINDOWS:,} windows"
                    raise columns.error(row, None, message)
        for name, own in offers.items():
            with problems.noted():
                _give(name, own, draft)


def _offers_in(roster: Roster, row: Row) -> Iterator[_Offer]:
    columns, values = roster.columns, roster.values
    if values.has(row, "cost") == values.has(row, "cost_rate"):
        message = "give overtime one cost, for the window or for each hour; write 0 if it is free"
        raise columns.error(row, "cost" if "cost" in columns else "cost_rate", message)
    is_bought = bool(values.tick(row, "bought"))
    for (start, end), is_weekly in _windows_in(roster, row):
        if is_weekly and is_bought:
            raise columns.error(row, "bought", "overtime that is bought needs a date; give it one")
        length = (exact(end) or Fraction(0)) - (exact(start) or 0)
        cost = price_in(values, row, "cost") or rate_in(values, row, "cost_rate", length) or 0
        yield _Offer(Overtime(start, end, cost), columns, row, is_weekly, is_bought)


def _windows_in(roster: Roster, row: Row) -> list[tuple[Window, bool]]:
    """Each with whether it is one of every week."""
    columns = roster.columns
    if "to" in columns and not any(columns.text(row, role) for role in ("date", "days", "shifts")):
        return [(window_in(roster.values, row), False)]
    [(hours, _)] = roster.entries(row)
    if not (hours.weekly or any(hours.dated.values())):
        raise columns.error(row, None, "the row does not say at what hours; write 06:00-14:00")
    calendar = roster.calendar()
    dated = [calendar.window(day, span) for day in hours.dated for span in hours.dated[day] or ()]
    weekly = _written_out(roster, hours.weekly) if hours.weekly else []
    return [(window, False) for window in dated] + [(window, True) for window in weekly]


def _written_out(roster: Roster, weekly: list[Span]) -> list[Window]:
    draft, calendar = roster.draft, roster.calendar()
    reported = (
        time for report in draft.reports.values() for time in (report.started, report.ended)
    )
    now = max(time or 0 for time in (draft.now, stated_as_of(draft), *reported))
    dates = (time or 0 for job in draft.jobs for time in (job.release, job.due, job.promised))
    today, last = (int(time // calendar.time_of(DAY)) for time in (now, max([now, *dates])))
    last = min(last + _DAYS_BEYOND, today + _MOST_DAYS, (date.max - calendar.start.date()).days)
    days = [calendar.start.date() + n * DAY for n in range(max(0, last - _MOST_DAYS), last + 1)]
    note = f"{roster.columns.table.name}: weekly overtime is on offer until {days[-1]}"
    draft.details += [note] * (note not in draft.details)
    windows = (calendar.window(day, span) for day in days for span in spans_on(day, weekly))
    return [window for window in windows if window.start >= 0]


def _give(name: str, offers: list[_Offer], draft: Draft) -> None:
    """A dated row takes the place of a weekly one, and only a dated row opens a holiday."""
    machine, holidays = draft.machines[name], draft.holidays.get(name, [])
    dated = [offer.window for offer in offers if not offer.is_weekly]
    closed: list[Window | Overtime] = [*dated, *holidays, *machine.holidays]
    kept = [offer for offer in offers if not (offer.is_weekly and _meets(offer.window, closed))]
    kept = list({(offer.window, offer.is_bought): offer for offer in kept}.values())
    for first, second in pairwise(sorted(kept, key=attrgetter("is_bought", "window"))):
        if first.is_bought == second.is_bought and second.window.start < first.window.end:
            other = first.columns.place(first.row)
            cause = f"this overtime of {quoted(name)} overlaps that in {other}"
            raise second.columns.error(second.row, None, f"{cause}; make them follow each other")
    # A holiday is downtime unless it is told apart, and nothing opens downtime.
    opened = [day for day in machine.downtime if day in holidays and _meets(day, dated)]
    kept.sort(key=attrgetter("window"))
    draft.machines[name] = replace(
        machine,
        overtime=[*machine.overtime, *(each.window for each in kept if not each.is_bought)],
        bought_overtime=[*machine.bought_overtime, *(e.window for e in kept if e.is_bought)],
        downtime=[window for window in machine.downtime if window not in opened],
        holidays=[*machine.holidays, *opened],
    )


def _meets(window: Window | Overtime, others: Sequence[Window | Overtime]) -> bool:
    return any(window.start < other.end and other.start < window.end for other in others)


def warn_of_idle_overtime(shop: Shop, draft: Draft) -> None:
    """Overtime brings people of any skill, but no crew that is needed by name."""
    uses: dict[str, set[tuple[Need, ...]]] = {m.name: set() for m in shop.machines if m.overtime}
    if not uses:
        return
    for step in (step for job in shop.jobs for step in job.operations):
        for option in step.all_options if uses.keys() & step.options else ():
            uses.get(option.machine, set()).add((*step.needs, *option.needs))
    phases, idle = calendar_of(shop).phases, defaultdict(list)
    for machine in (machine for machine in shop.machines if uses.get(machine.name)):
        name, own = machine.name, uses[machine.name]
        tried = [phases.without_needs(name)] * machine.unattended
        tried += (phases.running(name, needs) for needs in own)
        if not any(phases.gained(name, p, a, b) for a, b, _ in machine.overtime for p in tried):
            named = {need.resource for needs in (machine.needs, *own) for need in needs}
            idle[listed(sorted(named - {""}))].append(name)
    for crews, names in idle.items():
        cause = "they are down then, or work anyway; correct its hours"
        if crews:
            cause = (
                f"they need {crews}, and overtime adds no time in which that is there. Give it"
                " those hours in the table of crews, or need its people by a skill"
            )
        draft.warn(f"{draft.source}: the overtime of {listed(names)} is never worked, as {cause}")
