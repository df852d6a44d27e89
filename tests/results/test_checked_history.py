"""The checker works a replan's past out for itself, and must agree with replanning."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from paretoshop import Job, Machine, Need, Operation, Resource, Shifts, Shop
from paretoshop.checking.history import on_clock, with_past
from paretoshop.shop.model import unchecked
from paretoshop.shop.rebasing import rebased

MONDAY = datetime(2026, 3, 2)


@pytest.mark.parametrize("minutes", [-1440, -20, 0, 20, 90, 1440])
def test_the_checker_moves_the_clock_as_replanning_does(minutes):
    planned = Operation({"Saw": 2}, planned_start=30, planned_staff=[("Ann", "saw", 30, 32)])
    steps = [Operation({"Saw": 1}, pinned_start=9.1), planned]
    week = Shifts(168, [(6, 14.5)])
    shop = Shop(
        [Job("A", steps, release=0.5, due=40.1, promised=50), Job("B", steps[1:])],
        [
            Machine(
                "Saw",
                shifts=week,
                downtime=[(12, 12.3)],
                extra_shifts=[(20, 23)],
                holidays=[(48, 72)],
            )
        ],
        resources=[Resource("Crew", period=24, shifts=[(6, 14, 2)], overrides=[(30, 31, 0)])],
        now=1,
        unit="hours",
        start=MONDAY,
    )
    start = MONDAY + timedelta(minutes=minutes)
    assert unchecked(on_clock(shop, start)) == rebased(unchecked(shop), start)


def test_begun_work_stays_when_its_job_operation_or_machine_has_left_the_shop():
    def begun(name, machine, start):
        pin = {"pinned_machine": machine, "pinned_start": start, "pin_kind": "begun"}
        return Operation({machine: 1}, name, **pin)

    pack = Operation({"Bench": 1}, "Pack")
    kept = Job("Kept", [begun("Cut", "Saw", 0), begun("Turn", "Lathe", 1), pack])
    gone = Job("Gone", [begun("Cut", "Saw", 1), pack], due=3)
    export = Shop([Job("Kept", [Operation({"Bench": 5}, "Turn"), pack])])
    shop = with_past(export, Shop([kept, gone], now=2), is_replan=True)
    assert shop.jobs == (kept, replace(gone, operations=gone.operations[:1], due=None))
    assert (shop.now, [machine.name for machine in shop.machines]) == (2, ["Bench", "Saw", "Lathe"])


def test_begun_work_that_has_left_the_shop_needs_only_the_skills_that_are_left():
    needs = [Need(skill="saw"), Need(skill="weld")]
    cut = Operation({"Saw": 3}, needs=needs, pinned_machine="Saw", pinned_start=0, pin_kind="begun")
    people = [Resource(name, skills=name.lower()) for name in ("Saw", "Weld", "Set")]
    saw = Machine("Saw", setup_needs=[Need(skill="set")])
    solved = Shop([Job("Gone", [cut])], [saw], resources=people, now=2)
    export = Shop([Job("New", [Operation({"Bench": 1})])], resources=people[:1])
    shop = with_past(export, solved, is_replan=True)
    assert (shop.jobs[1].operations[0].needs, shop.machines[1].setup_needs) == ((needs[0],), ())
