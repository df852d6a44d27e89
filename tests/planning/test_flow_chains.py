"""Chains of replans of seeded small plants that mix all the rules on how parts flow."""

import random
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from paretoshop import (
    CancelledOrder,
    InputError,
    Job,
    Machine,
    MachineDown,
    Material,
    NewOrder,
    Operation,
    PinnedOperation,
    Resource,
    Setup,
    Shifts,
    Shop,
    Transport,
)
from paretoshop.runs.shop_changes import LateDelivery
from paretoshop.shop.rebasing import rebased
from paretoshop.shop.working_time import on_shift
from tests.planning.plants import first_plan, replanned
from tests.support import seeds

MACHINES = "Saw 1", "Saw 2", "Oven", "Bench"
FAMILIES = "red", "blue"
REPLANS = 5


def mixed_plant(rng):
    def maybe(value, chance=0.5):
        return value if rng.random() < chance else None

    def job(number):
        is_component = number % 3 == 0
        cut = Operation(
            {saw: rng.randint(2, 6) for saw in rng.sample(MACHINES[:2], rng.randint(1, 2))},
            consumes=[("Bar", rng.randint(1, 2))],
            transfer_share=maybe(rng.choice([0.25, 0.5])),
        )
        bake = Operation({"Oven": rng.randint(3, 7)}, size=rng.randint(1, 3), setup=number % 2)
        finish = Operation(
            {"Bench": rng.randint(1, 4)},
            max_wait=maybe(rng.randint(2, 9)),
            consumes=[("Gear", 1)] * (not is_component),
            produces=[("Gear", 2)] * is_component,
        )
        steps = [cut, *[bake] * (rng.random() < 0.7), finish]
        due, family = rng.randint(10, 50), rng.choice(FAMILIES)
        return Job(f"J{number}", steps, due=due, family=family, late_rate=1, quantity=10)

    receipts = [(rng.randint(3, 25), 4, f"PO-{number}") for number in range(3)]
    return Shop(
        list(map(job, range(8))),
        [
            Machine("Saw 1", setup_waits_for_job=bool(maybe(True)), rate=2),
            Machine("Saw 2", shifts=maybe(Shifts(24, [(0, 16)])), rate=1),
            Machine("Oven", batch_capacity=5, unbroken=bool(maybe(True)), needs=["Crew"]),
            Machine("Bench", setup_waits_for_job=bool(maybe(True)), needs=["Crew"]),
        ],
        resources=[Resource("Crew", rng.choice([1, 2, 2]))],
        setups=[Setup(*FAMILIES, 1, cost=3), Setup(*reversed(FAMILIES), 2)],
        transports=[Transport(a, b, rng.randint(0, 2)) for a in ("", *MACHINES) for b in MACHINES],
        materials=[Material("Bar", 3, receipts), Material("Gear", rng.randint(0, 1))],
        pause_over_breaks=True,
        unit="hours",
        start=datetime(2027, 3, 15),
    )


def upset(rng, result, now):
    """Mostly a breakdown or a late delivery. Either may be reported late."""
    job = rng.choice(result.shop.jobs).name
    down = MachineDown(rng.choice(MACHINES), now - rng.choice([0, 0, 2]), now + rng.randint(1, 8))
    late = LateDelivery(f"PO-{rng.randrange(3)}", now + rng.randint(1, 20))
    copy = NewOrder(f"N{now}", f"J{rng.randrange(8)}", quantity=5, due=now + 9)
    pin = PinnedOperation(job, "O2", start=now + rng.randint(0, 20))
    return rng.choice([down, down, down, late, late, CancelledOrder(job), copy, pin])


def begun(result, now):
    return {row[:4] for row in result.pick().schedule if row.start < now}


@pytest.mark.parametrize("seed", seeds(12, quick=0, ci=5))
def test_every_replan_is_valid_and_begun_work_stays_unless_a_warning_names_it(client, seed):
    rng, now = random.Random(seed), 0
    shop = mixed_plant(rng)
    result = first_plan(client, shop)

    for _ in range(REPLANS):
        now += rng.randint(2, 7)
        calm, notes = replanned(client, shop, result, now, freeze=rng.choice([0, 6]))
        assert begun(calm, now) == begun(result, now)
        assert not [note for note in notes if "anew" in note or "frozen" in note]

        change = upset(rng, result, now)
        try:
            after, notes = replanned(client, shop, result, now, change, freeze=rng.choice([0, 6]))
        except InputError:
            if isinstance(change, MachineDown | LateDelivery):
                raise
            continue
        for job, operation, *_ in begun(result, now) - begun(after, now):
            assert any(f"job {job!r}, operation {operation!r}" in note for note in notes)
        assert begun(after, now) <= begun(result, now)
        result = after


def export_at(shop, result, now, *, reports_progress):
    """What an ERP would export if all had gone as planned: the open work, and the stock on hand."""
    rows, machines = {row[:2]: row for row in result.pick().schedule}, shop.machines
    times, stock, jobs = {m.name: on_shift(m, 4) for m in machines}, Counter(), []
    for job in shop.jobs:
        steps = []
        for step in job.operations:
            row = rows.get((job.name, step.name))
            if row and row.start < now:
                stock.subtract(dict(step.consumes))
                if row.end <= now:
                    stock.update(dict(step.produces))
                    continue
                if reports_progress:
                    left = times[row.machine].work_between(4 * now, round(4 * row.end)) / 4
                    start = times[row.machine].earliest_start(4 * now, 1, pauses=True) / 4
                    pin = {
                        "pinned_machine": row.machine,
                        "pinned_start": start,
                        "pin_kind": "begun",
                    }
                    rest = {"options": {row.machine: left}, "setup": 0, "consumes": ()}
                    step = replace(step, progress="running", **rest, **pin)
            steps.append(step)
        done = len(job.operations) - len(steps) if reports_progress else None
        jobs += [replace(job, operations=steps, operations_done=done)] * bool(steps)
    materials = [
        Material(
            each.name,
            each.stock + stock[each.name] + sum(r.quantity for r in each.receipts if r.time <= now),
            [receipt for receipt in each.receipts if receipt.time > now],
        )
        for each in shop.materials
    ]
    export = replace(shop, jobs=jobs, materials=materials, now=now * reports_progress)
    return rebased(export, shop.start + timedelta(hours=now))


@pytest.mark.parametrize("reports_progress", [False, True])
@pytest.mark.parametrize("seed", seeds(8, quick=1, ci=3))
def test_a_later_export_loses_no_order_and_no_stock(client, seed, reports_progress):
    rng = random.Random(seed)
    shop, now = mixed_plant(rng), rng.randint(3, 15)
    first = first_plan(client, shop)
    export = export_at(shop, first, now, reports_progress=reports_progress)

    same, notes = replanned(client, export, first, 0)
    down = MachineDown(rng.choice(MACHINES), 0, rng.randint(1, 9))
    later, _ = replanned(client, export, first, 0, down, freeze=5)
    last, _ = replanned(client, export, later, later.shop.date_of(later.shop.now + 4))

    lacking = [{entry.job.name for entry in r.shop.left_out} for r in (first, same, later, last)]
    assert lacking[1:] == [lacking[0]] * 3
    assert [note for note in notes if "left out" not in note] == []
