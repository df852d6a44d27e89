"""Plants, the plan in force of each, and the record of who did what.

A plant is only a name that runs share. So it needs no table, and ends with its last run.
"""

import time
from collections.abc import Mapping, Sequence
from sqlite3 import Connection
from typing import Any, TypeAlias

from paretoshop.errors import ConflictError, InputError, NotFoundError
from paretoshop.v1 import plants_pb2 as api
from paretoshop.v1.planning_pb2 import Adoption, AdoptSolutionRequest, PlanKey
from paretoshop_services.orchestrator.errors import NotEndedError, no_such_plant, no_such_run
from paretoshop_services.orchestrator.storage.database import Database
from paretoshop_services.orchestrator.storage.reserve import Statement
from paretoshop_services.orchestrator.storage.schema import plant_name_of
from paretoshop_services.runtime.callers import caller

_MAX_ADOPTIONS = 1000
# A run of schema version 1, or one that CreateRun made, has no row, and is its own first run.
_FIRST_RUN = "coalesce((SELECT first_run_id FROM lineage WHERE run_id = :run), :run)"

Kind: TypeAlias = api.EventKind.ValueType


def among(plants: Sequence[str]) -> tuple[str, dict[str, object]]:
    """A condition with its values. No plants stand for all."""
    values: dict[str, object] = {f"plant{index}": name for index, name in enumerate(plants)}
    return f"plant IN ({', '.join(':' + key for key in values)})" if plants else "1", values


def check_spelling(db: Connection, plant: str, field: str = "plant") -> None:
    """A slip of the shift key would leave one factory with two plans in force."""
    if (known := _spelled_like(db, plant)) and known != plant:
        message = f"{field}: there is a plant {known!r}; spell it so, or choose another name"
        raise InputError(message, field=field)


def record_of_deletion(kind: Kind, run_id: str) -> Statement:
    """It can be repeated, as a deletion on a full disk does."""
    sql = """INSERT INTO events SELECT NULL, ?1, ?2, ?3, plant, id,
             coalesce((SELECT solution_id FROM adoptions WHERE run_id = id AND in_force), 0), ''
             FROM runs WHERE id = ?4 AND NOT EXISTS (
                 SELECT 1 FROM events WHERE number = (SELECT max(number) FROM events)
                 AND kind = ?1 AND run_id = ?4)"""
    return sql, (kind, time.time(), caller.get().name, run_id)


class Plants:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def named(self, plants: Sequence[str]) -> list[api.Plant]:
        return await self._database.transact(lambda db: _plants(db, plants))

    async def get(self, plant: str) -> api.Plant:
        if found := await self.named([plant]):
            return found[0]
        raise no_such_plant(plant)

    async def of_run(self, run_id: str) -> str:
        return (await self._database.transact(lambda db: _run(db, run_id)))[0]

    async def is_in_force(self, run_id: str) -> bool:
        sql = "SELECT 1 FROM adoptions WHERE run_id = ? AND in_force"
        return bool(await self._database.transact(lambda db: db.execute(sql, (run_id,)).fetchone()))

    async def adoptions(self, run_id: str, plants: Sequence[str]) -> list[Adoption]:
        """Those of a run's family, or without a run all."""
        condition, values = among(plants)
        condition += f" AND (:run = '' OR first_run_id = {_FIRST_RUN})"
        values["run"] = run_id
        return await self._database.transact(lambda db: _adoptions(db, condition, values))

    async def adopt(self, asked: AdoptSolutionRequest) -> Adoption:
        who = caller.get().name
        return await self._database.transact(lambda db: _adopt(db, asked, who), sync=True)

    async def rename(self, plant: str, name: str) -> api.Plant:
        who = caller.get().name

        def write(db: Connection) -> api.Plant:
            if not _plants(db, [plant]):
                raise no_such_plant(plant)
            if (known := _spelled_like(db, name)) and known != plant:
                raise InputError(f"new_plant: there is a plant {known!r}", field="new_plant")
            unfinished = "SELECT id FROM runs WHERE plant = ? AND end_time IS NULL"
            for (run_id,) in db.execute(unfinished, (plant,)).fetchall():
                raise NotEndedError(f"run {run_id} of this plant has not ended: wait, or stop it")
            for table in ("runs", "adoptions", "events"):
                db.execute(f"UPDATE {table} SET plant = ? WHERE plant = ?", (name, plant))
            _record(db, api.EVENT_KIND_RENAMED, who, name, note=f"it was {plant!r}")
            return _plants(db, [name])[0]

        return await self._database.transact(write, sync=True)

    async def record(self, kind: Kind, note: str = "") -> None:
        """An event of the whole server."""
        who = caller.get().name
        await self._database.transact(lambda db: _record(db, kind, who, note=note), sync=True)

    async def events(
        self, plants: Sequence[str], before: int, limit: int
    ) -> list[tuple[int, api.Event]]:
        """With their numbers, newest first."""
        condition, values = among(plants)
        sql = f"""SELECT number, kind, time, caller, plant, run_id, solution_id, note FROM events
                  WHERE {condition} AND number < :before ORDER BY number DESC LIMIT :limit"""
        values |= {"before": before, "limit": limit}
        rows = await self._database.transact(lambda db: db.execute(sql, values).fetchall())
        return [(number, _message(api.Event, row)) for number, *row in rows]


