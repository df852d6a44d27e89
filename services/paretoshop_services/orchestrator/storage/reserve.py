"""Room that is set aside on the disk, because SQLite must write before it can free anything."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from sqlite3 import Connection

_MOST_BYTES = 8 * 2**20
_MOST_SHARE_OF_DISK = 1 / 8
# The rows or pages of one transaction, whose log must fit in the reserve.
SMALL_STEP = 64

Statement = tuple[str, Sequence[object]]


class Reserve:
    """A file that holds nothing but its place."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "reserve"
        self.size = int(min(_MOST_BYTES, shutil.disk_usage(folder).total * _MOST_SHARE_OF_DISK))

    def fill(self) -> None:
        """Take as much of its size as the disk has left."""
        with suppress(OSError), self._path.open("ab", buffering=0) as file:
            # A file system that compresses would find no room needed for zeros.
            file.write(os.urandom(max(0, self.size - file.tell())))

    @contextmanager
    def released(self) -> Iterator[None]:
        self._path.unlink(missing_ok=True)
        try:
            yield
        finally:
            self.fill()


def delete_in_small_steps(db: Connection, deletions: Sequence[Statement]) -> None:
    """Repeat each deletion until it finds no row, and give the pages back, with a short log."""
    empty_log(db)
    # Otherwise each commit moves as many pages as it frees, however large a row is.
    db.execute("PRAGMA auto_vacuum = INCREMENTAL")
    try:
        for sql, values in deletions:
            while db.execute(sql, values).rowcount:
                db.commit()
                empty_log(db)
            db.commit()
        (free_pages,) = db.execute("PRAGMA freelist_count").fetchone()
        for _ in range(0, free_pages, SMALL_STEP):
            db.executescript(f"PRAGMA incremental_vacuum({SMALL_STEP})")
            empty_log(db)
    finally:
        db.rollback()
        db.execute("PRAGMA auto_vacuum = FULL")


def empty_log(db: Connection) -> None:
    """Give freed pages back to the file system, which otherwise waits for a full log."""
    # While a backup reads the log it cannot be emptied, and waiting would stall every run.
    (patience,) = db.execute("PRAGMA busy_timeout").fetchone()
    db.execute("PRAGMA busy_timeout = 0")
    try:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
    finally:
        db.execute(f"PRAGMA busy_timeout = {patience}")
