"""What the database does for plants and for plans on show, without a server around it."""

import asyncio
import sqlite3
from contextlib import closing

from paretoshop.v1 import plants_pb2, run_pb2, solution_pb2
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop_services.orchestrator.storage import schema
from paretoshop_services.orchestrator.storage.database import FILE_NAME, Database
from paretoshop_services.orchestrator.storage.store import Generation, Store


def write_version_2(folder, runs, adoptions):
    """`runs` has each id with its shop's name and its first run."""
    with closing(sqlite3.connect(folder / FILE_NAME)) as db, db:
        db.executescript("".join(schema._STEPS[:2]) + "PRAGMA user_version = 2;")
        for run_id, (name, first) in runs.items():
            run = run_pb2.Run(id=run_id, shop_name=name).SerializeToString()
            db.execute("INSERT INTO runs VALUES (NULL, ?, NULL, x'', 0, 1, ?)", (run_id, run))
            if first:
                db.execute("INSERT INTO lineage VALUES (?, ?, x'', x'')", (run_id, first))
        for time, (run_id, in_force) in enumerate(adoptions, 1):
            values = run_id, runs[run_id][1] or run_id, time, in_force
            db.execute("INSERT INTO adoptions VALUES (NULL, ?, 1, ?, ?, ?)", values)


def test_each_family_with_a_plan_in_force_becomes_a_plant_and_keeps_that_plan(tmp_path):
    runs = {
        "a": ("orders", None),
        "a2": ("orders", "a"),
        "a3": ("orders", "a"),
        "b": ("Orders", "b"),
        "c2": ("\x1b", "c"),
        "trial": ("orders", "trial"),
    }
    write_version_2(tmp_path, runs, [("a", False), ("b", True), ("a2", True), ("c2", True)])

    async def look(store):
        plants = {each.name: each.in_force.run_id for each in await store.plants.named(())}
        assert plants == {"orders": "a2", "Orders b": "b", "plant": "c2"}
        of_runs = [(await store.run(run_id)).plant for run_id in runs]
        assert of_runs == ["orders", "orders", "orders", "Orders b", "plant", ""]
        events = [
            (e.run_id, e.time.seconds) for _, e in await store.plants.events(["orders"], 9, 9)
        ]
        assert events == [("a2", 3), ("a", 1)]
        assert sorted(await store.ended_before(2)) == ["a", "a3", "trial"]
        await store.delete("a", plants_pb2.EVENT_KIND_EXPIRED)
        ((_, expiry),) = await store.plants.events((), 9, 1)
        assert (expiry.kind, expiry.plant) == (plants_pb2.EVENT_KIND_EXPIRED, "orders")

    with closing(Database(tmp_path)) as database:
        asyncio.run(look(Store(database)))


def test_a_plan_that_was_fetched_outlasts_those_that_left_the_front_after_it(tmp_path):
    async def search(store):
        await store.create(run_pb2.Run(id="r"), CreateRunRequest(), b"", None)
        for number in range(1, 400):
            run = run_pb2.Run(id="r", progress={"generation": number})
            update = run_pb2.Update(run=run, added=[solution_pb2.Solution(id=number)])
            update.removed.append(number - 1)
            await store.append(Generation(update, {number: b""}, False, number, None))
            if number == 5:
                assert await store.solution("r", 5)
        await store.end(run)
        return [number for number in (4, 5, 6, 398) if await store.solution("r", number)]

    with closing(Database(tmp_path, throwaway=True)) as database:
        assert asyncio.run(search(Store(database))) == [5, 398]
