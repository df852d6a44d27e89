"""Reading a shop by its plant file."""

import os
import re
from functools import cache, partial
from pathlib import Path

from paretoshop.errors import InputError
from paretoshop.formats.cells.source import is_utf8_despite, load
from paretoshop.formats.cells.table import Table
from paretoshop.formats.cells.workbooks import sheet_named
from paretoshop.formats.draft import Draft, Reading
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.inputs import Input, main_input, mapped
from paretoshop.formats.options import COLUMN_OPTIONS, ReadOptions, Upload
from paretoshop.formats.pipeline import (
    name_of,
    named_inputs,
    new_draft,
    read_inputs,
    read_text,
    tables_in,
)
from paretoshop.formats.plant_file.document import WHOLE_SHOP, Database, Plant, TableEntry, parse
from paretoshop.formats.plant_file.folder import Folder
from paretoshop.formats.plant_file.queries import query_files, query_postgresql, query_sqlite
from paretoshop.formats.plant_file.remedies import in_plant_file
from paretoshop.formats.plant_file.stated import check_bases, headed_as_stated, state_mapping
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import IGNORE, MACHINE_SWITCHES, WORK, Holds
from paretoshop.formats.wording import listed, one_line, quoted


def read_plant(file: Upload, folder: Folder, options: ReadOptions, inputs: list[Input]) -> Reading:
    """Adds to `inputs` as it goes. Tables that options name join those of the file."""
    plant = parse(file, options)
    stated: ReadOptions = {"start": plant.start, "unit": plant.unit, "breaks": plant.breaks}
    stated["skip_bad_orders"] = plant.skip_bad_orders
    stated["as_of"] = plant.as_of if options.get("as_of") is None else options.get("as_of")
    try:
        draft = new_draft(file.name, {**options, **stated})
        draft.ledger.files = folder.opened
        draft.name, draft.format = plant.name or name_of(file), "plant"
        switches = {name: getattr(plant, name) for name in MACHINE_SWITCHES}
        draft.machine_switches = {name: on for name, on in switches.items() if on is not None}
        draft.currency, draft.keeps_component_dates = plant.currency, plant.keep_component_dates
        draft.rounds_up, draft.early_cost_per_day = plant.round_up, plant.early_cost_per_day
        reading = _read(plant, _Sources(plant, folder, draft), inputs)
    except InputError as error:
        raise InputError(in_plant_file(str(error)), field=error.field) from None
    reading.warnings[:] = map(in_plant_file, reading.warnings)
    return reading


def _read(plant: Plant, sources: "_Sources", inputs: list[Input]) -> Reading:
    draft, places = sources.draft, dict[Input, str]()
    with Problems() as problems:
        for key, entry in plant.tables.items():
            place = f"{draft.source}, table {quoted(key)}"
            with problems.noted():
                if entry.kind == IGNORE:
                    draft.details.append(f"{place} is ignored")
                    if entry.unused and (name := sources.name_if_filled(key, entry)):
                        cause = f"{name} does not change the plan"
                        draft.warn(f"{cause}: {one_line(entry.unused)}")
                    continue
                inputs.append(each := sources.input(key, entry))
                places[each] = place
                if each.table and entry.kind != "settings":
                    each.columns = headed_as_stated(each.table, entry)
                    state_mapping(each.columns, entry, place, draft)
                if entry.unsettled:
                    cause = f"{place} is unsettled: {one_line(entry.unsettled)}"
                    raise InputError(f"{cause}. Then delete the key `unsettled`")
    named = named_inputs(draft)
    if not named and any(map(draft.options.get, COLUMN_OPTIONS)):
        cause = f"{draft.source} names the role of each column"
        raise InputError(f"{cause}; change it there, and not by an option")
    inputs += named
    if (main := main_input(inputs)).table is None:
        draft.format = ""
        read_text(main.file, draft)
    work = {each.columns: places[each] for each in places if each.columns and each.kind in WORK}
    counted = [*work, *(mapped(inputs, "orders") if main.kind == "orders" else ())]
    for columns, place in work.items() if any("quantity" in each for each in counted) else ():
        check_bases(columns, place)
    if not draft.unit and any(map(_has_units, work)) and all(e.kind != "settings" for e in inputs):
        draft.unit = "minutes"
    return read_inputs(inputs, draft)


