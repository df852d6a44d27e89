"""Backups and restores that meet a full disk, a failure, a kill, or other work."""

import asyncio
import multiprocessing
import os
import signal
import sqlite3
from contextlib import closing

import pytest

from paretoshop_services.orchestrator.errors import DiskFullError, StorageError
from paretoshop_services.orchestrator.storage.backups import Transfer
from paretoshop_services.orchestrator.storage.database import FILE_NAME, Database
from paretoshop_services.orchestrator.storage.store import Store
from tests.services import test_storage
from tests.services.test_storage import MEGABYTE, fill, store_run

disk = test_storage.disk


async def back_up(database):
    async with Transfer(database) as transfer:
        return b"".join([chunk async for chunk in transfer.send()])


async def restore(database, content, midway=lambda: None):
    async def chunks():
        # Not even the header need come in one piece.
        for piece in (content[:9], content[9:5000]):
            yield piece
        midway()
        yield content[5000:]

    async with Transfer(database) as transfer:
        return await database.replace_with(await transfer.receive(chunks()))


def run_ids(path):
    with closing(sqlite3.connect(path)) as file:
        return [run_id for (run_id,) in file.execute("SELECT id FROM runs ORDER BY number")]


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    async def make(database):
        await store_run(Store(database), "new", shop_bytes=MEGABYTE)
        return await back_up(database)

    with closing(Database(tmp_path_factory.mktemp("source"), throwaway=True)) as database:
        return asyncio.run(make(database))


def with_old_run(folder, scenario):
    """Play `scenario` on a database that has one run, and then store another."""

    async def play(database):
        await store_run(Store(database), "old")
        await scenario(database)
        await store_run(Store(database), "later")

    with closing(Database(folder)) as database:
        asyncio.run(play(database))
    assert not list(database.transfers.glob("*"))
    return run_ids(folder / FILE_NAME), list(map(run_ids, folder.glob("replaced-*")))


def test_a_full_disk_refuses_both_and_harms_nothing(disk, backup):
    async def scenario(database):
        with pytest.raises(DiskFullError):
            await restore(database, backup, midway=lambda: fill(disk))
        fill(disk)
        for attempt in (back_up(database), restore(database, backup)):
            with pytest.raises(DiskFullError, match="MB are free"):
                await attempt
        (disk / "other").unlink()

    assert with_old_run(disk / "state", scenario) == (["old", "later"], [])


def test_the_old_file_is_copied_where_it_cannot_be_linked(tmp_path, backup, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)

    outcome = with_old_run(tmp_path, lambda database: restore(database, backup))

    assert outcome == (["new", "later"], [["old"]])


@pytest.mark.parametrize("failing", [1, 2, 3])
def test_a_failure_in_the_exchange_puts_the_old_file_back(tmp_path, backup, monkeypatch, failing):
    calls = iter(range(1, 9))

    def sync(_):
        if next(calls) == failing:
            raise OSError(5, "Input/output error")

    async def scenario(database):
        monkeypatch.setattr(os, "fsync", sync)
        with pytest.raises(StorageError, match="Input/output"):
            await restore(database, backup)

    assert with_old_run(tmp_path, scenario) == (["old", "later"], [])


def _restore_and_die(folder, backup, fatal):
    calls = iter(range(1, 9))
    os.fsync = lambda _: next(calls) == fatal and os.kill(os.getpid(), signal.SIGKILL)
    with_old_run(folder, lambda database: restore(database, backup))


@pytest.mark.slow
def test_a_kill_in_the_exchange_leaves_all_or_nothing(tmp_path, backup):
    outcomes = []
    for fatal in (1, 2, 3):
        folder = tmp_path / str(fatal)
        arguments = folder, backup, fatal
        process = multiprocessing.get_context("spawn").Process(
            None, _restore_and_die, args=arguments
        )
        process.start()
        process.join()
        assert process.exitcode == -signal.SIGKILL
        with closing(Database(folder)) as database:
            assert not database.transfers.exists()
        outcomes.append([run_ids(path) for path in sorted(folder.glob("*.sqlite"))])

    assert outcomes == [[["old"]], [["old"]], [["old"], ["new"]]]


def test_a_copy_holds_up_no_other_work(tmp_path, monkeypatch):
    async def scenario(database):
        store, loop = Store(database), asyncio.get_running_loop()

        def work_meanwhile(_):
            asyncio.run_coroutine_threadsafe(store_run(store, "meanwhile"), loop).result(60)
            asyncio.run_coroutine_threadsafe(store.delete("old"), loop).result(60)

        monkeypatch.setattr(database, "require_room", work_meanwhile)
        (tmp_path / "backup").write_bytes(await back_up(database))

    assert with_old_run(tmp_path, scenario) == (["meanwhile", "later"], [])


def test_a_backup_also_serves_as_the_file_of_a_state_folder(tmp_path, backup):
    (tmp_path / FILE_NAME).write_bytes(backup)

    assert with_old_run(tmp_path, back_up) == (["new", "old", "later"], [])


def test_a_backup_that_sqlite_has_changed_is_still_restored(tmp_path, backup):
    (path := tmp_path / "changed").write_bytes(backup)
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("UPDATE runs SET last_change = 1")

    outcome = with_old_run(tmp_path, lambda database: restore(database, path.read_bytes()))

    assert outcome == (["new", "later"], [["old"]])
