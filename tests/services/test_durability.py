"""Nothing is lost: kills, freezes, full disks, and state folders that must not be touched."""

import random
import resource
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from grpc import StatusCode

from paretoshop.result import Result
from paretoshop.rpc.config import WORKERS
from paretoshop.rpc.run_messages import solution_from_proto
from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.v1 import run_pb2
from paretoshop_services.orchestrator.search.algorithms import BY_NAME
from paretoshop_services.orchestrator.storage.database import FILE_NAME, SCHEMA_VERSION
from tests.services.harness import ENDED, fails_to_start, random_shop, rebuild, refusal
from tests.support import require
from tests.support.ports import free_port
from tests.support.shops import ENDLESS

VERSION_1 = Path(__file__).parent / "version-1"


@pytest.mark.slow
def test_20_random_kills_and_freezes_leave_the_results_identical(launch, orchestrate, orchestrator):
    services = {role: launch("serve", role, "--workers", 1) for role in WORKERS}
    addresses = [word for role in WORKERS for word in (f"--{role}", services[role].address)]
    services["orchestrator"] = server = orchestrate(*addresses)
    settings = {"shop": random_shop(jobs=8, machines=4, steps=4), "generations": 15}
    runs = {algorithm: [] for algorithm in BY_NAME}
    chance = random.Random(5)
    faults = [(role, fault) for role in services for fault in ("kill", "freeze")] * 2
    faults += [("orchestrator", "kill")] * 2 + [("local-search", "kill"), ("all", "kill")]
    chance.shuffle(faults)

    for role, fault in faults:
        # Each fault strikes while a run of each algorithm is under way.
        for algorithm, ids in runs.items():
            while not ids or _advance(server, ids[-1]).state in ENDED:
                ids.append(server.create(algorithm=algorithm, **settings))
        time.sleep(chance.uniform(0, 0.02))
        for victim in services.values() if role == "all" else [services[role]]:
            if fault == "kill":
                victim.kill()
                victim.start()
            else:
                victim.freeze()
                time.sleep(chance.choice([0.1, 0.3, 0.5, 1]))
                victim.thaw()

    assert len(faults) == 20
    assert any(entry["event"] == "run resumed" for entry in server.logs())
    for algorithm, ids in runs.items():
        undisturbed = orchestrator.create(algorithm=algorithm, **settings)
        for run_id in ids:
            assert server.outcome(run_id) == orchestrator.outcome(undisturbed)
            assert _changes(server, run_id) == _changes(orchestrator, undisturbed)


def _advance(server, run_id):
    return server.reach(run_id, server.get(run_id).progress.generation + 1)


def _changes(server, run_id):
    return [(list(u.added), list(u.removed)) for u in server.watch(run_id, after=0)]


@pytest.mark.slow
def test_the_stall_count_the_clock_and_the_queue_survive_a_kill(orchestrate, orchestrator):
    settings = {"shop": random_shop(2, 2, 2), "stall": 150}
    server = orchestrate("--max-runs", 1)
    run_id, queued = server.create(**settings), server.create(request_id="q", generations=1)
    before = server.reach(run_id, 10)
    server.kill()

    # With no worker to call, the run stays where the kill left it.
    idle = orchestrate("--max-runs", 1, "--local-search", f"127.0.0.1:{free_port()}")
    left = idle.get(run_id)
    assert left.state not in ENDED
    assert before.progress.generation <= left.progress.generation < settings["stall"]
    assert left.progress.seconds >= before.progress.seconds
    assert idle.get(queued).state == run_pb2.RUN_STATE_QUEUED
    idle.kill()

    server.start().ready()
    assert server.create(request_id="q", generations=1) == queued
    assert server.outcome(run_id) == orchestrator.outcome(orchestrator.create(**settings))
    seconds = [update.run.progress.seconds for update in server.watch(run_id, after=0)]
    assert seconds == sorted(seconds)
    assert server.finish(queued).progress.generation == 1