def _has_units(columns: Columns) -> bool:
    times = columns.holding(Holds.TIME)
    return any(columns.unit(index).unit or index in columns.unit_columns for index in times)


class _Sources:
    def __init__(self, plant: Plant, folder: Folder, draft: Draft) -> None:
        self.plant, self.folder, self.draft = plant, folder, draft
        self._file = cache(lambda name: load(folder.locate(name)))
        self._tables = cache(lambda name, *how: tables_in(self._file(name), draft, *how))

    def input(self, key: str, entry: TableEntry) -> Input:
        if entry.query:
            rows = self._queried(f"the query {quoted(key)}", entry)
            return Input(Upload(self.draft.source, b""), rows, entry.kind, key=key)
        table = None if entry.kind == WHOLE_SHOP else self._table(entry.file, entry.sheet, entry)
        return Input(self._file(entry.file), table, entry.kind, key=key)

    def name_if_filled(self, key: str, entry: TableEntry) -> str:
        """A table that is not used need not be there, or readable."""
        try:
            table = self.input(key, entry).table
        except InputError:
            return ""
        return table.name if table and table.rows[1:] else ""

    def _table(self, name: str, sheet: str, entry: TableEntry) -> Table:
        tables = self._tables(name, "", entry.encoding or "utf-8", entry.delimiter)
        if not tables[0].title and is_utf8_despite(self._file(name), entry.encoding):
            cause = f"{name}: this is UTF-8 text, and not {quoted(entry.encoding)}"
            raise InputError(f"{cause}; delete the key `encoding`")
        if sheet and not tables[0].title:
            raise InputError(f"{name}: only a workbook has sheets; leave out the sheet")
        if sheet and all(table.title.casefold() != sheet.casefold() for table in tables):
            tables = self._tables(name, sheet)
        if not sheet and len(tables) > 1:
            titles = listed([table.title for table in tables])
            raise InputError(f"{name}: name its sheet, one of {titles}")
        return sheet_named(name, tables, sheet) if sheet else tables[0]

    def _queried(self, name: str, entry: TableEntry) -> Table:
        query = entry.query
        if not entry.database:
            return query_files(name, query, partial(self._named_in_query, entry), entry.decimal)
        if (database := self.plant.databases.get(entry.database)) is None:
            cause = f"there is no database {quoted(entry.database)}"
            raise InputError(f"{name}: {cause}; add it under [databases]")
        if bool(database.file) == bool(database.url):
            raise InputError(f"{name}: give its database a file of SQLite or a url of PostgreSQL")
        if database.file:
            found = self.folder.locate(database.file)
            if isinstance(found, Path) and not found.is_file():
                raise InputError(f"{name}: there is no file {found}; check the path")
            return query_sqlite(name, query, found if isinstance(found, Path) else found.content)
        if refusal := self._refusal_of(database):
            raise InputError(f"{name}: {refusal}")
        return query_postgresql(name, query, database.url, os.environ.get(database.password_env))

    def _named_in_query(self, entry: TableEntry, title: str) -> Table:
        """A query names a sheet as 'plant.xlsx/Orders'."""
        match = re.fullmatch(r"(.+\.(?:xls[xbm]?|ods))/(.+)", title, re.IGNORECASE)
        return self._table(match[1], match[2], entry) if match else self._table(title, "", entry)

    def _refusal_of(self, server: Database) -> str:
        if self.folder.path is None:
            return "a plant file that is uploaded can reach only the files that come with it"
        if not server.url.startswith(("postgresql://", "postgres://")):
            return "write the url as postgresql://user@host/database"
        if re.search(r"://[^/]*:[^/]*@|[?&]password=", server.url):
            return "keep the password out of the url, and name its variable in password_env"
        if server.password_env and server.password_env not in os.environ:
            return f"set the environment variable {quoted(server.password_env)} to the password"
        return ""
