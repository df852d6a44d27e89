"""The client's timing rule, on cases that can be checked on paper."""

import pytest

from paretoshop import Job, Machine, Operation, Option, Resource, Shop
from paretoshop.shop.bookings import Bookings, Cause
from paretoshop.shop.forward_pass import ForwardPass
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
    assert with_setups.earliest_done(1) == 13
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


@pytest.mark.parametrize(
    "routings",
    [
        [[Operation({"A": 3}), Operation({"B": 1}, pinned_start=5)]],
        [[Operation({"A": 3}, pinned_start=0)], [Operation({"A": 3}, pinned_start=4)]],
    ],
)
def test_a_pin_that_only_a_break_rules_out_is_left_to_the_search_as_in_every_release(routings):
    jobs = [Job(f"J{number}", operations) for number, operations in enumerate(routings)]
    machines = [Machine("A", downtime=[(2, 4)]), Machine("B")]

    shop = Shop(jobs, machines, pause_over_breaks=True)

    assert [job.name for job in shop.jobs] == [job.name for job in jobs]
