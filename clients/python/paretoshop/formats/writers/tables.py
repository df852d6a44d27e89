"""Writing a shop as tables that read back as the same shop."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from paretoshop.errors import InputError
from paretoshop.formats.building.setups import FIRST
from paretoshop.formats.building.written_fields import (
    JOB_FIELD,
    JOB_LABEL,
    OPERATION_FIELD,
    OPERATION_LABEL,
    WRITTEN_FIELDS,
    cell_of,
)
from paretoshop.formats.notation.lists import as_list_item, split_list
from paretoshop.formats.notation.weekly import parse_week, shifts_from, week_text
from paretoshop.formats.spreadsheets import Cell, csv_bytes
from paretoshop.formats.xlsx_writer import xlsx_bytes
from paretoshop.shop.migration import has_nouns_in_labels
from paretoshop.shop.model import (
    Job,
    Need,
    Operation,
    Resource,
    Shifts,
    Shop,
    Window,
)
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact_money, plain

_EXCEL_ROWS = 1_048_576

Sheet = list[list[Cell]]


def table_bytes(shop: Shop, delimiter: str) -> bytes:
    # A text table has no place for the start, so dates in it could not be read back alone.
    return csv_bytes(_operations(shop, dated=False), delimiter)


def workbook_bytes(shop: Shop) -> bytes:
    sheets: dict[str, Sheet] = {
        "Operations": _operations(shop, dated=True),
        "Machines": _machines(shop),
        "Crews": _crews(shop),
        "Setups": _setups(shop),
        "Downtime": _windows(shop, "downtime"),
        "Holidays": _windows(shop, "holidays"),
        "Shifts": _shifts(shop),
        "Overtime": _overtime(shop),
        "Transport": _transports(shop),
        "Stock": _stock(shop),
        "Purchase orders": _purchases(shop),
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
    steps = [step for job in shop.jobs for step in job.operations]
    job_labels = list(dict.fromkeys(name for job in shop.jobs for name in job.labels))
    step_labels = list(dict.fromkeys(name for step in steps for name in step.labels))
    unit, ovens = _unit(shop), {machine.name for machine in shop.machines if machine.batch_capacity}
    header: list[Cell] = ["job", "step", "operation", "machine", f"duration{unit}"]
    header += ["release", "due", "promised", "weight", "family", "operation family"]
    header += ["pinned machine", "pinned start", f"setup{unit}", f"wait{unit}", "after", "needs"]
    header += ["setup needs", "earlier machine", "earlier start"]
    header += [f"longest wait{unit}", "transfer share", "size in a batch", f"max duration{unit}"]
    header += ["takes from stock", "adds to stock", f"late cost{_period(shop)}", "penalty if late"]
    header += [f"early cost{_period(shop)}", "deliver from"]
    job_fields, step_fields = WRITTEN_FIELDS[JOB_FIELD], WRITTEN_FIELDS[OPERATION_FIELD]
    header += [*step_fields, *job_fields]
    header += [OPERATION_LABEL + name for name in step_labels]
    header += [JOB_LABEL + name for name in job_labels]
    header.append("option cost per lot")
    last = {job.name: job.operations[-1].name for job in shop.jobs}
    rows: Sheet = []
    for job in shop.jobs:
        facts = _job_facts(shop, job, dated=dated)
        costs: list[Cell] = [_rate(shop, job.late_rate) or None, job.late_penalty or None]
        costs += [_rate(shop, job.early_rate) or None, _moment(shop, job.deliver_from, dated=dated)]
        fields = [cell_of(job, field) for field in job_fields.values()]
        labels = [job.labels.get(name) for name in job_labels]
        for number, step in enumerate(job.operations, 1):
            rest = [*facts, *_step_facts(shop, step, last, dated=dated)]
            rest += [*_flow_facts(step, ovens), *costs]
            rest += [*(cell_of(step, field) for field in step_fields.values()), *fields]
            rest += [*map(step.labels.get, step_labels), *labels]
            prices = {(each.machine, each.duration): each.cost for each in detailed_options(step)}
            for machine, duration in step.options.items():
                price = prices.get((machine, duration)) or None
                rows.append([job.name, number, step.name, cells[machine], duration, *rest, price])
    # With no column for the due date, the promised one would pass for it.
    kept = ["due"] if any(job.promised is not None for job in shop.jobs) else []
    # A column for a field tells the reader to add no label, and to take none for more than text.
    if kept or has_nouns_in_labels(shop):
        kept.append(next(iter(job_fields)))
    # With no column for them, the weights would follow the costs.
    if any(job.late_rate for job in shop.jobs):
        kept.append("weight")
    return _without_empty_columns(header, rows, kept)


def _unit(shop: Shop) -> str:
    return f" ({shop.unit})" if shop.unit else ""


def _period(shop: Shop) -> str:
    return " per day" if shop.unit == "days" else " per hour" * bool(shop.unit)


def _rate(shop: Shop, rate: float) -> float:
    """For the period that `_period` names."""
    units = max(1, SECONDS_PER_UNIT["hours"] // SECONDS_PER_UNIT[shop.unit or "hours"])
    return plain(float((exact_money(rate) or 0) * units))


def _flow_facts(step: Operation, ovens: set[str]) -> list[Cell]:
    # In an oven, a blank size would be taken for the order's pieces.
    size = None if step.size == 1 and ovens.isdisjoint(step.options) else step.size
    amounts = [_amounts(step.consumes), _amounts(step.produces)]
    return [step.max_wait, step.transfer_share, size, step.max_duration, *amounts]


def _job_facts(shop: Shop, job: Job, *, dated: bool) -> list[Cell]:
    return [
        _moment(shop, job.release or None, dated=dated),
        _moment(shop, job.due, dated=dated),
        _moment(shop, job.promised, dated=dated),
        None if job.weight == 1 else job.weight,
        job.family or None,
    ]


def _step_facts(shop: Shop, step: Operation, last: dict[str, str], *, dated: bool) -> list[Cell]:
    # A job named as a number would pass for a step of this one.
    after = [
        f"{job}/{name or last[job]}" if name or job.isdecimal() else job for job, name in step.after
    ]
    return [
        step.family or None,
        step.pinned_machine or None,
        _moment(shop, step.pinned_start, dated=dated),
        step.setup or None,
        step.wait or None,
        _listed(after),
        _needs(step.needs),
        _needs(step.setup_needs),
        step.planned_machine or None,
        _moment(shop, step.planned_start, dated=dated),
    ]


def _amounts(amounts: Sequence[tuple[str, float]]) -> str | None:
    return _listed([f"{name}: {plain(amount)}" for name, amount in amounts])


def _needs(needs: Sequence[Need]) -> str | None:
    """A name that is no resource's reads back as a skill."""
    return _amounts([(need.skill or need.resource, need.amount) for need in needs])


