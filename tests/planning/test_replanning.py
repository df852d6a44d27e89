"""The rules by which an earlier schedule becomes pins. None of these needs a search."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from paretoshop import InputError, Job, Machine, Operation, Setup, Shop, Solution, changes, check
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import describe, prepare
from tests.results.samples import result_of

A = Job("A", [Operation({"Saw": 2}, "Cut"), Operation({"Mill": 4, "Lathe": 6}, "Mill")], due=5)
B = Job("B", [Operation({"Saw": 3}, "Cut"), Operation({"Mill": 2}, "Mill")])
SHOP = Shop([A, B], setups=[Setup("A", "B", 2, "Mill")], unit="hours", start=datetime(2027, 1, 4))
SCHEDULE = (
    Row("A", "Cut", "Saw", 0, 2),
    Row("A", "Mill", "Mill", 2, 6),
    Row("B", "Cut", "Saw", 2, 5),
    Row("B", "Mill", "Mill", 8, 10, 2, 6),
)
PREVIOUS = result_of(Solution(1, {"makespan": 10}, SCHEDULE), shop=SHOP)
ALL_AT_3 = {"A Cut": ("Saw", 0), "A Mill": ("Mill", 2), "B Cut": ("Saw", 2)}


def pins(plan):
    return {
        f"{job.name} {step.name}": (step.pinned_machine, step.pinned_start)
        for job in plan.shop.jobs
        for step in job.operations
        if step.pinned_start is not None
    }


def broken(name, start, end, **options):
    machines = [replace(m, downtime=[(start, end)]) if m.name == name else m for m in SHOP.machines]
    return replace(SHOP, machines=machines, **options)


def with_a(*operations):
    return replace(SHOP, jobs=[replace(A, operations=operations), B])


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        (0, []),
        (2, ["A Cut"]),
        (3, list(ALL_AT_3)),
        (6, list(ALL_AT_3)),
        (99, [*ALL_AT_3, "B Mill"]),
    ],
)
def test_what_is_finished_or_running_is_pinned(now, kept):
    plan = prepare(SHOP, PREVIOUS, now)

    assert list(pins(plan)) == kept
    assert (plan.shop.now, plan.before.schedule, plan.notes) == (now, SCHEDULE, [])


def test_now_may_be_a_date():
    assert pins(prepare(SHOP, PREVIOUS, datetime(2027, 1, 4, 3))) == ALL_AT_3


def test_an_operation_whose_setup_has_begun_is_kept():
    assert pins(prepare(SHOP, PREVIOUS, 7))["B Mill"] == ("Mill", 8)


def test_a_begun_setup_is_given_up_if_its_operation_cannot_follow():
    plan = prepare(broken("Mill", 7, 20), PREVIOUS, 7)

    assert pins(plan) == ALL_AT_3


def test_under_a_failing_machine_an_operation_starts_again():
    plan = prepare(broken("Mill", 3, 20), PREVIOUS, 3)

    assert list(pins(plan)) == ["A Cut", "B Cut"]
    assert plan.notes == [
        "job 'A', operation 'Mill' is planned anew: 'Mill' goes down under it, so it starts again"
    ]


def test_in_a_shop_that_pauses_it_resumes():
    plan = prepare(broken("Mill", 3, 20, pause_over_breaks=True), PREVIOUS, 3)

    assert (pins(plan), plan.notes) == (ALL_AT_3, [])


def test_a_failure_reported_late_also_frees_what_had_to_wait():
    plan = prepare(broken("Saw", 1, 2, pause_over_breaks=True), PREVIOUS, 9)

    assert list(pins(plan)) == ["A Cut"]
    assert [note.partition(": ")[2] for note in plan.notes] == [
        "'Saw' is not ready at its planned start",
        "the operation before it in its job ends too late",
        "an earlier operation of its job is not done",
    ]


def test_a_running_operation_may_be_sent_to_another_machine():
    cut, mill = A.operations

    plan = prepare(with_a(cut, replace(mill, pinned_machine="Lathe")), PREVIOUS, 3)

    assert "A Mill" not in pins(plan)
    assert plan.notes[0].endswith("it is pinned to 'Lathe'")


def test_a_pinned_start_corrects_the_history():
    cut, mill = A.operations

    plan = prepare(with_a(cut, replace(mill, pinned_start=2.5)), PREVIOUS, 3)

    assert pins(plan)["A Mill"] == ("Mill", 2.5)


@pytest.mark.parametrize("duration", [0, 1])
def test_a_past_setup_that_had_no_room_is_planned_anew_with_or_without_a_run_time(duration):
    def shop(first):
        second = Operation({"M": duration}, setup=2)
        return Shop([Job("A", [Operation({"M": first})]), Job("B", [second])])

    rows = [Row("A", "O1", "M", 0, 1), Row("B", "O1", "M", 3, 3 + duration, 2, 1)]
    previous = result_of(Solution(1, {"makespan": 4}, rows), shop=shop(1))

    assert list(pins(prepare(shop(1), previous, 10))) == ["A O1", "B O1"]
    assert list(pins(prepare(shop(2), previous, 10))) == ["A O1"]


@pytest.mark.parametrize("text", ["on track", "not started"])
def test_a_label_named_progress_is_only_text(text):
    labelled = replace(SHOP, jobs=[A, replace(B, labels={"progress": text})], now=3)

    assert pins(prepare(labelled, PREVIOUS, 3)) == ALL_AT_3


def test_a_pin_says_why_it_is_there():
    cut, mill = B.operations
    shop = replace(SHOP, jobs=[A, replace(B, operations=[cut, replace(mill, pinned_start=8)])])

    jobs = prepare(shop, PREVIOUS, 1, freeze=1.5).shop.jobs

    assert [step.pin_kind for job in jobs for step in job.operations] == [
        "begun",
        "frozen",
        "frozen",
        "",
    ]


def test_a_cancelled_job_keeps_only_its_begun_work_and_is_never_late():
    plan = prepare(replace(SHOP, jobs=[B]), PREVIOUS, 1)

    cancelled = plan.shop.jobs[1]
    assert ([step.name for step in cancelled.operations], cancelled.due) == (["Cut"], None)


def test_a_job_cancelled_before_it_began_is_gone():
    assert [job.name for job in prepare(replace(SHOP, jobs=[A]), PREVIOUS, 1).shop.jobs] == ["A"]


def test_finished_operations_may_be_left_out_of_the_new_shop():
    assert pins(prepare(with_a(A.operations[1]), PREVIOUS, 3)) == ALL_AT_3


@pytest.mark.parametrize(("now", "pin"), [(3, None), (6, ("Mill", 2))])
def test_a_machine_that_is_gone_keeps_only_its_finished_work(now, pin):
    shop = Shop([replace(A, operations=[A.operations[0], Operation({"Lathe": 6}, "Mill")])])

    assert pins(prepare(shop, PREVIOUS, now)).get("A Mill") == pin


def test_a_result_without_its_shop_will_do():
    assert pins(prepare(replace(SHOP, jobs=[B]), replace(PREVIOUS, shop=None), 3)) == ALL_AT_3


def test_forgotten_setups_and_downtime_are_noted():
    previous = replace(PREVIOUS, shop=broken("Lathe", 1, 20))

    assert prepare(replace(SHOP, setups=[]), previous, 3).notes == [
        "the earlier shop had setups, and this one does not",
        "the earlier shop had downtime on 'Lathe' that this one does not",
    ]


@pytest.mark.parametrize(
    ("shop", "previous", "now", "message"),
    [
        (SHOP, PREVIOUS, -1, "no earlier time"),
        (SHOP, PREVIOUS, float("nan"), "give a number"),
        (SHOP, PREVIOUS, datetime(2027, 1, 5, tzinfo=UTC), "no time zone"),
        (SHOP, PREVIOUS, 0.123456789, "too many decimals"),
        (SHOP, replace(PREVIOUS, shop=replace(SHOP, now=5)), 4, "no earlier time"),
        (replace(SHOP, unit="days"), PREVIOUS, 1, "the same unit"),
        (Shop([Job("C", [Operation({"Oven": 1})])], [Machine("Oven")]), PREVIOUS, 1, "in common"),
        (SHOP, result_of(Solution(1, {"makespan": 1})), 1, "no schedule"),
        (SHOP, result_of(Solution(1, {"makespan": 1}, SCHEDULE * 2)), 1, "damaged"),
    ],
)
def test_what_cannot_be_replanned_is_refused(shop, previous, now, message):
    with pytest.raises(InputError, match=message):
        prepare(shop, previous, now)


def test_a_replanned_result_is_checked_against_its_history():
    shop = replace(SHOP, jobs=[B])
    plan = prepare(shop, PREVIOUS, 3)
    rewritten = [SCHEDULE[0], SCHEDULE[1], Row("B", "Cut", "Saw", 3, 6), SCHEDULE[3]]

    assert check(shop, replace(PREVIOUS, shop=plan.shop)) == []
    [fault] = check(shop, result_of(Solution(1, {"makespan": 10}, rewritten), shop=plan.shop))
    assert (fault.kind, fault.job) == ("pin", "B")


def test_the_report_says_what_moved():
    rows = [*SCHEDULE[:1], Row("A", "Mill", "Mill", 2, 30), Row("B", "Cut", "Saw", 3, 6)]
    after = Solution(5, {"makespan": 30}, [*rows, Row("C\x1b", "Cut", "Saw", 6, 7)])

    kinds = [change.kind for change in changes(PREVIOUS.pick(), after)]
    lines = [" ".join(line.split()) for line in describe(SHOP, PREVIOUS.pick(), after).split("\n")]

    assert kinds == ["extended", "moved", "new", "cancelled"]
    assert lines == [
        "Operations in solution 5: 1 unchanged, 1 cancelled, 1 extended, 1 moved, 1 new.",
        "makespan: 10 -> 30",
        "",
        "change job operation was is",
        "extended A Mill Mill, 2027-01-04 02:00 to 06:00"
        " Mill, 2027-01-04 02:00 to 2027-01-05 06:00",
        "moved B Cut Saw, 2027-01-04 02:00 to 05:00 Saw, 2027-01-04 03:00 to 06:00",
        r"new 'C\x1b' Cut Saw, 2027-01-04 06:00 to 07:00",
        "cancelled B Mill Mill, 2027-01-04 08:00 to 10:00",
    ]
