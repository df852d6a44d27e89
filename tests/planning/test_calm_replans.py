"""What a replan after `plan` holds, counts and mends, and which plan it recommends."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from paretoshop import (
    InputError,
    Job,
    MachineDown,
    NewOrder,
    Operation,
    Shop,
    Solution,
    changes,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import order_changes, prepare, what_if
from paretoshop.shop.history import with_operations
from tests.planning.plants import (
    MONDAY,
    SCHEDULE,
    WORKS,
    faults,
    first_plan,
    pins,
    places,
    planned,
    plant,
    replanned,
)
from tests.support import seeds

UPSETS = ["moved_operations", "reshuffled_operations", "newly_late_jobs"]


def test_after_plan_moves_count_and_the_choice_is_calm():
    replan = prepare(replace(WORKS, pause_over_breaks=False), MONDAY, 2)

    assert replan.objectives == ["total_tardiness", *UPSETS]
    assert (replan.pick_rule, replan.notes) == ("calm", [])
    assert replan.shop.pause_over_breaks


def test_after_solve_the_objectives_and_the_shop_stay_as_they_were():
    replan = prepare(WORKS, replace(MONDAY, planning=False), 2)

    assert replan.objectives == ["total_tardiness"]
    assert {step.planned_start for job in replan.shop.jobs for step in job.operations} == {None}


def test_a_fifth_objective_displaces_the_last_but_not_the_one_that_was_picked_by():
    names = ["total_tardiness", "late_jobs", "makespan", "total_flow_time"]
    solution = Solution(1, dict.fromkeys(names, 0), SCHEDULE)
    earlier = replace(MONDAY, solutions=[solution], objectives=names)

    by_flow = prepare(WORKS, replace(earlier, pick_rule="total_flow_time"), 2)

    assert prepare(WORKS, earlier, 2).objectives == [*names[:3], *UPSETS]
    assert by_flow.objectives == [*names[:2], "total_flow_time", "moved_operations"]
    assert by_flow.pick_rule == "total_flow_time"


@pytest.mark.parametrize("freeze", [2, timedelta(hours=2)])
def test_a_freeze_holds_what_is_about_to_start(freeze):
    held = pins(prepare(WORKS, MONDAY, 2, freeze=freeze))

    assert list(held) == ["Frame Mill", "Frame Coat", "Shaft Mill"]


def test_a_freeze_lets_go_of_what_has_become_impossible():
    replan = prepare(what_if.with_downtime(WORKS, "Mill 1", 2, 4), MONDAY, 2, freeze=8)

    assert list(pins(replan)) == ["Frame Mill"]
    assert [note.partition(" cannot stay frozen: ")[2] for note in replan.notes] == [
        "the operation before it in its job ends too late",
        "there is too little of 'Crew' while it runs",
        "it waits for job 'Frame'",
    ]


def test_the_next_replan_is_not_bound_by_an_earlier_freeze():
    frozen = prepare(WORKS, MONDAY, 2, freeze=8).shop

    assert list(pins(prepare(frozen, planned(frozen, SCHEDULE), 2))) == ["Frame Mill"]


def test_a_frozen_result_is_checked_against_its_freeze_even_at_time_zero():
    replan = prepare(WORKS, MONDAY, 0, freeze=8)
    later = [*SCHEDULE[:3], Row("Shaft", "Mill", "Mill 2", 4, 7)]

    assert faults(WORKS, replan, SCHEDULE) == []
    assert [(fault.kind, fault.job) for fault in faults(WORKS, replan, later)] == [("pin", "Shaft")]


def test_moves_are_checked_against_the_plan_that_the_result_records():
    replan = prepare(WORKS, MONDAY, 2)
    later = [*SCHEDULE[:3], Row("Shaft", "Mill", "Mill 2", 4, 7)]

    def stating(moves):
        solution = Solution(1, {"total_tardiness": 0, "moved_operations": moves}, later)
        result = replace(MONDAY, solutions=[solution], shop=replan.shop)
        return check(
            replace(WORKS, pause_over_breaks=False), replace(result, previous=replan.before)
        )

    assert stating(1) == []
    assert [fault.message for fault in stating(0)] == ["its moved_operations is 1, not 0"]


@pytest.mark.parametrize("freeze", [-1, "8h", float("nan")])
def test_a_freeze_must_be_a_length(freeze):
    with pytest.raises(InputError, match="freeze: give a length"):
        prepare(WORKS, MONDAY, 2, freeze=freeze)


def test_a_begun_setup_holds_the_work_that_leads_up_to_it():
    steps = [Operation({"Saw": 1}, "Cut"), Operation({"Mill": 1}, "Mill", setup=4)]
    shop = Shop([Job("A", steps, release=3)])
    earlier = planned(shop, [Row("A", "Cut", "Saw", 3, 4), Row("A", "Mill", "Mill", 4, 5, 4, 0)])

    assert list(pins(prepare(shop, earlier, 2))) == ["A Cut", "A Mill"]
    assert pins(prepare(what_if.with_downtime(shop, "Mill", 4, 9), earlier, 2)) == {}


def test_a_cancelled_assembly_leaves_its_begun_work_and_a_finished_part_its_wait():
    only_pump = what_if.without_order(what_if.without_order(WORKS, "Frame"), "Shaft")
    only_shaft = what_if.without_order(what_if.without_order(WORKS, "Frame"), "Pump")

    for shop in (only_pump, only_shaft):
        replan = prepare(shop, MONDAY, 6.5)

        assert pins(replan) == places(SCHEDULE)
        assert faults(shop, replan, SCHEDULE) == []


def test_reported_progress_overrules_the_plan(client):
    # By hour 4 the frame was milled and at the coater, but the shaft had not been started.
    frame, pump, shaft = (replace(job, operations_done=0) for job in WORKS.jobs)
    coating = replace(
        frame.operations[1],
        pinned_machine="Coater",
        pinned_start=4,
        wait=2,
        progress="running",
        pin_kind="begun",
    )
    reported = replace(WORKS, jobs=[replace(frame, operations=[coating]), pump, shaft], now=4)

    result, notes = replanned(client, reported, MONDAY, 4)
    found = changes(MONDAY.pick(), result.pick())

    assert (pins(result), notes) == ({"Frame Coat": ("Coater", 4)}, [])
    assert [(c.kind, c.job) for c in found] == [
        ("running", "Frame"),
        ("moved", "Shaft"),
        ("done", "Frame"),
    ]


def queue(count, spare):
    """One-day jobs on one machine, each with so many hours to spare."""
    jobs = [Job(f"J{n}", [Operation({"M": 24})], due=24 * (n + 1) + spare) for n in range(count)]
    shop = Shop(jobs, unit="hours", pause_over_breaks=True)
    return planned(shop, [Row(f"J{n}", "O1", "M", 24 * n, 24 * n + 24) for n in range(count)])


def test_where_waiting_makes_nothing_late_all_work_slides(client):
    earlier = queue(30, spare=6)

    result, _ = replanned(client, earlier.shop, earlier, 2, MachineDown("M", 2, 3), generations=8)

    assert [row.start for row in result.pick().schedule] == [0, *range(25, 720, 24)]
    assert result.pick().objectives == result.waiting
    assert result.waiting.items() >= {"moved_operations": 29, "reshuffled_operations": 0}.items()
    assert result.assess().sentences == ()


def test_naming_moves_as_an_objective_still_trades_them_and_harms_nobody(client):
    earlier, objectives = queue(30, spare=6), ["total_tardiness", "moved_operations"]

    down = MachineDown("M", 2, 3)
    result, _ = replanned(
        client, earlier.shop, earlier, 2, down, objectives=objectives, generations=8
    )

    assert list(result.objectives) == objectives
    assert result.pick("moved_operations").objectives["moved_operations"] < 29
    assert result.pick().objectives["total_tardiness"] == 0


def test_a_machine_is_changed_only_where_that_saves_lateness(client):
    brief, long = (
        replanned(client, WORKS, MONDAY, 2, MachineDown("Mill 2", 3, end))[0] for end in (4, 10)
    )

    assert places(brief.pick().schedule) == places(SCHEDULE) | {"Shaft Mill": ("Mill 2", 4)}
    assert places(long.pick().schedule) == places(SCHEDULE) | {"Shaft Mill": ("Mill 1", 3)}
    assert (long.waiting["total_tardiness"], long.waiting["reshuffled_operations"]) == (5, 0)


def test_the_first_due_date_is_planned_for(client):
    shop = Shop([Job(name, [Operation({"M": 5})]) for name in "AB"], unit="hours")

    result, _ = replanned(client, shop, first_plan(client, shop), 0, NewOrder("Rush", "A", due=5))

    assert places(result.pick().schedule)["Rush O1"] == ("M", 0)


def test_it_says_which_orders_it_makes_late_and_what_would_spare_them(client):
    # The key account is late as it is. To serve it sooner costs the small order its date.
    small = Job("Small", [Operation({"M": 2})], due=4)
    key = Job("Key", [Operation({"M": 2})], due=0, weight=10)
    shop = Shop([small, key], unit="hours", pause_over_breaks=True)
    earlier = planned(shop, [Row("Key", "O1", "M", 0, 2), Row("Small", "O1", "M", 2, 4)])

    result, _ = replanned(client, shop, earlier, 0, MachineDown("M", 0, 1))

    found, chosen = result.assess(), result.pick()
    spare = result.pick(found.sparing_solution_id)
    assert (found.made_late, places(spare.schedule)["Small O1"]) == (("Small",), ("M", 1))
    assert found.sentences == (
        f"Plan {chosen.id} makes 1 order late: Small by 1 h.",
        f"Plan {spare.id} spares it, at a cost of 19 h more weighted lateness"
        " and 1 more reshuffled.",
    )
    assert (
        "no order made late" in {o.solution.id: o.name for o in result.offers()}[spare.id].lower()
    )


def test_orders_are_listed_by_what_they_lose():
    rows = [Row("Frame", "Coat", "Coater", 2, 2), Row("Pump", "Build", "Bench", 9, 10)]
    after = Solution(2, {}, [*rows, Row("Rush", "Build", "Bench", 0, 1)])

    found = order_changes(WORKS, MONDAY.pick(), after)

    assert [(c.job, c.before, c.after, c.delay) for c in found] == [
        ("Pump", 7, 10, 3),
        ("Frame", 6, 5, -1),
        ("Rush", None, 1, None),
        ("Shaft", 6, None, None),
    ]


@pytest.mark.parametrize("seed", seeds(6, quick=1))
def test_with_nothing_changed_nothing_moves_at_any_time(client, seed):
    shop = plant(seed)
    earlier = first_plan(client, shop)
    for row in random.Random(seed).sample(earlier.pick().schedule, 4):
        result, notes = replanned(
            client, shop, earlier, max(0, row.start - 1), freeze=seed % 3 * 200
        )

        assert (notes, result.pick().schedule) == ([], earlier.pick().schedule)


@pytest.mark.parametrize("seed", seeds(12, quick=2, ci=8))
def test_upset_after_upset_is_met_no_worse_than_by_waiting_and_the_past_stays(client, seed):
    chance, shop = random.Random(seed), plant(seed)
    earlier, now = first_plan(client, shop), 0
    for day in range(3):
        ahead = sorted((r for r in earlier.pick().schedule if r.end > now), key=lambda r: r.start)
        hit = chance.choice(ahead[:10])
        now = max(now, hit.start + chance.choice([-30, 5]))
        shop = what_if.with_downtime(shop, hit.machine, now, now + chance.randint(60, 900))
        shop = what_if.with_order(shop, f"Rush {day}", like=chance.choice(shop.jobs).name, due=now)
        shop = what_if.without_order(shop, chance.choice(shop.jobs).name)

        result, notes = replanned(client, shop, earlier, now, freeze=chance.choice([0, 240]))

        assert result.pick().objectives["total_tardiness"] <= result.waiting["total_tardiness"]
        for change in changes(earlier.pick(), result.pick()):
            if change.kind == "moved" and change.before.start < now:
                assert any(repr(change.job) in note for note in notes)
        earlier = result


def test_a_shop_that_shares_no_free_operation_with_the_plan_counts_no_moves():
    renamed = with_operations(WORKS, lambda _, step: replace(step, name=step.name + "!"))

    assert prepare(renamed, MONDAY, 0).objectives == ["total_tardiness"]


def test_what_the_plan_did_after_a_report_of_progress_stays_done():
    reported = replace(WORKS, jobs=[replace(j, operations_done=0) for j in WORKS.jobs])
    later = prepare(reported, MONDAY, 4)

    again = prepare(later.shop, planned(later.shop, SCHEDULE), 5)

    assert list(pins(again)) == ["Frame Mill", "Frame Coat", "Shaft Mill"]
