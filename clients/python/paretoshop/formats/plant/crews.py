"""Crews, tools and fixtures: how many there are of each, and when."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.names import Names, loose
from paretoshop.formats.plant.vocabulary import CREWS
from paretoshop.formats.tables.breaks import window_in
from paretoshop.formats.tables.chosen import columns_of, left_out
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.rosters import Roster, as_weekly, spans_on
from paretoshop.formats.tables.table import Row, Table
from paretoshop.formats.tables.values import Values
from paretoshop.formats.tables.weekly import DAY, WEEK, Span, shifts_from
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import CapacityWindow, Need, Resource

_FORM = "Crews need the columns crew, shift and people, or a row for each person"
_WHOLE_DAY = (0 * DAY, DAY)


@dataclass
class _Crew:
    """What the rows of one crew say. A date's span is None where they give no hours."""

    always: float = 0
    weekly: list[tuple[Span, float]] = field(default_factory=list)
    dated: list[tuple[date, Span | None, float]] = field(default_factory=list)
    period: float = 0
    shifts: list[CapacityWindow] = field(default_factory=list)
    overrides: list[CapacityWindow] = field(default_factory=list)


def read_crews(tables: list[Table], draft: Draft) -> None:
    crews: dict[str, _Crew] = {}
    rosters: dict[str, Roster] = {}
    spelled: dict[str, str] = {}
    with Problems() as problems:
        for table in tables:
            roster = _roster(table, draft)
            columns, name = roster.columns, ""
            counts = [columns.roles["people"]] if "people" in columns else []
            values = Values(columns, draft, [*counts, *roster.day_columns])
            times = Values.of_roles(columns, draft, "from", "to", "period")
            for row in columns.body:
                with problems.noted():
                    if not (name := columns.text(row, "crew") or name):
                        raise columns.error(row, "crew", "the row names no crew; fill it in")
                    name = spelled.setdefault(loose(name), name)
                    rosters[name] = roster
                    crew = crews.setdefault(name, _Crew())
                    if "period" in columns and not roster.is_blank(row) and _is_timed(columns, row):
                        _add_window(crew, times, row, _people(values, row, None))
                    else:
                        _add_hours(crew, roster, values, row)
    for name, crew in crews.items():
        draft.resources[name] = _resource(name, crew, rosters[name])


def _roster(table: Table, draft: Draft) -> Roster:
    columns = columns_of(table, "crews", CREWS, draft)
    if "crew" not in columns:
        raise columns.missing("crew column", _FORM)
    if "people" in columns:
        cells = [columns.cell(row, "people") for row in columns.body]
        if "person" not in columns and any(cells) and not any(map(is_quantity, cells)):
            columns.roles["person"] = columns.roles.pop("people")
    roster = Roster(columns, draft)
    if not ("people" in columns or "person" in columns or roster.day_columns):
        raise columns.missing("people column", f"{_FORM}. Name it with --column people=NAME")
    columns.report(draft, used={*roster.day_columns, *left_out(columns, draft)})
    return roster


def _people(values: Values, row: Row, index: int | None) -> float:
    index = values.columns.roles.get("people") if index is None else index
    return 1 if index is None else values.weight(row, index)


def _is_timed(columns: Columns, row: Row) -> bool:
    return all(columns.cell(row, role) == "" for role in ("shifts", "days", "date"))


def _add_window(crew: _Crew, times: Values, row: Row, people: float) -> None:
    """Beside a column of periods, from and to are times in the shop, which may have no dates."""
    window = CapacityWindow(*window_in(times, row), people)
    if times.columns.cell(row, "period") == "":
        crew.overrides.append(window)
        return
    period = times.duration(row, times.columns.roles["period"])
    if crew.period not in (0, period):
        raise times.columns.error(row, "period", "one crew has two periods; keep one")
    crew.period = period
    crew.shifts.append(window)


def _add_hours(crew: _Crew, roster: Roster, values: Values, row: Row) -> None:
    if roster.is_blank(row):
        if crew.always and "person" not in roster.columns:
            roster.draft.warn(
                f"{roster.columns.place(row)}: the crew's rows do not say when, so they were added"
                " up. If a column does, name it with --column crews.shifts=NAME",
                topic="crews added up",
            )
        crew.always += _people(values, row, None)
        return
    for hours, index in roster.entries(row):
        people = _people(values, row, index)
        crew.weekly += [(span, people) for span in hours.weekly]
        for day, spans in hours.dated.items():
            given: list[Span | None] = [None] if spans is None else [*spans]
            crew.dated += [(day, span, people) for span in given]
            if spans == [] and not roster.day_columns and "person" not in roster.columns:
                crew.dated.append((day, None, 0))


def _resource(name: str, crew: _Crew, roster: Roster) -> Resource:
    if crew.weekly or crew.dated:
        _add_calendar(crew, roster)
    return Resource(
        name, crew.always, period=crew.period, shifts=crew.shifts, overrides=crew.overrides
    )


def _add_calendar(crew: _Crew, roster: Roster) -> None:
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


def match_needs(draft: Draft) -> None:
    """Spell each need as its resource is spelled. With no table of crews, none limits the plan."""
    if not draft.needed_at:
        return
    known, spelled = Names(draft.resources), {}
    with Problems() as problems:
        for name, place in draft.needed_at.items():
            spelled[name] = known.find(name)
            if draft.resources and not spelled[name] and name not in draft.optional_needs:
                with problems.noted():
                    raise InputError(
                        f"{place}: the crews have no {quoted(name)}{known.hint(name)}; correct the"
                        " cell, or add a row for it"
                    )
    if unlisted := [name for name in spelled if not spelled[name]]:
        draft.warn(
            f"{draft.needed_at[unlisted[0]]}: nothing says how many there are of"
            f" {listed(unlisted)}, so they do not limit the plan. List them in a table of crews,"
            " with --crews FILE"
        )

    def matched(needs: Sequence[Need]) -> list[Need]:
        named = ((spelled.get(need.resource, need.resource), need.amount) for need in needs)
        return [Need(name, amount) for name, amount in named if name]

    if any(name != found for name, found in spelled.items()):
        for name, machine in draft.machines.items():
            draft.machines[name] = replace(machine, needs=matched(machine.needs))
        for index, job in enumerate(draft.jobs):
            steps = [replace(step, needs=matched(step.needs)) for step in job.operations]
            draft.jobs[index] = replace(job, operations=steps)
