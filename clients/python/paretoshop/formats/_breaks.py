"""Downtime and shifts from tables."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from paretoshop._limits import MAX_WINDOWS
from paretoshop.errors import InputError
from paretoshop.formats._columns import Columns, find_columns
from paretoshop.formats._dates import as_moment, parse_clock
from paretoshop.formats._draft import Draft
from paretoshop.formats._machine_names import machines_of
from paretoshop.formats._table import Cell, Row, Table, text_of
from paretoshop.formats._values import Values, calendar_advice, is_nothing
from paretoshop.formats._vocabulary import DOWNTIME, SHIFTS
from paretoshop.formats._weekly import DAY, Span, parse_week, shifts_from, weekday_of
from paretoshop.formats._wording import listed, quoted
from paretoshop.model import Shifts, Window

_DOWNTIME_FORM = "Downtime needs the columns machine, from and to"
_SHIFTS_FORM = "Shifts need the columns machine and shifts, or machine, days, from and to"


def read_downtime(table: Table, draft: Draft) -> None:
    columns = find_columns(table, DOWNTIME)
    if "to" in columns:
        columns.roles.pop("duration", None)
    if "date" not in columns and "from" not in columns:
        raise columns.missing("from column", _DOWNTIME_FORM)
    if "from" in columns and "to" not in columns and "duration" not in columns:
        raise columns.missing("to column", _DOWNTIME_FORM)
    if "from" not in columns and len(columns.roles.keys() - {"machine"}) > 1:
        raise columns.missing("from column", _DOWNTIME_FORM)
    columns.report(draft)
    values = Values.of_roles(columns, draft, "from", "to", "date", "duration")
    downtime = {name: dict.fromkeys(machine.downtime) for name, machine in draft.machines.items()}
    count = 0
    for row in columns.body:
        window = _window(values, _dated(values, row) if "date" in columns else row)
        for name in _machines(columns, row, draft) or downtime:
            downtime[name][window], count = None, count + 1
        if count > MAX_WINDOWS:
            raise columns.error(row, None, f"this is over the limit of {MAX_WINDOWS:,} windows")
    for name, windows in downtime.items():
        draft.machines[name] = replace(draft.machines[name], downtime=list(windows))


def _machines(columns: Columns, row: Row, draft: Draft) -> list[str]:
    """Empty for all machines. A blank could as well mean the machine of the row above."""
    if "machine" not in columns:
        draft.warn(f"{columns.table.name}: there is no machine column, so it applies to them all")
    elif columns.cell(row, "machine") == "":
        raise columns.error(row, "machine", "the row names no machine; name one, or write 'all'")
    return machines_of(columns, row, draft)


def _window(values: Values, row: Row) -> Window:
    roles = values.columns.roles
    first = roles["from"] if "from" in roles else roles["date"]
    start = values.moment(row, first)
    if "duration" in roles:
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
        elif (clock := parse_clock(_clock_text(cells[index]))) is not None and day.year < 9999:
            clock += DAY * (earliest is not None and clock <= earliest)
            cells[index], earliest = as_moment(day) + clock, clock
    return Row(row.number, cells)


def _clock_text(cell: Cell) -> str:
    # Excel holds 24:00 as a span of a day, or as a date in 1900.
    if isinstance(cell, datetime) and cell.year <= 1900:
        cell = cell.time()
    if isinstance(cell, timedelta):
        cell = (datetime.min + cell % DAY).time()
    return f"{cell:%H:%M:%S}" if isinstance(cell, time) else text_of(cell)


def read_shifts(table: Table, draft: Draft) -> None:
    """A machine's own rows replace those for all machines."""
    columns = find_columns(table, SHIFTS)
    if "from" in columns and "to" in columns:
        columns.roles.pop("shifts", None)
    titles = enumerate(columns.titles)
    weekdays = [index for index, title in titles if weekday_of(title) is not None]
    if not (weekdays or "shifts" in columns or {"from", "to"} <= columns.roles.keys()):
        raise columns.missing("shifts column", _SHIFTS_FORM)
    columns.report(draft, used=weekdays)
    rows: dict[str, list[Row]] = {}
    for row in columns.body:
        for name in _machines(columns, row, draft) or [""]:
            rows.setdefault(name, []).append(row)
    values = Values.of_roles(columns, draft, "from", "to", "period")
    shifts = {name: _shifts(values, own, weekdays) for name, own in rows.items()}
    for name, machine in draft.machines.items():
        pattern = shifts.get(name) or shifts.get("") or machine.shifts
        draft.machines[name] = replace(machine, shifts=pattern)
    if "" in shifts and len(shifts) > 1:
        own = listed([name for name in shifts if name])
        draft.details.append(f"{table.name}: only their own shifts apply to {own}")
    if always := [name for name, machine in draft.machines.items() if not machine.shifts]:
        draft.details.append(f"{table.name}: no shifts, so always working: {listed(always)}")


def _shifts(values: Values, rows: list[Row], weekdays: list[int]) -> Shifts:
    columns, draft = values.columns, values.draft
    if {"period", "from", "to"} <= columns.roles.keys():
        periods = {values.duration(row, columns.roles["period"]) for row in rows}
        if len(periods) > 1:
            raise columns.error(rows[-1], "period", "one machine has two periods; keep one")
        return Shifts(periods.pop(), [_window(values, row) for row in rows])
    spans = [span for row in rows for span in _spans(columns, row, weekdays)]
    if not spans:
        raise columns.error(rows[0], None, "the machine never works; give it a shift")
    if not (draft.start and draft.unit):
        advice = calendar_advice(draft, date.today())
        raise columns.header_error(f"the shifts are weekly, so {advice}")
    return shifts_from(spans, draft.start, draft.unit)


def _spans(columns: Columns, row: Row, weekdays: list[int]) -> list[Span]:
    hours = columns.text(row, "shifts")
    if "from" in columns and "to" in columns:
        hours = "-".join(_clock_text(columns.cell(row, role)) for role in ("from", "to"))
    texts = [f"{columns.text(row, 'days')} {'off' if hours == '-' else hours}".strip()]
    if weekdays:
        if hours:
            message = f"{quoted(hours)} stands beside a column for each day; keep one of the two"
            raise columns.error(row, None, f"{message}. {_SHIFTS_FORM}")
        open_days = (index for index in weekdays if not is_nothing(row.cells[index]))
        texts = [f"{columns.titles[index]} {row.cells[index]}" for index in open_days]
    try:
        return [span for text in texts for span in parse_week(text)]
    except InputError as error:
        raise columns.error(row, "shifts", str(error)) from None
