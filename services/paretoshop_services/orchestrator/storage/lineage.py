"""What runs inherit from the plans they came from."""

import hashlib
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple

from paretoshop.v1.planning_pb2 import (
    GetSourcesResponse,
    ListChangesResponse,
    ReplanSolutionRequest,
    ShopChange,
    Source,
    StandingChange,
)
from paretoshop_services.orchestrator.errors import no_such_run
from paretoshop_services.orchestrator.storage.database import Database


class Heritage(NamedTuple):
    """What a run hands on to those that come from it.

    `first_run_id` is empty for a first run. `export` is a serialized Shop, to which `changes` were
    applied. Without one the run's own shop stands for it, and has any `applied` changes in it.
    The `sources` are outdated once a newer export has come without any.
    """

    first_run_id: str = ""
    sources: Sequence[Source] = ()
    export: bytes | None = None
    changes: Sequence[StandingChange] = ()
    applied: Sequence[ShopChange] = ()
    plant: str = ""
    sources_are_outdated: bool = False


def insert_heritage(db: Connection, run_id: str, heritage: Heritage) -> None:
    """A part of the transaction that creates the run."""

    def shared(table: str, content: bytes | None) -> bytes | None:
        if content is None:
            return None
        digest = hashlib.sha256(content).digest()
        db.execute(f"INSERT OR IGNORE INTO {table} VALUES (?, ?)", (digest, content))
        return digest

    sources = shared("sources", GetSourcesResponse(sources=heritage.sources).SerializeToString())
    changes = ListChangesResponse(changes=heritage.changes).SerializeToString()
    db.execute(
        "INSERT INTO lineage VALUES (?, ?, ?, x'', ?, ?, ?)",
        (
            run_id,
            heritage.first_run_id or run_id,
            sources,
            shared("exports", heritage.export),
            changes,
            heritage.sources_are_outdated,
        ),
    )


class Lineage:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def heritage(self, run_id: str) -> Heritage:
        """Read at one stroke with the run itself, which may be deleted at any moment."""
        sql = """SELECT first_run_id, sources.sources, exports.shop, standing, changes, plant,
                 sources_are_outdated FROM runs
                 LEFT JOIN lineage ON run_id = id
                 LEFT JOIN sources ON sources.digest = lineage.digest
                 LEFT JOIN exports ON exports.digest = export_digest WHERE id = ?"""

        def read(db: Connection) -> Heritage:
            if not (row := db.execute(sql, (run_id,)).fetchone()):
                raise no_such_run(run_id)
            first, sources, export, standing, applied, plant, are_outdated = row
            return Heritage(
                first or run_id,
                GetSourcesResponse.FromString(sources or b"").sources,
                export,
                ListChangesResponse.FromString(standing or b"").changes,
                ReplanSolutionRequest.FromString(applied or b"").changes,
                plant,
                bool(are_outdated),
            )

        return await self._database.transact(read)
