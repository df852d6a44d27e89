"""The three algorithms, through the real services."""

from dataclasses import replace

import pytest

from benchmarks.points import point_of
from benchmarks.printed import TABLE_3
from benchmarks.reference import KNOWN
from paretoshop import (
    InputError,
    Job,
    Machine,
    Operation,
    Settings,
    Setup,
    Shop,
    check,
    read,
)
from tests.paper.shops import random_jobs, shop_of
from tests.support.servicers import checkpoint_after

every_algorithm = pytest.mark.parametrize("algorithm", ["paper", "paper-no-ls", "nsga2"])


def front_of(result):
    return sorted(map(point_of, result.solutions))


@pytest.mark.slow
def test_paper_returns_table_3_on_four_of_kacems_five_shops(client, data):
    def is_reproduced(name):
        shop = read(data / "instances" / KNOWN[name].path)
        runs = (client.solve(shop, algorithm="paper", stall=30, seed=s) for s in range(1, 11))
        return any(front_of(result) == TABLE_3[name] for result in runs)

    reproduced = filter(is_reproduced, TABLE_3)
    assert all(next(reproduced, None) for _ in range(4))


@every_algorithm
@pytest.mark.parametrize(
    ("jobs", "front"),
    [
        ([[{0: 2}]], [[2, 2, 2]]),
        ([[{0: 0}, {0: 0}], [{0: 0}]], [[0, 0, 0]]),
        ([[{0: 1, 1: 2}, {0: 2}]], [[3, 3, 3], [4, 2, 4]]),
        ([[{0: 2, 1: 3}], [{0: 2, 1: 3}]], [[3, 3, 5], [4, 4, 4]]),
    ],
)
def test_the_front_of_a_tiny_shop_is_exact(client, algorithm, jobs, front):
    assert front_of(client.solve(shop_of(*jobs), algorithm=algorithm, generations=3)) == front


@every_algorithm
@pytest.mark.parametrize("pauses", [False, True])
def test_dates_setups_breaks_and_pins_are_honoured(client, algorithm, pauses):
    jobs = [
        replace(job, release=number, due=6, family="ab"[number % 2])
        for number, job in enumerate(shop_of(*random_jobs(1)).jobs)
    ]
    jobs.append(Job("pinned", [Operation({"M0": 1}), Operation({"M1": 2}, pinned_start=9)]))
    shop = Shop(
        jobs,
        [Machine("M0", downtime=[(4, 6)]), Machine("M1"), Machine("M2", downtime=[(2, 3)])],
        setups=[Setup("a", "b", 3), Setup("b", "a", 1)],
        pause_over_breaks=pauses,
    )
    objectives = ["makespan", "total_tardiness", "total_setup"]
    result = client.solve(shop, algorithm=algorithm, objectives=objectives, generations=4)
    assert result.solutions
    assert check(shop, result) == []


@every_algorithm
def test_a_chosen_objective_is_pursued(client, algorithm):
    # Only one of the 5,040 orders has no job late, and no rule prefers it.
    jobs = [Job(f"J{due}", [Operation({"M": 1})], due=due) for due in (3, 6, 1, 7, 4, 2, 5)]
    result = client.solve(Shop(jobs), algorithm=algorithm, objectives=["total_tardiness"], stall=8)
    assert result.solutions[0].objectives == {"total_tardiness": 0}


@every_algorithm
def test_a_cap_keeps_the_front_within_it(client, algorithm):
    shop = shop_of([{0: 2, 1: 3}], [{0: 2, 1: 3}])
    result = client.solve(shop, algorithm=algorithm, max={"makespan": 3}, generations=2)
    assert front_of(result) == [[3, 3, 5]]


@every_algorithm
def test_a_warm_start_is_never_lost(client, algorithm):
    shop = shop_of(*random_jobs(2, jobs=10))
    best = client.solve(shop, algorithm="paper", generations=5).solutions[0]
    result = client.solve(shop, algorithm=algorithm, warm_start=best.schedule, generations=1)
    assert front_of(result)[0] <= point_of(best)


def test_a_time_limit_that_is_too_short_still_gives_a_front(client):
    shop = shop_of(*random_jobs(3, jobs=40))
    result = client.solve(shop, algorithm="paper", time_limit=0.001)
    assert result.solutions
    assert check(shop, result) == []


def test_a_population_that_would_not_fit_is_refused(client):
    shop = shop_of(*[[{0: 1}] * 10] * 500)
    with pytest.raises(InputError, match=r"7,500 schedules of 5,000 operations.*tabu"):
        client.solve(shop, algorithm="paper")


@every_algorithm
def test_neither_a_checkpoint_nor_the_width_changes_a_search(algorithm):
    shop = shop_of(*random_jobs(4, jobs=20))
    narrow, wide = (Settings(algorithm=algorithm, width=width) for width in (1, 16))
    halfway = checkpoint_after(2, shop, narrow)
    resumed = checkpoint_after(2, shop, narrow, halfway)
    assert resumed == checkpoint_after(4, shop, wide) != halfway