def test_sigterm_sends_watchers_away_and_the_run_goes_on_afterwards(orchestrate):
    server = orchestrate()
    run_id = server.create(generations=ENDLESS)
    server.reach(run_id, 1)
    stream = server.watch(run_id)
    next(stream)

    server.process.terminate()
    error = refusal(list, stream)
    assert (error.code(), "shutting down" in error.details()) == (StatusCode.UNAVAILABLE, True)
    assert server.process.wait(60) == 0
    assert _advance(server.start().ready(), run_id).state == run_pb2.RUN_STATE_RUNNING


def test_a_full_disk_refuses_new_runs_and_pauses_the_others(orchestrate):
    require(hasattr(psutil.Process, "rlimit"), "needs Linux, to limit another process's files")
    server = orchestrate()
    paused, stopped = (server.create(generations=ENDLESS) for _ in range(2))
    server.reach(stopped, 2)
    process = psutil.Process(server.process.pid)

    process.rlimit(resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
    waiting = server.await_state(paused, run_pb2.RUN_STATE_WAITING)
    error = refusal(server.create, generations=1)
    assert "disk is full" in waiting.message
    assert (error.code(), "disk is full" in error.details()) == (
        StatusCode.RESOURCE_EXHAUSTED,
        True,
    )
    assert server.call("StopRun", run_id=stopped).run.state == run_pb2.RUN_STATE_FINISHED
    assert server.solutions(stopped, include_schedules=True)

    process.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    server.reach(paused, waiting.progress.generation + 2)
    server.call("StopRun", run_id=paused)
    assert rebuild(server.watch(paused, after=0)) == server.front(paused)


def test_two_orchestrators_cannot_share_a_state_folder(orchestrate, tmp_path):
    first = orchestrate()

    status, error = _refuses(tmp_path / "state")
    assert (status, "another orchestrator" in error) == (1, True)
    assert first.finish(first.create(generations=1))


def _execute(file, script):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script)


def _scribble(file):
    content = file.read_bytes()
    file.write_bytes(content[:8192] + b"\xff" * (len(content) - 8192))


def _refuses(state):
    return fails_to_start("serve", "orchestrator", "--port", 0, "--state", state)


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda file: _execute(file, f"PRAGMA user_version = {SCHEMA_VERSION + 1}"), "newer"),
        (lambda file: _execute(file, "PRAGMA application_id = 0"), "not a paretoshop database"),
        (lambda file: file.write_text("job,machine\n" * 100), "damaged"),
        (lambda file: file.write_bytes(file.read_bytes()[:10_000]), "damaged"),
        (_scribble, "damaged"),
    ],
    ids=["newer", "foreign", "text", "truncated", "scribbled"],
)
def test_a_database_that_cannot_be_used_is_refused_and_left_alone(harm, cause, tmp_path):
    file = Path(shutil.copy(VERSION_1 / FILE_NAME, tmp_path))
    harm(file)
    before = file.read_bytes()

    status, error = _refuses(tmp_path)
    assert (status, cause in error) == (1, True), error
    assert file.read_bytes() == before


def test_a_version_1_database_and_its_result_open_whole(orchestrate, tmp_path):
    (tmp_path / "state").mkdir()
    shutil.copy(VERSION_1 / FILE_NAME, tmp_path / "state")
    result = Result.load(VERSION_1 / "result.json")
    server = orchestrate()

    unfinished, finished = server.call("ListRuns").runs
    stored = map(solution_from_proto, server.solutions(finished.id, include_schedules=True))
    assert {s.id: (s.objectives, list(s.schedule)) for s in stored} == {
        s.id: (s.objectives, list(s.schedule)) for s in result.solutions
    }
    assert len(result.solutions) == finished.progress.front_size > 1
    assert shop_from_proto(server.call("GetShop", run_id=finished.id).shop) == result.shop
    assert len(server.call("GetHistory", run_id=finished.id).history) == len(result.history)
    assert rebuild(server.watch(finished.id, after=0)) == server.front(finished.id)
    assert server.finish(unfinished.id).progress.generation == 2
