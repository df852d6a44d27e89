import json
from dataclasses import replace
from itertools import permutations

import pytest

from paretoshop import Job, Machine, Operation, Setup, Shifts, Shop, Solution, check, write
from paretoshop import ScheduledOperation as Row
from tests.results.samples import (
    OBJECTIVES,
    RESULT,
    SCHEDULE,
    SHOP,
    front_of,
    result_of,
    with_row,
    with_schedule,
)
from tests.support import run_cli


def places(shop, result):
    return {(f.kind, f.job, f.operation) for f in check(shop, result) if f.kind != "objective"}


def kinds(shop, *rows, **objectives):
    objectives = objectives or {"makespan": max(row.end for row in rows)}
    return [fault.kind for fault in check(shop, result_of(Solution(1, objectives, rows)))]


def test_a_valid_result_has_no_faults():
    assert check(SHOP, RESULT) == []


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (with_schedule([*SCHEDULE, Row("Cog", "Cut", "Saw", 30, 31)]), ("unknown", "Cog", "Cut")),
        (with_schedule([*SCHEDULE, SCHEDULE[2]]), ("repeated", "Axle", "Cut")),
        (with_schedule(SCHEDULE[:3]), ("missing", "Axle", "Mill")),
        (with_schedule([]), ("missing", "", "")),
        (with_row(2, machine="Mill"), ("machine", "Axle", "Cut")),
        (with_row(2, start=2.5, end=4), ("release", "Axle", "Cut")),
        (with_row(2, start=4.5, end=6), ("order", "Axle", "Mill")),
        (with_row(2, end=4.500001), ("duration", "Axle", "Cut")),
        (with_row(3, end=9.5), ("duration", "Axle", "Mill")),
        (with_row(3, start=8, end=28, setup_start=7), ("break", "Axle", "Mill")),
        (with_row(3, start=5, end=25, setup_start=4), ("setup", "Axle", "Mill")),
        (with_row(3, setup=0.5), ("setup", "Axle", "Mill")),
        (with_row(3, setup=0, setup_start=None), ("setup", "Axle", "Mill")),
        (with_row(3, setup_start=4.75), ("setup", "Axle", "Mill")),
        (with_row(2, setup=1, setup_start=2), ("setup", "Axle", "Cut")),
    ],
)
def test_a_fault_is_found_at_its_place_and_nowhere_else(result, fault):
    assert places(SHOP, result) == {fault}


@pytest.mark.parametrize("change", [{"machine": "Mill"}, {"start": 1, "end": 3}])
def test_a_pin_must_be_kept(change):
    assert ("pin", "Gear", "Cut") in places(SHOP, with_row(0, **change))


def test_nothing_unpinned_starts_before_now():
    assert ("now", "Gear", "Mill") in places(replace(SHOP, now=2.5), RESULT)


def test_no_setup_of_an_unpinned_operation_starts_before_now():
    assert places(replace(SHOP, now=2), RESULT) == {("setup", "Gear", "Mill")}


def test_an_operation_pauses_only_where_the_shop_allows_it():
    assert places(replace(SHOP, pause_over_breaks=False), RESULT) == {("break", "Axle", "Mill")}


@pytest.mark.parametrize("name", OBJECTIVES)
def test_each_objective_is_recomputed(name):
    stated = OBJECTIVES | {name: OBJECTIVES[name] + 0.000001}

    [fault] = check(SHOP, result_of(Solution(7, stated, SCHEDULE)))

    assert str(fault) == f"solution 7: its {name} is {OBJECTIVES[name]}, not {stated[name]}"


def test_an_unknown_objective_is_a_fault():
    assert kinds(SHOP, *SCHEDULE, profit=3) == ["objective"]


def test_dominated_and_repeated_solutions_are_faults():
    faults = check(SHOP, front_of((5, 9), (4, 9), (6, 8), (6, 8)))

    assert [str(fault) for fault in faults if fault.kind == "front"] == [
        "solution 1: it is dominated by solution 2",
        "solution 4: it repeats solution 3",
    ]


def test_an_empty_front_is_a_fault():
    assert [fault.kind for fault in check(SHOP, result_of())] == ["front"]


def one_machine(durations, machine=None, **options):
    jobs = [Job(name, [Operation({"M": duration})]) for name, duration in durations.items()]
    return Shop(jobs, [machine or Machine("M")], **options)


def on_m(job, start, end, *setup):
    return Row(job, "O1", "M", start, end, *setup)


def test_every_operation_under_a_long_one_overlaps():
    shop = one_machine({"A": 9, "B": 1, "C": 1})

    assert kinds(shop, on_m("A", 0, 9), on_m("B", 1, 2), on_m("C", 3, 4)) == ["overlap"] * 2


