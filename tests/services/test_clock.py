"""A time limit counts only the time for which a search had its workers."""

import asyncio
import resource
from contextlib import closing, suppress
from types import SimpleNamespace

import psutil
import pytest

import paretoshop
from benchmarks.soak.relay import Relay
from paretoshop.rpc.config import Listener, ServiceConfig
from paretoshop.runs.settings import Settings
from paretoshop.v1 import run_pb2
from paretoshop_services.orchestrator.calls.pool import WorkerPool
from paretoshop_services.orchestrator.planning.budget import Budget
from paretoshop_services.orchestrator.planning.planner import posed
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.runs import stopping
from paretoshop_services.orchestrator.runs.live_run import Resources
from paretoshop_services.orchestrator.runs.requests import Problem
from tests.services.harness import random_shop
from tests.support import DEADLINE, require
from tests.support.ports import free_port

WAITING = run_pb2.RUN_STATE_WAITING
LIMIT = 1


def test_the_clock_stands_during_waits_and_gives_back_what_a_lost_call_took(monkeypatch):
    wall = SimpleNamespace(now=0, monotonic=lambda: wall.now)
    monkeypatch.setattr(stopping, "time", wall)
    clock = stopping.Clock(100)

    def call(seconds, error=None):
        with suppress(OSError), clock.attempt(lambda error: isinstance(error, ConnectionError)):
            wall.now += seconds
            if error:
                raise error
        return clock.seconds

    assert call(1) == 100
    clock.start()
    assert (call(1), call(5, ConnectionError), call(2, TimeoutError)) == (101, 101, 103)
    with clock.standing():
        with clock.standing():
            wall.now += 10
        wall.now += 10
    with suppress(ConnectionError), clock.attempt(lambda _: True):
        call(1)
        wall.now += 5
        raise ConnectionError
    assert clock.seconds == 104


@pytest.mark.slow
def test_a_run_that_is_sent_as_a_worker_vanishes_still_has_all_its_time(orchestrate, workers):
    with closing(Relay(workers["decoder"].port)) as link:
        server = orchestrate("--decoder", link.address)
        server.finish(server.create(generations=1))
        link.silence()
        run_id = server.create(time_limit=LIMIT)
        # It takes longer than the limit to notice.
        server.await_state(run_id, WAITING)
        link.mend()
        run = server.finish(run_id)

    assert run.stop_reason == run_pb2.STOP_REASON_TIME_LIMIT
    assert run.progress.generation > 1


@pytest.mark.slow
def test_runs_and_questions_that_have_a_plan_outwait_their_limits(orchestrate, workers):
    port = free_port()
    addresses = {role: service.address for role, service in workers.items()}
    addresses["local-search"] = f"127.0.0.1:{port}"
    server = orchestrate("--local-search", addresses["local-search"])
    run_id = server.create(time_limit=LIMIT)

    async def ask(settings):
        config = ServiceConfig(listener=Listener(), worker_addresses=addresses)
        pools, started = {role: WorkerPool(role, config) for role in workers}, asyncio.Event()
        started.set()
        searches = Searches(Resources(config, None, pools, started))
        shop, instance = posed(random_shop())
        problem, budget = Problem(instance, settings, plan), Budget(settings)
        searching = asyncio.create_task(searches.search(shop, problem))
        await asyncio.sleep(1.5 * LIMIT)
        with closing(Relay(workers["local-search"].port, port=port)):
            search = await asyncio.wait_for(searching, DEADLINE)
            return search, budget.left, server.reach(run_id, 2)

    assert server.await_state(run_id, WAITING).progress.generation == 1
    with paretoshop.Client(server.address) as client:
        plan = client.get_solution(run_id, min(server.front(run_id))).schedule
    search, left, run = asyncio.run(ask(Settings(time_limit=LIMIT, generations=2, width=1)))

    assert (search.generation, left > 0) == (2, True)
    assert run.progress.generation >= 2


def test_a_run_whose_time_ends_before_any_plan_is_stored_has_failed(orchestrate, workers):
    require(hasattr(psutil.Process, "rlimit"), "needs Linux, to limit another process's files")
    with closing(Relay(workers["decoder"].port)) as link:
        link.silence()
        server = orchestrate("--decoder", link.address)
        run_id = server.create(time_limit=0.01)
        full = (1, resource.RLIM_INFINITY)
        psutil.Process(server.process.pid).rlimit(resource.RLIMIT_FSIZE, full)
        link.mend()
        run = server.await_state(run_id, run_pb2.RUN_STATE_FAILED)

    assert "before its first generation, while waiting for storage" in run.message
