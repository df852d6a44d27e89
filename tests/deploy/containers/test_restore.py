"""Backing up and restoring with the commands of docs/deployment.md."""

from tests.deploy.runs import SEED


def in_orchestrator(stack, *arguments, stdin=b""):
    return stack.compose("exec", "-T", "orchestrator", "paretoshop", *arguments, stdin=stdin)


def finished(client, run):
    *_, last = client.watch(run.id)
    assert last.run.state == "finished", last.run.message
    return client.result(run.id)


def test_a_server_that_lost_its_volume_goes_on_from_a_backup(stack, client, shop):
    run = client.create_plan(shop, seed=SEED, generations=2)
    plan = finished(client, run)
    backup = in_orchestrator(stack, "backup", "-", "--server=127.0.0.1:50051")

    (orchestrator,) = stack.containers("orchestrator")
    orchestrator.remove(force=True)
    stack.engine.volumes.get(f"{stack.name}_state").remove()
    stack.up()
    stack.wait_until_serving()
    assert client.list_runs() == []

    in_orchestrator(stack, "restore", "-", "--server=127.0.0.1:50051", stdin=backup)
    assert client.result(run.id).solutions == plan.solutions
    replan = client.replan_solution(run.id, plan.solutions[0].id, now=100, generations=2)
    assert finished(client, replan).solutions
