"""Shops whose best plan can be worked out on paper, and shops that have none."""

from dataclasses import replace
from itertools import permutations

import pytest

from benchmarks.problems.flow_plants import flow_plant
from paretoshop import (
    InputError,
    Job,
    Machine,
    Material,
    Operation,
    RunError,
    Setup,
    Shifts,
    Shop,
    check,
    plan,
)
from tests.results.forge import FORGE


def best(client, shop, objective="makespan", generations=6):
    result = client.solve(shop, objectives=[objective], generations=generations)
    assert check(shop, result) == []
    solution = result.solutions[0]
    rows = {(row.job, row.operation): row for row in solution.schedule}
    return solution.objectives[objective], rows


def baked(name, time=5, size=1, **job):
    return Job(name, [Operation({"Oven": time}, size=size)], family="bread", **job)


def test_a_batch_waits_to_fill_and_lasts_as_long_as_its_longest_member(client):
    shop = Shop([baked("A", 6), baked("B", 4, release=2)], [Machine("Oven", batch_capacity=2)])
    makespan, rows = best(client, shop)
    assert makespan == 8
    assert {row[3:5] for row in rows.values()} == {(2, 8)}


def test_a_changeover_from_a_family_to_itself_comes_between_batches_and_not_within(client):
    oven, setups = Machine("Oven", batch_capacity=2, rate=1), [Setup("bread", "bread", 3, cost=10)]
    shop = Shop([baked(name) for name in "ABCD"], [oven], setups=setups)
    assert (best(client, shop)[0], best(client, shop, "total_cost")[0]) == (13, 20)


def test_a_transfer_batch_is_timed_exactly_where_a_few_more_ticks_allow(client):
    steps = [Operation({"A": 5}, transfer_share=0.5), Operation({"B": 5})]
    assert best(client, Shop([Job("J", steps)]))[0] == 7.5


def test_a_longest_wait_makes_the_operation_before_it_start_later(client):
    steps = [Operation({"Quench": 2}), Operation({"Temper": 3}, max_wait=1)]
    shop = Shop([Job("J", steps)], [Machine("Quench"), Machine("Temper", downtime=[(0, 10)])])
    makespan, rows = best(client, shop)
    assert (makespan, rows["J", "O1"].end) == (13, 9)


def test_a_line_where_no_job_waits_gets_the_best_of_all_orders(client):
    times = [(3, 9, 2), (8, 1, 6), (4, 4, 7), (9, 5, 1), (2, 7, 5), (6, 2, 8), (1, 3, 3)]

    def makespan(order):
        free = [0, 0, 0]
        for job in order:
            start = max(free[stage] - sum(job[:stage]) for stage in range(3))
            free = [start + sum(job[: stage + 1]) for stage in range(3)]
        return free[-1]

    jobs = [
        Job(f"J{n}", [Operation({f"M{stage}": t}, max_wait=0) for stage, t in enumerate(job)])
        for n, job in enumerate(times)
    ]
    assert best(client, Shop(jobs), generations=1)[0] == min(map(makespan, permutations(times)))


def test_a_wait_that_no_shifts_allow_is_named(client):
    machines = [
        Machine("A", shifts=Shifts(24, [(0, 4)])),
        Machine("B", shifts=Shifts(24, [(12, 16)])),
    ]
    shop = Shop([Job("J", [Operation({"A": 2}), Operation({"B": 2}, max_wait=1)])], machines)
    with pytest.raises(RunError, match="every longest wait; the closest breaks that of job 'J'"):
        client.solve(shop, objectives=["makespan"], generations=2)


def test_a_wait_that_has_begun_goes_before_every_due_date(client):
    """One lot can be saved, and the other is tempered right after it."""
    waiting = [
        Job(name, [Operation({"T": 3}, max_wait=4)], operations_done=1, waiting_since=since)
        for name, since in (("Lost", -9), ("Saved", -3))
    ]
    shop = Shop([Job("Rush", [Operation({"T": 3})], due=3, weight=100), *waiting])
    _, rows = best(client, shop, "total_tardiness")
    assert [rows[name, "O1"].start for name in ("Saved", "Lost", "Rush")] == [0, 3, 6]


def taker(name, quantity, **job):
    return Job(name, [Operation({"Bench": 1}, consumes={"Bolt": quantity})], **job)


def test_scarce_stock_goes_to_the_order_that_loses_most_without(client):
    jobs = [taker("Early", 4, due=1), taker("Heavy", 4, due=3, release=2, weight=9)]
    shop = Shop(jobs, materials=[Material("Bolt", 5, [(20, 3)])])
    tardiness, rows = best(client, shop, "total_tardiness")
    assert (tardiness, rows["Heavy", "O1"].start) == (20, 2)


@pytest.mark.slow
def test_solve_refuses_a_shortage_and_plan_does_without_the_fewest_orders(client):
    gears = Job("Gears", [Operation({"Mill": 1}, consumes={"Bolt": 4}, produces=["Gear"])])
    box = Job("Box", [Operation({"Bench": 1}, consumes=["Gear"])], due=5)
    crate = Job("Crate", [Operation({"Bench": 1}, after=["Box"])])
    jobs = [gears, box, crate, taker("Urgent", 3, due=1), taker("Small", 1, due=9)]
    shop = Shop(jobs, materials=[Material("Bolt", 2, [(4, 3)]), Material("Gear")])

    cause = "enough of 'Bolt': it is 3 short of the 8 needed by jobs 'Urgent', 'Small', 'Gears'"
    with pytest.raises(InputError, match=cause):
        client.solve(shop, generations=1)
    with pytest.warns(UserWarning, match="left out"):
        result = plan(shop, generations=2)

    assert [job.name for job in result.shop.jobs] == ["Urgent", "Small"]
    assert [(entry.job, *entry[1:]) for entry in result.shop.left_out] == [
        (gears, "Bolt", 3),
        (box, "Gear", 1),
        (crate, "", 0),
    ]
    assert check(shop, result) == []


def test_materials_that_go_round_in_a_circle_are_found_to_have_no_schedule(client):
    def job(name, takes, gives):
        return Job(name, [Operation({"M": 1}, consumes=takes, produces=gives)])

    jobs = [job("Fill", {"Empty": 3}, {"Full": 3}), job("Drain", {"Full": 3}, {"Empty": 3})]
    shop = Shop(jobs, materials=[Material("Empty", 2), Material("Full")])
    with pytest.raises(
        InputError, match=r"no schedule.*'Fill'.*needing 3 of 'Empty', with 2 there"
    ):
        client.solve(shop, generations=1)
    assert best(client, replace(shop, materials=[Material("Empty", 3), Material("Full")]))[0] == 2


def test_a_price_for_an_hour_stays_exact_in_minutes(client):
    shop = Shop([Job("J", [Operation({"M": 600})])], [Machine("M", rate=35.51 / 60)])
    assert best(client, shop, "total_cost")[0] == 355.1


@pytest.mark.parametrize(
    "objectives",
    [
        ["total_tardiness", "makespan", "total_flow_time"],
        ["total_cost", "total_setup", "critical_workload"],
    ],
)
@pytest.mark.parametrize("size", [0, 120, pytest.param(900, marks=pytest.mark.slow)])
def test_every_plan_of_a_plant_with_all_the_rules_is_valid(client, size, objectives):
    shop = flow_plant(size, seed=3) if size else FORGE
    result = client.solve(shop, objectives=objectives, generations=5, width=4)
    assert check(shop, result) == []
    for name in objectives:
        assert result.lower_bounds[name] <= min(s.objectives[name] for s in result.solutions)
