"""Runs, their updates, solutions and checkpoints, as they are kept in the database."""

import sys
import time
from collections.abc import Mapping, Sequence
from sqlite3 import Connection
from typing import Any, NamedTuple, TypeVar

from google.protobuf.message import Message

from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop.v1.plants_pb2 import EVENT_KIND_DELETED
from paretoshop.v1.run_pb2 import Progress, Run, Update
from paretoshop.v1.solution_pb2 import Solution
from paretoshop_services.orchestrator.errors import no_such_run
from paretoshop_services.orchestrator.storage.database import Database
from paretoshop_services.orchestrator.storage.lineage import Heritage, Lineage, insert_heritage
from paretoshop_services.orchestrator.storage.plants import (
    Kind,
    Plants,
    among,
    check_spelling,
    record_of_deletion,
)
from paretoshop_services.orchestrator.storage.reserve import SMALL_STEP
from paretoshop_services.runtime.callers import caller

# A watcher may ask for a solution that left the front just after it was announced.
_FORMER_SOLUTIONS = 256
# Somebody may be looking at one that was fetched, however many have left the front since.
_HELD_SOLUTIONS = 256

M = TypeVar("M", bound=Message)


class StoredRun(NamedTuple):
    """A run as of its last stored generation."""

    run: Run
    front: Sequence[Solution] = ()
    last_change: int = 0


class StoredSolution(NamedTuple):
    solution: Solution
    packed: bytes


class Generation(NamedTuple):
    """All that one generation leaves behind. It is stored whole or not at all."""

    update: Update
    packed: Mapping[int, bytes]
    improved: bool
    last_change: int
    checkpoint: bytes | None


class Store:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.lineage = Lineage(database)
        self.plants = Plants(database)
        # For each run that searches, the ids that were fetched last.
        self._held: dict[str, dict[int, None]] = {}

    async def create(
        self, run: Run, request: CreateRunRequest, fingerprint: bytes, heritage: Heritage | None
    ) -> None:
        key = _of_caller(request.request_id) if request.request_id else None

        def insert(db: Connection) -> None:
            # The plant of the run that it comes from may have been named or renamed meanwhile.
            parent = db.execute("SELECT plant FROM runs WHERE id = ?", (run.origin.run_id,))
            (plant,) = parent.fetchone() or (run.plant,)
            check_spelling(db, plant)
            db.execute(
                "INSERT INTO runs (id, request_id, fingerprint, run, plant) VALUES (?, ?, ?, ?, ?)",
                (run.id, key, fingerprint, run.SerializeToString(), plant),
            )
            db.execute("INSERT INTO requests VALUES (?, ?)", (run.id, request.SerializeToString()))
            if heritage:
                insert_heritage(db, run.id, heritage)

        await self._database.transact(insert, sync=True)

    async def append(self, generation: Generation) -> None:
        held = list(self._held.setdefault(generation.update.run.id, {}))
        await self._database.transact(lambda db: _append(db, generation, held))

    async def end(self, run: Run) -> None:
        def update(db: Connection) -> None:
            values = (run.SerializeToString(), time.time(), run.id)
            db.execute("UPDATE runs SET run = ?, end_time = ? WHERE id = ?", values)
            db.execute("DELETE FROM checkpoints WHERE run_id = ?", (run.id,))

        self._held.pop(run.id, None)
        await self._database.transact(update, sync=True)

    async def delete(self, run_id: str, kind: Kind = EVENT_KIND_DELETED) -> None:
        some = "DELETE FROM {0} WHERE rowid IN (SELECT rowid FROM {0} WHERE run_id = ? LIMIT ?)"
        parts = [(some.format(table), (run_id, SMALL_STEP)) for table in ("updates", "solutions")]
        whole = [record_of_deletion(kind, run_id), ("DELETE FROM runs WHERE id = ?", (run_id,))]
        await self._database.delete(whole, parts)

    async def ended_before(self, moment: float) -> list[str]:
        """A run whose plan is in force never counts as old."""
        sql = """SELECT id FROM runs WHERE end_time < ?
                 AND id NOT IN (SELECT run_id FROM adoptions WHERE in_force)"""
        return [id_ for (id_,) in await self._rows(sql, moment)]

    async def unfinished(self) -> list[StoredRun]:
        sql = "SELECT id, last_change FROM runs WHERE end_time IS NULL ORDER BY number"
        return [
            StoredRun(await self.run(run_id), await self.front(run_id), last_change)
            for run_id, last_change in await self._rows(sql)
        ]

    async def find_request(self, request_id: str) -> tuple[str, bytes] | None:
        """The id of the run that a request id made, and the fingerprint of that request."""
        sql = "SELECT id, fingerprint FROM runs WHERE request_id = ?"
        rows = await self._rows(sql, _of_caller(request_id))
        return rows[0] if rows else None

    async def run(self, run_id: str) -> Run:
        for _, run in await self._runs("id = :id", {"id": run_id}):
            return run
        raise no_such_run(run_id)

    async def request(self, run_id: str) -> CreateRunRequest:
        sql = "SELECT create_run_request FROM requests WHERE run_id = ?"
        for request in await self._messages(CreateRunRequest, sql, run_id):
            return request
        raise no_such_run(run_id)

    async def runs(
        self, before: int, limit: int, plants: Sequence[str] = ()
    ) -> list[tuple[int, Run]]:
        """Runs with their numbers, which grow with each run, newest first."""
        condition, values = among(plants)
        condition += " AND number < :before ORDER BY number DESC LIMIT :limit"
        return await self._runs(condition, values | {"before": before, "limit": limit})

    async def checkpoint(self, run_id: str) -> bytes | None:
        rows = await self._rows("SELECT state FROM checkpoints WHERE run_id = ?", run_id)
        return rows[0][0] if rows else None

    async def updates(self, run_id: str, after: int, limit: int) -> list[Update]:
        sql = """SELECT "update" FROM updates WHERE run_id = ? AND generation > ?
                 ORDER BY generation LIMIT ?"""
        return await self._messages(Update, sql, run_id, after, limit)

    async def improvements(self, run_id: str) -> list[Progress]:
        sql = """SELECT progress FROM updates WHERE run_id = ? AND progress IS NOT NULL
                 ORDER BY generation"""
        return await self._messages(Progress, sql, run_id)

    async def front(self, run_id: str) -> list[Solution]:
        sql = "SELECT solution FROM solutions WHERE run_id = ? AND left_in IS NULL ORDER BY id"
        return await self._messages(Solution, sql, run_id)

    async def solution(self, run_id: str, solution_id: int) -> StoredSolution | None:
        if (held := self._held.get(run_id)) is not None:
            held[solution_id] = held.pop(solution_id, None)
            if len(held) > _HELD_SOLUTIONS:
                del held[next(iter(held))]
        sql = "SELECT solution, packed FROM solutions WHERE run_id = ? AND id = ?"
        rows = await self._rows(sql, run_id, solution_id)
        with self._database.explaining():
            return StoredSolution(Solution.FromString(rows[0][0]), rows[0][1]) if rows else None

    async def front_with_schedules(self, run_id: str) -> list[StoredSolution]:
        whole, _ = await self.front_page(run_id, 0, sys.maxsize, packed_bytes=sys.maxsize)
        return whole

    async def last_solution_id(self, run_id: str) -> int:
        ((last,),) = await self._rows("SELECT max(id) FROM solutions WHERE run_id = ?", run_id)
        return int(last or 0)

    async def front_page(
        self, run_id: str, after: int, limit: int, *, packed_bytes: int
    ) -> tuple[list[StoredSolution], bool]:
        """Solutions by id, and whether more follow. With no `packed_bytes`, no schedule is read."""
        sql = f"""SELECT solution, {"packed" if packed_bytes else "x''"} FROM solutions
                  WHERE run_id = ? AND left_in IS NULL AND id > ? ORDER BY id"""

        def read(db: Connection) -> tuple[list[StoredSolution], bool]:
            page: list[StoredSolution] = []
            size = 0
            for solution, packed in db.execute(sql, (run_id, after)):
                if len(page) == limit or size > packed_bytes:
                    return page, True
                page.append(StoredSolution(Solution.FromString(solution), packed))
                size += len(packed)
            return page, False

        return await self._database.transact(read)

    async def _rows(self, sql: str, *values: object) -> list[Any]:
        return await self._database.transact(lambda db: db.execute(sql, values).fetchall())

    async def _messages(self, kind: type[M], sql: str, *values: object) -> list[M]:
        return await self._database.transact(
            lambda db: [kind.FromString(data) for (data,) in db.execute(sql, values)]
        )

    async def _runs(self, condition: str, values: Mapping[str, object]) -> list[tuple[int, Run]]:
        def read(db: Connection) -> list[tuple[int, Run]]:
            runs = []
            sql = f"SELECT number, run, plant FROM runs WHERE {condition}"
            for number, stored, plant in db.execute(sql, values):
                run = Run.FromString(stored)
                run.plant = plant
                runs.append((number, run))
            return runs

        return await self._database.transact(read)


