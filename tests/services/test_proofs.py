from paretoshop import Job, Operation, Shop
from tests.support.shops import TWO_JOBS

ONE_SAW = Shop([Job(name, [Operation({"saw": 4})]) for name in "ABC"])


def test_a_run_with_a_time_limit_ends_at_a_proof(client):
    run = client.create_run(ONE_SAW, time_limit=600)
    *_, last = client.watch(run.id)
    assert (last.run.proved, last.run.stop_reason) == (True, "stall")
    assert last.run.progress.generation == 1
    assert client.result(run.id).proved


def test_a_count_of_generations_is_run_out_all_the_same(client):
    result = client.solve(ONE_SAW, generations=4)
    assert (result.proved, result.stop_reason, result.generations) == (True, "generations", 4)


def test_bounds_that_are_met_by_different_plans_prove_nothing(client):
    run = client.create_run(TWO_JOBS, time_limit=600, generations=4)
    *_, last = client.watch(run.id)
    assert last.run.progress.best == last.run.lower_bounds
    assert (last.run.proved, last.run.stop_reason) == (False, "generations")
    assert not client.result(run.id).proved
