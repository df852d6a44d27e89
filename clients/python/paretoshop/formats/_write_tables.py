"""Writing a shop as tables that read back as the same shop."""

from datetime import datetime

from paretoshop._spreadsheets import Cell, csv_bytes, xlsx_bytes
from paretoshop.errors import InputError
from paretoshop.formats._lists import as_list_item, split_list
from paretoshop.formats._setups import FIRST
from paretoshop.formats._weekly import week_text
from paretoshop.model import Shop

_EXCEL_ROWS = 1_048_576

Sheet = list[list[Cell]]


def table_bytes(shop: Shop, delimiter: str) -> bytes:
    # A text table has no place for the start, so dates in it could not be read back alone.
    return csv_bytes(_operations(shop, dated=False), delimiter)


def workbook_bytes(shop: Shop) -> bytes:
    machines: Sheet = [[machine.name] for machine in shop.machines]
    sheets: dict[str, Sheet] = {
        "Operations": _operations(shop, dated=True),
        "Machines": [["machine"], *machines],
        "Setups": _setups(shop),
        "Downtime": _downtime(shop),
        "Shifts": _shifts(shop),
        "Settings": _settings(shop),
    }
    if any(len(rows) > _EXCEL_ROWS for rows in sheets.values()):
        raise InputError(f"a sheet holds only {_EXCEL_ROWS:,} rows")
    return xlsx_bytes({title: rows for title, rows in sheets.items() if len(rows) > 1})


def _moment(shop: Shop, time: float | None, *, dated: bool = True) -> Cell:
    """A date, if the shop has dates and Excel can hold this one exactly."""
    if time is None or shop.start is None or not dated:
        return time
    try:
        moment = shop.date_of(time)
    except OverflowError:
        return time
    is_exact = not (moment.microsecond or shop.start.microsecond) and shop.time_of(moment) == time
    return moment if is_exact and moment > datetime(1901, 1, 1) else time


def _operations(shop: Shop, *, dated: bool) -> Sheet:
    names = {machine.name for machine in shop.machines}
    cells = {n: n if split_list(n, names) == [n] else as_list_item(n) for n in names}
    header: list[Cell] = ["job", "step", "operation", "machine"]
    header += [f"duration ({shop.unit})" if shop.unit else "duration"]
    header += ["release", "due", "weight", "family"]
    header += ["operation family", "pinned machine", "pinned start"]
    rows: Sheet = [
        [
            job.name,
            step,
            operation.name,
            cells[machine],
            duration,
            _moment(shop, job.release or None, dated=dated),
            _moment(shop, job.due, dated=dated),
            None if job.weight == 1 else job.weight,
            job.family or None,
            operation.family or None,
            operation.pinned_machine or None,
            _moment(shop, operation.pinned_start, dated=dated),
        ]
        for job in shop.jobs
        for step, operation in enumerate(job.operations, 1)
        for machine, duration in operation.options.items()
    ]
    used = [index for index in range(len(header)) if any(row[index] is not None for row in rows)]
    return [[row[index] for index in used] for row in (header, *rows)]


def _setups(shop: Shop) -> Sheet:
    rows: Sheet = [[s.machine, s.before or FIRST, s.after, s.duration] for s in shop.setups]
    return [["machine", "from", "to", "duration"], *rows]


def _downtime(shop: Shop) -> Sheet:
    rows: Sheet = [
        [machine.name, _moment(shop, start), _moment(shop, end)]
        for machine in shop.machines
        for start, end in machine.downtime
    ]
    return [["machine", "from", "to"], *rows]


def _shifts(shop: Shop) -> Sheet:
    patterns = {machine.name: machine.shifts for machine in shop.machines if machine.shifts}
    if shop.start:
        texts = {name: week_text(each, shop.start, shop.unit) for name, each in patterns.items()}
        if all(texts.values()):
            weekly: Sheet = [[name, text] for name, text in texts.items()]
            return [["machine", "shifts"], *weekly]
    rows: Sheet = [
        [name, start, end, shifts.period]
        for name, shifts in patterns.items()
        for start, end in shifts.windows
    ]
    return [["machine", "from", "to", "period"], *rows]


def _settings(shop: Shop) -> Sheet:
    settings: dict[str, Cell] = {
        "setting": "value",
        "name": shop.name,
        "unit": shop.unit,
        "start": shop.start and shop.start.isoformat(" "),
        "now": _moment(shop, shop.now or None),
        "breaks": "pause" if shop.pause_over_breaks else "fit",
    }
    return [[name, value] for name, value in settings.items() if value]