def _listed(items: list[str]) -> str | None:
    return ", ".join(i if split_list(i) == [i] else as_list_item(i) for i in items) or None


def _without_empty_columns(header: list[Cell], rows: Sheet, kept: Sequence[str] = ()) -> Sheet:
    used = [
        index
        for index, title in enumerate(header)
        if title in kept or any(row[index] is not None for row in rows)
    ]
    return [[row[index] for index in used] for row in (header, *rows)]


def _machines(shop: Shop) -> Sheet:
    has_centres = any(machine.work_centre for machine in shop.machines)
    rows: Sheet = [
        [
            _listed([machine.name]) if machine.work_centre else machine.name,
            (machine.work_centre or "-") if has_centres else None,
            "yes" if machine.unlimited else None,
            _needs(machine.needs),
            _needs(machine.setup_needs),
            "yes" if machine.unattended else None,
            machine.batch_capacity,
            "yes" if machine.unbroken else "no" if machine.batch_capacity else None,
            "yes" if machine.setup_waits_for_job else None,
            _rate(shop, machine.rate) or None,
            _rate(shop, machine.setup_rate) if machine.rate or machine.setup_rate else None,
            None if machine.variation is None else plain(round(100 * machine.variation, 12)),
            machine.mtbf,
            machine.mttr,
        ]
        for machine in shop.machines
    ]
    header: list[Cell] = ["machine", "work centre", "unlimited", "needs", "setup needs"]
    header += ["unattended", "batch capacity", "unbroken", "setup waits for job"]
    header += [f"machine rate{_period(shop)}", f"setup rate{_period(shop)}"]
    header += ["variation %", f"mtbf{_unit(shop)}", f"mttr{_unit(shop)}"]
    return _without_empty_columns(header, rows)


