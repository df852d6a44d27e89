"""Tables from SQL: by DuckDB over the plant's files, or straight from SQLite or PostgreSQL.

A query only reads. DuckDB is handed the tables that it names, and can open nothing itself.
"""

import csv
import json
import re
import sqlite3
from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import closing, contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Timer
from types import ModuleType
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.cells.records import rows_table
from paretoshop.formats.cells.source import MAX_FILE_BYTES
from paretoshop.formats.cells.table import Table
from paretoshop.formats.mapping.columns import Columns, first_full_row
from paretoshop.formats.wording import one_line

MAX_SECONDS = 60
_MEMORY = "2GB"
_LONGEST_CAUSE = 400
_OF_TEXT = (
    " (A column is text unless all its cells are plain numbers or dates. State the table's"
    " `decimal`, or write TRY_CAST(Name AS DOUBLE))"
)
_WHOLE = re.compile(r"0|-?[1-9]\d{0,14}")
_TYPES = {
    "BIGINT": _WHOLE,
    "DOUBLE": re.compile(rf"{_WHOLE.pattern}|-?(0|[1-9]\d{{0,8}})\.\d{{0,5}}[1-9]"),
    "DATE": re.compile(r"20\d\d-\d\d-\d\d"),
    "TIMESTAMP": re.compile(r"20\d\d-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d(:\d\d)?"),
}
_SQLITE_READS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)


def query_files(name: str, query: str, table_named: Callable[[str], Table], decimal: str) -> Table:
    duckdb = _optional("duckdb", "sql", name)
    settings = {"memory_limit": _MEMORY, "temp_directory": "", "python_enable_replacements": False}
    settings |= dict.fromkeys(("autoinstall_known_extensions", "autoload_known_extensions"), False)
    with _failing_as(name, duckdb.Error), closing(duckdb.connect(config=settings)) as connection:
        tree = json.loads(connection.execute("SELECT json_serialize_sql(?)", [query]).fetchone()[0])
        if tree["error"] or len(tree["statements"]) != 1:
            cause = one_line(tree.get("error_message", "")[:_LONGEST_CAUSE])
            raise InputError(f"{name}: this must be one SELECT statement. {cause}".strip())
        for title in _tables_in(tree):
            _hand_over(connection, title, table_named(title), decimal)
        connection.execute("SET enable_external_access = false; SET lock_configuration = true")
        with _interrupted_in_time(connection.interrupt):
            return _fetched(name, connection.execute(query))


def query_sqlite(name: str, query: str, database: Path | bytes) -> Table:
    """From a file, or from the content of one."""
    address = f"{database.resolve().as_uri()}?mode=ro" if isinstance(database, Path) else ":memory:"
    with (
        _failing_as(name, sqlite3.Error),
        closing(sqlite3.connect(address, uri=True)) as connection,
    ):
        if isinstance(database, bytes):
            # Bytes 18 and 19 ask for a write-ahead log, which a database in memory cannot have.
            connection.deserialize(database[:18] + b"\1\1" + database[20:])
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 2**20)
        connection.set_authorizer(
            lambda action, *_: sqlite3.SQLITE_OK if action in _SQLITE_READS else sqlite3.SQLITE_DENY
        )
        with _interrupted_in_time(connection.interrupt):
            return _fetched(name, connection.execute(query))


def query_postgresql(name: str, query: str, url: str, password: str | None) -> Table:
    psycopg = _optional("psycopg", "postgresql", name)
    with (
        _failing_as(name, psycopg.Error),
        closing(psycopg.connect(url, password=password, connect_timeout=10)) as connection,
    ):
        connection.read_only = True
        # A cursor on the server takes one SELECT and no more, and sends no rows beyond the limit.
        with connection.cursor("paretoshop") as cursor, _interrupted_in_time(connection.cancel):
            return _fetched(name, cursor.execute(query.strip().rstrip(";")))


