"""What each sheet of a workbook is for."""

import re
from datetime import date

from paretoshop.errors import InputError
from paretoshop.formats._breaks import read_downtime, read_shifts
from paretoshop.formats._calendar import start_from, unit_from
from paretoshop.formats._columns import Columns, find_columns, roles_in
from paretoshop.formats._draft import Draft
from paretoshop.formats._job_facts import read_job_facts
from paretoshop.formats._machine_names import find_machine
from paretoshop.formats._operations import read_operations
from paretoshop.formats._options import CHOICES, Upload, chosen_columns
from paretoshop.formats._setups import read_setups
from paretoshop.formats._table import Row, Table, text_of
from paretoshop.formats._values import Values
from paretoshop.formats._vocabulary import JOB_FACTS, MACHINES, OPERATIONS, SHEETS, key_of
from paretoshop.formats._wording import listed, quoted
from paretoshop.formats._xlsx import xlsx_tables
from paretoshop.model import Machine

_SETTINGS = ("name", "unit", "start", "now", "breaks")
_MACHINE_SETUPS = re.compile(r"(?:setups?|changeovers?)[-_: ]+(.+)|(.+?)[-_: ]+setups?", re.I)


def read_workbook(file: Upload, draft: Draft) -> None:
    tables, hidden = xlsx_tables(file, draft.options.get("sheet") or "")
    main = _operations_sheet(file, tables, draft)
    others = [table for table in tables if table is not main]
    for table in others:
        if _kind(table) == "settings":
            _read_settings(table, draft)
        elif _kind(table) == "machines":
            _read_machines(table, draft)
    read_operations(main, draft)
    ignored = [f"{title} (hidden)" for title in hidden]
    # Families come from the sheet of jobs, so that goes before any setups.
    for table in sorted(others, key=lambda table: bool(_kind(table))):
        if _kind(table) in ("setups", "downtime", "shifts"):
            read_side_table(table, _kind(table), draft)
        elif not _kind(table) and _holds_job_facts(table):
            read_job_facts(table, draft)
        elif not _kind(table):
            ignored.append(table.title)
    if ignored:
        draft.warn(f"{file.name}: ignored sheets: {listed(ignored)}")


def side_sheets(file: Upload, kind: str) -> list[Table]:
    """The sheets of this kind in a second workbook."""
    tables, _ = xlsx_tables(file)
    named = [table for table in tables if _kind(table) == kind]
    if not named and len(tables) > 1:
        titles = listed([table.title for table in tables])
        raise InputError(f"{file.name}: name the sheet to read {kind.title()!r}; it has {titles}")
    return named or tables


def read_side_table(table: Table, kind: str, draft: Draft) -> None:
    if kind != "setups":
        (read_shifts if kind == "shifts" else read_downtime)(table, draft)
        return
    title = _MACHINE_SETUPS.fullmatch(table.title)
    machine = find_machine(title[1] or title[2], draft) if title else None
    if title and not machine and key_of(table.title) not in SHEETS:
        draft.warn(f"{table.name}: its title names no machine, so it was read as for them all")
    read_setups(table, draft, machine or "")


def _kind(table: Table) -> str:
    by_machine = "setups" if _MACHINE_SETUPS.fullmatch(table.title) else ""
    return SHEETS.get(key_of(table.title), by_machine)


def _operations_sheet(file: Upload, tables: list[Table], draft: Draft) -> Table:
    titles = [table.title for table in tables]
    if wanted := draft.options.get("sheet"):
        for table in tables:
            if table.title.casefold() == wanted.casefold():
                return table
        message = (
            f"{file.name}: no sheet {quoted(wanted)} has content; choose from {listed(titles)}"
        )
        raise InputError(message, field="sheet")
    chosen = chosen_columns(draft.options)
    plain = [table for table in tables if not _kind(table)] or tables
    roles = {table.title: roles_in(table, OPERATIONS, chosen) for table in plain}
    likely = [table for table in plain if _holds_operations(roles[table.title])]
    if len(likely) > 1:
        names = listed([table.title for table in likely])
        raise InputError(
            f"{file.name}: several sheets hold jobs: {names}; choose with --sheet NAME"
        )
    return likely[0] if likely else max(plain, key=lambda table: len(roles[table.title]))


def _holds_operations(roles: set[str]) -> bool:
    return "job" in roles and bool(roles & {"step", "operation"} or roles > {"machine", "duration"})


def _holds_job_facts(table: Table) -> bool:
    roles = roles_in(table, OPERATIONS, {})
    return "job" in roles and len(roles & JOB_FACTS.keys()) > 1 and not _holds_operations(roles)


def _read_machines(table: Table, draft: Draft) -> None:
    """The machines in the order to show them, with any that are idle."""
    columns = find_columns(table, MACHINES)
    if "machine" not in columns:
        draft.warn(f"{table.name}: ignored the sheet, as it has no machine column")
        return
    columns.report(draft)
    for name in filter(None, (columns.text(row, "machine") for row in columns.body)):
        draft.machines[name] = Machine(name)


def _read_settings(table: Table, draft: Draft) -> None:
    """Rows of a name and a value."""
    columns = Columns(table, Row(0, ["", ""]), {"value": 1})
    rows = {key_of(text_of(row.cells[0])): row for row in columns.body if row.cells[1] != ""}
    if unknown := [text_of(rows[key].cells[0]) for key in rows.keys() - {*_SETTINGS, "setting"}]:
        draft.warn(f"{table.name}: ignored settings: {listed(sorted(unknown))}")
    texts = {key: columns.text(row, "value") for key, row in rows.items()}
    draft.name = texts.get("name", draft.name)
    if (breaks := texts.get("breaks", "fit").lower()) not in CHOICES["breaks"]:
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