def _adopt(db: Connection, asked: AdoptSolutionRequest, who: str) -> Adoption:
    """Adopting the plan that is in force changes nothing, so a retry is safe."""
    run_id, solution_id = asked.run_id, asked.solution_id
    exists = "SELECT 1 FROM solutions WHERE run_id = ? AND id = ?"
    if not db.execute(exists, (run_id, solution_id)).fetchone():
        raise NotFoundError(f"run {run_id} has no solution {solution_id} on its front")
    plant = _plant_for(db, run_id, asked.plant)
    standing = _in_force(db, plant)
    if standing and _key(standing) == PlanKey(run_id=run_id, solution_id=solution_id):
        return standing
    if asked.HasField("expected") and asked.expected != _key(standing):
        raise ConflictError(f"the plan in force is not the one expected: {_told(plant, standing)}")
    values = {"run": run_id, "solution": solution_id, "now": time.time(), "plant": plant}
    db.execute("UPDATE adoptions SET in_force = 0 WHERE in_force AND plant = :plant", values)
    db.execute(
        f"INSERT INTO adoptions VALUES (NULL, :run, :solution, {_FIRST_RUN}, :now, 1, :plant, :by)",
        values | {"by": who},
    )
    _record(db, api.EVENT_KIND_ADOPTED, who, plant, run_id, solution_id)
    return _adoptions(db, "in_force AND plant = :plant", values)[0]


def _plant_for(db: Connection, run_id: str, named: str) -> str:
    """A family that has no plant joins the one that is named, or else founds one."""
    plant, run = _run(db, run_id)
    if plant and named not in ("", plant):
        raise InputError(f"plant: run {run_id} is for {plant!r}", field="plant")
    if plant:
        return plant
    (family,) = db.execute(f"SELECT {_FIRST_RUN}", {"run": run_id}).fetchone()
    if named:
        check_spelling(db, plant := named)
    elif _spelled_like(db, plant := plant_name_of(run)):
        plant += f" {family}"
    members = "id = ?2 OR id IN (SELECT run_id FROM lineage WHERE first_run_id = ?2)"
    db.execute(f"UPDATE runs SET plant = ?1 WHERE {members}", (plant, family))
    return plant


def _run(db: Connection, run_id: str) -> tuple[str, bytes]:
    if row := db.execute("SELECT plant, run FROM runs WHERE id = ?", (run_id,)).fetchone():
        return row[0], row[1]
    raise no_such_run(run_id)


def _spelled_like(db: Connection, plant: str) -> str:
    names = [name for (name,) in db.execute("SELECT DISTINCT plant FROM runs")]
    return plant if plant in names else next((n for n in names if n.lower() == plant.lower()), "")


def _plants(db: Connection, plants: Sequence[str]) -> list[api.Plant]:
    condition, values = among(plants)
    sql = f"""SELECT plant, count(*) FROM runs WHERE plant != '' AND {condition}
              GROUP BY plant ORDER BY plant"""
    return [
        api.Plant(name=name, run_count=count, in_force=_in_force(db, name))
        for name, count in db.execute(sql, values).fetchall()
    ]


def _in_force(db: Connection, plant: str) -> Adoption | None:
    return next(iter(_adoptions(db, "in_force AND plant = :plant", {"plant": plant})), None)


def _adoptions(db: Connection, condition: str, values: Mapping[str, object]) -> list[Adoption]:
    sql = f"""SELECT run_id, solution_id, adopt_time, in_force, plant, adopted_by FROM adoptions
              WHERE {condition} ORDER BY in_force DESC, number DESC LIMIT {_MAX_ADOPTIONS}"""
    return [_message(Adoption, row) for row in db.execute(sql, values)]


def _message(kind: Any, row: Sequence[Any]) -> Any:
    """From a row that has the message's fields in their order, with times as Unix time."""
    message = kind()
    for field, value in zip(kind.DESCRIPTOR.fields, row, strict=True):
        if field.message_type:
            getattr(message, field.name).FromMilliseconds(round(value * 1000))
        else:
            setattr(message, field.name, bool(value) if field.type == field.TYPE_BOOL else value)
    return message


def _record(
    db: Connection,
    kind: Kind,
    who: str,
    plant: str = "",
    run_id: str = "",
    solution_id: int = 0,
    note: str = "",
) -> None:
    values = kind, time.time(), who, plant, run_id, solution_id, note
    db.execute("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", values)


def _key(adoption: Adoption | None) -> PlanKey:
    adoption = adoption or Adoption()
    return PlanKey(run_id=adoption.run_id, solution_id=adoption.solution_id)


def _told(plant: str, standing: Adoption | None) -> str:
    if not standing:
        return f"{plant!r} has none"
    return (
        f"{plant!r} runs by solution {standing.solution_id} of run {standing.run_id}, which"
        f" {standing.adopted_by or 'somebody'} adopted at"
        f" {standing.adopt_time.ToDatetime():%Y-%m-%d %H:%M} UTC. Look at that first"
    )