def _of_caller(request_id: str) -> str:
    """Each named token has its own ids, so two ERPs can both say "monday"."""
    name = caller.get().name
    return f"{name}\n{request_id}" if name else request_id


def _append(db: Connection, generation: Generation, held: Sequence[int]) -> None:
    update, run = generation.update, generation.update.run
    number = run.progress.generation
    progress = run.progress.SerializeToString() if generation.improved else None
    db.execute(
        "INSERT INTO updates VALUES (?, ?, ?, ?)",
        (run.id, number, progress, update.SerializeToString()),
    )
    db.execute(
        "UPDATE runs SET run = ?, last_change = ? WHERE id = ?",
        (run.SerializeToString(), generation.last_change, run.id),
    )
    db.executemany(
        "INSERT INTO solutions VALUES (?, ?, NULL, ?, ?)",
        ((run.id, s.id, s.SerializeToString(), generation.packed[s.id]) for s in update.added),
    )
    if update.removed:
        db.executemany(
            "UPDATE solutions SET left_in = ? WHERE run_id = ? AND id = ?",
            ((number, run.id, solution_id) for solution_id in update.removed),
        )
        db.execute(
            f"""DELETE FROM solutions WHERE id NOT IN ({",".join("?" * len(held))}) AND rowid IN (
                   SELECT rowid FROM solutions WHERE run_id = ? AND left_in IS NOT NULL
                   ORDER BY left_in DESC, id DESC LIMIT -1 OFFSET ?)""",
            (*held, run.id, _FORMER_SOLUTIONS),
        )
    if generation.checkpoint:
        db.execute("REPLACE INTO checkpoints VALUES (?, ?)", (run.id, generation.checkpoint))
