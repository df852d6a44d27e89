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
    ReplanSolutionRequest,
    ShopChange,
    Source,
)
from paretoshop_services.orchestrator.storage.database import Database

_MAX_ADOPTIONS = 1000
# A run of schema version 1, or one that CreateRun made, has no row, and is its own first run.
_FIRST_RUN = "coalesce((SELECT first_run_id FROM lineage WHERE run_id = :run), :run)"


class Heritage(NamedTuple):
    """What a run hands on to those that come from it.

    `first_run_id` is empty for a first run. `changes` are those that a newer export will not have.
    """

    first_run_id: str = ""
    changes: Sequence[ShopChange] = ()
    sources: Sequence[Source] = ()


def insert_heritage(db: Connection, run_id: str, heritage: Heritage) -> None:
    """A part of the transaction that creates the run."""
    sources = GetSourcesResponse(sources=heritage.sources).SerializeToString()
    digest = hashlib.sha256(sources).digest()
    changes = ReplanSolutionRequest(changes=heritage.changes).SerializeToString()
    db.execute("INSERT OR IGNORE INTO sources VALUES (?, ?)", (digest, sources))
    db.execute(
        "INSERT INTO lineage VALUES (?, ?, ?, ?)",
        (run_id, heritage.first_run_id or run_id, digest, changes),
    )


class Lineage:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def heritage(self, run_id: str) -> Heritage:
        sql = """SELECT first_run_id, changes, sources FROM lineage JOIN sources USING (digest)
                 WHERE run_id = ?"""

        def read(db: Connection) -> Heritage:
            first, changes, sources = db.execute(sql, (run_id,)).fetchone() or (run_id, b"", b"")
            return Heritage(
                first,
                ReplanSolutionRequest.FromString(changes).changes,
                GetSourcesResponse.FromString(sources).sources,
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
