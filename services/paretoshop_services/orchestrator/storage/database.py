"""The SQLite file in a state folder: its lock, and the thread that uses it."""

import asyncio
import errno
import fcntl
import shutil
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Event, Lock
from typing import TypeVar

from google.protobuf.message import DecodeError

from paretoshop_services.orchestrator.errors import DamagedError, DiskFullError, StorageError
from paretoshop_services.orchestrator.storage.replacing import forget_interrupted, replacing
from paretoshop_services.orchestrator.storage.reserve import (
    Reserve,
    Statement,
    delete_in_small_steps,
    empty_log,
)
from paretoshop_services.orchestrator.storage.schema import APPLICATION_ID, SCHEMA_VERSION, migrate

FILE_NAME = "runs.sqlite"

_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT)
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_PAGE_BYTES = 4096
# The system caches the file too. SQLite's own 2 MB fill over hundreds of runs, like a leak.
_CACHE_KILOBYTES = 256
_STEPS_BETWEEN_LOOKS = 1000

T = TypeVar("T")


class Database:
    """Runs transactions one at a time, in the order given, off the event loop.

    A `throwaway` database ends with its process, so it spends no time on outlasting a failure.
    `transfers` is a folder for backups on their way, which each start removes.
    """

    def __init__(self, folder: Path, *, throwaway: bool = False) -> None:
        self._throwaway = throwaway
        self._path = folder.absolute() / FILE_NAME
        self._thread = ThreadPoolExecutor(1, "database")
        self._copying = Lock()
        self.transfers = self._path.with_name("backups-in-transit")
        with self.explaining():
            folder.mkdir(0o700, parents=True, exist_ok=True)
            self._lock = (folder / "lock").open("a")
            try:
                self._claim()
                shutil.rmtree(self.transfers, ignore_errors=True)
                forget_interrupted(self._path)
                self._reserve = Reserve(folder)
                self._connection = self._connect_whatever_the_room()
            except BaseException:
                self._lock.close()
                raise

    async def transact(self, work: Callable[[sqlite3.Connection], T], *, sync: bool = False) -> T:
        """Any commit outlives the process. With `sync` it also outlives a power cut."""

        def run() -> T:
            with self.explaining():
                level = "OFF" if self._throwaway else "FULL" if sync else "NORMAL"
                self._connection.execute(f"PRAGMA synchronous = {level}")
                with self._connection:
                    return work(self._connection)

        return await asyncio.get_running_loop().run_in_executor(self._thread, run)

    async def delete(self, whole: Sequence[Statement], parts: Sequence[Statement]) -> None:
        """Delete at one stroke, and shrink the file. On a full disk, `parts` go first, by steps."""

        def at_one_stroke(db: sqlite3.Connection) -> None:
            for statement in whole:
                db.execute(*statement)
            db.commit()
            empty_log(db)

        def by_steps(db: sqlite3.Connection) -> None:
            with self._reserve.released():
                delete_in_small_steps(db, [*parts, *whole])

        try:
            await self.transact(at_one_stroke, sync=True)
        except DiskFullError:
            await self.transact(by_steps, sync=True)

    def copy_to(self, path: Path, abandoned: Event) -> None:
        """Write the database as of one moment. It blocks its caller's thread, and no other."""
        with self._copying, closing(self._open("ro")) as db:
            sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            self.require_room(db.execute(sql).fetchone()[0])
            db.set_progress_handler(abandoned.is_set, _STEPS_BETWEEN_LOOKS)
            # The copy does not outlive this process.
            db.execute("PRAGMA synchronous = OFF")
            db.execute("VACUUM INTO ?", (str(path),))

    def require_room(self, size: int) -> None:
        """Refuse a backup that would leave the runs no room to go on."""
        needed, free = size + self._reserve.size, shutil.disk_usage(self._path.parent).free
        if needed > free:
            raise DiskFullError(
                f"the disk of {self._path.parent} is too full: the backup needs"
                f" {needed / 1e6:,.1f} MB there, and {free / 1e6:,.1f} MB are free."
                " Nothing stored is lost. Free some space"
            )

    async def replace_with(self, file: Path) -> Path | None:
        """Go on with a checked file, wholly or not at all. Returns the old one, unless empty."""

        def run() -> Path | None:
            with self.explaining(), self._copying:
                db = self._connection
                is_empty = _is_empty(db)
                db.execute("PRAGMA synchronous = FULL")
                # The log must be in the file, and gone, or it would be applied to the new one.
                db.execute("PRAGMA journal_mode = DELETE").fetchall()
                db.close()
                try:
                    with replacing(self._path, file) as kept:
                        self._connection = self._connect_whatever_the_room()
                except BaseException:
                    self._connection = self._connect_whatever_the_room()
                    raise
            if not is_empty:
                return kept
            with suppress(OSError):
                kept.unlink()
            return None

        return await asyncio.get_running_loop().run_in_executor(self._thread, run)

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
            raise self._unusable(error.strerror, error.errno in _NO_SPACE) from None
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

    def _connect_whatever_the_room(self) -> sqlite3.Connection:
        try:
            with self.explaining():
                connection = self._connect()
        except DiskFullError:
            with self._reserve.released():
                return self._connect()
        if not self._throwaway:
            self._reserve.fill()
        return connection

    def _connect(self) -> sqlite3.Connection:
        has_schema = self._path.exists() and self._inspect()
        connection = sqlite3.connect(self._path, check_same_thread=False)
        if not has_schema:
            # An empty file has nothing to protect, and syncs would only delay `solve`.
            connection.executescript("PRAGMA synchronous = OFF; PRAGMA auto_vacuum = FULL;")
        # A log that is no larger than this can be emptied on a full disk.
        log_bytes = self._reserve.size // 2
        settings = {
            "journal_mode": "WAL",
            "synchronous": "OFF" if self._throwaway else "NORMAL",
            # On macOS, a plain fsync leaves the data in the drive's cache.
            "fullfsync": "ON",
            "journal_size_limit": log_bytes,
            "wal_autocheckpoint": max(1, log_bytes // _PAGE_BYTES),
            "foreign_keys": "ON",
            # Some builds overwrite all that is deleted, which takes as much room again.
            "secure_delete": "FAST",
            "cache_size": -_CACHE_KILOBYTES,
        }
        try:
            for name, value in settings.items():
                connection.execute(f"PRAGMA {name} = {value}")
            migrate(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _open(self, mode: str) -> sqlite3.Connection:
        return sqlite3.connect(f"{self._path.as_uri()}?mode={mode}", uri=True)

    def _inspect(self) -> bool:
        """Whether the file has our schema. Read-only, so that a file we refuse stays as it was."""
        # SQLite must roll back the journal of an interrupted first start before anything is read.
        mode = "rw" if self._path.with_name(f"{FILE_NAME}-journal").exists() else "ro"
        with closing(self._open(mode)) as file:
            (version,) = file.execute("PRAGMA user_version").fetchone()
            if version > SCHEMA_VERSION:
                raise StorageError(
                    f"{self._path} has schema version {version}, from a newer paretoshop; this"
                    f" release reads version {SCHEMA_VERSION}. It was left as it is."
                    " Upgrade paretoshop, or choose another --state folder"
                )
            if not file.execute("SELECT 1 FROM sqlite_master").fetchone():
                return False
            if file.execute("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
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


def _is_empty(db: sqlite3.Connection) -> bool:
    """A damaged file is not: something may yet be saved from it."""
    try:
        tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return not any(db.execute(f'SELECT 1 FROM "{name}"').fetchone() for (name,) in tables)
    except sqlite3.DatabaseError:
        return False
