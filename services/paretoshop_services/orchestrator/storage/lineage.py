"""What runs inherit from the plans they came from, and which plans were adopted."""

import hashlib
import time
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple

from paretoshop.errors import NotFoundError
from paretoshop.v1.planning_pb2 import (
    Adoption,
    GetSourcesResponse,
    ListChangesResponse,
    ReplanSolutionRequest,
    ShopChange,
    Source,
    StandingChange,
)
from paretoshop_services.orchestrator.errors import no_such_run
from paretoshop_services.orchestrator.storage.database import Database

_MAX_ADOPTIONS = 1000
# A run of schema version 1, or one that CreateRun made, has no row, and is its own first run.
_FIRST_RUN = "coalesce((SELECT first_run_id FROM lineage WHERE run_id = :run), :run)"


class Heritage(NamedTuple):
    """What a run hands on to those that come from it.

    `first_run_id` is empty for a first run. `export` is a serialized Shop, to which `changes` were
    applied. Without one the run's own shop stands for it, and has any `applied` changes in it.
    """

    first_run_id: str = ""
    sources: Sequence[Source] = ()
    export: bytes | None = None
    changes: Sequence[StandingChange] = ()
    applied: Sequence[ShopChange] = ()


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
        "INSERT INTO lineage VALUES (?, ?, ?, x'', ?, ?)",
        (
            run_id,
            heritage.first_run_id or run_id,
            sources,
            shared("exports", heritage.export),
            changes,
        ),
    )


class Lineage:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def heritage(self, run_id: str) -> Heritage:
        """Read at one stroke with the run itself, which may be deleted at any moment."""
        sql = """SELECT first_run_id, sources.sources, exports.shop, standing, changes FROM runs
                 LEFT JOIN lineage ON run_id = id
                 LEFT JOIN sources ON sources.digest = lineage.digest
                 LEFT JOIN exports ON exports.digest = export_digest WHERE id = ?"""

        def read(db: Connection) -> Heritage:
            if not (row := db.execute(sql, (run_id,)).fetchone()):
                raise no_such_run(run_id)
            first, sources, export, standing, applied = row
            return Heritage(
                first or run_id,
                GetSourcesResponse.FromString(sources or b"").sources,
                export,
                ListChangesResponse.FromString(standing or b"").changes,
                ReplanSolutionRequest.FromString(applied or b"").changes,
            )

        return await self._database.transact(read)

    async def adopt(self, run_id: str, solution_id: int) -> Adoption:
        """Adopting the plan that is in force changes nothing, so a retry is safe."""
        values = {"run": run_id, "solution": solution_id, "now": time.time()}
        is_this = "run_id = :run AND solution_id = :solution"

        def write(db: Connection) -> Adoption:
            exists = "SELECT 1 FROM solutions WHERE run_id = :run AND id = :solution"
            if not db.execute(exists, values).fetchone():
                raise NotFoundError(f"run {run_id} has no solution {solution_id} on its front")
            db.execute(
                f"""UPDATE adoptions SET in_force = 0
                    WHERE in_force AND first_run_id = {_FIRST_RUN} AND NOT ({is_this})""",
                values,
            )
            db.execute(
                f"""INSERT OR IGNORE INTO adoptions
                    VALUES (NULL, :run, :solution, {_FIRST_RUN}, :now, 1)""",
                values,
            )
            return _adoptions(db, f"in_force AND {is_this}", values)[0]

        return await self._database.transact(write, sync=True)

    async def is_in_force(self, run_id: str) -> bool:
        sql = "SELECT 1 FROM adoptions WHERE run_id = ? AND in_force"
        return bool(await self._database.transact(lambda db: db.execute(sql, (run_id,)).fetchone()))

    async def adoptions(self, run_id: str) -> list[Adoption]:
        """Those of a run's family, or without a run all."""
        condition = f":run = '' OR first_run_id = {_FIRST_RUN}"
        return await self._database.transact(lambda db: _adoptions(db, condition, {"run": run_id}))


def _adoptions(db: Connection, condition: str, values: dict[str, object]) -> list[Adoption]:
    sql = f"""SELECT run_id, solution_id, adopt_time, in_force FROM adoptions WHERE {condition}
              ORDER BY in_force DESC, number DESC LIMIT {_MAX_ADOPTIONS}"""
    adoptions = []
    for run_id, solution_id, adopt_time, in_force in db.execute(sql, values):
        adoptions.append(Adoption(run_id=run_id, solution_id=solution_id, in_force=bool(in_force)))
        adoptions[-1].adopt_time.FromMilliseconds(round(adopt_time * 1000))
    return adoptions
