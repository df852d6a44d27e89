"""Replans of plants with ovens, transfer batches, longest waits, transport and bound setups."""

from dataclasses import replace
from datetime import datetime

import grpc
import pytest

from paretoshop import (
    CancelledOrder,
    EndedChange,
    ExtraMachine,
    InputError,
    Job,
    Machine,
    MachineDown,
    Material,
    NewOrder,
    Operation,
    PinnedOperation,
    Setup,
    Shop,
    Transport,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import planner_settings, what_if
from paretoshop.replanning.assessing import warnings_about
from paretoshop.v1.orchestrator_pb2 import GetShopRequest
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub
from paretoshop.v1.planning_pb2 import ReplanSolutionRequest
from tests.planning.plants import QUICK, ended, first_plan, pins, planned, replanned


def plant(jobs, machines=(), **fields):
    return Shop(jobs, machines, pause_over_breaks=True, **fields)


def spans(result, operation=None):
    rows = (row for row in result.pick().schedule if operation in (None, row.operation))
    return {row.job: (row.start, row.end) for row in rows}


def baked(name, hours, **fields):
    return Job(name, [Operation({"Oven": hours}, "Bake")], family="hot", **fields)


OVEN = plant(
    [baked("Short", 2), baked("Long", 6), baked("Later", 3, release=2)],
    [Machine("Oven", batch_capacity=3)],
)
LOADS = planned(
    OVEN,
    [
        Row("Short", "Bake", "Oven", 1, 7),
        Row("Long", "Bake", "Oven", 1, 7),
        Row("Later", "Bake", "Oven", 7, 10),
    ],
)


@pytest.mark.parametrize(
    ("changes", "end"),
    [
        ([], 7),
        ([CancelledOrder("Long")], 7),
        ([CancelledOrder("Short")], 7),
        ([MachineDown("Oven", 4, 9)], 12),
    ],
)
def test_a_running_batch_stays_together_and_takes_in_no_more(client, changes, end):
    result, notes = replanned(client, OVEN, LOADS, 4, *changes, freeze=1)

    assert spans(result) == {"Short": (1, end), "Long": (1, end), "Later": (end, end + 3)}
    assert notes == []


def test_an_unbroken_oven_that_fails_loses_its_whole_load(client):
    shop = replace(OVEN, machines=[Machine("Oven", batch_capacity=3, unbroken=True)])
    result, notes = replanned(client, shop, LOADS, 4, MachineDown("Oven", 4, 9))

    assert spans(result)["Short"] == spans(result)["Long"] == (9, 15)
    assert [note.split(": ")[1] for note in notes] == [
        "'Oven' goes down under it, so it starts again"
    ] * 2


def test_a_load_went_without_the_member_that_was_not_there(client):
    shop = replace(OVEN, jobs=[baked("Short", 2), baked("Long", 6, release=2), OVEN.jobs[2]])
    result, notes = replanned(client, shop, LOADS, 2)

    assert spans(result)["Short"] == (1, 3)
    assert notes == [
        "job 'Long', operation 'Bake' is planned anew: its job is released after its planned start"
    ]


def test_a_batch_within_the_fence_is_frozen_whole(client):
    result, notes = replanned(client, OVEN, LOADS, 0, freeze=2)

    assert (spans(result)["Short"], spans(result)["Long"], notes) == ((1, 7), (1, 7), [])


def running(step, machine, left, now):
    pin = {"pinned_machine": machine, "pinned_start": now, "pin_kind": "begun"}
    return replace(step, options={machine: left}, progress="running", **pin)


def test_a_batch_that_is_reported_running_goes_on_together_after_a_repair(client):
    jobs = [
        replace(job, operations=[running(job.operations[0], "Oven", left, 2)], operations_done=0)
        for job, left in zip(OVEN.jobs, (1, 5), strict=False)
    ]
    report = replace(OVEN, jobs=[*jobs, baked("Later", 3, due=0, operations_done=0)], now=2)

    down, notes = replanned(client, report, LOADS, 2, MachineDown("Oven", 2, 9))
    mended, _ = replanned(client, report, down, 4, EndedChange(1))

    assert spans(down) == {"Short": (9, 14), "Long": (9, 14), "Later": (14, 17)}
    assert "is in a batch that 'Oven' cannot go on with before 9" in notes[0]
    assert spans(mended) == {"Short": (4, 9), "Long": (4, 9), "Later": (9, 12)}


def test_an_operation_is_pinned_into_a_batch_only_if_it_fits(client):
    result, _ = replanned(
        client,
        OVEN,
        LOADS,
        0,
        *(PinnedOperation(job, "Bake", start=2) for job in ("Long", "Later")),
    )
    small = replace(OVEN, machines=[Machine("Oven", batch_capacity=2)])

    assert spans(result)["Later"] == (2, 8)
    with pytest.raises(InputError, match="'Oven' is taken by job 'Long'"):
        replanned(client, small, result, 0, PinnedOperation("Short", "Bake", start=2))


LINE = plant(
    [
        Job(
            "Lot",
            [Operation({"Saw": 8}, "Cut", transfer_share=0.25), Operation({"Mill": 8}, "Mill")],
        )
    ]
)
OVERLAP = planned(LINE, [Row("Lot", "Cut", "Saw", 0, 8), Row("Lot", "Mill", "Mill", 2, 10)])


def test_overlapping_operations_stay_as_they_began(client):
    result, notes = replanned(client, LINE, OVERLAP, 5)

    assert (spans(result, "Mill"), notes) == ({"Lot": (2, 10)}, [])


def test_a_fed_operation_cannot_end_before_its_giver(client):
    result, notes = replanned(client, LINE, OVERLAP, 5, MachineDown("Saw", 5, 15))

    assert (spans(result, "Cut"), spans(result, "Mill")) == ({"Lot": (0, 18)}, {"Lot": (12, 20)})
    assert "operation 'Mill' is planned anew" in notes[0]


@pytest.mark.parametrize("changes", [[], [MachineDown("Saw", 5, 15)]])
def test_nor_can_one_that_is_reported_running(client, changes):
    cut, mill = LINE.jobs[0].operations
    steps = [running(cut, "Saw", 6, 5), running(mill, "Mill", 4, 5)]
    report = replace(LINE, jobs=[Job("Lot", steps, operations_done=0)], now=5)

    result, notes = replanned(client, report, OVERLAP, 5, *changes)

    assert spans(result, "Mill")["Lot"][1] > spans(result, "Cut")["Lot"][1]
    assert "would run out of pieces from job 'Lot', operation 'Cut'" in notes[-1]


def two_steps(name, second, **fields):
    return Job(name, [Operation({"Saw": 2}, "Cut"), Operation(second, "Coat", **fields)])


FAR = plant([two_steps("Lot", {"Booth": 2})], transports=[Transport("Saw", "Booth", 3)])
TRIP = planned(FAR, [Row("Lot", "Cut", "Saw", 0, 2), Row("Lot", "Coat", "Booth", 6, 8)])


def test_work_cannot_have_begun_or_be_pinned_before_its_job_got_there(client):
    result, notes = replanned(client, FAR, TRIP, 6.5, MachineDown("Saw", 1, 3))

    assert (spans(result, "Coat"), len(notes)) == ({"Lot": (7, 9)}, 1)
    with pytest.raises(InputError, match="its pieces come too late for it to start before 5"):
        replanned(client, FAR, TRIP, 1, PinnedOperation("Lot", "Coat", start=4))


def test_a_job_that_is_on_its_way_when_the_export_starts_still_has_to_get_there(client):
    monday = replace(FAR, unit="hours", start=datetime(2027, 3, 15, 6))
    rest = Job("Lot", FAR.jobs[0].operations[1:])
    export = replace(monday, jobs=[rest], start=datetime(2027, 3, 15, 9))

    result, _ = replanned(
        client, export, planned(monday, TRIP.pick().schedule), 0, objectives=["makespan"]
    )
    soonest = result.pick().schedule[-1]

    assert result.shop.date_of(soonest.start) == datetime(2027, 3, 15, 11)


@pytest.mark.parametrize(
    ("booth", "down"),
    [
        (Machine("Booth", setup_waits_for_job=True), MachineDown("Saw", 1, 2)),
        (Machine("Booth", unbroken=True), MachineDown("Booth", 3, 3.5)),
    ],
)
@pytest.mark.parametrize("now", [3.5, 4.5])
def test_a_setup_that_is_bound_to_its_work_must_have_had_its_time(client, booth, down, now):
    shop = plant([two_steps("Lot", {"Booth": 2}, setup=2)], [Machine("Saw"), booth])
    rows = [Row("Lot", "Cut", "Saw", 0, 2), Row("Lot", "Coat", "Booth", 4, 6, 2, 2)]

    result, notes = replanned(client, shop, planned(shop, rows), now, down, freeze=1)

    assert spans(result, "Coat")["Lot"][0] > 4
    assert "'Booth' is not ready at its planned start" in notes[0]


WET = plant(
    [two_steps("Wet", {"Booth": 2}, max_wait=1), Job("Dry", [Operation({"Booth": 4}, "Coat")])]
)
COATS = planned(
    WET,
    [
        Row("Wet", "Cut", "Saw", 1, 3),
        Row("Wet", "Coat", "Booth", 3, 5),
        Row("Dry", "Coat", "Booth", 5, 9),
    ],
)


def test_a_wait_that_begun_work_has_made_impossible_is_named(client):
    result, _ = replanned(client, WET, COATS, 2, MachineDown("Booth", 2, 7))

    assert spans(result, "Coat")["Wet"] == (7, 9)
    assert warnings_about(result) == [
        "The parts of Wet are at risk: Coat starts 3 later than its longest wait of 1 allows."
    ]


def test_frozen_work_is_thawed_if_its_lot_would_wait_too_long(client):
    result, notes = replanned(client, WET, COATS, 0, MachineDown("Booth", 2, 7), freeze=2)

    assert spans(result, "Coat")["Wet"][0] - spans(result, "Cut")["Wet"][1] <= 1
    assert "job 'Wet', operation 'Cut' cannot stay frozen" in notes[0]


def test_frozen_work_gives_way_to_a_lot_that_can_still_be_saved(client):
    result, notes = replanned(client, WET, COATS, 2, MachineDown("Saw", 2, 4), freeze=8)

    assert spans(result, "Coat")["Wet"][0] <= 6
    assert notes[-1] == (
        "job 'Dry', operation 'Coat' cannot stay frozen:"
        " it would keep a lot waiting for longer than it may"
    )


def test_a_wait_goes_on_when_the_operation_before_it_is_reported_done(client):
    wet = Job("Wet", WET.jobs[0].operations[1:], operations_done=1)
    report = replace(WET, jobs=[wet, replace(WET.jobs[1], due=0, operations_done=0)], now=3)

    result, _ = replanned(client, report, COATS, 3)

    assert result.shop.jobs[0].waiting_since == 3
    assert {s.schedule[0].start for s in result.solutions} <= {3, 4}


def test_a_wait_goes_on_when_the_operation_before_it_ended_before_the_export_starts(client):
    monday = replace(WET, unit="hours", start=datetime(2027, 3, 15, 6))
    jobs = [Job("Wet", WET.jobs[0].operations[1:]), replace(WET.jobs[1], due=0)]
    export = replace(monday, jobs=jobs, start=datetime(2027, 3, 15, 9, 30))
    rows = [
        row._replace(start=4, end=6) if row.start == 3 else row for row in COATS.pick().schedule
    ]

    result, _ = replanned(client, export, planned(monday, rows), 0)

    assert result.shop.jobs[0].waiting_since == -0.5
    assert spans(result)["Wet"][0] <= 0.5


GEARS = plant(
    [
        Job(
            "Gear",
            [
                Operation({"Saw": 4}, "Cut", transfer_share=0.5, consumes=[("Bar", 5)]),
                Operation({"Mill": 4}, "Mill"),
                Operation({"Oven": 6}, "Harden", size=30, produces=[("Gear", 10)]),
            ],
            quantity=10,
            due=30,
            late_rate=2,
        )
    ],
    [Machine("Saw"), Machine("Mill"), Machine("Oven", batch_capacity=100, rate=9)],
    materials=[Material("Bar", 100), Material("Gear")],
    transports=[Transport("Mill", "Oven", 1), Transport("Oven", "Oven", 2)],
)


def test_a_copy_scales_its_load_and_its_materials_but_not_its_time_in_the_oven(client):
    first = first_plan(client, GEARS)
    result, _ = replanned(client, GEARS, first, 0, NewOrder("More", "Gear", quantity=20))
    cut, _, harden = result.shop.jobs[1].operations

    assert (cut.options, cut.transfer_share, cut.consumes) == ({"Saw": 8}, 0.25, (("Bar", 10),))
    assert (harden.options, harden.size, harden.produces) == ({"Oven": 6}, 60, (("Gear", 20),))
    assert (result.shop.jobs[1].family, result.shop.jobs[1].late_rate) == ("Gear", 2)
    with pytest.raises(InputError, match=r"its size is 120, .* holds 100; split the order"):
        replanned(client, GEARS, first, 0, NewOrder("More", "Gear", quantity=40))


def test_an_extra_machine_has_the_capacity_the_rate_and_the_transports_of_its_model(client):
    result, _ = replanned(client, GEARS, first_plan(client, GEARS), 0, ExtraMachine("Oven", "New"))

    assert result.shop.machines[-1] == replace(GEARS.machines[-1], name="New")
    assert set(result.shop.transports) - set(GEARS.transports) == {
        ("Mill", "New", 1),
        *((*way, 2) for way in [("Oven", "New"), ("New", "Oven"), ("New", "New")]),
    }
    assert what_if.with_extra_machine(GEARS, "Saw").transports == GEARS.transports


def test_begun_and_added_orders_outlive_their_materials_and_machines(client):
    added, _ = replanned(client, GEARS, first_plan(client, GEARS), 0, NewOrder("More", "Gear"))
    other = Job("Other", [Operation({"Mill": 1})])
    export = plant([other], GEARS.machines)
    bare = plant([other])

    result, notes = replanned(client, export, added, 1)
    least, _ = replanned(client, bare, added, 1)

    assert "More" in spans(result)
    assert "the earlier shop had materials, and this one does not" in notes
    assert [m.name for m in least.shop.machines] == ["Mill", "Saw"]
    assert len(pins(least)) == 1


def test_cost_follows_lateness_where_the_shop_has_prices(client):
    first = first_plan(client, GEARS)
    second, _ = replanned(client, GEARS, first, 1)
    changeover = replace(FAR, setups=[Setup("", "Lot", 1, cost=5)])

    assert first.objectives == ("total_tardiness", "late_jobs", "total_cost", "makespan")
    assert second.objectives[:3] == first.objectives[:3]
    assert planner_settings(changeover)["objectives"][0] == "total_cost"
    assert "total_cost" not in planner_settings(FAR)["objectives"]


@pytest.mark.parametrize("shop", [OVEN, LINE, FAR, WET, GEARS])
def test_a_released_client_is_told_to_upgrade(client, server, shop):
    run_id, solution_id = ended(client, client.create_plan(shop, **QUICK))
    options = [("grpc.primary_user_agent", "paretoshop"), ("grpc.enable_http_proxy", 0)]

    with grpc.insecure_channel(server, options) as channel:
        released = OrchestratorServiceStub(channel)
        assert released.GetShop(GetShopRequest(run_id=run_id)).shop.format_version == 3
        with pytest.raises(grpc.RpcError, match="this client does not know: upgrade paretoshop"):
            released.ReplanSolution(ReplanSolutionRequest(run_id=run_id, solution_id=solution_id))
