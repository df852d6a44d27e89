"""Whether a table's times are to be multiplied by its quantities."""

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import (
    agree,
    is_mostly_numbers,
    numbers_of,
    refuse_rival,
    spare_columns,
)
from paretoshop.formats.tables.headings import SECONDS, heading, keys
from paretoshop.formats.tables.run_times import basis_of, says_per_piece
from paretoshop.formats.wording import quoted

# Many an ERP means these for one piece, and many a planner for the lot.
_EITHER_WAY = keys("run runtime standard std laufzeit vorgabezeit usage")
_LARGE_LOT, _FASTEST_SECONDS = 20, 0.1


def multiplies(columns: Columns, times: list[int], draft: Draft) -> bool:
    """`times` are the columns of durations or rates."""
    chosen, name = draft.options.get("run_time"), columns.table.name
    if chosen == "lot" and "rate" not in columns:
        return False
    title = columns.titles[times[0]]
    is_stated = chosen == "piece" or says_per_piece(columns, times)
    is_implied = any(basis_of(columns.titles[index]).pieces for index in times)
    if "quantity" not in columns:
        if is_stated:
            _do_without_quantity(columns, times, draft)
        return False
    quantity = quoted(columns.titles[columns.roles["quantity"]])
    if is_stated or "base_quantity" in columns:
        draft.details.append(f"{name}: times are multiplied by {quantity}")
    elif columns.distinct(columns.roles["quantity"]) <= {"1"} or basis_of(title).is_lot:
        return False
    elif is_implied or _a_total_shows(columns, times[0], per_piece=True):
        draft.warn(
            f"{name}: {quoted(title)} was read as the time for one piece, and multiplied by"
            f" {quantity}. If it is for the whole lot, add --run-time lot"
        )
    elif _is_doubtful(columns, times[0], draft):
        raise columns.header_error(
            f"{quoted(title)} may be for one piece or for the whole lot. Add --run-time piece to"
            f" multiply it by {quantity}, or --run-time lot to take it as it is"
        )
    else:
        draft.warn(
            f"{name}: the times were read as for the whole lot. If they are for one piece, add"
            f" --run-time piece to multiply them by {quantity}"
        )
        return False
    refuse_rival(columns, "quantity")
    return True


def _do_without_quantity(columns: Columns, times: list[int], draft: Draft) -> None:
    """Each job may be one piece, unless some column could say otherwise."""
    title = quoted(columns.titles[times[0]])
    others = [index for index in spare_columns(columns) if index not in times]
    if (
        "rate" in columns
        or draft.options.get("run_time")
        or any(is_mostly_numbers(columns, index) for index in others)
    ):
        remedy = "Name it with --column quantity=NAME"
        if "rate" not in columns:
            remedy += ", or add --run-time lot to take the times as they are"
        raise columns.missing(f"quantity column for {title}", remedy)
    draft.warn(f"{columns.table.name}: there is no quantity, so {title} was taken as it is")


def _a_total_shows(columns: Columns, index: int, *, per_piece: bool) -> bool:
    """Whether a spare column holds the time that results if it is read in this way."""
    roles = columns.roles
    spare = [other for other in spare_columns(columns) if is_mostly_numbers(columns, other)]
    if not spare or "duration" not in roles:
        return False
    counts = numbers_of(columns, roles["quantity"] if per_piece else None, 1)
    runs = [count * time for count, time in zip(counts, numbers_of(columns, index), strict=True)]
    setups = numbers_of(columns, roles.get("setup"))
    totals = [run + setup for run, setup in zip(runs, setups, strict=True)]
    given = (numbers_of(columns, other) for other in spare)
    return any(agree(each, totals) or (per_piece and agree(each, runs)) for each in given)


def _is_doubtful(columns: Columns, index: int, draft: Draft) -> bool:
    """A run time beside a setup time, or one in which a large lot would flash by."""
    title = heading(columns.titles[index])
    if _a_total_shows(columns, index, per_piece=False) or "included setup" in columns:
        return False
    is_either_way = not _EITHER_WAY.isdisjoint(title.words)
    if is_either_way and "setup" in columns:
        return True
    seconds = float(SECONDS.get(title.unit or draft.unit, SECONDS["minutes"]))
    lots = zip(
        numbers_of(columns, columns.roles["quantity"]), numbers_of(columns, index), strict=True
    )
    # Without a unit, the times may well be hours.
    is_telling = is_either_way or bool(title.unit or draft.unit)
    least = 1 if is_either_way else _FASTEST_SECONDS
    return is_telling and any(
        n >= _LARGE_LOT and 0 < time * seconds < n * least for n, time in lots
    )
