"""From a table in any shape to canonical ones: orders, and routings with a row for each machine."""

import re
from collections import Counter
from collections.abc import Iterable
from copy import copy
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import repeat

from paretoshop.formats.cells.table import Row, new_row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.validity import drop_invalid_rows
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.cell import Cell, is_nothing, is_zero, text_of
from paretoshop.formats.notation.dates import as_moment, parse_clock
from paretoshop.formats.notation.headings import SECONDS, Basis, without_unit
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.notation.weekly import weekday_of
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import CURRENT_STEPS, FACTS, IGNORE, KINDS, ORDER_COSTS, ROSTERS
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of, known, words_of
from paretoshop.shop.limits import MAX_MACHINES

FUSED_LABEL = re.compile(
    r"[(\[]?(?P<job>.*?[^\W_])"
    r"(?:(?:[-_.,:/ ]+|(?<=\d)(?=[a-z]))(?P<word>o|op|operation|s|step|t|task)[-_. ]?|[-_.,:/] ?)"
    r"(?P<number>\d{1,6})[)\]]?",
    re.IGNORECASE,
)
_ONLY_A_LETTER = ("o", "op", "operation", "t", "task")
_SERIALS, _LONGEST_DAYS = range(43_000, 55_000), 100
_OF_ORDERS = (
    *("part", "customer", "feeds", "feeds_step", "job_label"),
    *FACTS,
    *ORDER_COSTS,
    *CURRENT_STEPS,
)


def canonical(flat: Columns, draft: Draft) -> Columns:
    """A table of operations with a job, a machine and a time in each row, whatever its shape."""
    if "job_and_step" in flat and "job" not in flat:
        split_fused_labels(flat)
    if "end" in flat and "duration" not in flat:
        subtract_start_from_end(flat, draft)
    drop_invalid_rows(flat, draft)
    return unpivoted(flat, draft)


def drop_totals(columns: Columns, draft: Draft) -> None:
    def is_total(row: Row) -> bool:
        cells = (cell for cell in row.cells if cell != "")
        words = words_of(text_of(next(cells, "")))
        if columns.kind == "operations":
            return "".join(words) in known("totals")
        says_total = not known("totals").isdisjoint(words[:1] + words[-1:])
        return says_total and all(map(is_quantity, cells))

    rows = columns.body
    if columns.kind == "operations":
        # A job may be called "Total", but then its rows have a machine, or else a step.
        for index in columns.indexes("machine")[:1]:
            rows = [row for row in rows if row.cells[index] == ""]
        for index in columns.indexes("step", "operation")[:1]:
            rows = [row for row in rows if row.cells[index] == "" or row is columns.body[-1]]
    if totals := list(filter(is_total, rows)):
        draft.warn(f"{columns.place(totals[0])}: ignored a row of totals", topic="totals")
        columns.drop(totals, "a row of totals")


def split_fused_labels(columns: Columns) -> None:
    """One column may hold both job and operation, as in P1-2, J1O2 or O(1,2)."""
    index, jobs, steps = columns.roles["job_and_step"], [], []
    for row, text in zip(columns.body, columns.texts(index), strict=True):
        if not (label := FUSED_LABEL.fullmatch(text)):
            raise columns.error(row, index, f"{quoted(text)} is no job and step, as J1-O2 is")
        # The O of O(1,2) says that it is an operation, and is no part of the job's name.
        match = re.fullmatch(r"([^\W\d_]+)[-_ (\[{]*(\d+)", label["job"])
        is_bare = match and key_of(match[1]) in _ONLY_A_LETTER
        jobs.append(f"J{match[2]}" if match and is_bare else label["job"])
        steps.append((label["word"] or "") + label["number"])
    columns.derive("job", index, jobs)
    columns.derive("step", index, steps)


def subtract_start_from_end(columns: Columns, draft: Draft) -> None:
    """A log or an earlier plan has a start and an end, of which only the difference is used."""
    values, spans = Values(columns, draft), list[Cell]()
    starts, ends = columns.indexes("start"), columns.indexes("end")
    if not starts:
        raise columns.missing("start column", "Name it with --column start=NAME")
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                is_empty = all(is_nothing(row.cells[index]) for index in (*starts, *ends))
                spans.append("" if is_empty else _between(values, row, starts, ends))
    columns.derive("duration", ends[0], spans)
    unit = columns.unit(ends[0]).unit or columns.unit(starts[0]).unit
    columns.units[columns.roles["duration"]] = Basis(unit, is_lot=True)


