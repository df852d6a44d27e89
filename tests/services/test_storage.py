"""The database on a disk that is really full, and what an ended run leaves in memory."""

import asyncio
import gc
import os
import shutil
import subprocess
from contextlib import closing, suppress

import pytest

from paretoshop.errors import NotFoundError
from paretoshop.rpc.config import Listener, ServiceConfig
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop.v1.run_pb2 import Progress, Run, Update
from paretoshop_services.orchestrator.calls.gateway import Gateway
from paretoshop_services.orchestrator.calls.pool import WorkerPool
from paretoshop_services.orchestrator.errors import DiskFullError
from paretoshop_services.orchestrator.runs.live_run import LiveRun, Resources
from paretoshop_services.orchestrator.runs.runs import Runs
from paretoshop_services.orchestrator.search.search import Search
from paretoshop_services.orchestrator.storage.database import Database
from paretoshop_services.orchestrator.storage.store import Generation, Store
from tests.services.harness import run_request
from tests.support.shops import ENDLESS

MEGABYTE = 2**20


@pytest.fixture
def disk(tmp_path):
    """A disk of 16 MB, so with a reserve of 2 MB."""
    mount = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", tmp_path]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a tmpfs")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


def fill(disk):
    with suppress(OSError), (disk / "other").open("ab", buffering=0) as file:
        while True:
            file.write(bytes(4096))
    assert shutil.disk_usage(disk).free == 0


async def store_run(store, run_id, *, shop_bytes=0, generations=0):
    request = CreateRunRequest(shop={"name": "x" * shop_bytes})
    await store.create(Run(id=run_id), request, b"", None)
    for number in range(1, generations + 1):
        run = Run(id=run_id, progress=Progress(generation=number), message="x" * 1000)
        update = Update(run=run, added=[{"id": number}])
        await store.append(Generation(update, {number: os.urandom(2000)}, True, number, None))


@pytest.mark.parametrize("restarted", [False, True], ids=["running", "restarted"])
@pytest.mark.parametrize(
    "size", [{"shop_bytes": 3 * MEGABYTE}, {"generations": 900}], ids=["large shop", "long run"]
)
def test_a_run_larger_than_the_reserve_is_deleted_from_a_full_disk(disk, size, restarted):
    async def scenario():
        database = Database(disk / "state")
        store = Store(database)
        await store_run(store, "doomed", **size)
        await store_run(store, "kept", shop_bytes=3 * MEGABYTE, generations=20)
        kept = await store.request("kept"), await store.front_with_schedules("kept")
        if restarted:
            database.close()
        fill(disk)
        with closing(Database(disk / "state") if restarted else database) as database:
            store = Store(database)
            with pytest.raises(DiskFullError):
                await store_run(store, "refused", shop_bytes=2 * MEGABYTE)

            await store.delete("doomed")

            with pytest.raises(NotFoundError):
                await store.run("doomed")
            assert (await store.request("kept"), await store.front_with_schedules("kept")) == kept
            assert await pragma(database, "integrity_check") == "ok"
            assert (disk / "state" / "reserve").stat().st_size == 2 * MEGABYTE
            await store_run(store, "new", shop_bytes=MEGABYTE)

    asyncio.run(scenario())


async def pragma(database, name):
    return await database.transact(lambda db: db.execute(f"PRAGMA {name}").fetchone()[0])


def test_a_sync_is_asked_to_reach_the_drive(tmp_path):
    with closing(Database(tmp_path)) as database:
        assert asyncio.run(pragma(database, "fullfsync")) == 1


def test_no_part_of_a_run_stays_in_memory_however_it_ends(workers, tmp_path):
    addresses = {role: service.address for role, service in workers.items()}
    config = ServiceConfig(listener=Listener(), worker_addresses=addresses)

    def parts_of_runs():
        return sum(type(each) in (LiveRun, Search, Gateway) for each in gc.get_objects())

    async def scenario(store):
        pools, started = {role: WorkerPool(role, config) for role in workers}, asyncio.Event()
        runs = Runs(Resources(config, store, pools, started))
        started.set()
        gc.collect()
        before = parts_of_runs()
        for settings in ({"generations": 3}, {"time_limit": 0.2}, {"generations": ENDLESS}):
            run = await runs.create(run_request(**settings))
            async for update in runs.watch(run.id, after=0):
                if update.run.progress.generation > 3:
                    await runs.stop(run.id)
            async with asyncio.timeout(30):
                while parts_of_runs() > before:
                    await asyncio.sleep(0.3)

    # Left to itself, the collector may not look at old objects for hundreds of runs.
    gc.disable()
    try:
        with closing(Database(tmp_path)) as database:
            asyncio.run(scenario(Store(database)))
    finally:
        gc.enable()
