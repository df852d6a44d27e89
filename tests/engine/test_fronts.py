"""The default algorithm, through the services, against fronts that are known to be exact."""

import json

import numpy as np
import pytest

import paretoshop
from tests.paper.shops import random_jobs, shop_of
from tests.planning.enumeration import true_front
from tests.planning.tiny import Sketch
from tests.services.harness import random_shop

PROVED = [
    *("k1", "k2", "k3", "k4", "kacem8x8", "mk01"),
    *(f"sfjs{number:02}" for number in range(1, 11)),
    *("mfjs01", "mfjs02", "mfjs03"),
]


def front_of(result):
    return sorted(tuple(solution.objectives.values()) for solution in result.solutions)


@pytest.mark.parametrize(
    "machines", [2, *(pytest.param(count, marks=pytest.mark.slow) for count in (1, 3))]
)
def test_the_front_of_a_tiny_shop_is_that_of_enumeration(client, machines):
    for seed in range(12):
        jobs = [
            job[: 1 + (seed + index) % 3]
            for index, job in enumerate(random_jobs(seed, 3, machines))
        ]
        shop = shop_of(*jobs, machines=machines + 1)
        result = client.solve(shop, generations=10, seed=seed)
        tiny = Sketch(list(shop.jobs), list(shop.machines), [], False, 0, 1)
        assert front_of(result) == true_front(tiny, result.objectives), seed


@pytest.mark.parametrize("name", PROVED)
def test_a_proved_front_is_found_whole(client, data, name):
    known = json.loads((data / "reference.json").read_text())[name]
    wanted = sorted(map(tuple, known["front"]))
    shop = paretoshop.read(data / "instances" / known["path"])
    run = client.create_run(shop, generations=60)
    for update in client.watch(run.id):
        if sorted(tuple(point.objectives.values()) for point in update.front) == wanted:
            break
    client.stop(run.id)
    assert front_of(client.result(run.id)) == wanted


def test_max_keeps_the_front_to_what_a_planner_can_use(client):
    shop = shop_of(*[[{0: 2, 1: 3}]] * 5)
    whole = front_of(client.solve(shop, generations=4))
    capped = front_of(client.solve(shop, generations=4, max={"makespan": 8}))
    assert (whole, capped) == ([(6, 6, 12), (8, 8, 11), (10, 10, 10)], whole[:2])


def test_a_focus_takes_its_own_end_of_the_front_further(client):
    shop = random_shop(jobs=20, machines=6, steps=8)

    def best(objective, focus):
        runs = (client.solve(shop, generations=6, width=4, focus=focus, seed=s) for s in (1, 2, 3))
        return sum(result.pick(objective).objectives[objective] for result in runs)

    assert best("makespan", focus="makespan") < best("makespan", focus="total_workload")


@pytest.mark.parametrize("focus", ["makespan", "critical_workload", "total_workload"])
def test_any_objective_can_be_the_focus(client, focus):
    result = client.solve(shop_of(*[[{0: 2, 1: 3}]] * 5), generations=4, focus=focus)
    assert np.min(front_of(result), axis=0)[result.objectives.index(focus)] == (
        10 if focus == "total_workload" else 6
    )
