"""Downtime and holidays, from a table."""

from dataclasses import replace

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.chosen import columns_of, left_out
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.dates import as_moment, parse_clock
from paretoshop.formats.tables.headings import key_of, keys
from paretoshop.formats.tables.machine_names import machines_of
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.rosters import clock_text
from paretoshop.formats.tables.table import Row, Table
from paretoshop.formats.tables.values import Values
from paretoshop.formats.tables.vocabulary import DOWNTIME
from paretoshop.formats.tables.weekly import DAY
from paretoshop.shop.limits import MAX_WINDOWS
from paretoshop.shop.model import Window

_DOWNTIME_FORM = "Downtime needs the columns machine, from and to"
_REASONS = keys(
    "name holiday holiday_name reason cause description comment note notes remark bezeichnung"
    " feiertag grund motif nom libellé motivo nombre festivo descrizione"
)


def read_downtime(table: Table, draft: Draft) -> None:
    columns = columns_of(table, "downtime", DOWNTIME, draft)
    if "to" in columns:
        columns.roles.pop("duration", None)
    if "date" not in columns and "from" not in columns:
        raise columns.missing("from column", _DOWNTIME_FORM)
    if "from" in columns and "to" not in columns and "duration" not in columns:
        raise columns.missing("to column", _DOWNTIME_FORM)
    if "from" not in columns and len(columns.roles.keys() - {"machine"}) > 1:
        raise columns.missing("from column", _DOWNTIME_FORM)
    # Why a machine is down changes no plan.
    reasons = [i for i, title in enumerate(columns.titles) if key_of(title) in _REASONS]
    columns.report(draft, used={*reasons, *left_out(columns, draft)})
    values = Values.of_roles(columns, draft, "from", "to", "date", "duration")
    downtime = {name: dict.fromkeys(machine.downtime) for name, machine in draft.machines.items()}
    count = 0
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


def every_machine(draft: Draft) -> list[str]:
    """What "all" stands for. Outside work does not stop when the plant does."""
    return [name for name, machine in draft.machines.items() if not machine.unlimited]


def machines_in(columns: Columns, row: Row, draft: Draft) -> list[str]:
    """Empty for all machines. A blank could as well mean the machine of the row above."""
    if "machine" not in columns:
        note = f"{columns.table.name}: there is no machine column, so it applies to them all"
        # A column that we do not know might be theirs, but a list of holidays has none.
        if "from" in columns or "date" not in columns or len(columns.titles) > 2:
            draft.warn(note)
        elif note not in draft.details:
            draft.details.append(note)
    elif columns.cell(row, "machine") == "":
        raise columns.error(row, "machine", "the row names no machine; name one, or write 'all'")
    return machines_of(columns, row, draft)


def window_in(values: Values, row: Row) -> Window:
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
        elif (clock := parse_clock(clock_text(cells[index]))) is not None and day.year < 9999:
            clock += DAY * (earliest is not None and clock <= earliest)
            cells[index], earliest = as_moment(day) + clock, clock
    return Row(row.number, cells)
