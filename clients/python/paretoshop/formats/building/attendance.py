"""How many there are of a resource, and when, from the rows of a roster."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from paretoshop.formats.building.downtime import window_in
from paretoshop.formats.building.rosters import Roster, as_weekly, spans_on
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.weekly import DAY, WEEK, Span, shifts_from
from paretoshop.shop.model import CapacityWindow, Resource

_WHOLE_DAY = (0 * DAY, DAY)


@dataclass
class Attendance:
    """What the rows of a crew or a worker say. A date's span is None where they give no hours."""

    always: float = 0
    weekly: list[tuple[Span, float]] = field(default_factory=list)
    dated: list[tuple[date, Span | None, float]] = field(default_factory=list)
    period: float = 0
    shifts: list[CapacityWindow] = field(default_factory=list)
    overrides: list[CapacityWindow] = field(default_factory=list)


def add_row(crew: Attendance, roster: Roster, row: Row) -> None:
    if "period" in roster.columns and not roster.is_blank(row) and _is_timed(roster.columns, row):
        _add_window(crew, roster.values, row)
    else:
        _add_hours(crew, roster, row)


def people_in(values: Values, row: Row, index: int | None) -> float:
    index = values.columns.roles.get("people") if index is None else index
    if index is None or (values.columns.kind == "people" and row.cells[index] == ""):
        return 1
    return values.weight(row, index)


def _is_timed(columns: Columns, row: Row) -> bool:
    return all(columns.cell(row, role) == "" for role in ("shifts", "days", "date"))


def _add_window(crew: Attendance, times: Values, row: Row) -> None:
    """Beside a column of periods, from and to are times in the shop, which may have no dates."""
    window = CapacityWindow(*window_in(times, row), people_in(times, row, None))
    if times.columns.cell(row, "period") == "":
        crew.overrides.append(window)
        return
    period = times.duration(row, times.columns.roles["period"])
    if crew.period not in (0, period):
        raise times.columns.error(row, "period", "one crew has two periods; keep one")
    crew.period = period
    crew.shifts.append(window)


def _add_hours(crew: Attendance, roster: Roster, row: Row) -> None:
    if roster.is_blank(row):
        if crew.always and "person" not in roster.columns:
            roster.draft.warn(
                f"{roster.columns.place(row)}: the crew's rows do not say when, so they were added"
                " up. If a column does, name it with --column crews.shifts=NAME",
                topic="crews added up",
            )
        crew.always += people_in(roster.values, row, None)
        return
    for hours, index in roster.entries(row):
        people = people_in(roster.values, row, index)
        crew.weekly += [(span, people) for span in hours.weekly]
        for day, spans in hours.dated.items():
            given: list[Span | None] = [None] if spans is None else [*spans]
            crew.dated += [(day, span, people) for span in given]
            if spans == [] and not roster.day_columns and "person" not in roster.columns:
                crew.dated.append((day, None, 0))


def resource_of(name: str, crew: Attendance, roster: Roster) -> Resource:
    if crew.weekly or crew.dated:
        _add_calendar(crew, roster)
    return Resource(
        name, crew.always, period=crew.period, shifts=crew.shifts, overrides=crew.overrides
    )


def _add_calendar(crew: Attendance, roster: Roster) -> None:
    calendar, weekly = roster.calendar(), crew.weekly
    usual = [span for span, _ in weekly]
    dated = [
        (day, each, people)
        for day, span, people in crew.dated
        for each in (
            [span] if span else dict.fromkeys(spans_on(day, usual)) if usual else [_WHOLE_DAY]
        )
    ]
    windows = [CapacityWindow(*calendar.window(day, span), people) for day, span, people in dated]
    if dated and not (weekly or crew.always):
        last = max(day for day, _, _ in dated)
        roster.warn_of_its_end(last)
        weekly = [(each, n) for day, span, n in dated for each in as_weekly(day, span, last)]
        windows.append(CapacityWindow(0, max(window.end for window in windows), 0))
    for span, people in weekly:
        [window] = shifts_from([span], calendar.start, calendar.unit).windows
        crew.shifts += [CapacityWindow(*window, people)] if people else []
    crew.period = calendar.time_of(WEEK) if crew.shifts else 0
    crew.overrides += _added_up([window for window in windows if window.end > max(0, window.start)])


def _added_up(windows: list[CapacityWindow]) -> list[CapacityWindow]:
    """Rows for the same hours are more people, while of two overrides only the last counts."""
    people: dict[float, float] = {}
    rows: Counter[float] = Counter()
    for start, end, capacity in windows:
        for time, sign in ((start, 1), (end, -1)):
            people[time] = people.get(time, 0) + sign * capacity
            rows[time] += sign
    added, level, depth = [], 0.0, 0
    for start, end in pairwise(sorted(people)):
        level, depth = round(level + people[start], 6), depth + rows[start]
        if depth:
            added.append(CapacityWindow(start, end, level))
    return added
