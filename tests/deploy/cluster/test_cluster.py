"""The manifests on a real cluster. `make test-kubernetes` says which."""

from contextlib import closing
from http.client import HTTPConnection

import pytest

from paretoshop.rpc.config import WORKERS
from tests.deploy.manifests import dashboard_names
from tests.deploy.metrics import READ_METRICS, total
from tests.deploy.runs import SEED, assert_same_as_on_one_machine, waits_from_now
from tests.deploy.waiting import wait_until
from tests.support import DEADLINE

# Pods may have to pull the image and compile, and then this machine repeats each run.
pytestmark = [pytest.mark.usefixtures("namespace"), pytest.mark.timeout(6 * DEADLINE)]


def replace_workers(namespace):
    """Returns the old pods as soon as the new ones are ready, when DNS may not know those yet."""
    old = {pod for role in WORKERS for pod in namespace.pods(role)}
    namespace.kubectl("rollout", "restart", *(f"deployment/{role}" for role in WORKERS))
    namespace.wait_until_ready()
    return old


def test_a_shop_is_solved(client, server, shop):
    assert_same_as_on_one_machine(client.solve(shop, seed=SEED, generations=3), shop, server)


def test_a_replica_is_added_and_removed_in_mid_run(namespace, disturbed_run):
    def scale(replicas):
        namespace.kubectl("scale", "deployment/local-search", f"--replicas={replicas}")
        namespace.wait_until_ready()
        wait_until(lambda: len(namespace.pods("local-search")) == replicas)

    def calls_served(pod):
        return total(namespace.python(pod, READ_METRICS), "paretoshop_requests_total", code="OK")

    before = namespace.pods("local-search")
    with disturbed_run():
        scale(2)
        (new,) = namespace.pods("local-search") - before
        wait_until(lambda: calls_served(new))
        scale(1)


def test_the_orchestrators_pod_is_deleted(namespace, disturbed_run):
    with disturbed_run():
        namespace.kubectl("delete", "pod/orchestrator-0")


def test_a_rolling_update_of_the_workers_stalls_no_run(namespace, client, disturbed_run):
    with disturbed_run() as run_id:
        waits = waits_from_now(client, run_id)
        namespace.wait_until_gone(replace_workers(namespace))
    assert waits.result() == []


def test_a_plan_sent_during_a_rolling_update_is_made(namespace, client, shop):
    old = replace_workers(namespace)
    run = client.create_plan(shop, time_limit=10)
    assert waits_from_now(client, run.id).result() == []
    assert client.get_run(run.id).state == "finished"
    assert client.result(run.id).solutions
    namespace.wait_until_gone(old)


def test_the_dashboard_answers_to_the_names_of_its_service(namespace):
    def status(port, name):
        headers = {"Host": f"{name}:8050", "Authorization": f"Bearer {namespace.token}"}
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", "/api/v1/runs", headers=headers)
            with connection.getresponse() as response:
                response.read()
                return response.status

    names = dashboard_names(namespace.name)
    with namespace.forwarding("dashboard", 8050) as port:
        assert {name: status(port, name) for name in names} == dict.fromkeys(names, 200)
        assert status(port, "stranger.test") == 403
