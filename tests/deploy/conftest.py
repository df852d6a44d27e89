import random
from contextlib import contextmanager

import pytest

from paretoshop import Job, Operation, Shop
from tests.deploy.runs import SEED, advance, assert_same_as_on_one_machine

ENDLESS = 1_000_000


@pytest.fixture(scope="session")
def shop():
    """Large enough that its front goes on changing for as long as these tests last."""
    rng = random.Random(1)
    machines = [f"M{number}" for number in range(10)]

    def operation():
        return Operation({machine: rng.randint(5, 60) for machine in rng.sample(machines, 3)})

    return Shop([Job(f"J{number}", [operation() for _ in range(10)]) for number in range(15)])


@pytest.fixture
def disturbed_run(client, server, shop):
    """A run that outlasts the block, and is then compared with an undisturbed one as long."""

    @contextmanager
    def run():
        run_id = client.create_run(shop, seed=SEED, generations=ENDLESS).id
        try:
            advance(client, run_id)
            yield run_id
            advance(client, run_id)
        finally:
            client.stop(run_id)
        assert_same_as_on_one_machine(client.result(run_id), shop, server)

    return run
