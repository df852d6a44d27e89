"""Leaving out the rows that are inactive, have expired, or will only later replace another."""

from datetime import date, datetime
from itertools import pairwise

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.dates import as_moment
from paretoshop.formats.schema import KEYS, VALIDITY
from paretoshop.formats.wording import counted


def drop_invalid_rows(columns: Columns, draft: Draft) -> None:
    """On the day of the start. A step that has only rows for a later day keeps them."""
    if not columns.indexes(*VALIDITY):
        return
    values, today = Values(columns, draft), draft.start or as_moment(date.today())
    roles = (*KEYS, "step" if "step" in columns else "operation")

    def step(row: Row) -> tuple[str, ...]:
        return tuple(columns.text(row, role) for role in roles)

    def is_inactive(row: Row) -> bool:
        return bool(values.tick(row, "blocked")) or values.tick(row, "active") is False

    _repeat_keys(columns)
    columns.drop(inactive := list(filter(is_inactive, columns.body)), "inactive")
    expired = [row for row in columns.body if _limit(values, row, "valid_to") <= today]
    columns.drop(expired, "expired")
    begun = {
        r.number for r in columns.body if _limit(values, r, "valid_from").date() <= today.date()
    }
    in_force = {step(row) for row in columns.body if row.number in begun}
    early = [row for row in columns.body if row.number not in begun and step(row) in in_force]
    columns.drop(early, "not valid yet")
    if rows := [*inactive, *expired, *early]:
        what = f"{counted(len(rows), 'row')} not valid on {today:%Y-%m-%d}"
        draft.warn(f"{columns.place(rows[0])}: left out {what}, such as this")


def _limit(values: Values, row: Row, role: str) -> datetime:
    is_end = role == "valid_to"
    if not values.has_moment(row, role):
        return datetime.max if is_end else datetime.min
    if (day := values.date_in(row, role)) is None:
        raise values.columns.error(row, role, "this is not a date; write it as 2027-01-04")
    return as_moment(day, end_of_day=is_end)


def _repeat_keys(columns: Columns) -> None:
    """Otherwise a routing would lose its key with the first row, if only that has it."""
    indexes = columns.indexes(*KEYS)
    for above, row in pairwise(columns.body):
        if all(row.cells[index] == "" for index in indexes):
            for index in indexes:
                row.cells[index] = above.cells[index]
    columns.set_body(columns.body)
