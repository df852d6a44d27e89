"""Backups of real servers, and servers that go on from them."""

import asyncio
import io
import os
import shutil
import sqlite3
import stat
import subprocess
import threading
from contextlib import closing
from pathlib import Path

import grpc
import pytest

from paretoshop import AsyncClient, Client, check, errors
from paretoshop.v1 import server_pb2
from paretoshop_services.orchestrator.storage.backup_file import SEAL_BYTES
from paretoshop_services.orchestrator.storage.database import FILE_NAME
from tests.services.harness import Service, random_shop, refusal
from tests.support import DEADLINE, PARETOSHOP, wait_until

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def keeper(workers, tmp_path_factory):
    """A server that these tests share, and restore as they please."""
    folder = tmp_path_factory.mktemp("keeper")
    flags = [word for role, each in workers.items() for word in (f"--{role}", each.address)]
    with closing(Service(folder, "serve", "orchestrator", "--state", folder / "s", *flags)) as up:
        up.state = folder / "s"
        yield up.ready()


@pytest.fixture(scope="module")
def caller(keeper):
    with Client(keeper.address) as client:
        yield client


@pytest.fixture(scope="module")
def backup(keeper, caller):
    """Of a server with a run."""
    keeper.finish(keeper.create(generations=1))
    caller.backup(file := io.BytesIO())
    return file.getvalue()


def in_transit(state):
    return list(state.glob("backups-in-transit/*"))


def kept(state):
    return set(state.glob("replaced-*"))


def held_open(content, release):
    """The requests of an upload that sends `content`, and then waits."""
    yield server_pb2.RestoreBackupRequest(chunk=content, force=True)
    release.wait(DEADLINE)


def backed_up_in_mid_search(server, client, shop, path):
    """The id of a run that is unfinished in the backup, however late a busy machine takes that."""
    for generations in (40, 400, 4000):
        run_id = server.create(shop, generations=generations)
        server.reach(run_id, 2)
        assert client.backup(path) == path.stat().st_size
        with closing(sqlite3.connect(path)) as file:
            if (run_id,) in file.execute("SELECT id FROM runs WHERE end_time IS NULL").fetchall():
                return run_id
    pytest.fail("the backup waits for the search to end")


@pytest.mark.slow
def test_a_restored_server_goes_on_as_if_nothing_had_happened(
    keeper, caller, orchestrate, tmp_path
):
    path, shop = tmp_path / "backup.sqlite", random_shop(8, 4, 4)
    plan = caller.create_plan(shop, plant="Leeds", generations=1, width=2)
    keeper.finish(plan.id)
    adopted = caller.adopt_solution(plan.id, caller.list_offers(plan.id)[0].solution.id)
    events = caller.list_events()
    run_id = backed_up_in_mid_search(keeper, caller, shop, path)
    undisturbed, plants = keeper.outcome(run_id), caller.list_plants()

    for server, force in ((orchestrate(), False), (keeper, True)):
        with Client(server.address) as client:
            assert client.restore(path, force=force) == len(client.list_runs())
            assert server.outcome(run_id) == undisturbed
            assert client.list_plants() == plants
            assert client.get_plant("Leeds").in_force == adopted
            restored, *earlier = client.list_events()
            assert (restored.kind, earlier) == ("restored", events)
            replan = client.replan_solution(plan.id, adopted.solution_id, now=10, generations=1)
            server.finish(replan.id)
            assert client.adopt_solution(replan.id, min(server.front(replan.id))).plant == "Leeds"
    assert not kept(tmp_path / "state")


def test_a_restore_during_a_search_can_be_undone(keeper, caller, backup):
    run_id, before = keeper.create(generations=10**6), kept(keeper.state)
    reached = keeper.reach(run_id, 2).progress.generation

    # The second must not overwrite what the first has kept.
    for _ in range(2):
        caller.restore(io.BytesIO(backup), force=True)
        assert run_id not in [run.id for run in caller.list_runs()]
        if len(new := kept(keeper.state) - before) == 1:
            (replaced,) = new
            assert replaced.name in caller.list_events()[0].note
    caller.restore(replaced, force=True)

    assert keeper.reach(run_id, reached + 3).progress.generation >= reached + 3
    caller.stop(run_id)


def test_a_server_with_runs_refuses_before_the_upload(keeper, backup):
    release = threading.Event()

    def requests():
        yield server_pb2.RestoreBackupRequest()
        release.wait(DEADLINE)

    refused = refusal(keeper.stub.RestoreBackup, requests())
    release.set()

    assert refused.code() == grpc.StatusCode.FAILED_PRECONDITION
    assert "--force" in refused.details()


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


def edited(sql):
    def edit(content):
        with closing(sqlite3.connect(":memory:")) as db:
            db.deserialize(content[:-SEAL_BYTES])
            db.executescript(sql)
            return db.serialize()

    return edit


