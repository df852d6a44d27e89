"""The sheet of settings."""

from datetime import date

from paretoshop.formats.cells.table import Row, Table
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.calendar import start_from, unit_from
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.options import CHOICES
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of

_SETTINGS = {key: key for key in ("name", "unit", "start", "now", "breaks", "finishedjob")}
_SETTINGS |= {"currency": "currency", "planstart": "start"}
_HEADERS = ("setting", "key")


def holds_settings(table: Table) -> bool:
    """Whether its header is that of names and values."""
    titles = [key_of(text_of(cell)) for row in table.rows[:1] for cell in row.cells]
    return len(titles) == 2 and titles[0] in _HEADERS and titles[1] == "value"


def read_settings(table: Table, draft: Draft) -> None:
    """Rows of a name and a value."""
    columns, rows, unknown = Columns(table, Row(0, ["", ""]), "settings", {"value": 1}), {}, []
    for row in (row for row in columns.body if row.cells[1] != ""):
        key = key_of(text_of(row.cells[0]))
        rows[_SETTINGS.get(key)] = row
        unknown += [text_of(row.cells[0])] * (key not in (*_SETTINGS, *_HEADERS))
        draft.finished_jobs += [columns.text(row, "value")] * (key == "finishedjob")
    if unknown:
        draft.warn(f"{table.name}: ignored settings: {listed(sorted(unknown))}")
    texts = {key: columns.text(row, "value") for key, row in rows.items()}
    draft.name = texts.get("name", draft.name)
    draft.currency = draft.currency or texts.get("currency", "")
    if (breaks := texts.get("breaks", "").lower()) not in ("", *CHOICES["breaks"]):
        raise columns.error(rows["breaks"], "value", f"{quoted(breaks)} must be pause or fit")
    draft.pause_over_breaks = breaks == "pause" if breaks else draft.pause_over_breaks
    unit, start = "", None
    if "unit" in rows:
        unit = unit_from(texts["unit"], columns.place(rows["unit"], "value"))
    if "start" in rows:
        given = cell if isinstance(cell := rows["start"].cells[1], date) else texts["start"]
        start = start_from(
            given, draft.options.get("date_order"), columns.place(rows["start"], "value")
        )
    draft.set_calendar(unit, start)
    if "now" in rows:
        columns.rules["date_order"] = draft.options.get("date_order") or ""
        draft.now = Values(columns, draft).moment(rows["now"], 1)
