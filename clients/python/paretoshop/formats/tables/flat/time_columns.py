"""Which columns make up an operation's time."""

import math
from datetime import datetime, timedelta
from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.dates import as_moment, parse_clock
from paretoshop.formats.tables.flat.evidence import (
    agree,
    counts_up,
    determines,
    is_mostly_numbers,
    named_like,
    numbers_of,
    refuse_rival,
    rival_of,
    spare_columns,
)
from paretoshop.formats.tables.headings import SECONDS, heading, keys
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.roles import tie
from paretoshop.formats.tables.run_times import basis_of
from paretoshop.formats.tables.table import Cell, Row, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import DOWNTIME, names
from paretoshop.formats.wording import quoted

_LABOUR = keys("labor labour personal personnel man")
_SERIALS, _LONGEST_DAYS = range(43_000, 55_000), 100
_WHEN = ("", "time", "date", "datetime", "timestamp", "at", "zeit", "datum", "termin")
_SPAN = {
    "begin": DOWNTIME["from"] | names("start starting started begin anfang inicio", tags=_WHEN),
    "finish": DOWNTIME["to"]
    | names("end ending ended finish finished completion stop", tags=_WHEN),
}


def find_machines(columns: Columns, draft: Draft) -> None:
    """Beside "Work center", SAP's "Machine" holds the machine's minutes."""
    roles = columns.roles
    others = named_like(columns, "machine", spare_columns(columns))
    if "machine" in columns.chosen or "machine" not in roles or not others:
        return
    index = roles["machine"]
    if rival_of(columns, "machine") is not None and _states_time(columns, others[0]):
        index, others = others[0], [index]
    numbers = numbers_of(columns, index)
    title, other = columns.titles[index], quoted(columns.titles[others[0]])
    if len(heading(title).words) > 1 or any(map(math.isnan, numbers)):
        refuse_rival(columns, "machine")
    elif _holds_times(columns, index, numbers):
        roles["machine"] = others[0]
        roles.setdefault("duration", index)
        draft.details.append(f"{columns.table.name}: {quoted(title)} holds times, not machines")
    elif _may_hold_times(columns, index, others[0], numbers):
        raise tie(columns, "machine", others[0], index)
    else:
        refuse_rival(columns, "machine")
        draft.warn(
            f"{columns.table.name}: {quoted(title)} was read as the machines' numbers. If it holds"
            f" times, add --column machine={other}"
        )


def _states_time(columns: Columns, index: int) -> bool:
    title = columns.titles[index]
    has_unit = heading(title).unit and not title.lower().endswith("(s)")
    return bool(has_unit) or columns.unit_column_of(index) == index + 1


def _holds_times(columns: Columns, index: int, numbers: list[float]) -> bool:
    roles = columns.roles
    if _states_time(columns, index) or not roles.keys() & {"duration", "rate"}:
        return True
    # Machines may be numbered 1.1 and 1.2, but not 0.5 or 2.25.
    if any(0 < number < 1 or round(number * 10, 6) % 1 for number in numbers):
        return True
    for other in spare_columns(columns):
        if _LABOUR.issuperset(heading(columns.titles[other]).words or "-"):
            return is_mostly_numbers(columns, other)
    return agree(numbers, numbers_of(columns, roles.get("duration"))) or _is_total(columns, index)


def _may_hold_times(columns: Columns, index: int, centre: int, numbers: list[float]) -> bool:
    """A machine's number belongs to one work centre, and has nothing to do with the duration."""
    texts = columns.texts(index)
    if not determines([text or object() for text in texts], columns.texts(centre)):
        return True
    durations = numbers_of(columns, columns.roles.get("duration"))
    is_within = all(part <= whole for part, whole in zip(numbers, durations, strict=True))
    return is_within and 3 * len(set(texts)) > 2 * len(texts) and not counts_up(texts)


def find_times(columns: Columns, draft: Draft) -> None:
    """Keep the roles of time only for columns that hold numbers, and count no setup twice."""
    roles = columns.roles
    for role in {
        "setup",
        "teardown",
        "quantity",
        "base_quantity",
        "rate",
    } & roles.keys() - columns.chosen:
        texts = columns.distinct(roles[role])
        numbers = sum(text[0] in "0123456789.,=#-" for text in texts)
        if 2 * numbers < len(texts) or not (texts or role == "quantity"):
            del roles[role]
    has_both = roles.keys() >= {"duration", "rate"} and "rate" not in columns.chosen
    if has_both and "" not in columns.texts(roles["duration"]):
        del roles["rate"]
    rival = rival_of(columns, "duration") if "machine" in roles else None
    if rival is not None and not _is_total(columns, rival):
        first, roles["duration"] = roles["duration"], rival
        if not _is_total(columns, first):
            roles["duration"] = first
            refuse_rival(columns, "duration")
    refuse_rival(columns, "setup")
    if "setup" in roles and "duration" in roles and "setup" not in columns.chosen:
        title = columns.titles[roles["duration"]]
        is_named_so = heading(title).words[:1] == ("total",) and "run" not in heading(title).words
        if is_named_so or any(_is_total(columns, part) for part in spare_columns(columns)):
            setup = quoted(columns.titles[roles["setup"]])
            roles["included setup"] = roles.pop("setup")
            draft.warn(
                f"{columns.table.name}: {quoted(title)} was taken to include {setup}. To add that"
                f" to it, add --column setup={setup}"
            )
    if "machine" in roles and not roles.keys() & {"duration", "rate"}:
        _subtract_start_from_end(columns, draft)