def _overtime(shop: Shop) -> Sheet:
    rows: Sheet = [
        [machine.name, _moment(shop, start), _moment(shop, end), cost, mark]
        for machine in shop.machines
        for mark, windows in ((None, machine.overtime), ("yes", machine.bought_overtime))
        for start, end, cost in windows
    ]
    return _without_empty_columns(["machine", "from", "to", "cost", "bought"], rows)


def _transports(shop: Shop) -> Sheet:
    rows: Sheet = [[origin or FIRST, to, duration] for origin, to, duration in shop.transports]
    return [["from", "to", f"duration{_unit(shop)}"], *rows]


def _stock(shop: Shop) -> Sheet:
    rows: Sheet = [[material.name, material.stock] for material in shop.materials]
    return [["material", "on hand"], *rows]


def _purchases(shop: Shop) -> Sheet:
    rows: Sheet = [
        [name or None, material.name, quantity, _moment(shop, time)]
        for material in shop.materials
        for time, quantity, name in material.receipts
    ]
    return [["purchase order", "material", "quantity", "arrival"], *rows]


def _crews(shop: Shop) -> Sheet:
    rows: Sheet = []
    for crew in shop.resources:
        name = crew.name
        if crew.capacity or not crew.shifts:
            rows.append([name, crew.capacity, None, None, None, None])
        rows += _weekly_shifts(shop, crew) or [
            [name, people, None, start, end, crew.period] for start, end, people in crew.shifts
        ]
        for start, end, people in crew.overrides:
            rows.append([name, people, None, _moment(shop, start), _moment(shop, end), None])
    header: list[Cell] = ["crew", "people", "shift", "from", "to", "period"]
    if skills := {crew.name: _listed([*crew.skills]) for crew in shop.resources if crew.skills}:
        return [[*header, "skills"], *([*row, skills.pop(str(row[0]), None)] for row in rows)]
    return [header, *rows]


def _weekly_shifts(shop: Shop, crew: Resource) -> Sheet:
    """Rows such as "Mon, Tue 06:00-14:00", if they read back as exactly these shifts."""
    if shop.start is None:
        return []
    day = crew.period / 7
    rows: Sheet = []
    for (people, *_), run in groupby(
        crew.shifts, lambda w: (w.capacity, w.start % day, w.end - w.start)
    ):
        windows = [Window(start, end) for start, end, _ in run]
        text = week_text(Shifts(crew.period, sorted(windows)), shop.start, shop.unit)
        spans = parse_week(text) if text and people else []
        if [shifts_from([span], shop.start, shop.unit).windows[0] for span in spans] != windows:
            return []
        rows.append([crew.name, people, text, None, None, None])
    return rows


def _setups(shop: Shop) -> Sheet:
    rows: Sheet = [
        [s.machine, s.before or FIRST, s.after, s.duration, s.cost or None] for s in shop.setups
    ]
    return _without_empty_columns(["machine", "from", "to", "duration", "cost"], rows)


def _windows(shop: Shop, field: str) -> Sheet:
    rows: Sheet = [
        [machine.name, _moment(shop, start), _moment(shop, end)]
        for machine in shop.machines
        for start, end in getattr(machine, field)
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
        "currency": shop.currency,
        "breaks": "pause" if shop.pause_over_breaks else "fit",
    }
    rows: Sheet = [[name, value] for name, value in settings.items() if value]
    return rows + [["finished job", name] for name in shop.finished_jobs]