def _between(values: Values, row: Row, starts: list[int], ends: list[int]) -> Cell:
    columns, start, end = values.columns, _moment(values, row, starts), _moment(values, row, ends)
    span: timedelta | float
    if isinstance(start, datetime) and isinstance(end, datetime):
        span = end - start
    elif isinstance(start, timedelta) and isinstance(end, timedelta):
        span = end - start + timedelta(days=end < start)
    elif isinstance(start, Fraction) and isinstance(end, Fraction):
        span = float(end - start)
        # A date that has lost its format is a count of days, with the time as its fraction.
        is_serial = int(start) in _SERIALS and (start % 1 or end % 1) and abs(span) < _LONGEST_DAYS
        if is_serial and not columns.unit(ends[0]).unit:
            span = timedelta(seconds=round(span * SECONDS["days"]))
            message = f"{quoted(row.cells[ends[0]])} was read as a spreadsheet's number for a date"
            values.draft.warn(f"{columns.place(row, ends[0])}: {message}", topic="serial")
    else:
        raise columns.error(row, ends[0], "write the start and the end in the same way")
    if (span.total_seconds() if isinstance(span, timedelta) else span) < 0:
        raise columns.error(row, ends[0], "the end is before the start; correct it")
    return span


def _moment(values: Values, row: Row, indexes: list[int]) -> datetime | timedelta | Fraction:
    """A date with its time, which may have a column of its own; a time of day; or a number."""
    days = [day for index in indexes if (day := values.date_in(row, index))]
    texts = [text_of(row.cells[index]) for index in indexes]
    clocks = [clock for text in texts if ":" in text and (clock := parse_clock(text)) is not None]
    if days and clocks:
        return datetime.combine(min(days[0], date(9999, 1, 1), key=as_moment), time()) + clocks[0]
    if days and not isinstance(days[0], datetime):
        message = "a date without a time of day gives no duration; add a column of durations"
        raise values.columns.error(row, indexes[0], message)
    return as_moment(days[0]) if days else clocks[0] if clocks else values.amount(row, indexes[0])


def machine_of(columns: Columns, index: int) -> tuple[str, Basis]:
    """The machine that a column of a matrix is for, and the unit of its times."""
    name, unit = without_unit(columns.titles[index])
    return name, columns.units.get(index) or columns.unit(index)._replace(unit=unit)


def unpivoted(wide: Columns, draft: Draft) -> Columns:
    """A row for each time, where a table has a column for each machine or several pairs of both."""
    named, is_matrix = wide.indexes("machine"), "machine_column" in wide
    times = wide.indexes("machine_column" if is_matrix else "duration")
    if not is_matrix and max(len(named), len(times)) < 2:
        return wide
    slots = [machine_of(wide, index) if is_matrix else ("", wide.unit(index)) for index in times]
    _check_slots(wide, [name for name, _ in slots], times)
    long = wide.without(gone := {*times, *named})
    kept = [index for index in range(len(wide.titles)) if index not in gone]
    found: list[list[list[Cell]]] = [[] for _ in wide.body]
    for slot, (index, (name, basis)) in enumerate(zip(times, slots, strict=True)):
        machines = repeat(name) if is_matrix else wide.texts(named[slot])
        units: Iterable[str] = repeat(str(basis._replace(unit=basis.unit or draft.unit)))
        if not basis.unit and index in wide.unit_columns:
            units = wide.texts(wide.unit_columns[index])
        cells = wide.cells(index)
        # In a matrix, 0 says that the machine has no part in it.
        unused = set(filter(is_zero if is_matrix else is_nothing, set(cells)))
        for own, cell, machine, unit in zip(found, cells, machines, units, strict=False):
            if cell not in unused or not (is_matrix or is_nothing(machine)):
                own.append([machine, cell, unit, name or f"O{len(own) + 1}", slot])
    rows = []
    for (number, cells), own in zip(wide.body, found, strict=True):
        rest = [cells[index] for index in kept]
        rows += [new_row((number, rest + each)) for each in own or [["", "", "", "", 0]]]
    long.set_body(rows)
    for role, origins in (("machine", named or times), ("duration", times), ("unit", times)):
        long.append(role, origins)
    duration = long.roles["duration"]
    long.units[duration], long.unit_columns[duration] = slots[0][1]._replace(unit=""), duration + 1
    if wide.rules.get("rows") == "jobs":
        long.append("operation", times)
        long.rules["rows"] = "in order"
    if is_matrix:
        long.rules["lists"] = "whole"
    return long