def _is_total(columns: Columns, part: int) -> bool:
    """Whether the duration is the setup plus this column, for the lot or for each piece."""
    roles = columns.roles
    if (
        "duration" not in roles
        or "setup" not in roles
        or basis_of(columns.titles[roles["duration"]]).pieces
    ):
        return False
    setups, parts = numbers_of(columns, roles["setup"]), numbers_of(columns, part)
    totals = numbers_of(columns, roles["duration"])
    return (
        any(setups)
        and any(parts)
        and any(
            agree(
                totals,
                (
                    setup + count * time
                    for setup, count, time in zip(setups, counts, parts, strict=True)
                ),
            )
            for counts in ([1.0] * len(parts), numbers_of(columns, roles.get("quantity"), 1))
        )
    )


def _subtract_start_from_end(columns: Columns, draft: Draft) -> None:
    """An earlier plan has a start and an end for each operation. Only their difference is used."""
    roles, spare = columns.roles, spare_columns(columns)
    starts, ends = (named_like(columns, side, spare, _SPAN)[:2] for side in _SPAN)
    if not (starts and ends):
        if not roles.keys() >= {"started", "ended"}:
            return
        # A record of past work is then the shop itself, and no report of progress.
        starts, ends = [roles.pop("started")], [roles.pop("ended")]
    roles.update(zip(("start", "start time"), starts, strict=False))
    roles.update(zip(("end", "end time"), ends, strict=False))
    values = Values(columns, draft, [*starts, *ends])
    spans: list[Cell] = []
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                is_empty = all(is_nothing(row.cells[index]) for index in (*starts, *ends))
                spans.append("" if is_empty else _between(values, row, starts, ends))
    unit = values.units[ends[0]] or values.units[starts[0]]
    columns.derive("duration", ends[0], spans, f"duration ({unit})" if unit else "")
    draft.warn(
        f"{columns.table.name}: each duration is {quoted(columns.titles[ends[0]])} less"
        f" {quoted(columns.titles[starts[0]])}, with any break between them. The starts are not"
        f" kept; to keep them, add --column pinned_start={quoted(columns.titles[starts[0]])}"
    )


def _between(values: Values, row: Row, starts: list[int], ends: list[int]) -> Cell:
    start, end = _moment(values, row, starts), _moment(values, row, ends)
    span: timedelta | float
    if isinstance(start, datetime) and isinstance(end, datetime):
        span = end - start
    elif isinstance(start, timedelta) and isinstance(end, timedelta):
        span = end - start + timedelta(days=end < start)
    elif isinstance(start, Fraction) and isinstance(end, Fraction):
        span = float(end - start)
        # A date that has lost its format is a count of days, with the time as its fraction.
        if (
            int(start) in _SERIALS
            and (start % 1 or end % 1)
            and not values.units[ends[0]]
            and abs(span) < _LONGEST_DAYS
        ):
            span = timedelta(seconds=round(span * SECONDS["days"]))
            message = f"{quoted(row.cells[ends[0]])} was read as a spreadsheet's number for a date"
            values.draft.warn(f"{values.columns.place(row, ends[0])}: {message}", topic="serial")
    else:
        raise values.columns.error(row, ends[0], "write the start and the end in the same way")
    if (span.total_seconds() if isinstance(span, timedelta) else span) < 0:
        raise values.columns.error(row, ends[0], "the end is before the start; correct it")
    return span


def _moment(values: Values, row: Row, indexes: list[int]) -> datetime | timedelta | Fraction:
    """A date with its time, which may have a column of its own; a time of day; or a number."""
    days = [day for index in indexes if (day := values.date_in(row, index))]
    texts = [text_of(row.cells[index]) for index in indexes]
    clocks = [time for text in texts if ":" in text and (time := parse_clock(text)) is not None]
    if days and isinstance(days[0], datetime) and not clocks:
        return as_moment(days[0])
    if days and not clocks:
        message = "a date without a time of day gives no duration; add a column of durations"
        raise values.columns.error(row, indexes[0], message)
    if days:
        return datetime.combine(days[0], datetime.min.time()) + clocks[0]
    return clocks[0] if clocks else values.amount(row, indexes[0])
