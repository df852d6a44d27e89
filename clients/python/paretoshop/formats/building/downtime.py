"""Downtime and holidays, from a table."""

from dataclasses import replace

from paretoshop.formats.building.machine_names import every_machine, machines_in
from paretoshop.formats.building.rosters import clock_text
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.dates import as_moment, parse_clock
from paretoshop.formats.notation.weekly import DAY
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS
from paretoshop.formats.words import key_of, known
from paretoshop.shop.limits import MAX_WINDOWS
from paretoshop.shop.model import Window


def read_downtime(columns: Columns, draft: Draft) -> None:
    form = KINDS[columns.kind].form
    columns.check_needs()
    if "from" in columns and "to" not in columns and "duration" not in columns:
        raise columns.missing("to column", form)
    if "from" not in columns and columns.indexes("to", "duration"):
        raise columns.missing("from column", form)
    if "person" in columns:
        _drop_absences(columns, draft)
    values, count = Values(columns, draft), 0
    downtime = {name: dict.fromkeys(machine.downtime) for name, machine in draft.machines.items()}
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                window = window_in(values, _dated(values, row) if "date" in columns else row)
                for name in machines_in(columns, row, draft) or every_machine(draft):
                    downtime[name][window], count = None, count + 1
            if count > MAX_WINDOWS:
                raise columns.error(row, None, f"this is over the limit of {MAX_WINDOWS:,} windows")
    for name, windows in downtime.items():
        draft.machines[name] = replace(draft.machines[name], downtime=list(windows))


def _drop_absences(columns: Columns, draft: Draft) -> None:
    nobody = {"", *known("every_machine")}
    named = [row for row in columns.body if key_of(columns.text(row, "person")) not in nobody]
    if rows := [row for row in named if not columns.text(row, "machine")]:
        draft.warn(
            f"{columns.place(rows[0], 'person')}: the absence of a person stops no machine, so such"
            " rows were left out. Give the crew a row for those dates, with the people that remain"
        )
        columns.drop(rows, "the absence of a person")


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