BAD_FILES = {
    "empty": (lambda _: b"", "empty"),
    "text": (lambda _: b"job,machine\n" * 99, "not a backup"),
    "another's": (edited("PRAGMA application_id = 7"), "not a backup"),
    "newer": (edited("PRAGMA user_version = 999"), "Upgrade the server"),
    "cut in its header": (lambda good: good[:30], "cut off"),
    "cut at a page": (lambda good: good[:8192], "cut off"),
    "cut in its seal": (lambda good: good[:-1], "cut off"),
    "doubled": (lambda good: good * 2, "after its end"),
    "one bit": (lambda good: flipped(good, len(good) // 2), "checksum"),
    "wiped": (lambda good: good[:8192].ljust(len(good) - SEAL_BYTES, b"\7"), "damaged"),
    "no table": (edited("DROP TABLE checkpoints"), "damaged"),
    "no runs": (edited("DELETE FROM runs"), "damaged"),
    "bad run": (edited("UPDATE runs SET run = x'ff'"), "damaged"),
    "wrong version": (edited("PRAGMA user_version = 1"), "damaged"),
}


@pytest.mark.parametrize(("spoil", "reason"), BAD_FILES.values(), ids=BAD_FILES)
def test_a_bad_file_changes_nothing(keeper, caller, backup, spoil, reason):
    def all_there_is():
        return caller.list_runs(), caller.list_events(), kept(keeper.state)

    before = all_there_is()

    with pytest.raises(errors.InputError, match=reason):
        caller.restore(io.BytesIO(spoil(backup)), force=True)

    assert all_there_is() == before
    assert not in_transit(keeper.state)


@pytest.mark.parametrize("old", ["version-1", "version-2", "release-0.1"])
def test_the_database_of_an_old_release_is_migrated(keeper, caller, backup, old):
    count = caller.restore(HERE / old / FILE_NAME, force=True)

    runs = caller.list_runs()
    assert count == len(runs) > 0
    for run in runs:
        keeper.reach(run.id, run.progress.generation + 1)
        caller.stop(run.id)
        result = caller.result(run.id)
        assert result.solutions
        assert check(result.shop, result) == []


def test_a_hang_up_leaves_nothing(keeper, caller, backup):
    release, before = threading.Event(), caller.list_events()
    upload = keeper.stub.RestoreBackup.future(held_open(backup[:9000], release))
    wait_until(lambda: in_transit(keeper.state))
    upload.cancel()
    release.set()
    download = keeper.stub.CreateBackup(server_pb2.CreateBackupRequest())
    next(download)
    download.cancel()

    wait_until(lambda: not in_transit(keeper.state))
    assert caller.list_events() == before


@pytest.mark.slow
def test_a_kill_during_an_upload_leaves_nothing(orchestrate, backup, tmp_path):
    server, (reader, writer) = orchestrate(), os.pipe()
    run_id = server.create(generations=1)
    command = [*PARETOSHOP, "restore", "-", "--force", "--server", server.address]
    with subprocess.Popen(command, stdin=reader, stderr=subprocess.PIPE, text=True) as restore:
        os.write(writer, backup[:9000])
        wait_until(lambda: in_transit(tmp_path / "state"))
        server.kill()
        said = restore.communicate(timeout=DEADLINE)[1]
    os.close(reader), os.close(writer)

    assert restore.returncode == 1
    assert "all of the backup or none" in said
    server.start().ready().finish(run_id)
    assert not in_transit(tmp_path / "state")


def test_a_backup_is_private_and_a_failed_one_harms_no_file(caller, backup, tmp_path, monkeypatch):
    def no_room(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "backup.sqlite"
    path.write_text("earlier")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", no_room)
        with pytest.raises(errors.ParetoshopError, match="No space left"):
            caller.backup(path)
    with Client("127.0.0.1:1", reconnect_timeout=0) as away, pytest.raises(errors.UnavailableError):
        away.backup(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]

    caller.backup(path)

    assert list(tmp_path.iterdir()) == [path]
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_file_that_cannot_be_read_whole_is_not_restored(keeper, caller, backup, tmp_path):
    with pytest.raises(errors.InputError, match="cannot read"):
        caller.restore(tmp_path / "missing", force=True)
    with (tmp_path / "out").open("wb") as file, pytest.raises(io.UnsupportedOperation):
        caller.restore(file, force=True)
    keeper.finish(keeper.create(generations=1))
    for name in (FILE_NAME, f"{FILE_NAME}-wal"):
        shutil.copy(keeper.state / name, tmp_path)
    with pytest.raises(errors.InputError, match="latest changes"):
        caller.restore(tmp_path / FILE_NAME, force=True)


def test_the_asyncio_client_does_both(keeper, caller, backup, tmp_path):
    async def scenario():
        async with AsyncClient(keeper.address) as client:
            await client.backup(tmp_path / "backup")
            return await client.restore(tmp_path / "backup", force=True)

    assert asyncio.run(scenario()) == len(caller.list_runs())


def test_the_commands_pass_a_backup_through_pipes_but_no_terminal(keeper, backup):
    def command(*words, **streams):
        line = [*PARETOSHOP, *words, "-", "--server", keeper.address]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        return subprocess.run(line, timeout=DEADLINE, **streams)

    piped = command("backup").stdout
    assert b"Restored. The server has" in command("restore", "--force", input=piped).stdout
    ours, theirs = os.openpty()
    for done in (command("backup", stdout=theirs), command("restore", stdin=theirs)):
        assert done.returncode == 2
        assert b"terminal" in done.stderr
    os.close(ours), os.close(theirs)
