"""The machines' shifts, from a table."""

from dataclasses import replace
from datetime import date

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.breaks import every_machine, machines_in, window_in
from paretoshop.formats.tables.chosen import columns_of, left_out
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.dates import as_moment
from paretoshop.formats.tables.headings import key_of
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.rosters import Roster, as_weekly, clock_text, spans_on
from paretoshop.formats.tables.table import Row, Table
from paretoshop.formats.tables.values import Values
from paretoshop.formats.tables.vocabulary import SHIFTS
from paretoshop.formats.tables.weekly import DAY, WEEK, Span, shifts_from
from paretoshop.formats.wording import listed
from paretoshop.shop.model import Shifts, Window

_FORM = "Shifts need the columns machine and shifts, or machine, days, from and to"
# Shifts repeat. So that dated ones do not, their period is longer than any plan.
_WEEKS_AFTER = 52
_MOST_WEEKS = 600


def read_shifts(table: Table, draft: Draft) -> None:
    """A machine's own rows replace those for all machines."""
    columns = columns_of(table, "shifts", SHIFTS, draft)
    roster = Roster(columns, draft)
    if not (roster.day_columns or "shifts" in columns or {"from", "to"} <= columns.roles.keys()):
        raise columns.missing("shifts column", _FORM)
    if {"shifts", "from", "to"} <= columns.roles.keys():
        _remember_names(columns, draft)
    columns.report(draft, used={*roster.day_columns, *left_out(columns, draft)})
    rows: dict[str, list[Row]] = {}
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                for name in machines_in(columns, row, draft) or [""]:
                    rows.setdefault(name, []).append(row)
    if not rows:
        draft.warn(f"{table.name}: there are no rows under the header, so it gives no shifts")
    shifts = {name: _shifts(roster, own, rows.get("", [])) for name, own in rows.items()}
    others = [name for name in every_machine(draft) if name not in draft.shifts_of_centres]
    for name in [*(others if "" in shifts else ()), *filter(None, shifts)]:
        draft.machines[name] = replace(draft.machines[name], shifts=shifts.get(name) or shifts[""])
    draft.own_shifts.update(shifts)
    if "" in shifts and len(shifts) > 1:
        own = listed([name for name in shifts if name])
        draft.details.append(f"{table.name}: only their own shifts apply to {own}")
    if always := [name for name in every_machine(draft) if not draft.machines[name].shifts]:
        draft.details.append(f"{table.name}: no shifts, so always working: {listed(always)}")


def _remember_names(columns: Columns, draft: Draft) -> None:
    """Beside from and to, the column of shifts names them, and a table of crews may do so too."""
    for row in columns.body:
        hours = "-".join(clock_text(columns.cell(row, role)) for role in ("from", "to"))
        if name := key_of(columns.text(row, "shifts")):
            draft.named_shifts.setdefault(name, (columns.text(row, "days"), hours))


def _shifts(roster: Roster, rows: list[Row], general: list[Row]) -> Shifts:
    columns = roster.columns
    if {"period", "from", "to"} <= columns.roles.keys():
        values = Values.of_roles(columns, roster.draft, "from", "to", "period")
        periods = {values.duration(row, columns.roles["period"]) for row in rows}
        if len(periods) > 1:
            raise columns.error(rows[-1], "period", "one machine has two periods; keep one")
        return Shifts(periods.pop(), [window_in(values, row) for row in rows])
    weekly, dated = _hours(roster, rows)
    if general and general is not rows:
        usual, for_all = _hours(roster, general)
        # Overtime on one machine leaves it the plant's usual week.
        weekly, dated = (weekly, dated) if weekly or not usual else (usual, for_all | dated)
    if not (weekly or any(dated.values())):
        raise columns.error(rows[0], None, "the machine never works; give it a shift")
    calendar = roster.calendar()
    if not dated:
        return shifts_from(weekly, calendar.start, calendar.unit)
    if (as_moment(max(dated)) - calendar.start) // WEEK > _MOST_WEEKS:
        raise columns.error(rows[-1], None, f"{max(dated)} is over ten years ahead; correct it")
    return _written_out(roster, weekly, dated)


def _hours(roster: Roster, rows: list[Row]) -> tuple[list[Span], dict[date, list[Span]]]:
    weekly: list[Span] = []
    dated: dict[date, list[Span]] = {}
    with Problems() as problems:
        for row in rows:
            with problems.noted():
                for hours, count in roster.entries(row):
                    if None in hours.dated.values() or count is not None:
                        message = "the row does not say when; write 06:00-14:00, or off"
                        raise roster.columns.error(row, count, message)
                    weekly += hours.weekly
                    for day, spans in hours.dated.items():
                        dated.setdefault(day, []).extend(spans or ())
    return weekly, dated


def _written_out(roster: Roster, weekly: list[Span], dated: dict[date, list[Span]]) -> Shifts:
    calendar = roster.calendar()
    last = max(day for day, spans in dated.items() if spans or weekly)
    later = weekly
    if not weekly:
        roster.warn_of_its_end(last)
        later = [
            each for day in dated for span in dated[day] for each in as_weekly(day, span, last)
        ]
    weeks = max(0, (as_moment(last) - calendar.start) // WEEK) + 1 + _WEEKS_AFTER
    period = calendar.time_of(weeks * WEEK)
    first = calendar.start.date() - DAY
    windows = set()
    for day in {*dated, *(first + offset * DAY for offset in range(7 * weeks + 2))}:
        usual = spans_on(day, later if day > last else weekly)
        for span in _on_date(roster, day, usual, dated[day]) if day in dated else usual:
            start, end = calendar.window(day, span)
            if end > 0 and start < period:
                windows.add(Window(max(start, 0), min(end, period)))
    return Shifts(period, sorted(windows))


def _on_date(roster: Roster, day: date, usual: list[Span], given: list[Span]) -> list[Span]:
    """A date's rows are its hours, unless they lie outside the usual ones, as overtime does."""
    if given and not any(a < d and c < b for a, b in usual for c, d in given):
        return usual + given
    name = roster.columns.table.name
    if given:
        message = f"{name}: the rows for {day} overlap its usual shifts, so they replace them all"
        roster.draft.warn(message, topic=f"{name} replaced")
    return given
