import json
from dataclasses import replace

import pytest

from paretoshop import InputError, Job, Machine, Operation, Purchase, Resource, Result, Shop
from paretoshop import ScheduledOperation as Row
from paretoshop.checking import check
from paretoshop.result import Solution
from tests.results.gear_cutters import BILL, CUT, CUTTERS, DAYS, PLAN, PURCHASES, ROWS
from tests.results.samples import result_of

BOUGHT, EVENING = PURCHASES
HOB, GRINDER, OUTSIDE = CUTTERS.machines


def faults(shop=CUTTERS, **changes):
    found = check(shop, result_of(replace(PLAN, **changes)))
    return [(fault.kind, fault.message) for fault in found]


def kinds(shop=CUTTERS, **changes):
    return {kind for kind, _ in faults(shop, **changes)} - {"objective"}


def with_hob(**changes):
    return replace(CUTTERS, machines=[replace(HOB, **changes), GRINDER, OUTSIDE])


def rewritten(folder, change):
    path = folder / "result.json"
    CUT.save(path)
    document = json.loads(path.read_text())
    change(document["solutions"][0])
    path.write_text(json.dumps(document))
    return Result.load(path)


def test_the_plan_on_paper_is_valid_and_is_saved_with_its_bill(tmp_path):
    seen = {}
    assert check(CUTTERS, rewritten(tmp_path, seen.update)) == []
    assert seen["bill"] == BILL
    assert seen["overtime"][1] == {"machine": "Hob", "start": 8, "end": 10, "cost": 40}


@pytest.mark.parametrize(
    ("overtime", "words"),
    [
        ([EVENING], "does not list the overtime of 'Grinder' from 8 to 12, which was bought"),
        ([*PURCHASES, EVENING], "buys the overtime of 'Hob' from 8 to 10 twice"),
        ([BOUGHT, EVENING._replace(cost=4)], "for 4, but that costs 40"),
        ([*PURCHASES, Purchase("Hob", 10, 12)], "from 10 to 12, which is not on offer"),
        ([*PURCHASES, Purchase("Mill", 8, 10)], "'Mill' from 8 to 10, which is not on offer"),
    ],
)
def test_a_wrong_purchase_is_the_only_fault(overtime, words):
    [(kind, message)] = faults(overtime=overtime)
    assert kind == "overtime"
    assert words in message


def test_a_window_that_has_opened_cannot_be_bought():
    shop = Shop(
        [Job("A", [Operation({"M": 1})])], [Machine("M", shifts=DAYS, overtime=[(8, 12, 5)])], now=9
    )
    plan = Solution(1, {"extra_cost": 5}, [Row("A", "O1", "M", 9, 10)], [("M", 8, 12, 5)])
    [fault] = check(shop, result_of(plan))
    assert fault.message.endswith("but it is 9 already")


def test_overtime_is_working_time_only_if_it_is_bought_and_is_paid_even_if_idle():
    assert kinds(overtime=[BOUGHT]) == {"duration"}
    assert faults(overtime=[*PURCHASES, ("Hob", 10, 14, 90.5)]) == [
        ("objective", "its extra_cost is 260, not 169.5"),
        ("objective", "its total_cost is 286, not 195.5"),
    ]


def test_overtime_is_worked_on_a_holiday_but_not_in_downtime():
    assert kinds(with_hob(holidays=[(8, 24)])) == set()
    assert kinds(with_hob(downtime=[(9, 10)])) == {"duration"}


def test_overtime_has_its_own_people_but_not_its_own_tools():
    staying = ROWS[0]._replace(staff=[("Ann", "cut", 0, 10)])
    assert kinds(schedule=[staying, *ROWS[1:]]) == {"overstaffed", "absent"}

    cutter = Resource("Cutter", 1, overrides=[(9, 10, 0)])
    machines = [replace(HOB, needs=[*HOB.needs, "Cutter"]), GRINDER, OUTSIDE]
    shop = replace(CUTTERS, machines=machines, resources=[*CUTTERS.resources, cutter])
    assert kinds(shop) == {"duration"}


def test_people_are_needed_where_a_window_adds_nothing():
    shop = with_hob(overtime=[(6, 10, 40)])
    overtime = [BOUGHT, ("Hob", 6, 10, 40)]
    leaving = ROWS[0]._replace(staff=[("Ann", "cut", 0, 6)])
    assert kinds(shop, overtime=overtime) == set()
    assert kinds(shop, overtime=overtime, schedule=[leaving, *ROWS[1:]]) == {"unstaffed"}


def test_work_is_sent_out_whole():
    sooner = [ROWS[0], ROWS[1]._replace(start=7, end=13), *ROWS[2:]]
    assert kinds(schedule=sooner) == {"order"}

    gear, *others = CUTTERS.jobs
    free = replace(gear, operations=[gear.operations[0], Operation({"Outside": 6}, "Harden")])
    assert kinds(replace(CUTTERS, jobs=[free, *others]), schedule=sooner) == set()


@pytest.mark.parametrize("part", BILL)
def test_each_part_of_a_stated_bill_is_confirmed(tmp_path, part):
    result = rewritten(tmp_path, lambda solution: solution["bill"].update({part: 1}))
    [fault] = check(CUTTERS, result)
    assert (fault.kind, fault.message) == ("bill", f"its bill for {part} is {BILL[part]}, not 1")


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"overtime": [{"machine": "Hob", "start": 8}]}, r"overtime\[0\].end is missing"),
        ({"overtime": 3}, "overtime must be a list"),
        ({"bill": {"storage": "little"}}, "bill.storage must be a number"),
    ],
)
def test_damaged_money_is_refused_by_its_place(tmp_path, wrong, words):
    with pytest.raises(InputError, match=words):
        rewritten(tmp_path, lambda solution: solution.update(wrong))


def test_a_solution_without_its_schedule_is_saved_without_a_bill(tmp_path):
    result = replace(CUT, solutions=[Solution(1, PLAN.objectives)])
    result.save(tmp_path / "result.json")
    assert '"bill"' not in (tmp_path / "result.json").read_text()
