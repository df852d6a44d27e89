"""The client's timing rule, on cases that can be checked on paper."""

import pytest

from paretoshop import InputError, Job, Machine, Operation, Option, Resource, Shop
from paretoshop.shop.bookings import Bookings, Cause, ForwardPass
from paretoshop.shop.network import Network


def test_a_job_alone_waits_for_its_release_its_setup_breaks_and_resources():
    cut = Operation({"Saw": 3}, setup=2, wait=1)
    weld = Operation({"Torch": 2}, needs="Welder")
    shop = Shop(
        [Job("J", [cut, weld], release=1)],
        [Machine("Saw", downtime=[(4, 6)]), Machine("Torch")],
        resources=[Resource("Welder", overrides=[(9, 12, 0)])],
        pause_over_breaks=True,
    )
    empty = Bookings(Network(shop))

    assert ForwardPass(empty).earliest_done(1) == 7
    with_setups = ForwardPass(empty, setups=True)
    assert with_setups.earliest_done(1) == 14
    assert with_setups.done[0] == 8


def test_a_slow_option_wins_while_booked_work_uses_the_fixture_of_the_quick_one():
    ways = [Option("A", 1, needs="Fixture"), Option("A", 4)]
    jobs = [Job("J", [Operation(ways)]), Job("Other", [Operation({"B": 6}, needs="Fixture")])]
    network = Network(Shop(jobs, resources=[Resource("Fixture")]))
    bookings = Bookings(network)
    bookings.book(bookings.slot_at(1, network.modes[1][0], 0))

    clash = bookings.clash(bookings.slot_at(0, network.modes[0][0], 2), None)
    assert (clash.cause, clash.resource) == (Cause.RESOURCE_SHORT, "Fixture")
    assert ForwardPass(bookings).earliest_done(0) == 4
    bookings.cancel(1)
    assert ForwardPass(bookings).earliest_done(0) == 1


def test_a_pin_is_refused_if_a_break_keeps_its_job_from_being_ready():
    job = Job("J", [Operation({"A": 3}), Operation({"B": 1}, pinned_start=5)])

    with pytest.raises(InputError, match="its job cannot be ready before 7"):
        Shop([job], [Machine("A", downtime=[(2, 4)]), Machine("B")])


def test_pinned_work_keeps_its_machine_while_it_pauses():
    jobs = [
        Job(name, [Operation({"A": 3}, pinned_start=pin)]) for name, pin in (("J", 0), ("K", 4))
    ]

    with pytest.raises(InputError, match=r"job 'K'.* its pin overlaps that of job 'J'"):
        Shop(jobs, [Machine("A", downtime=[(2, 4)])], pause_over_breaks=True)
