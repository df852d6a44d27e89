"""A worker is replaced in the order that the Kubernetes manifests ask for."""

from tests.deploy.containers.stack import calls_served
from tests.deploy.runs import advance, waits_from_now
from tests.deploy.waiting import wait_until


def test_a_run_does_not_wait_if_the_old_worker_outlasts_the_change(stack, client, disturbed_run):
    (old,) = stack.containers("local-search")
    with disturbed_run() as run_id:
        waits = waits_from_now(client, run_id)
        stack.up({"local-search": 2})
        (new,) = set(stack.containers("local-search")) - {old}
        # This stands for the preStop sleep, which is only so long because of a cluster's DNS cache.
        wait_until(calls_served, new)
        assert old.exec_run(["sleep", "0"]).exit_code == 0
        old.stop()
        assert old.wait()["StatusCode"] == 0
        old.remove()
        advance(client, run_id)
    assert waits.result() == []
