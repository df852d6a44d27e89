"""A resource that can never run short is kept from the engine, and no other is."""

import pytest

from paretoshop import CapacityWindow, Job, Machine, Operation, Resource, Shifts, Shop
from paretoshop_services.codec.packing import pack_shop

DAYS = Shifts(24, [(8, 16)])


def staffed(crew, jobs=4, **machine):
    """Two machines, on which each operation needs one of the crew."""
    step = Operation({"a": 2, "b": 3}, needs=["crew"])
    machines = [Machine(name, **machine) for name in "ab"]
    return pack_shop(
        Shop([Job(str(n), [step, step]) for n in range(jobs)], machines, resources=[crew])
    ).arrays


def roster(start, end, **more):
    return Resource("crew", 0, period=24, shifts=[CapacityWindow(start, end, 2)], **more)


def test_with_a_worker_for_each_machine_a_shop_is_plain():
    assert staffed(Resource("crew", 2)).is_plain


def test_work_that_has_breaks_of_its_own_is_not_plain():
    assert not staffed(roster(8, 15), shifts=DAYS).is_plain


@pytest.mark.parametrize(
    ("crew", "shop", "can_bind"),
    [
        (Resource("crew", 1), {}, True),
        (Resource("crew", 1), {"jobs": 1}, False),
        (Resource("crew", 3), {"unlimited": True}, True),
        (Resource("crew", 4), {"unlimited": True}, False),
        (Resource("crew", 2, overrides=[CapacityWindow(500, 501, 1)]), {}, True),
        (roster(8, 16), {"shifts": DAYS}, False),
        # Where the crew is away, its work has a break.
        (roster(8, 15), {"shifts": DAYS}, False),
        (roster(8, 16), {}, False),
        (roster(8, 16, overrides=[CapacityWindow(250, 251, 1)]), {"shifts": DAYS}, True),
        (roster(8, 16, overrides=[CapacityWindow(241, 242, 1)]), {"shifts": DAYS}, False),
    ],
)
def test_a_crew_stays_if_it_can_be_short_while_a_machine_works(crew, shop, can_bind):
    assert staffed(crew, **shop).has_needs == can_bind
