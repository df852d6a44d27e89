"""The count of reshuffled operations, against its definition tried on every subset."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from paretoshop import Job, Machine, Operation, Shop, check
from tests.support import seeds

OBJECTIVES = ["total_tardiness", "reshuffled_operations", "newly_late_jobs"]


def planned_shop(seed):
    """Seven jobs in two queues and at a subcontractor. Some are planned beyond the next day."""
    chance, free, jobs = random.Random(seed), dict.fromkeys(["A", "B", "Outside"], 0), []
    for number in range(7):
        home, time = chance.choice("AAB" if number else ["Outside"]), chance.randint(3, 9)
        options = {home: time, chance.choice("AB"): time}
        step = Operation(options, planned_machine=home, planned_start=free[home])
        free[home] += time
        jobs.append(Job(f"J{number}", [step], due=chance.randint(4, 25), planned_finish=free[home]))
    machines = [Machine("A"), Machine("B"), Machine("Outside", unlimited=True)]
    return Shop(jobs, machines, unit="hours")


def by_definition(shop, schedule):
    steps = {job.name: job.operations[0] for job in shop.jobs}
    soon = [(steps[row.job], row) for row in schedule if steps[row.job].planned_start < 24]
    staying = [(step, row) for step, row in soon if step.planned_machine == row.machine]

    def keep_their_order(pairs):
        return all(
            (a.planned_start < b.planned_start) == (x.start < y.start)
            for (a, x), (b, y) in combinations(pairs, 2)
            if x.machine == y.machine
        )

    subsets = (each for size in range(len(staying) + 1) for each in combinations(staying, size))
    return len(soon) - max(map(len, filter(keep_their_order, subsets)))


@pytest.mark.parametrize("seed", seeds(30, quick=8))
def test_the_search_and_the_checker_count_by_the_definition(client, seed):
    shop = planned_shop(seed)

    result = client.solve(shop, objectives=OBJECTIVES, generations=3, width=4)

    assert check(shop, result) == []
    assert result.pick(OBJECTIVES[1]).objectives[OBJECTIVES[1]] == 0
    for solution in result.solutions:
        ends = {row.job: row.end for row in solution.schedule}
        newly_late = sum(job.planned_finish <= job.due < ends[job.name] for job in shop.jobs)
        counts = by_definition(shop, solution.schedule), newly_late
        assert counts == tuple(solution.objectives[name] for name in OBJECTIVES[1:])


def test_a_wrong_count_is_a_fault(client):
    result = client.solve(shop := planned_shop(0), objectives=OBJECTIVES, generations=1)
    calmest = result.pick(OBJECTIVES[1])
    wrong = replace(calmest, objectives={**calmest.objectives, OBJECTIVES[1]: 3})

    [fault] = check(shop, replace(result, solutions=[wrong]))

    assert fault.message == "its reshuffled_operations is 0, not 3"
