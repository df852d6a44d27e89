"""The chances of `risk` equal those worked out exactly, and with no variation a plan stands."""

import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from benchmarks.methods.risk import calibration
from benchmarks.problems.flow_plants import flow_plant
from benchmarks.problems.generated import generated_plant
from benchmarks.problems.people_plants import people_plant
from paretoshop import Job, Machine, MachineDown, Operation, Shifts, Shop, Solution, Variation
from paretoshop import ScheduledOperation as Row
from paretoshop.schedule.timetable import Timetable
from tests.planning.plants import assessed, first_plan, planned, plant, replanned

TRIALS, SPREAD = 3_000, 0.3
STEADY = Variation(0, mtbf=0)
_SIGMA = math.sqrt(math.log(1 + SPREAD**2))
LOG_FACTOR = NormalDist(-(_SIGMA**2) / 2, _SIGMA)


def within(time, mean):
    """The chance that a run of this mean length takes no more than the time."""
    return LOG_FACTOR.cdf(math.log(time / mean)) if time > 0 else 0


def both_within(time, first, second, steps=2_000):
    factors = (math.exp(LOG_FACTOR.inv_cdf((n + 0.5) / steps)) for n in range(steps))
    return sum(within(time - first * factor, second) for factor in factors) / steps


def about(chance):
    """Within four standard errors."""
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / TRIALS))


def orders(client, shop, rows, variation=None, **arguments):
    variation = variation or Variation(SPREAD, mtbf=0)
    risk = assessed(client, planned(shop, rows), variation, TRIALS, **arguments)
    return {order.job: order for order in risk.outlook.orders}


def job(name, due, *steps):
    return Job(name, [Operation({machine: time}) for machine, time in steps], due=due)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.99])
def test_one_operation(client, confidence):
    shop, rows = Shop([job("A", 1100, ("M", 1000))]), [Row("A", "O1", "M", 0, 1000)]

    order = orders(client, shop, rows, confidence=confidence)["A"]

    assert order.chance == about(within(1100, 1000))
    assert within(order.safe_finish, 1000) == about(confidence)


def test_two_in_a_row_with_a_wait_and_a_setup_that_do_not_vary(client):
    steps = [Operation({"M": 10}, wait=3, setup=2), Operation({"N": 6})]
    rows = [Row("A", "O1", "M", 2, 12, 2, 0), Row("A", "O2", "N", 15, 21)]

    found = orders(client, Shop([Job("A", steps, due=23)]), rows)

    assert found["A"].chance == about(both_within(18, 10, 6))


def test_two_on_one_machine_keep_their_order(client):
    shop = Shop([job("A", 14, ("M", 10)), job("B", 15, ("M", 4))])

    found = orders(client, shop, [Row("A", "O1", "M", 0, 10), Row("B", "O1", "M", 10, 14)])

    assert list(found) == ["B", "A"]
    assert found["A"].chance == about(within(14, 10))
    assert found["B"].chance == about(both_within(15, 10, 4))


def test_work_that_waits_on_purpose_does_not_start_sooner(client):
    shop = Shop([job("A", None, ("M", 1)), job("B", 31, ("M", 10))])

    found = orders(client, shop, [Row("A", "O1", "M", 0, 1), Row("B", "O1", "M", 20, 30)])

    assert (found["A"].chance, found["B"].chance) == (None, about(within(11, 10)))


def test_what_overruns_a_shift_ends_the_next_day(client):
    machine = Machine("M", shifts=Shifts(24, [(0, 8)]))
    shop = Shop([job("A", 20, ("M", 7))], [machine], pause_over_breaks=True)

    order = orders(client, shop, [Row("A", "O1", "M", 0, 7)])["A"]

    assert order.chance == about(within(8, 7))
    assert order.safe_finish == math.ceil(16 + 7 * math.exp(LOG_FACTOR.inv_cdf(0.9)))


def test_failures_by_the_machines_own_figures(client):
    shop = Shop([job("A", 13, ("M", 10))], [Machine("M", variation=0, mtbf=8, mttr=2)])

    def poisson(count, mean):
        return math.exp(-mean) * mean**count / math.factorial(count)

    # So many repairs take at most 3 if a Poisson process at their rate has as many events by then.
    chance = sum(
        poisson(failures, 10 / 8) * (1 - sum(poisson(n, 3 / 2) for n in range(failures)))
        for failures in range(30)
    )
    assert orders(client, shop, [Row("A", "O1", "M", 0, 10)])["A"].chance == about(chance)


def test_only_what_is_left_of_running_work_varies(client):
    shop, rows = Shop([job("A", 101, ("M", 100))]), [Row("A", "O1", "M", 0, 100)]

    assert orders(client, shop, rows, now=90)["A"].chance == about(within(11, 10))


def assert_stands(client, result):
    for solution in result.solutions:
        outlook = assessed(client, replace(result, chosen=solution.id), STEADY, 9).outlook
        ends = Timetable(result.shop, solution).completions
        assert {order.job: order.planned_finish for order in outlook.orders} == ends
        assert {order.job: order.safe_finish for order in outlook.orders} == ends
        assert outlook.mean_late_orders == outlook.planned_late_orders


@pytest.mark.parametrize(
    "shop",
    [
        pytest.param(plant(1), id="pausing"),
        pytest.param(plant(2), id="fitting", marks=pytest.mark.slow),
        pytest.param(people_plant(60, 12, 4), id="people", marks=pytest.mark.slow),
        pytest.param(flow_plant(80, 1), id="flow", marks=pytest.mark.slow),
    ],
)
def test_with_no_variation_a_plan_and_its_replan_stand(client, shop):
    result = first_plan(client, shop)
    middle = sorted(result.pick().schedule, key=lambda row: row.start)[20]
    now = middle.start + 1
    replan, _ = replanned(client, shop, result, now, MachineDown(middle.machine, now, now + 300))

    assert_stands(client, result)
    assert_stands(client, replan)


def test_with_no_variation_overtime_and_a_wait_to_save_storage_stand(client):
    machine = Machine("M", shifts=Shifts(24, [(0, 8)]), overtime=[(8, 12, 5), (12, 16, 5)])
    jobs = [job("A", 11, ("M", 10)), replace(job("B", 31, ("M", 2)), early_rate=1)]
    shop = Shop(jobs, [machine], pause_over_breaks=True)
    rows = [Row("A", "O1", "M", 0, 10), Row("B", "O1", "M", 29, 31)]
    plan = Solution(1, {"total_tardiness": 0}, rows, [("M", 8, 12, 5)])
    result = replace(planned(shop, rows), solutions=[plan])

    assert_stands(client, result)
    varied = assessed(client, result, Variation(SPREAD), TRIALS).outlook.orders
    assert {order.job: order.chance for order in varied}["A"] == about(within(11, 10))


@pytest.mark.slow
@pytest.mark.parametrize(
    "shop", [generated_plant(150, load=0.7), people_plant(100, 20, 4)], ids=["crews", "skills"]
)
def test_dates_given_at_90_percent_hold_in_a_second_simulation(client, shop):
    figures = calibration(client, shop, {"generations": 8, "width": 4}, trials=400)

    assert 0.87 <= figures["held"] <= 0.93
    assert 0.87 <= figures["robust_held"] <= 0.93
    assert figures["robust_late"] < figures["late"]
