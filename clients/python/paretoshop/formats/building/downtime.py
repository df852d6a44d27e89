"""Downtime, holidays and absences, from a table."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from paretoshop.formats.building.machine_names import (
    every_machine,
    find_group,
    find_machine,
    machines_in,
)
from paretoshop.formats.building.rosters import clock_text
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.dates import as_moment, parse_clock
from paretoshop.formats.notation.weekly import DAY
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of, known
from paretoshop.shop.limits import MAX_WINDOWS
from paretoshop.shop.model import CapacityWindow, Resource, Window


def read_downtime(columns: Columns, draft: Draft) -> None:
    """A holiday is a day without shifts: the people are off, and an unattended run goes on."""
    _check_columns(columns)
    values, count = Values(columns, draft), 0
    is_list_of_days = not columns.indexes("machine", "person", "from")
    are_holidays = columns.rules.get("windows", "holidays" * is_list_of_days) == "holidays"
    exempt = _exempt(columns, draft)
    everywhere = [name for name in every_machine(draft) if name not in exempt]
    everybody = [name for name in _people(draft) if are_holidays and name not in exempt]
    stops: dict[str, list[Window]] = defaultdict(list)
    absences = _Absences(values)
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                if _names_a_person(columns, row):
                    absences.add(row)
                    continue
                window, machines = _window(values, row), machines_in(columns, row, draft)
                for name in machines or everywhere:
                    stops[name].append(window)
                for name in () if machines else everybody:
                    absences.windows[name].append(window)
                count += len(machines) or len(everywhere) + len(everybody)
            if count > MAX_WINDOWS:
                raise columns.error(row, None, f"this is over the limit of {MAX_WINDOWS:,} windows")
    absences.apply()
    for name, windows in stops.items():
        machine = draft.machines[name]
        draft.holidays.setdefault(name, []).extend(windows if are_holidays else ())
        field = "holidays" if are_holidays and machine.unattended else "downtime"
        whole: Any = list(dict.fromkeys([*getattr(machine, field), *windows]))
        draft.machines[name] = replace(machine, **{field: whole})


def read_absences(columns: Columns, draft: Draft) -> None:
    _check_columns(columns)
    absences = _Absences(Values(columns, draft))
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                absences.add(row)
    absences.apply()


def _check_columns(columns: Columns) -> None:
    form = KINDS[columns.kind].form
    columns.check_needs()
    if "from" in columns and "to" not in columns and "duration" not in columns:
        raise columns.missing("to column", form)
    if "from" not in columns and columns.indexes("to", "duration"):
        raise columns.missing("from column", form)


def _people(draft: Draft) -> list[str]:
    return [name for name, each in draft.resources.items() if each.skills or name in draft.workers]


def _names_a_person(columns: Columns, row: Row) -> bool:
    text = columns.text(row, "person")
    is_named = key_of(text) not in ("", *known("every_machine"))
    return is_named and not columns.text(row, "machine")


def _exempt(columns: Columns, draft: Draft) -> set[str]:
    names = set()
    for name in columns.not_for:
        own = [each for each, calendar in draft.workers.items() if name in (each, calendar)]
        own += filter(None, [find_machine(name, draft), *find_group(name, draft)])
        if not own:
            cause = f"not_for has {quoted(name)}, which is no machine, work centre or worker"
            draft.warn(f"{columns.table.name}: {cause}, and the calendar of none")
        names.update(own)
    return names


class _Absences:
    """A worker's absence stops that worker, and no machine."""

    def __init__(self, values: Values) -> None:
        self.values, self.columns, self.draft = values, values.columns, values.draft
        self.windows: dict[str, list[Window]] = defaultdict(list)
        self._people = [*self.draft.workers, *_people(self.draft)]
        self._names, self._crews = Names(self._people), Names(self.draft.resources)

    def add(self, row: Row) -> None:
        columns, draft = self.columns, self.draft
        if not (text := columns.name(row, "person")):
            raise columns.error(row, "person", "the row names no worker; fill it in")
        name = self._names.find(text)
        if not name and (not self._people or self._crews.find(text)):
            self._leave_out(row)
            return
        window = _window(self.values, row)
        if not name and key_of(text) in known("every_machine"):
            for each in _people(draft):
                self.windows[each].append(window)
        elif name in draft.resources:
            self.windows[name].append(window)
            self._warn_of_a_group(row, draft.resources[name])
        elif name or window.end <= 0:
            columns.unused[row.number] = "no work needs this worker" if name else "it is past"
        else:
            cause = f"there is no worker {quoted(text)}{self._names.hint(text)}"
            raise columns.error(row, "person", f"{cause}; correct the cell, or remove the row")

    def apply(self) -> None:
        for name, windows in self.windows.items():
            person = self.draft.resources[name]
            away = [CapacityWindow(*window, 0) for window in dict.fromkeys(windows)]
            self.draft.resources[name] = replace(person, overrides=[*person.overrides, *away])

    def _leave_out(self, row: Row) -> None:
        self.columns.unused[row.number] = "the absence of a person"
        self.draft.warn(
            f"{self.columns.place(row, 'person')}: the absence of a person stops no machine, so"
            " such rows were left out. List the people and their skills with --people, or give the"
            " crew a row for those dates, with the people that remain",
            topic=f"{self.columns.table.name} absences",
        )

    def _warn_of_a_group(self, row: Row, group: Resource) -> None:
        if max([group.capacity, *(shift.capacity for shift in group.shifts)]) > 1:
            cause = f"{quoted(group.name)} is several people, who were all taken to be away"
            message = f"{self.columns.place(row, 'person')}: {cause}. If one is, list them by name"
            self.draft.warn(message, topic="absent group")


def _window(values: Values, row: Row) -> Window:
    return window_in(values, _dated(values, row) if "date" in values.columns else row)


def window_in(values: Values, row: Row) -> Window:
    roles = values.columns.roles
    first = roles["from"] if "from" in roles else roles["date"]
    start = values.moment(row, first)
    if "to" not in roles and "duration" in roles:
        end = start + values.duration(row, roles["duration"])
    else:
        end = values.moment(row, roles.get("to", first), end_of_day=True)
    if end <= start:
        raise values.columns.error(row, "to", "the window must end after it starts; correct it")
    return Window(start, end)


def _dated(values: Values, row: Row) -> Row:
    """The row with its date joined to its times of day. Without times, it is the whole day."""
    columns, cells = values.columns, list(row.cells)
    if (day := values.date_in(row, columns.roles["date"])) is None:
        raise columns.error(row, "date", "this is not a date; write it as 2027-01-04")
    earliest = None
    for index in (columns.roles[role] for role in ("from", "to") if role in columns):
        if cells[index] == "":
            cells[index] = day
        elif (clock := parse_clock(clock_text(cells[index]))) is not None and day.year < 9999:
            clock += DAY * (earliest is not None and clock <= earliest)
            cells[index], earliest = as_moment(day) + clock, clock
    return Row(row.number, cells)
