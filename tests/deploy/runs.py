"""Following a run on a deployment, and comparing it with one machine's."""

import threading
from concurrent.futures import Future
from itertools import chain

from paretoshop import Client
from tests.deploy.waiting import wait_until

SEED = 7


def advance(client, run_id):
    """Wait for generations that cannot have begun before now."""
    goal = client.get_run(run_id).progress.generation + 3
    wait_until(lambda: client.get_run(run_id).progress.generation >= goal)


def waits_from_now(client, run_id):
    """A future of all that the run says it waits for, from now until it ends."""
    updates, waits = client.watch(run_id), Future()
    # The stream is open once its first update has come.
    updates = chain([next(updates)], updates)

    def watch():
        try:
            waits.set_result([each.run.message for each in updates if each.run.state == "waiting"])
        except Exception as error:
            waits.set_exception(error)

    threading.Thread(target=watch, daemon=True).start()
    return waits


def assert_same_as_on_one_machine(result, shop, server):
    with Client(server) as single:
        expected = single.solve(shop, seed=SEED, generations=result.generations)
    assert len(expected.solutions) > 1
    assert result.solutions == expected.solutions
    assert result.evaluations == expected.evaluations
