"""Every test runs against both the blocking and the asyncio client."""

import inspect
import socket
import uuid
from dataclasses import fields

import pytest

import paretoshop
from paretoshop import AsyncClient, Client, InputError, Job, Operation, Settings, Shop
from paretoshop.runs.arguments import SettingsKeywords
from tests.support.shops import ENDLESS, TWO_JOBS, TWO_JOBS_FRONT, WORKSHOP, values


def finished(client, shop=TWO_JOBS, generations=2):
    run = client.create_run(shop, generations=generations, width=2)
    *_, last = client.watch(run.id)
    return last.run


def test_both_clients_take_the_same_arguments():
    def methods(kind):
        public = inspect.getmembers(kind, inspect.isfunction)
        return {name: inspect.signature(m).parameters for name, m in public if name[0] != "_"}

    assert methods(AsyncClient) == methods(Client)


def test_every_setting_is_a_typed_keyword():
    assert SettingsKeywords.__annotations__ == {f.name: f.type for f in fields(Settings)}


def test_solve_returns_the_front_in_order_with_its_schedules(client):
    updates = []
    result = client.solve(TWO_JOBS, generations=3, seed=7, on_update=updates.append)

    assert values(result.solutions) == TWO_JOBS_FRONT
    assert {row.machine for row in result.solutions[0].schedule} == {"fast", "slow"}
    assert (result.seed, result.generations, result.stop_reason) == (7, 3, "generations")
    assert result.shop == TWO_JOBS
    assert {update.run.progress.generation for update in updates} >= {1, 2, 3}


def test_the_stream_alone_rebuilds_the_front(client):
    run = finished(client, paretoshop.read(WORKSHOP), generations=4)
    updates = list(client.watch(run.id, replay=True))

    assert any(update.removed for update in updates)
    assert all(len(update.front) == update.run.progress.front_size for update in updates)
    assert updates[-1].front == client.result(run.id, schedules=False).solutions


def test_a_late_watcher_gets_one_snapshot(client):
    (update,) = client.watch(finished(client).id)

    assert update.snapshot
    assert values(update.front) == TWO_JOBS_FRONT


def test_the_parts_of_a_run_can_be_fetched(client):
    run = finished(client)
    best = client.result(run.id).solutions[0]

    assert client.get_run(run.id) == run
    assert client.get_shop(run.id) == TWO_JOBS
    assert client.get_solution(run.id, best.id) == best
    assert client.get_history(run.id)[-1] == run.progress


def test_a_run_is_stopped_and_then_deleted(client):
    run = client.create_run(TWO_JOBS, generations=ENDLESS, width=1)
    next(update for update in client.watch(run.id) if update.front)
    assert client.result(run.id).stop_reason == ""
    with pytest.raises(paretoshop.ParetoshopError, match="stop it first"):
        client.delete(run.id)

    assert client.stop(run.id).stop_reason == "stopped"
    assert client.result(run.id).solutions
    client.delete(run.id)
    with pytest.raises(paretoshop.NotFoundError):
        client.get_run(run.id)
    with pytest.raises(paretoshop.NotFoundError):
        list(client.watch(run.id))


def test_a_request_id_makes_one_run(client):
    request = {"generations": 1, "request_id": str(uuid.uuid4())}

    assert client.create_run(TWO_JOBS, **request).id == client.create_run(TWO_JOBS, **request).id
    with pytest.raises(InputError, match="request_id"):
        client.create_run(TWO_JOBS, seed=2, **request)


def test_runs_are_listed_newest_first_across_pages(client):
    ids = [finished(client, generations=1).id for _ in range(101 - len(client.list_runs()))]
    ids += [finished(client).id, finished(client).id]
    listed = [run.id for run in client.list_runs()]

    assert listed[: len(ids)] == ids[::-1]
    assert len(set(listed)) == len(listed) > 100
    assert [run.id for run in client.list_runs(limit=2)] == listed[:2]


def test_a_front_larger_than_a_page_arrives_whole(client):
    options = {"fast".ljust(200, "."): 2, "slow".ljust(200, "."): 3}
    jobs = [Job(str(j).ljust(200, "."), [Operation(options, "o" * 200)]) for j in range(300)]
    updates = []
    result = client.solve(Shop(jobs), generations=3, on_update=updates.append)

    assert sum(len(solution.schedule) for solution in result.solutions) * 600 > 3 * 2**20
    assert values(result.solutions) == values(updates[-1].front)


def test_an_empty_front_is_an_error_that_says_why(client):
    with pytest.raises(paretoshop.RunError, match="the closest has total_workload") as caught:
        client.solve(TWO_JOBS, generations=2, max={"makespan": 3, "total_workload": 4})

    assert caught.value.result.generations == 2


def test_the_servers_refusal_names_the_field(client):
    with pytest.raises(InputError) as caught:
        client.create_run(TWO_JOBS, request_id="x" * 201)

    assert caught.value.field == "request_id"


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda client: client.solve("shop.csv"), "shop"),
        (lambda client: client.solve(TWO_JOBS, time_limit=-1), "time_limit"),
        (lambda client: client.get_run(7), "run_id"),
        (lambda client: client.get_solution("run", -1), "solution_id"),
    ],
)
def test_a_wrong_argument_is_an_input_error(client, call, field):
    with pytest.raises(InputError) as caught:
        call(client)

    assert caught.value.field == field


@pytest.mark.parametrize("address", ["", "localhost", "http://localhost:50051"])
def test_an_address_needs_a_host_and_a_port(connect, address):
    with pytest.raises(InputError, match="HOST:PORT"):
        connect(address)


def test_a_server_that_was_never_there_is_not_waited_for(connect):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        client = connect(f"127.0.0.1:{deaf.getsockname()[1]}", reconnect_timeout=float("inf"))
        with pytest.raises(paretoshop.UnavailableError, match="paretoshop up"):
            client.list_runs()


def test_a_closed_client_says_so(client):
    client.close()
    with pytest.raises(paretoshop.ParetoshopError, match="closed"):
        client.list_runs()
