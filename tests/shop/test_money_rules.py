import math

import pytest

from paretoshop import InputError, Job, Machine, Need, Operation, Option, Resource, Shifts, Shop
from paretoshop.shop.bookings import Bookings
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.network import Network

DAYS = Shifts(24, [(0, 8)])


def shop(cost=0, job=(), **machine):
    step = Operation([Option("M", 2, cost=cost)])
    return Shop([Job("A", [step], **dict(job))], [Machine("M", shifts=DAYS, **machine)])


@pytest.mark.parametrize(
    ("given", "words", "field"),
    [
        ({"cost": -1}, "its cost must be a number from 0", "options[0]"),
        ({"cost": "3"}, "its cost", "options[0]"),
        ({"cost": 1e15, "rate": 1e-6}, "costs add up", "jobs"),
        ({"job": {"early_rate": -1}}, "early rate", "jobs[0]"),
        ({"job": {"deliver_from": math.nan}}, "first time of delivery", "jobs[0]"),
        ({"overtime": [(10, 8)]}, "overtime", "machines[0]"),
        ({"overtime": [(8, math.inf)]}, "overtime", "machines[0]"),
        ({"overtime": [(8, 10, -1)]}, "cost of its overtime", "machines[0]"),
        ({"overtime": [(9, 12), (8, 10)]}, "from 8 to 10 overlaps that from 9", "machines[0]"),
        ({"overtime": [(1e9, 1e9 + 1)]}, "windows", "machines[0]"),
        ({"bought_overtime": [(8, 10)] * 2}, "overlaps", "machines[0]"),
        ({"planned_overtime": [(10, 8)]}, "planned overtime", "machines[0]"),
        ({"variation": -0.1}, "variation", "machines[0]"),
        ({"mtbf": math.inf}, "between failures", "machines[0]"),
        ({"mttr": "long"}, "to repair", "machines[0]"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(given, words, field):
    with pytest.raises(InputError, match=words) as caught:
        shop(**given)
    assert caught.value.field.endswith(field)


def test_pins_in_bought_overtime_need_nobody():
    def pinned(start):
        evening = {"shifts": DAYS, "needs": [Need(skill="cut")], "bought_overtime": [(8, 12)]}
        return Shop(
            [Job(name, [Operation({name: 2}, pinned_start=start)]) for name in "MN"],
            [Machine(name, **evening) for name in "MN"],
            resources=[Resource("Ann", skills=["cut"])],
        )

    assert pinned(8).jobs
    with pytest.raises(InputError, match="needs more people with the skill 'cut' at 7"):
        pinned(7)


@pytest.mark.parametrize(("cost", "done"), [(0, 12), (5, 24)])
def test_work_is_sent_out_whole_and_comes_back_whole(cost, done):
    ways = [Option("M", 8)], [Option("Outside", 8, cost=cost)], [Option("N", 8)]
    job = Job("A", [Operation(options, transfer_share=0.25) for options in ways])
    network = Network(Shop([job], [Machine("M"), Machine("N"), Machine("Outside", unlimited=True)]))
    assert ForwardPass(Bookings(network)).earliest_done(2) == done
