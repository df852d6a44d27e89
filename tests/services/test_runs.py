"""The life of a run, through the orchestrator's RPCs."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from grpc import StatusCode

from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.shop.model import Job, Operation, Shop
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import run_pb2
from tests.services.harness import random_shop, rebuild, refusal, run_request
from tests.support import wait_until
from tests.support.shops import ENDLESS


def test_solve_streams_each_generation_and_the_front_can_be_rebuilt(orchestrator):
    stream = orchestrator.send("Solve", run_request(kind=api.SolveRequest, generations=4))
    *updates, last = (response.update for response in stream)

    generations = [update.run.progress.generation for update in updates]
    assert [generation for generation in generations if generation] == [1, 2, 3, 4]
    assert last.run.stop_reason == run_pb2.STOP_REASON_GENERATIONS
    assert rebuild(updates) == orchestrator.front(last.run.id)
    assert len(rebuild(updates)) == last.run.progress.front_size > 0


def test_every_announced_solution_has_a_schedule_even_after_it_left_the_front(orchestrator):
    run_id = orchestrator.create(generations=10)
    updates = list(orchestrator.watch(run_id, after=0))

    assert any(update.removed for update in updates)
    for announced in (solution for update in updates for solution in update.added):
        fetched = orchestrator.call("GetSolution", run_id=run_id, solution_id=announced.id).solution
        assert max(row.end for row in fetched.schedule) == announced.objectives["makespan"]


def test_stall_counts_generations_since_the_last_change(orchestrator):
    *updates, last = orchestrator.watch(orchestrator.create(stall=3), after=0)

    last_change = max(update.run.progress.generation for update in updates if update.added)
    assert last.run.stop_reason == run_pb2.STOP_REASON_STALL
    assert last.run.progress.generation == last_change + 3


def test_a_time_limit_ends_the_run(orchestrator):
    run = orchestrator.finish(orchestrator.create(time_limit=0.5))

    assert run.stop_reason == run_pb2.STOP_REASON_TIME_LIMIT
    # The promise is an overrun of half a second at most.
    assert 0.499 <= run.progress.seconds <= 1


def test_the_shortest_time_limit_still_gives_a_first_front(orchestrator):
    run = orchestrator.finish(orchestrator.create(time_limit=1e-6))

    assert run.progress.generation == 1
    assert orchestrator.front(run.id)


def test_a_run_says_why_its_front_is_empty(orchestrator):
    run = orchestrator.finish(orchestrator.create(generations=1, max={"makespan": 1}))

    assert "max" in run.message
    assert orchestrator.solutions(run.id, include_schedules=True) == []


def test_a_stopped_run_keeps_its_front_and_can_then_be_deleted(orchestrator):
    run_id = orchestrator.create(generations=ENDLESS)
    orchestrator.reach(run_id, 1)
    too_early = refusal(orchestrator.call, "DeleteRun", run_id=run_id)
    assert too_early.code() == StatusCode.FAILED_PRECONDITION

    stopped = orchestrator.call("StopRun", run_id=run_id).run
    assert stopped.stop_reason == run_pb2.STOP_REASON_STOPPED
    assert len(orchestrator.front(run_id)) == stopped.progress.front_size > 0
    assert orchestrator.call("StopRun", run_id=run_id).run == stopped

    orchestrator.call("DeleteRun", run_id=run_id)
    assert refusal(orchestrator.get, run_id).code() == StatusCode.NOT_FOUND


@pytest.mark.parametrize(
    "method", ["GetRun", "StopRun", "DeleteRun", "GetShop", "GetHistory", "ListSolutions"]
)
def test_an_unknown_run_is_not_found(orchestrator, method):
    assert refusal(orchestrator.call, method, run_id="' OR 1 --").code() == StatusCode.NOT_FOUND


def test_a_request_id_makes_one_run_however_often_it_is_sent(orchestrator):
    with ThreadPoolExecutor(8) as pool:
        made = pool.map(lambda _: orchestrator.create(request_id="once", generations=1), range(8))

    assert len(set(made)) == 1
    other = refusal(orchestrator.create, request_id="once", generations=2)
    assert other.code() == StatusCode.ALREADY_EXISTS


def test_the_shop_and_the_history_can_be_fetched(orchestrator):
    shop = random_shop(name="<b>Werk 2</b>")
    run = orchestrator.finish(orchestrator.create(shop, generations=12))

    assert shop_from_proto(orchestrator.call("GetShop", run_id=run.id).shop) == shop
    history = orchestrator.call("GetHistory", run_id=run.id).history
    assert (history[0].generation, history[-1].generation) == (1, 12)
    assert history[-1].best == run.progress.best
    assert len({tuple(sorted(step.best.items())) for step in history[:-1]}) == len(history) - 1


def test_solutions_come_in_pages_of_the_size_asked_for(orchestrator):
    run_id = orchestrator.finish(orchestrator.create(generations=3)).id

    whole = orchestrator.solutions(run_id, include_schedules=True)
    assert len(whole) > 2
    assert len(orchestrator.call("ListSolutions", run_id=run_id, page_size=2).solutions) == 2
    assert orchestrator.solutions(run_id, include_schedules=True, page_size=2) == whole


def test_a_page_of_large_schedules_stays_under_the_default_message_limit(orchestrator):
    steps = [Operation({"a" * 200: 1, "b" * 200: 2}, f"{step:0200}") for step in range(50)]
    shop = Shop([Job(f"{job:0200}", steps) for job in range(80)])
    run = orchestrator.finish(orchestrator.create(shop, generations=1))

    first = orchestrator.call("ListSolutions", run_id=run.id, include_schedules=True)
    solutions = orchestrator.solutions(run.id, include_schedules=True)
    assert first.ByteSize() < 4 * 2**20 < sum(solution.ByteSize() for solution in solutions)
    assert len(solutions) == run.progress.front_size


def test_runs_queue_in_order_and_are_refused_beyond_the_limit(orchestrate):
    server = orchestrate("--max-runs", 1, "--max-queue", 2)
    first, second, third = (server.create(generations=ENDLESS) for _ in range(3))

    assert refusal(server.create, generations=1).code() == StatusCode.RESOURCE_EXHAUSTED
    assert server.get(second).state == run_pb2.RUN_STATE_QUEUED
    assert server.metric("queue_length") == 2

    server.call("StopRun", run_id=first)
    server.reach(second, 1)
    assert server.get(third).state == run_pb2.RUN_STATE_QUEUED
    assert "before its first generation" in server.call("StopRun", run_id=third).run.message

    page = server.call("ListRuns", page_size=2)
    rest = server.call("ListRuns", page_size=2, page_token=page.next_page_token)
    assert [run.id for run in (*page.runs, *rest.runs)] == [third, second, first]
    assert page.runs[1].state == run_pb2.RUN_STATE_RUNNING
    assert not rest.next_page_token


def test_deleting_a_run_gives_its_space_back(orchestrate, tmp_path):
    def stored_bytes():
        return sum(file.stat().st_size for file in (tmp_path / "state").glob("runs.*"))

    server = orchestrate()
    empty = stored_bytes()
    run_id = server.finish(server.create(generations=10)).id
    assert stored_bytes() > 2 * empty

    server.call("DeleteRun", run_id=run_id)
    assert stored_bytes() <= empty


def test_retention_deletes_only_runs_that_have_ended(orchestrate):
    server = orchestrate("--retention", 1e-6)
    endless = server.create(generations=ENDLESS)
    server.create(generations=1)

    wait_until(lambda: [run.id for run in server.call("ListRuns").runs] == [endless])
    assert server.metric("runs_ended_total", outcome="generations") == 1


def test_logs_and_metrics_describe_a_run(orchestrate, workers):
    server = orchestrate(environment={"PARETOSHOP_LOG_LEVEL": "debug"})
    run_id = server.finish(server.create(generations=3)).id

    events = [entry["event"] for entry in server.logs() if entry.get("run_id") == run_id]
    assert events == ["run accepted", "run started", "run ended"]
    assert any(entry["level"] == "debug" for entry in server.logs())
    assert server.metric("generation_seconds_count") == 3
    assert server.metric("worker_call_seconds_count", worker="local-search") > 0
    assert workers["decoder"].metric("requests_total", method="Decode", code="OK") > 0
    assert workers["decoder"].metric("threads") == 2
