"""The sheet of settings."""

from datetime import date

from paretoshop.formats.draft import Draft
from paretoshop.formats.options import CHOICES
from paretoshop.formats.tables.calendar import start_from, unit_from
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import key_of
from paretoshop.formats.tables.table import Row, Table, text_of
from paretoshop.formats.tables.values import Values
from paretoshop.formats.wording import listed, quoted

_SETTINGS = ("name", "unit", "start", "now", "breaks", "finishedjob")


def read_settings(table: Table, draft: Draft) -> None:
    """Rows of a name and a value."""
    columns = Columns(table, Row(0, ["", ""]), {"value": 1})
    rows = {key_of(text_of(row.cells[0])): row for row in columns.body if row.cells[1] != ""}
    if unknown := [text_of(rows[key].cells[0]) for key in rows.keys() - {*_SETTINGS, "setting"}]:
        draft.warn(f"{table.name}: ignored settings: {listed(sorted(unknown))}")
    texts = {key: columns.text(row, "value") for key, row in rows.items()}
    for each in columns.body if "finishedjob" in rows else ():
        if key_of(text_of(each.cells[0])) == "finishedjob" and each.cells[1] != "":
            draft.finished_jobs.append(columns.text(each, "value"))
    draft.name = texts.get("name", draft.name)
    breaks = texts.get("breaks", "pause" if draft.has_routings else "fit").lower()
    if breaks not in CHOICES["breaks"]:
        raise columns.error(rows["breaks"], "value", f"{quoted(breaks)} must be pause or fit")
    draft.pause_over_breaks = breaks == "pause"
    unit, start = "", None
    if row := rows.get("unit"):
        unit = unit_from(texts["unit"], columns.place(row, "value"))
    if row := rows.get("start"):
        given = row.cells[1] if isinstance(row.cells[1], date) else texts["start"]
        start = start_from(given, draft.options.get("date_order"), columns.place(row, "value"))
    draft.set_calendar(unit, start)
    if row := rows.get("now"):
        draft.now = Values(columns, draft, [1]).moment(row, 1)
