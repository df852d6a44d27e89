"""The SQLite file in a state folder: its lock, its schema, and the thread that uses it."""

import asyncio
import errno
import fcntl
import sqlite3
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from google.protobuf.message import DecodeError

from paretoshop_services.orchestrator.errors import DamagedError, DiskFullError, StorageError

FILE_NAME = "runs.sqlite"
SCHEMA_VERSION = 1

_APPLICATION_ID = int.from_bytes(b"PSHP")
# Each BLOB is the protobuf message of its name, unless it says otherwise. Large ones come last in
# their row, or in a table of their own, so that SQLite need not read or rewrite them with the rest.
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    request_id TEXT UNIQUE,
    fingerprint BLOB NOT NULL,              -- SHA-256 of the request
    last_change INTEGER NOT NULL DEFAULT 0, -- the generation in which the front last changed
    end_time REAL,                          -- Unix time, or NULL until the run ends
    run BLOB NOT NULL
);
CREATE INDEX runs_by_end_time ON runs (end_time);
CREATE TABLE requests (
    run_id TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    create_run_request BLOB NOT NULL
);
CREATE TABLE updates (
    run_id TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    generation INTEGER NOT NULL,
    progress BLOB,                          -- NULL unless a best value improved
    "update" BLOB NOT NULL,
    PRIMARY KEY (run_id, generation)
);
CREATE TABLE solutions (
    run_id TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    id INTEGER NOT NULL,
    left_in INTEGER,                        -- the generation that took it off the front, or NULL
    solution BLOB NOT NULL,                 -- without its schedule
    packed BLOB NOT NULL,                   -- the schedule, as Timetable reads it
    PRIMARY KEY (run_id, id)
);
CREATE INDEX solutions_by_leaving ON solutions (run_id, left_in, id);
CREATE TABLE checkpoints (
    run_id TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    state BLOB NOT NULL                     -- as Search.restore reads it
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""
_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)

T = TypeVar("T")


class Database:
    """Runs transactions one at a time, in the order given, off the event loop."""

    def __init__(self, folder: Path) -> None:
        self._path = folder.absolute() / FILE_NAME
        self._thread = ThreadPoolExecutor(1, "database")
        with self.explaining():
            folder.mkdir(0o700, parents=True, exist_ok=True)
            self._lock = (folder / "lock").open("a")
            try:
                self._claim()
                self._connection = self._connect()
            except BaseException:
                self._lock.close()
                raise

    async def transact(self, work: Callable[[sqlite3.Connection], T], *, sync: bool = False) -> T:
        """Any commit outlives the process. With `sync` it also outlives a power cut."""

        def run() -> T:
            with self.explaining():
                self._connection.execute(f"PRAGMA synchronous = {'FULL' if sync else 'NORMAL'}")
                with self._connection:
                    return work(self._connection)

        return await asyncio.get_running_loop().run_in_executor(self._thread, run)

    async def shrink(self) -> None:
        """Give freed pages back to the file system, which otherwise waits for a full log."""
        with suppress(DiskFullError):
            await self.transact(lambda db: db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone())

    def close(self) -> None:
        self._thread.shutdown()
        self._connection.close()
        self._lock.close()

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Turn a failure of the disk or of the file into an error that says what to do."""
        try:
            yield
        except DecodeError as error:
            raise self._damaged(str(error)) from None
        except OSError as error:
            raise self._unusable(error.strerror, error.errno == errno.ENOSPC) from None
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", 0)
            if code & 0xFF in _DAMAGED:
                raise self._damaged(str(error)) from None
            raise self._unusable(str(error), code in _NO_ROOM) from None

    def _claim(self) -> None:
        # The kernel lets go of this lock however the process ends, so it is never stale.
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StorageError(
                f"another orchestrator is using {self._path.parent}."
                " Stop it, or choose another --state folder"
            ) from None

    def _connect(self) -> sqlite3.Connection:
        has_schema = self._path.exists() and self._inspect()
        connection = sqlite3.connect(self._path, check_same_thread=False)
        if not has_schema:
            # An empty file has nothing to protect, and syncs would only delay `solve`.
            connection.executescript("PRAGMA synchronous = OFF; PRAGMA auto_vacuum = FULL;")
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute(f"PRAGMA journal_size_limit = {2**24}")
        connection.execute("PRAGMA foreign_keys = ON")
        if not has_schema:
            connection.executescript(_SCHEMA)
        return connection

    def _inspect(self) -> bool:
        """Whether the file has our schema. Read-only, so that a file we refuse stays as it was."""
        # SQLite must roll back the journal of an interrupted first start before anything is read.
        mode = "rw" if self._path.with_name(f"{FILE_NAME}-journal").exists() else "ro"
        with closing(sqlite3.connect(f"{self._path.as_uri()}?mode={mode}", uri=True)) as file:
            (version,) = file.execute("PRAGMA user_version").fetchone()
            if version > SCHEMA_VERSION:
                raise StorageError(
                    f"{self._path} has schema version {version}, from a newer paretoshop; this"
                    f" release reads version {SCHEMA_VERSION}. It was left as it is."
                    " Upgrade paretoshop, or choose another --state folder"
                )
            if not file.execute("SELECT 1 FROM sqlite_master").fetchone():
                return False
            if file.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
                raise self._damaged("it is not a paretoshop database")
            (verdict,) = file.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise self._damaged(verdict.splitlines()[-1])
        return True

    def _damaged(self, cause: str) -> DamagedError:
        return DamagedError(
            f"{self._path} is damaged ({cause}). It was left as it is."
            " Restore it from a backup, or choose another --state folder"
        )

    def _unusable(self, cause: str | None, full: bool) -> StorageError:
        if full:
            return DiskFullError(
                f"cannot write to {self._path}: the disk is full or failing ({cause})."
                " Nothing stored is lost. Free some space"
            )
        return StorageError(
            f"cannot use {self._path} ({cause}). Check the --state folder and its permissions"
        )