@pytest.mark.parametrize(("time", "expected"), [(0, []), (1, ["overlap"]), (2, [])])
def test_an_instant_operation_may_touch_another_but_not_lie_inside(time, expected):
    assert kinds(one_machine({"A": 2, "B": 0}), on_m("A", 0, 2), on_m("B", time, time)) == expected


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [(0, 2, []), (2, 4, ["break"]), (9, 11, []), (19, 21, ["break"]), (10**9 - 1, 10**9 + 1, [])],
)
def test_shifts_wrap_and_repeat_less_the_downtime(start, end, expected):
    machine = Machine("M", shifts=Shifts(10, [(8, 13)]), downtime=[(20, 21), (20.5, 22)])

    assert kinds(one_machine({"A": 2}, machine), on_m("A", start, end)) == expected


def test_an_operation_ends_when_its_work_does_and_not_after_the_break():
    shop = one_machine({"A": 2}, Machine("M", downtime=[(2, 5)]), pause_over_breaks=True)

    assert kinds(shop, on_m("A", 0, 5)) == ["duration"]


def test_a_setup_needs_working_time():
    shop = one_machine(
        {"A": 1, "B": 1}, Machine("M", downtime=[(2, 5)]), setups=[Setup("A", "B", 2)]
    )

    assert kinds(shop, on_m("A", 0, 1), on_m("B", 5, 6)) == ["setup"]
    assert kinds(shop, on_m("A", 0, 1), on_m("B", 6, 7, 2, 1)) == []


@pytest.mark.parametrize("order", list(permutations("ABC")))
def test_simultaneous_operations_may_run_in_whichever_order_needs_no_setup(order):
    free = {order[:2], order[1:], (order[2], "D")}
    setups = [Setup(*pair, 1) for pair in permutations("ABCD", 2) if pair not in free]
    shop = one_machine({"A": 0, "B": 0, "C": 0, "D": 1}, setups=setups)
    rows = [*(on_m(job, 0, 0) for job in "ABC"), on_m("D", 0, 1)]

    assert kinds(shop, *rows, total_setup=0) == []
    assert "setup" in kinds(replace(shop, setups=[*setups, Setup(*order[:2], 1)]), *rows)


def test_simultaneous_operations_keep_the_order_of_their_job():
    steps = [Operation({"M": 0}, family="red"), Operation({"M": 0}, family="blue")]
    shop = Shop([Job("A", steps)], setups=[Setup("red", "blue", 1)])

    assert kinds(shop, on_m("A", 0, 0), Row("A", "O2", "M", 0, 0)) == ["setup"]


def test_decimals_and_seconds_are_exact_and_float_noise_is_forgiven():
    shop = one_machine({"A": 0.1, "B": 0.2, "C": 1 / 3})
    rows = on_m("A", 0, 0.1), on_m("B", 0.1, 0.1 + 0.2), on_m("C", 0.3, 0.3 + 1 / 3)

    assert kinds(shop, *rows) == []
    assert kinds(shop, *rows[:2], on_m("C", 0.3, 0.633333)) == ["duration"]


def test_a_schedule_may_have_finer_times_than_its_shop():
    shop = one_machine({"A": 2}, Machine("M", downtime=[(1, 4)]), pause_over_breaks=True)

    assert kinds(shop, on_m("A", 0.25, 5.25)) == []


def test_one_in_a_very_large_time_counts():
    assert kinds(one_machine({"A": 10**14}), on_m("A", 0, 10**14 + 1)) == ["duration"]


@pytest.fixture
def shop_file(tmp_path):
    write(SHOP, tmp_path / "shop.json")
    return tmp_path / "shop.json"


def test_the_command_accepts_another_solvers_bare_schedule(shop_file, tmp_path):
    rows = [dict(list(row._asdict().items())[:5]) for row in SCHEDULE]
    solution = {"objectives": {"total_workload": 10.0}, "schedule": rows}
    (tmp_path / "bare.json").write_text(json.dumps({"format_version": 1, "solutions": [solution]}))

    done = run_cli("check", shop_file, tmp_path / "bare.json")

    assert (done.returncode, done.stdout) == (0, "Valid: 1 solution.\n")


def test_the_command_lists_faults_and_fails(shop_file, tmp_path):
    with_row(2, start=2.5, end=4).save(tmp_path / "bad.json")

    done = run_cli("check", shop_file, tmp_path / "bad.json")

    assert done.returncode == 1
    assert done.stdout == (
        "solution 1, job 'Axle', operation 'Cut': it starts at 2.5, before its release at 3\n"
    )
    assert done.stderr.endswith("has 1 fault\n")


def test_the_command_says_when_the_result_is_of_another_shop(tmp_path):
    write(replace(SHOP, pause_over_breaks=False), tmp_path / "other.json")
    RESULT.save(tmp_path / "result.json")

    done = run_cli("check", tmp_path / "other.json", tmp_path / "result.json")

    assert done.returncode == 1
    assert "reading options" in done.stderr
