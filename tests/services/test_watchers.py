"""Watchers that join late, resume, stall, or come in crowds."""

import asyncio
from itertools import pairwise

import pytest

from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import orchestrator_pb2_grpc, run_pb2
from paretoshop_services.orchestrator.runs.feed import MAX_LAG
from tests.services.harness import random_shop, rebuild
from tests.support import DEADLINE
from tests.support.shops import ENDLESS

# With a small fixed window, a client that stops reading soon holds up the server's writes.
SMALL_WINDOW = {"grpc.http2.bdp_probe": 0, "grpc.http2.lookahead_bytes": 1024}


def test_a_late_watcher_starts_with_a_snapshot(orchestrator):
    run_id = orchestrator.create(generations=ENDLESS)
    orchestrator.reach(run_id, 2)
    stream = orchestrator.watch(run_id)
    first = next(stream)
    orchestrator.call("StopRun", run_id=run_id)

    assert first.snapshot
    assert rebuild([first, *stream]) == orchestrator.front(run_id)


def test_a_watcher_resumes_after_any_generation(orchestrator):
    run_id = orchestrator.finish(orchestrator.create(generations=40)).id
    whole = list(orchestrator.watch(run_id, after=0))

    assert [update.run.progress.generation for update in whole] == [*range(1, 41), 40]
    for after in (1, 33, 40):
        assert list(orchestrator.watch(run_id, after)) == whole[after:]


def test_a_watcher_from_the_future_is_set_right_by_a_snapshot(orchestrator):
    run_id = orchestrator.finish(orchestrator.create(generations=1)).id

    (update,) = orchestrator.watch(run_id, after=99)
    assert update.snapshot
    assert rebuild([update]) == orchestrator.front(run_id)


@pytest.mark.slow
def test_a_stalled_watcher_holds_nothing_up_and_gets_a_fresh_snapshot(orchestrator):
    # The long name is in every update, so that fewer of them fit in the buffers on the way.
    shop = random_shop(2, 2, 2, name="\N{GEAR}" * 200)
    run_id = orchestrator.create(shop, generations=ENDLESS, width=1)
    with orchestrator.endpoint.open(SMALL_WINDOW) as channel:
        stub = orchestrator_pb2_grpc.OrchestratorServiceStub(channel)
        stream = stub.WatchRun(api.WatchRunRequest(run_id=run_id), timeout=DEADLINE)
        first = next(stream).update
        orchestrator.reach(run_id, first.run.progress.generation + MAX_LAG + 150)
        orchestrator.call("StopRun", run_id=run_id)
        rest = [response.update for response in stream]

    after_skips = [
        later
        for earlier, later in pairwise([first, *rest])
        if later.run.progress.generation > earlier.run.progress.generation + 1
    ]
    assert after_skips
    assert all(update.snapshot for update in after_skips)
    assert rebuild([first, *rest]) == orchestrator.front(run_id)


@pytest.mark.slow
def test_200_watchers_of_20_concurrent_runs_all_finish_correctly(orchestrate):
    server = orchestrate("--max-runs", 20)
    settings = [
        {"generations": 6, "width": 1} if i % 2 else {"generations": 3, "seed": i % 4}
        for i in range(20)
    ]
    alone = [server.outcome(server.create(**each)) for each in settings[:4]]

    async def watch(channel, run_id, *, after, stall):
        request = api.WatchRunRequest(run_id=run_id, after_generation=after)
        stub = orchestrator_pb2_grpc.OrchestratorServiceStub(channel)
        stream = stub.WatchRun(request, timeout=DEADLINE)
        if stall:
            await stall.wait()
        return run_id, [response.update async for response in stream]

    async def crowd():
        others_done, runs, prompt, stalled = asyncio.Event(), [], [], []
        async with server.endpoint.open_async(SMALL_WINDOW) as channel:
            for each in settings:
                runs.append(await asyncio.to_thread(server.create, **each))
                for number in range(10):
                    after, stall = 0 if number % 2 else None, others_done if number < 3 else None
                    task = asyncio.create_task(watch(channel, runs[-1], after=after, stall=stall))
                    (stalled if stall else prompt).append(task)
            streams = await asyncio.gather(*prompt)
            others_done.set()
            return runs, streams + await asyncio.gather(*stalled)

    runs, streams = asyncio.run(crowd())

    assert [server.outcome(run_id) for run_id in runs] == alone * 5
    assert len(streams) == 200
    for run_id, updates in streams:
        assert updates[-1].run.state == run_pb2.RUN_STATE_FINISHED
        assert rebuild(updates) == server.front(run_id)
