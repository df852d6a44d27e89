from datetime import datetime

import pytest

from paretoshop import InputError, Job, Machine, Operation, Setup, Shifts, Shop
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.shop.ticks import ticks_per_unit

DAY_SHIFT = [Machine("m", shifts=Shifts(24, [(8, 16)]))]


def job(*options, name="a", **extras):
    return Job(name, [Operation(each, **extras) for each in options])


@pytest.mark.parametrize(
    ("jobs", "extras", "message"),
    [
        ([], {}, "no jobs"),
        ([job()], {}, "job 'a': it has no operations"),
        ([job({})], {}, "job 'a', operation 'O1': no machine can run it"),
        ([job({"m": 1}), job({"m": 1})], {}, "two jobs are named 'a'"),
        ([job({"m": -1})], {}, "duration on 'm' is negative"),
        ([job({"m": float("nan")})], {}, "must be a number"),
        ([job({"m": "3"})], {}, "must be an int or a float"),
        ([job({"m": 0.12345678})], {}, "too many decimals"),
        ([job({"m": 10**15}, {"m": 1})], {}, "add up to more than"),
        ([job({"x": 1})], {"machines": DAY_SHIFT}, "no machine 'x'"),
        ([job({"m": 9})], {"machines": DAY_SHIFT}, "'O1': it can never fit"),
        ([job({"m": 1}, pinned_start=7)], {"machines": DAY_SHIFT}, "runs into a break"),
        ([job({"m": 1}, pinned_machine="x")], {}, "pinned to 'x', which cannot run it"),
        ([job({"m": 2}, {"m": 2}, pinned_start=1)], {}, "cannot be ready before 3"),
        ([job({"m": 2}, name=name, pinned_start=1) for name in "ab"], {}, "pin overlaps"),
        ([job({"m": 1})], {"setups": [Setup("a", "a", 1)] * 2}, "given twice"),
        ([job({"m": 1})], {"machines": [Machine("m", downtime=[(3, 3)])]}, "must end after"),
        ([job({"m": 1})], {"start": datetime(2027, 1, 4)}, "needs a unit"),
    ],
)
def test_a_broken_shop_is_refused_with_place_and_cause(jobs, extras, message):
    with pytest.raises(InputError, match=message):
        Shop(jobs, **extras)


def test_shifts_that_touch_across_the_period_are_one_stretch():
    machines = [Machine("m", shifts=Shifts(24, [(0, 6), (20, 24)]))]
    assert Shop([job({"m": 10})], machines).machines[0].name == "m"
    with pytest.raises(InputError, match="never fit"):
        Shop([job({"m": 11})], machines)


@pytest.mark.parametrize(("time", "scale"), [(3, 1), (0.5, 2), (0.1 + 0.2, 10), (25 / 3, 3)])
def test_times_are_scaled_no_more_than_needed(time, scale):
    assert ticks_per_unit(Shop([job({"m": time})])) == scale


def test_a_shop_survives_its_message():
    step = Operation({"m": 1.5}, "cut", family="f", pinned_machine="m", pinned_start=8)
    shop = Shop(
        [Job("a", [step], release=1, due=0, weight=0, family="g")],
        [Machine("m", downtime=[(1, 2)], shifts=Shifts(24, [(8, 16)]))],
        name="all",
        setups=[Setup("", "f", 0.25, "m")],
        pause_over_breaks=True,
        now=2,
        unit="hours",
        start=datetime(2027, 1, 4, 6),
    )
    assert shop_from_proto(shop_to_proto(shop)) == shop