def _check_slots(wide: Columns, names: list[str], times: list[int]) -> None:
    if len(times) > MAX_MACHINES:
        limit = f"the limit is {MAX_MACHINES:,}; split the shop"
        raise wide.header_error(f"there are {len(times):,} columns of machines, and {limit}")
    if not names[0] and len(wide.indexes("machine")) != len(times):
        raise wide.header_error("each column of machines needs one of durations; pair them")
    for name in (name for name, count in Counter(names).items() if name and count > 1):
        raise wide.header_error(f"two columns are the machine {quoted(name)}; rename one")
    # Once the rows have multiplied, two of one step would pass for more of its machines.
    steps = wide.indexes("step", "operation")
    if (steps and names[0]) or wide.rules.get("rows") == "jobs":
        seen: dict[tuple[str, ...], Row] = {}
        keys = zip(wide.jobs(), *map(wide.texts, steps), strict=True)
        for row, key in zip(wide.body, keys, strict=True):
            first = seen.setdefault(key, row)
            if steps and not any(key[1:]):
                if not all(is_nothing(row.cells[index]) for index in times):
                    raise wide.error(row, steps[0], "the row names no operation; fill it in")
            elif first is not row and any(first.cells[i] != row.cells[i] for i in times):
                message = f"{quoted(key[0])} has two rows here; keep one, or number its steps"
                raise wide.error(row, None, message)


def orders_and_routings(flat: Columns) -> tuple[Columns, Columns]:
    """Two views of the rows of a table of operations. A label is a job's if its rows agree."""
    if "family" in flat and not flat.is_steady("family"):
        flat = _with_families_moved(flat)
    shown = set(KINDS[flat.kind].labels or ()) - ({"promised"} if "field" in flat else set())
    labels = {index: flat.is_steady(index) for index in flat.labels(shown)}
    orders, routings = copy(flat), copy(flat)
    orders.roles = {role: at for role, at in flat.roles.items() if role in ("job", *_OF_ORDERS)}
    routings.roles = {role: at for role, at in flat.roles.items() if role not in _OF_ORDERS}
    for index in flat.indexes("order_quantity", "quantity")[:1]:
        orders.roles["quantity"] = index
    orders.shown = [index for index, is_steady in labels.items() if is_steady]
    routings.shown = [index for index, is_steady in labels.items() if not is_steady]
    return orders, routings


def _with_families_moved(given: Columns) -> Columns:
    """Where a job's rows have several families, each is that of its operation."""
    flat = given.without(())
    flat.set_body(given.body)
    pairs = list(zip(flat.jobs(), flat.texts("family"), strict=True))
    counts = Counter(job for job, family in set(pairs) if family not in ("", "-"))
    own = [flat.text(row, "operation_family") for row in flat.body]
    index = flat.roles["family"]
    flat.further |= dict.fromkeys(flat.indexes("family", "operation_family"), IGNORE)
    moved = [family * (counts[job] > 1) for job, family in pairs]
    flat.derive("operation_family", index, (a or b for a, b in zip(own, moved, strict=True)))
    flat.derive("family", index, (family * (counts[job] < 2) for job, family in pairs))
    return flat


def data_columns(columns: Columns, draft: Draft) -> set[int]:
    """Those whose headers are data, and no roles: a roster's days, or the columns of a grid."""
    days = day_columns(columns, draft) if columns.kind in ROSTERS else {}
    return {*days, *grid_columns(columns, draft)}


def grid_columns(columns: Columns, draft: Draft) -> list[int]:
    """In a skills matrix, each column that has no role is a skill, or else a worker."""
    if "grid" not in columns.rules:
        return []
    days = day_columns(columns, draft) if columns.kind in ROSTERS else {}
    taken = {*columns.roles.values(), *columns.further, *days}
    return [index for index, title in enumerate(columns.titles) if title and index not in taken]


def day_columns(columns: Columns, draft: Draft) -> dict[int, str | date]:
    """A roster may have a column for each weekday or date."""
    values, days = Values(columns, draft), dict[int, str | date]()
    for index, title in enumerate(columns.titles):
        if index not in columns.roles.values() and index not in columns.further:
            if weekday_of(title) is not None:
                days[index] = title
            elif day := values.date_in(columns.header, index):
                days[index] = as_moment(day).date()
    return days
