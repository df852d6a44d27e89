"""What each sheet of a workbook is for."""

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.options import Upload, chosen_columns
from paretoshop.formats.plant.kinds import hinted, is_complete, kind_of, must_be_joined, titled
from paretoshop.formats.plant.table_set import TableSet
from paretoshop.formats.tables.roles import roles_in
from paretoshop.formats.tables.table import Table
from paretoshop.formats.tables.vocabulary import JOB_FACTS, OPERATIONS
from paretoshop.formats.tables.xlsx import xlsx_tables
from paretoshop.formats.wording import listed, quoted

_OF_WORK = ("", "orders", "routings")
_OF_PLANTS = ("orders", "routings", "work_centres", "crews", "progress")


def file_sheets(file: Upload, table_set: TableSet, draft: Draft) -> None:
    """Put the sheets of the shop's own workbook among the tables that other files gave."""
    tables, hidden = xlsx_tables(file, draft.options.get("sheet") or "")
    ignored = [f"{title} (hidden)" for title in hidden]
    kinds = sheet_kinds(file.name, tables, draft, has_routings=bool(table_set["routings"]))
    own = TableSet()
    for table, kind in zip(tables, kinds, strict=True):
        own[kind].append(table)
    ignored += [table.title for table in own.pop("", [])]
    for kind, sheets in own.items():
        table_set[kind][:0] = sheets
    if ignored:
        draft.warn(f"{file.name}: ignored sheets: {listed(ignored)}")


def sheet_kinds(name: str, tables: list[Table], draft: Draft, *, has_routings: bool) -> list[str]:
    """The kind of each sheet, or the empty string for one that is not read."""
    chosen, wanted = chosen_columns(draft.options), _wanted(name, tables, draft)
    could_have_routings = has_routings or len(tables) > 1
    kinds = [kind_of(table, chosen) if could_have_routings else "" for table in tables]
    if has_routings and "orders" not in kinds:
        kinds[tables.index(wanted or tables[0])] = "orders"
    orders = [table for table, kind in zip(tables, kinds, strict=True) if kind == "orders"]
    routings = [table for table, kind in zip(tables, kinds, strict=True) if kind == "routings"]
    if has_routings or must_be_joined(orders, routings, draft.options):
        if len(orders) > 1 and wanted not in orders:
            titles = listed([table.title for table in orders])
            message = f"several sheets hold orders: {titles}; choose with --sheet NAME"
            raise InputError(f"{name}: {message}")
        rivals = kinds[tables.index(wanted)] if wanted else ""
        return [
            kind
            if (kind in _OF_PLANTS or hinted(table)) and (kind != rivals or table is wanted)
            else ""
            for table, kind in zip(tables, kinds, strict=True)
        ]
    main = wanted or _operations_sheet(name, tables, chosen)
    return [
        "operations" if table is main else _beside_operations(table, kind)
        for table, kind in zip(tables, kinds, strict=True)
    ]


def side_sheets(file: Upload, kind: str, draft: Draft) -> list[Table]:
    """The sheets of this kind in a second workbook."""
    tables, _ = xlsx_tables(file)
    if len(tables) == 1:
        return tables
    named = [table for table in tables if titled(table) == kind]
    if not named and kind in _OF_PLANTS:
        named = [table for table in tables if kind_of(table, chosen_columns(draft.options)) == kind]
    if not named:
        titles, title = (
            listed([table.title for table in tables]),
            kind.replace("_", " ").capitalize(),
        )
        raise InputError(f"{file.name}: name the sheet to read {title!r}; it has {titles}")
    return named


def _wanted(name: str, tables: list[Table], draft: Draft) -> Table | None:
    if not (wanted := draft.options.get("sheet")):
        return None
    for table in tables:
        if table.title.casefold() == wanted.casefold():
            return table
    titles = listed([table.title for table in tables])
    message = f"{name}: no sheet {quoted(wanted)} has content; choose from {titles}"
    raise InputError(message, field="sheet")


def _operations_sheet(name: str, tables: list[Table], chosen: dict[str, str]) -> Table:
    plain = [table for table in tables if titled(table) in _OF_WORK] or tables
    roles = {table.title: roles_in(table, OPERATIONS, chosen) for table in plain}
    likely = [table for table in plain if _holds_operations(roles[table.title])]
    if len(likely) > 1:
        titles = listed([table.title for table in likely])
        raise InputError(f"{name}: several sheets hold jobs: {titles}; choose with --sheet NAME")
    return likely[0] if likely else max(plain, key=lambda table: len(roles[table.title]))


def _beside_operations(table: Table, kind: str) -> str:
    if titled(table) not in _OF_WORK:
        # "Staff" or "Tools" may as well be a list of telephone numbers.
        return kind if kind not in _OF_WORK and is_complete(table, kind) else ""
    roles = roles_in(table, OPERATIONS, {})
    has_facts = "job" in roles and len(roles & JOB_FACTS.keys()) > 1
    return "orders" if has_facts and not _holds_operations(roles) else ""


def _holds_operations(roles: set[str]) -> bool:
    return "job" in roles and bool(roles & {"step", "operation"} or roles > {"machine", "duration"})
