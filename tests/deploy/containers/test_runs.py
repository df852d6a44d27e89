"""Whatever befalls the containers, a run ends with the front that one machine finds."""

import pytest

from tests.deploy.containers.stack import calls_served, metric
from tests.deploy.runs import SEED, advance, assert_same_as_on_one_machine
from tests.deploy.waiting import wait_until


def second_local_search(stack):
    stack.up({"local-search": 2})
    second = stack.containers("local-search")[1]
    wait_until(calls_served, second)
    return second


def test_a_shop_is_solved(client, server, shop):
    assert_same_as_on_one_machine(client.solve(shop, seed=SEED, generations=3), shop, server)


def test_replicas_added_in_mid_run_all_get_work(stack, disturbed_run):
    with disturbed_run():
        stack.up({"decoder": 2, "local-search": 3})
        replicas = stack.containers("decoder") + stack.containers("local-search")
        assert len(replicas) == 5
        before = {replica: calls_served(replica) for replica in replicas}
        wait_until(lambda: all(calls_served(replica) > before[replica] for replica in replicas))


def test_a_worker_is_killed(stack, disturbed_run):
    with disturbed_run():
        second_local_search(stack).kill()


def test_a_worker_is_cut_off_the_network(stack, client, disturbed_run):
    (orchestrator,) = stack.containers("orchestrator")

    def retries():
        return metric(orchestrator, "paretoshop_worker_retries_total", reason="UNAVAILABLE")

    def cut_costs_a_retry(run_id):
        worker = second_local_search(stack)
        before = retries()
        stack.engine.networks.get(f"{stack.name}_workers").disconnect(worker)
        advance(client, run_id)
        retried = retries() > before
        worker.remove(force=True)
        return retried

    with disturbed_run() as run_id:
        # A cut costs nothing if it falls while the worker's connection is being renewed.
        assert any(cut_costs_a_retry(run_id) for _ in range(4))


@pytest.mark.parametrize("signal", ["SIGTERM", "SIGKILL"])
def test_the_orchestrator_is_replaced(stack, disturbed_run, signal):
    with disturbed_run():
        (orchestrator,) = stack.containers("orchestrator")
        orchestrator.kill(signal)
        orchestrator.wait()
        orchestrator.remove(force=True)
        stack.up()
        stack.wait_until_serving()
