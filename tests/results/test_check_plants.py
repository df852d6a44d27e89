from dataclasses import replace

import pytest

from paretoshop import Job, Machine, Operation, Resource, Shifts, Shop, Solution, check
from paretoshop import ScheduledOperation as Row
from tests.results.plant import FITTERS, PLAN, PLANNED, PLANT, SCORES, with_rows
from tests.results.samples import result_of


def places(shop, result):
    return {(f.kind, f.job, f.operation) for f in check(shop, result) if f.kind != "objective"}


def kinds(shop, *rows):
    return {kind for kind, _, _ in places(shop, result_of(Solution(1, {"makespan": 0}, rows)))}


def test_a_valid_plan_has_no_faults():
    assert check(PLANT, PLANNED) == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({3: {"start": 15, "end": 25}}, ("precedence", "Pump", "Fit")),
        ({1: {"start": 5.5, "end": 15.5}}, ("wait", "Shaft", "Coat")),
        ({0: {"start": 0.5, "end": 3.5, "setup_start": None}}, ("setup", "Shaft", "Turn")),
        ({3: {"setup": 1, "setup_start": 1}}, ("setup", "Flange", "Coat")),
        # The bench is on shift until 36, but its fitter leaves at 32.
        ({4: {"end": 33}}, ("duration", "Pump", "Fit")),
        ({4: {"start": 33, "end": 73}}, ("break", "Pump", "Fit")),
        # Both lathes run on into the shift that has half a fitter.
        (
            {
                0: {"start": 2, "end": 5, "setup_start": 1},
                1: {"start": 7, "end": 17},
                2: {"start": 3, "end": 5},
                3: {"start": 5, "end": 15},
            },
            ("resource", "Flange", "Turn"),
        ),
    ],
)
def test_a_planted_fault_is_found_at_its_place_and_nowhere_else(changes, fault):
    assert places(PLANT, with_rows(changes)) == {fault}


@pytest.mark.parametrize("name", SCORES)
def test_a_wrong_objective_is_found(name):
    wrong = Solution(1, SCORES | {name: SCORES[name] + 1}, PLAN)
    [fault] = check(PLANT, result_of(wrong))
    assert fault.message == f"its {name} is {SCORES[name]}, not {SCORES[name] + 1}"


def test_the_last_override_wins():
    def shop(*overrides):
        return replace(PLANT, resources=[FITTERS, Resource("Jig", overrides=overrides)])

    assert places(shop((25, 27, 0), (24, 28, 1)), PLANNED) == set()
    assert places(shop((24, 28, 1), (25, 27, 0)), PLANNED) == {("resource", "Pump", "Fit")}


def test_a_resource_is_free_in_a_setup_a_pause_and_a_wait_and_for_work_of_no_time():
    def job(name, machine, time, **rest):
        return Job(name, [Operation({machine: time}, needs=["Tool"], **rest)])

    shop = Shop(
        [job("A", "Day", 3, setup=1, wait=5), job("B", "Any", 1), job("C", "Other", 0)],
        [Machine("Day", shifts=Shifts(6, [(0, 3)])), Machine("Any"), Machine("Other")],
        resources=[Resource("Tool")],
        pause_over_breaks=True,
    )
    first, instant = Row("A", "O1", "Day", 1, 7), Row("C", "O1", "Other", 2, 2)
    faulty = [t for t in range(9) if kinds(shop, first, instant, Row("B", "O1", "Any", t, t + 1))]
    assert faulty == [1, 2, 6]


def test_thirds_of_a_person_add_up_to_one():
    jobs = [Job(name, [Operation({"Hall": 1}, needs={"Ann": 1 / 3})]) for name in "ABCD"]
    shop = Shop(jobs, [Machine("Hall", unlimited=True)], resources=[Resource("Ann")])
    rows = [Row(name, "O1", "Hall", 0, 1) for name in "ABC"]
    assert kinds(shop, *rows, Row("D", "O1", "Hall", 1, 2)) == set()
    assert kinds(shop, *rows, Row("D", "O1", "Hall", 0.5, 1.5)) == {"resource"}
