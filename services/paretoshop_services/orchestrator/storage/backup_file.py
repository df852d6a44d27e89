"""What a backup is, and how a file is shown to be a sound one.

A backup is an SQLite file, followed by a seal that SQLite passes over. The seal is a checksum,
since SQLite's own checks do not notice a changed byte in a value. A bare database has none.
"""

import hashlib
import sqlite3
import struct
from contextlib import closing
from pathlib import Path
from typing import Any

from google.protobuf.message import DecodeError

from paretoshop.errors import InputError
from paretoshop.v1.run_pb2 import Run
from paretoshop_services.orchestrator.storage.schema import APPLICATION_ID, SCHEMA_VERSION, migrate

# SQLite's mark, the page size, the number of pages, `user_version` and `application_id`.
_HEADER = struct.Struct(">16sH10xI28xi4xI")
_SQLITE = b"SQLite format 3\0"
_SEAL_MARK = b"paretoshop sha256"
# Where the header counts the times that SQLite has changed the file.
_CHANGES = slice(24, 28)
_NOT_OURS = "it is not a backup of paretoshop. `paretoshop backup` makes one"
_FAULTS_OF_THE_FILE = (
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_ERROR,
    sqlite3.SQLITE_CONSTRAINT,
    sqlite3.SQLITE_READONLY,
)

HEADER_BYTES = _HEADER.size
SEAL_BYTES = len(_SEAL_MARK) + hashlib.sha256().digest_size + _CHANGES.stop - _CHANGES.start


def seal(path: Path) -> None:
    ending = _seal_of(path)
    with path.open("ab") as file:
        file.write(ending)


def stated_size(header: bytes) -> int:
    """The size of the database that begins so. Refuses one that this release cannot take."""
    if not header:
        raise _refused("it is empty")
    if len(header) < HEADER_BYTES:
        raise _refused("it is cut off" if header.startswith(_SQLITE) else _NOT_OURS)
    mark, page_bytes, pages, version, application = _HEADER.unpack_from(header)
    if mark != _SQLITE or application != APPLICATION_ID or version < 1:
        raise _refused(_NOT_OURS)
    if version > SCHEMA_VERSION:
        raise _refused(
            f"it has schema version {version}, from a newer paretoshop, and this server reads"
            f" version {SCHEMA_VERSION}. Upgrade the server"
        )
    return int(pages * (2**16 if page_bytes == 1 else page_bytes))


def make_ready(path: Path, size: int) -> None:
    """Turn a backup, whose header states `size`, into a database of today's version, or refuse."""
    _unseal(path, size)
    try:
        with closing(sqlite3.connect(path)) as db:
            # A failure discards the file, so it needs no journal.
            db.executescript("PRAGMA journal_mode = OFF; PRAGMA foreign_keys = ON;")
            _check_content(db)
            migrate(db)
            if _layout(db) != _our_layout():
                raise _damaged("its tables are not those of its version")
    except (DecodeError, UnicodeDecodeError, TypeError) as error:
        raise _damaged(str(error)) from None
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF in _FAULTS_OF_THE_FILE:
            raise _damaged(str(error)) from None
        raise


def _seal_of(path: Path) -> bytes:
    with path.open("rb") as file:
        changes = file.read(HEADER_BYTES)[_CHANGES]
        file.seek(0)
        return _SEAL_MARK + hashlib.file_digest(file, "sha256").digest() + changes


def _unseal(path: Path, size: int) -> None:
    beyond = path.stat().st_size - size
    if beyond > SEAL_BYTES:
        raise _damaged("it goes on after its end")
    if beyond not in (0, SEAL_BYTES):
        raise _refused(f"it is cut off after {size + beyond:,} bytes")
    with path.open("r+b") as file:
        changes = file.read(HEADER_BYTES)[_CHANGES]
        file.seek(size)
        ending = file.read()
        file.truncate(size)
    # A file that SQLite has changed since, as in a state folder, has outgrown its seal.
    if ending.endswith(changes) and ending != _seal_of(path):
        raise _damaged("its checksum is wrong")


def _check_content(db: sqlite3.Connection) -> None:
    (verdict,) = db.execute("PRAGMA integrity_check(1)").fetchone()
    if verdict != "ok":
        raise _damaged(verdict.splitlines()[-1])
    if db.execute("PRAGMA foreign_key_check").fetchone():
        raise _damaged("it has parts of a run that it lacks")
    # A run that cannot be read would stop the server at every start.
    for (run,) in db.execute("SELECT run FROM runs"):
        Run.FromString(run)


def _layout(db: sqlite3.Connection) -> list[Any]:
    sql = """SELECT part.type, part.name, field.name
             FROM sqlite_master AS part LEFT JOIN pragma_table_info(part.name) AS field
             WHERE part.name NOT LIKE 'sqlite%' ORDER BY part.name, field.cid"""
    return db.execute(sql).fetchall()


def _our_layout() -> list[Any]:
    with closing(sqlite3.connect(":memory:")) as db:
        migrate(db)
        return _layout(db)


def _damaged(cause: str) -> InputError:
    return _refused(f"it is damaged ({cause})")


def _refused(reason: str) -> InputError:
    return InputError(f"the file was not restored, and nothing changed: {reason}", field="chunk")