def _optional(module: str, extra: str, name: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        remedy = f"install it with: pip install 'paretoshop[{extra}]'"
        raise InputError(f"{name}: this needs {module}; {remedy}") from None


@contextmanager
def _failing_as(name: str, errors: type[Exception]) -> Iterator[None]:
    try:
        yield
    except (errors, OverflowError, UnicodeError, RecursionError) as error:
        cause = one_line(str(error).partition("Candidate functions")[0][:_LONGEST_CAUSE])
        raise InputError(f"{name}: {cause}{_OF_TEXT * ('VARCHAR' in cause)}") from None


@contextmanager
def _interrupted_in_time(interrupt: Callable[[], object]) -> Iterator[None]:
    is_late = Event()

    def stop() -> None:
        is_late.set()
        interrupt()

    timer = Timer(MAX_SECONDS, stop)
    timer.start()
    try:
        yield
    except Exception as error:
        if is_late.is_set() or "interrupt" in str(error).lower():
            message = f"the query took over {MAX_SECONDS} seconds; make it simpler"
            raise type(error)(message) from None
        raise
    finally:
        timer.cancel()


def _fetched(name: str, cursor: Any) -> Table:
    def rows() -> Iterator[Sequence[Any]]:
        size = 0
        while batch := cursor.fetchmany(100):
            size += sum(len(value) for row in batch for value in row if isinstance(value, Sized))
            if size > MAX_FILE_BYTES:
                limit = f"{MAX_FILE_BYTES >> 20} MiB"
                raise InputError(f"{name}: the result is over the limit of {limit}")
            yield from batch

    return rows_table(name, [column[0] for column in cursor.description or ()], rows())


def _tables_in(tree: object) -> list[str]:
    """The names after FROM and JOIN, without those that the query defines itself."""
    named, defined, queue = dict[str, None](), set[str](), [tree]
    for node in queue:
        if isinstance(node, dict):
            if node.get("type") == "BASE_TABLE":
                named[node["table_name"]] = None
            defined.update(entry["key"].lower() for entry in node.get("cte_map", {}).get("map", ()))
        queue += node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return [name for name in named if name.lower() not in defined]


def _hand_over(connection: Any, title: str, table: Table, decimal: str) -> None:
    columns = Columns(table, first_full_row(table), "settings")
    names = columns.names()
    kinds, texts = zip(*(_typed(columns, i, decimal) for i in range(len(names))), strict=True)
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(zip(*texts, strict=True))
        connection.execute(
            f"CREATE TABLE {_name(title + ' cells')} AS FROM read_csv(?, columns = ?,"
            " header = false, auto_detect = false, delim = ',', quote = '\"', escape = '\"')",
            [str(path), dict(zip(names, kinds, strict=True))],
        )
    # A column that is empty today has no type, and so compares with whatever it holds tomorrow.
    shown = (f"{'' if columns.distinct(i) else 'NULL AS '}{_name(n)}" for i, n in enumerate(names))
    source = f"SELECT {', '.join(shown)} FROM {_name(title + ' cells')}"
    connection.execute(f"CREATE VIEW {_name(title)} AS {source}")


def _name(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _typed(columns: Columns, index: int, decimal: str) -> tuple[str, list[str]]:
    """Text, unless every cell reads back from another type as it was: 007 would not."""
    texts, distinct = columns.texts(index), columns.distinct(index)
    for kind, form in _TYPES.items():
        # Between semicolons, the point in 1.125 may separate thousands.
        is_doubtful = kind == "DOUBLE" and (decimal == "," or columns.table.delimiter == ";")
        if distinct and not is_doubtful and all(map(form.fullmatch, distinct)):
            return kind, texts
    form = re.compile(rf"-?(0|[1-9]\d{{0,8}})({re.escape(decimal)}\d{{1,6}})?")
    are_numbers = decimal and distinct and all(map(form.fullmatch, distinct))
    # Steps 1.1 and 1.10 must stay two.
    if are_numbers and len({float(t.replace(",", ".")) for t in distinct}) == len(distinct):
        return "DOUBLE", [text.replace(",", ".") for text in texts]
    return "VARCHAR", texts
