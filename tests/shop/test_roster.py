"""People in the client's timing rule, on cases that can be checked on paper."""

import random
from itertools import product

import pytest

from paretoshop import Assignment, InputError, Job, Machine, Need, Operation, Resource, Shifts, Shop
from paretoshop.shop.bookings import Bookings, Cause
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.network import Network

WELD, PAINT, SET = (Need(skill=skill) for skill in ("weld", "paint", "set"))
ANN, BOB = Resource("Ann", skills=["weld", "paint"]), Resource("Bob", skills=["weld"])


def shop_of(*steps, people=(ANN, BOB), machines=()):
    jobs = [Job(f"J{number}", [step]) for number, step in enumerate(steps)]
    return Shop(jobs, machines, resources=people, pause_over_breaks=True)


def booked(shop, *starts):
    bookings = Bookings(network := Network(shop))
    for number, start in enumerate(starts):
        bookings.book(bookings.slot_at(number, network.modes[number][0], start))
    return bookings


def test_a_job_alone_pauses_for_its_setter_and_for_its_operator():
    people = [
        Resource("Sam", skills="set", overrides=[(1, 4, 0)]),
        Resource("Bob", skills="weld", overrides=[(6, 8, 0)]),
    ]
    shop = shop_of(Operation({"A": 3}, setup=2, setup_needs=SET, needs=WELD), people=people)

    assert ForwardPass(booked(shop), setups=True).earliest_done(0) == 10
    assert ForwardPass(booked(shop)).earliest_done(0) == 3


@pytest.mark.parametrize(("release", "done"), [(7, 17), (8, 18), (9, 34)])
def test_an_unattended_run_starts_in_a_shift_and_goes_through_the_night(release, done):
    machine = Machine("A", shifts=Shifts(24, [(0, 8)]), unattended=True)
    shop = Shop([Job("J", [Operation({"A": 10})], release=release)], [machine])

    assert ForwardPass(booked(shop)).earliest_done(0) == done


def test_somebody_makes_way_for_work_that_only_they_can_do():
    shop = shop_of(Operation({"A": 4}, needs=WELD), Operation({"B": 4}, needs=PAINT))

    roster = booked(shop, 0, 2).roster

    assert roster.staff(0) == [Assignment("Bob", "weld", 0, 4)]
    assert roster.staff(1) == [Assignment("Ann", "paint", 2, 6)]


def test_work_keeps_its_planned_people_and_passes_on_when_they_leave():
    step = Operation({"A": 6}, needs=WELD, planned_staff=[("Bob", "weld", 0, 6)])
    bob = Resource("Bob", skills="weld", overrides=[(2, 4, 0)])

    staff = booked(shop_of(step, people=[ANN, bob]), 0).roster.staff(0)

    assert [entry.resource for entry in staff] == ["Bob", "Ann", "Bob"]


def test_a_setup_waits_for_a_setter_who_is_booked():
    steps = (Operation({machine: 1}, setup=3, setup_needs=SET) for machine in "AB")
    bookings = booked(shop_of(*steps, people=[Resource("Sam", skills="set")]), 3)

    clash = bookings.clash(bookings.slot_at(1, bookings.network.modes[1][0], 4), None)

    assert (clash.cause, clash.resource, clash.retry) == (Cause.SKILL_SHORT, "set", 6)
    assert ForwardPass(bookings, setups=True).earliest_done(1) == 7


@pytest.mark.parametrize("first", [PAINT, Need("Ann")])
@pytest.mark.parametrize("start", [0, 2])
def test_pins_that_want_one_person_twice_are_refused_with_the_skill(first, start):
    with pytest.raises(InputError, match="needs more people with the skill 'paint' at"):
        shop_of(
            Operation({"A": 4}, needs=first, pinned_start=start),
            Operation({"B": 4}, needs=PAINT, pinned_start=1),
        )


def test_pinned_setups_that_want_one_tool_are_refused():
    steps = (Operation({m: 1}, setup=3, setup_needs="Crane", pinned_start=4) for m in "AB")

    with pytest.raises(InputError, match="needs 2 of 'Crane' at 1, and there is 1"):
        shop_of(*steps, people=[Resource("Crane")])


def test_a_pinned_batch_takes_its_machines_people_once():
    oven = Machine("Oven", batch_capacity=2, needs=PAINT)
    load = [Operation({"Oven": 4}, family="hot", pinned_start=0)] * 2

    shop_of(*load, machines=[oven])
    other = Operation({"A": 1}, needs=PAINT, pinned_start=1)
    with pytest.raises(InputError, match="skill 'paint'"):
        shop_of(*load, other, machines=[oven, Machine("A")])


def test_pins_are_never_refused_if_some_choice_of_people_keeps_them():
    outcomes = set()
    for seed in range(300):
        rng = random.Random(seed)
        people = [Resource(skill, skills={skill, rng.choice("abc")}) for skill in "abc"]
        work = [(rng.choice("abc"), rng.randrange(8), rng.randint(1, 5)) for _ in range(6)]
        choices = product(*([p.name for p in people if skill in p.skills] for skill, *_ in work))
        hours = [range(start, start + time) for _, start, time in work]
        is_possible = any(
            len({(name, hour) for name, own in zip(names, hours, strict=True) for hour in own})
            == sum(map(len, hours))
            for names in choices
        )
        steps = [
            Operation({f"M{number}": time}, needs=Need(skill=skill), pinned_start=start)
            for number, (skill, start, time) in enumerate(work)
        ]
        try:
            shop_of(*steps, people=people)
        except InputError:
            assert not is_possible, seed
        outcomes.add(is_possible)
    assert outcomes == {True, False}
