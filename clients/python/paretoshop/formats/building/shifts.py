"""The machines' shifts, from a table."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from itertools import groupby, product
from operator import itemgetter

from paretoshop.formats.building.downtime import window_in
from paretoshop.formats.building.machine_names import every_machine, find_group, machines_in
from paretoshop.formats.building.rosters import NamedHours, Roster, as_weekly, spans_on
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.notation.dates import as_moment
from paretoshop.formats.notation.weekly import (
    DAY,
    WEEK,
    Span,
    names_days,
    parse_week,
    shifts_from,
    week_text,
)
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of
from paretoshop.shop.model import Shifts, Window

_Hours = tuple[list[Span], dict[date, list[Span]]]
"""Those of every week, and those of certain dates."""

# Shifts repeat. So that dated ones do not, their period is longer than any plan.
_WEEKS_AFTER = 52
_MOST_WEEKS = 600


class WorkingHours:
    """The machines' hours, from the work centres' own column and then from each table of shifts.

    A machine's own rows replace those for all. Rows that are only dated leave it its usual week.
    """

    def __init__(self, draft: Draft, of_workers: Iterable[str] = ()) -> None:
        """`of_workers` are the calendars that people have."""
        self.draft = draft
        self.named: NamedHours = {}
        self._of_workers = set(map(key_of, of_workers))
        self._dated: dict[str, list[tuple[Roster, Row]]] = defaultdict(list)
        self._weeks: dict[str, _Hours] = {}
        self._of_centres: set[str] = set()
        self._awaited: dict[str, str] = {}
        """For each machine whose calendar no table has given yet, the cell that names it."""

    def add_centre(self, columns: Columns, row: Row, machines: list[str]) -> None:
        """Its cell has the hours, or the name that a table of shifts has for them."""
        text = columns.text(row, "shifts")
        if ":" in text or (names_days(text) and any(map(str.isdecimal, text))):
            self._set(machines, Roster(columns, self.draft, {}), [row], [])
            self._of_centres.update(machines)
        else:
            self.draft.groups.setdefault(text, []).extend(machines)
            cell = f"{columns.place(row, 'shifts')}: {quoted(text)}"
            self._awaited |= dict.fromkeys(machines, cell)

    def add_table(self, columns: Columns) -> None:
        draft, name = self.draft, columns.table.name
        roster = Roster(columns, draft, {})
        if not (roster.day_columns or "shifts" in columns or _has_spans(columns)):
            raise columns.missing("shifts column", KINDS["shifts"].form)
        if not columns.body:
            draft.warn(f"{name}: there are no rows under the header, so it gives no shifts")
        self._remember_names(roster)
        rows = self._rows_by_machine(columns)
        general = rows.pop("", [])
        if general:
            others = [machine for machine in every_machine(draft) if machine not in rows]
            if "period" in columns or _hours(roster, general)[0]:
                others = [machine for machine in others if machine not in self._of_centres]
            self._set(others, roster, general, [])
        for machine, own in rows.items():
            self._set([machine], roster, own, general)
            self._awaited.pop(machine, None)
        if general and rows:
            draft.details.append(f"{name}: only their own shifts apply to {listed(rows)}")
        if always := [each for each in every_machine(draft) if not draft.machines[each].shifts]:
            draft.details.append(f"{name}: no shifts, so always working: {listed(always)}")

    def dates_of(self, calendar: str, weekly: list[Span]) -> dict[date, list[Span]]:
        """The days on which a calendar differs from its usual week, with their hours."""
        dates: dict[date, list[Span]] = {}
        for roster, own in groupby(self._dated.get(key_of(calendar), ()), itemgetter(0)):
            for day, given in _hours(roster, [row for _, row in own])[1].items():
                dates[day] = _on_date(roster, day, spans_on(day, weekly), given)
        return dates

    def warn_of_unknown_calendars(self) -> None:
        for name, what in self._awaited.items():
            if not self.draft.machines[name].unlimited:
                self.draft.warn(
                    f"{what} does not say at what hours {quoted(name)} works. Write them, as in"
                    " Mon-Fri 06:00-14:00, or give --shifts a calendar of that name",
                    topic="unknown calendar",
                )

    def _remember_names(self, roster: Roster) -> None:
        """Beside from and to, the column of shifts names them. Crews may use the names."""
        columns = roster.columns
        roles = ["calendar"] + ["shifts"] * _has_spans(columns)
        for row, role in product(columns.body, roles):
            if (name := key_of(columns.text(row, role))) and columns.cell(row, "date") == "":
                hours = columns.text(row, "days"), roster.clock_hours(row)
                self.named.setdefault(name, {})[hours] = None
            elif name and role == "calendar":
                self._dated[name].append((roster, row))

    def _rows_by_machine(self, columns: Columns) -> dict[str, list[Row]]:
        """Those for all machines are under the empty name."""
        draft, rows, idle, calendar = self.draft, defaultdict(list), [], ""
        calendars = columns.distinct("calendar") if "calendar" in columns else set()
        users = {name: find_group(name, draft) for name in calendars}
        of_workers = {name for name in calendars if key_of(name) in self._of_workers}
        are_used = any(users.values()) or (len(calendars) > 1 and bool(of_workers))
        if len(calendars) > 1 and "machine" not in columns and not are_used:
            raise columns.header_error(
                f"no work centre names one of the calendars {listed(sorted(calendars))}; give the"
                " work centres a column Calendar. If all these hours hold for every machine, add"
                f" --ignore-column {quoted('shifts.' + columns.titles[columns.roles['calendar']])}"
            )
        with Problems() as problems:
            for row in columns.body:
                calendar = columns.text(row, "calendar") or calendar
                if are_used and calendar and not columns.text(row, "machine"):
                    names = users[calendar]
                    idle += [row] * (not names and calendar not in of_workers)
                else:
                    with problems.noted():
                        names = machines_in(columns, row, draft) or [""]
                for name in names if not problems else ():
                    rows[name].append(row)
        columns.unused |= {row.number: "no machine has its calendar" for row in idle}
        return rows

    def _set(
        self, machines: list[str], roster: Roster, rows: list[Row], general: list[Row]
    ) -> None:
        columns, draft = roster.columns, self.draft
        if "period" in columns and _has_spans(columns):
            periods = {roster.values.duration(row, "period") for row in rows}
            if len(periods) > 1:
                raise columns.error(rows[-1], "period", "one machine has two periods; keep one")
            shifts = Shifts(periods.pop(), [window_in(roster.values, row) for row in rows])
            draft.machines |= {m: replace(draft.machines[m], shifts=shifts) for m in machines}
            return
        (weekly, dated), (usual, for_all) = _hours(roster, rows), _hours(roster, general)
        made: dict[str, Shifts] = {}
        for name in machines:
            hours = weekly, dated
            if not weekly:
                is_general = usual and name not in self._of_centres
                week, earlier = (usual, {}) if is_general else self._week_of(name)
                hours = (week, earlier | for_all | dated) if week else hours
            if (key := repr(hours)) not in made:
                made[key] = _shifts(roster, rows, *hours)
            self._weeks[name] = hours
            draft.machines[name] = replace(draft.machines[name], shifts=made[key])

    def _week_of(self, name: str) -> _Hours:
        """The shop's own file may have given it, too."""
        shifts, start, unit = self.draft.machines[name].shifts, self.draft.start, self.draft.unit
        if name in self._weeks or not (shifts and start and unit):
            return self._weeks.get(name, ([], {}))
        text = week_text(shifts, start, unit)
        return parse_week(text) if text else [], {}


def _has_spans(columns: Columns) -> bool:
    return "from" in columns and "to" in columns


def _shifts(
    roster: Roster, rows: list[Row], weekly: list[Span], dated: dict[date, list[Span]]
) -> Shifts:
    columns = roster.columns
    if not (weekly or any(dated.values())):
        raise columns.error(rows[0], None, "the machine never works; give it a shift")
    calendar = roster.calendar()
    if not dated:
        return shifts_from(weekly, calendar.start, calendar.unit)
    if (as_moment(max(dated)) - calendar.start) // WEEK > _MOST_WEEKS:
        raise columns.error(rows[-1], None, f"{max(dated)} is over ten years ahead; correct it")
    return _written_out(roster, weekly, dated)


def _hours(roster: Roster, rows: list[Row]) -> _Hours:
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
