"""Runs that were unfinished when the search changed."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import paretoshop
from paretoshop.v1 import orchestrator_pb2, run_pb2
from paretoshop_services.orchestrator.search import checkpoint
from paretoshop_services.orchestrator.storage.database import FILE_NAME
from tests.services.harness import random_shop, rebuild
from tests.support import run_cli
from tests.support.shops import ENDLESS

# Four runs, of tabu, paper and nsga2, whose `paretoshop up` of release 0.1 was killed with SIGKILL.
LEFT_BY_THE_RELEASE = Path(__file__).parent / "release-0.1" / FILE_NAME
NOTICE = "went on from its stored front"


def stored_runs(database):
    return [run_pb2.Run.FromString(run) for (run,) in database.execute("SELECT run FROM runs")]


def assert_went_on(server, before):
    """The run, which has ended, lost nothing that it had `before`, and says what happened."""
    run, last = server.finish(before.id), before.progress.generation
    updates = list(server.watch(run.id, after=0))
    old, new = rebuild(updates[:last]), rebuild(updates[: last + 1])

    assert f"after generation {last}," in run.message
    assert NOTICE in run.message
    assert [u.run.progress.generation for u in updates[:-1]] == [*range(1, len(updates))]
    assert run.progress.evaluations > before.progress.evaluations
    assert rebuild(updates) == server.front(run.id)
    assert len(old) == before.progress.front_size
    for point in old.values():
        assert any(all(each[name] <= point[name] for name in point) for each in new.values())
    with paretoshop.Client(server.address) as client:
        result = client.result(run.id)
    assert paretoshop.check(result.shop, result) == []


def test_runs_left_by_the_first_release_go_on_from_their_fronts(orchestrate, tmp_path):
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(shutil.copy(LEFT_BY_THE_RELEASE, tmp_path / "state"))) as file:
        unfinished = stored_runs(file)
    server = orchestrate()

    assert {run.state for run in unfinished} == {run_pb2.RUN_STATE_RUNNING}
    for run in unfinished:
        assert_went_on(server, run)
    assert NOTICE in run_cli("watch", unfinished[0].id, "--server", server.address).stderr


def _from_another_edition(database, run_id):
    (state,) = database.execute("SELECT state FROM checkpoints WHERE run_id = ?", [run_id])
    with pytest.MonkeyPatch.context() as patch:
        content = checkpoint.read_checkpoint(state[0])
        patch.setattr(checkpoint, "_EDITION", "another")
        other = checkpoint.write_checkpoint(content)
    database.execute("UPDATE checkpoints SET state = ? WHERE run_id = ?", [other, run_id])


def _cut_short(database, run_id):
    sql = "UPDATE checkpoints SET state = substr(state, 1, 500) WHERE run_id = ?"
    database.execute(sql, [run_id])


def _replayed_differently(database, run_id):
    """As if other workers had made the run: its first generation is not that of its seed."""
    (request,) = database.execute("SELECT * FROM requests WHERE run_id = ?", [run_id])
    request = orchestrator_pb2.CreateRunRequest.FromString(request[1])
    request.settings.seed += 1
    sql = "UPDATE requests SET create_run_request = ? WHERE run_id = ?"
    database.execute(sql, [request.SerializeToString(), run_id])
    database.execute("DELETE FROM checkpoints WHERE run_id = ?", [run_id])


@pytest.mark.slow
def test_any_misfit_is_survived_and_remembered_across_a_further_restart(orchestrate, tmp_path):
    server, shop = orchestrate(), random_shop(8, 4, 4)
    misfits = {
        server.create(shop, generations=ENDLESS): misfit
        for misfit in (_from_another_edition, _cut_short, _replayed_differently)
    }
    untouched = server.create(shop, generations=ENDLESS)
    server.reach(untouched, 3)
    for run_id in misfits:
        server.reach(run_id, 3)
    server.kill()
    with closing(sqlite3.connect(tmp_path / "state" / FILE_NAME)) as database, database:
        before = stored_runs(database)
        for run_id, misfit in misfits.items():
            misfit(database, run_id)

    for _ in range(2):
        server.kill()
        server.start().ready()
        for run in before:
            server.reach(run.id, server.get(run.id).progress.generation + 2)
    for run in before:
        server.call("StopRun", run_id=run.id)

    assert server.get(untouched).message == ""
    for run in before[:-1]:
        assert_went_on(server, run)
    assert sum("stored front" in entry["event"] for entry in server.logs()) == len(misfits)
