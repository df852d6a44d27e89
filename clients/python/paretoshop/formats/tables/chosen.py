"""The columns of one of several tables, with the roles that the user chose for them."""

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.options import chosen_columns, headers
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import keys, words_of
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.roles import find_columns, has_column
from paretoshop.formats.tables.table import Row, Table, text_of
from paretoshop.formats.tables.vocabulary import Vocabulary

LABEL, IGNORE = "label", "ignore"
# Without its machine column such a table would apply to all, so an option must name it.
_CALENDARS = ("shifts", "downtime")
_TOTALS = keys("total totals sum subtotal summe gesamt gesamtsumme totale итого 合计")
# Several columns may have these roles, or the cells will tell, or it matters little which does.
_LENIENT = ("step", "operation", "alternative", "description", "person", "type", "line")


def columns_of(table: Table, kind: str, vocabulary: Vocabulary, draft: Draft) -> Columns:
    """`--column kind.role=NAME` holds in the tables of one kind, and `role=NAME` where it can."""
    chosen = {}
    for key, title in chosen_columns(draft.options).items():
        scope, _, role = key.rpartition(".")
        if role in vocabulary and (
            scope == kind or (not scope and _is_meant(table, kind, title, draft))
        ):
            chosen[role] = title
            draft.heeded.add(key)
    corrected = draft.corrections.get(table.name, {})
    for title, role in corrected.items():
        if role not in (*vocabulary, LABEL, IGNORE):
            raise InputError(f"{table.name}: a column of this table cannot be {role!r:.60}")
        chosen = {other: named for other, named in chosen.items() if named != title}
        if role in vocabulary:
            chosen[role] = title
    reserved = [title for title, role in corrected.items() if role in (LABEL, IGNORE)]
    reserved += _unwanted(table, kind, draft)
    columns = find_columns(table, vocabulary, chosen, reserved, lenient=_LENIENT)
    draft.roles[table.name] = columns.roles
    _drop_totals(columns, draft)
    return columns


def _drop_totals(columns: Columns, draft: Draft) -> None:
    def is_total(row: Row) -> bool:
        cells = (cell for cell in row.cells if cell != "")
        words = words_of(text_of(next(cells, "")))
        return not _TOTALS.isdisjoint(words[:1] + words[-1:]) and all(map(is_quantity, cells))

    if totals := [row for row in columns.body if is_total(row)]:
        draft.warn(f"{columns.place(totals[0])}: ignored a row of totals", topic="totals")
        numbers = {row.number for row in totals}
        columns.body[:] = [row for row in columns.body if row.number not in numbers]


def left_out(columns: Columns, draft: Draft) -> set[int]:
    """The columns that are not even labels."""
    corrected = draft.corrections.get(columns.table.name, {})
    return columns.reserved - {
        columns.index_of(t) for t, role in corrected.items() if role == LABEL
    }


def _unwanted(table: Table, kind: str, draft: Draft) -> list[str]:
    titles = []
    for flag in headers(draft.options.get("ignore_columns")):
        title = flag.removeprefix(f"{kind}.")
        if title != flag or _is_meant(table, kind, title, draft):
            titles.append(title)
            draft.heeded.add(flag)
    return titles


def _is_meant(table: Table, kind: str, title: str, draft: Draft) -> bool:
    """Whether an option that names no table is for this one."""
    return kind not in _CALENDARS and title not in draft.spoken_for and has_column(table, title)
