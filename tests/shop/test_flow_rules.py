from dataclasses import replace

import pytest

from paretoshop import InputError, Job, Machine, Material, Operation, Setup, Shop
from paretoshop.shop.fields import format_version

STEP = Operation({"M": 2})
OVEN = Machine("M", batch_capacity=5)


def shop(*steps, machines=(), job=(), **fields):
    return Shop([Job("A", steps or [STEP], **dict(job))], machines, **fields)


@pytest.mark.parametrize(
    ("make", "words", "field"),
    [
        (lambda: shop(replace(STEP, transfer_share=0)), "above 0 and at most 1", "operations[0]"),
        (lambda: shop(replace(STEP, transfer_share="1")), "above 0 and at most 1", "operations[0]"),
        (lambda: shop(replace(STEP, max_wait=-1)), "longest wait is negative", "operations[0]"),
        (
            lambda: shop(replace(STEP, wait=3), replace(STEP, max_wait=2)),
            "shorter than the wait after",
            "operations[1]",
        ),
        (
            lambda: shop(STEP, replace(STEP, max_wait=2), transports=[("M", "M", 3)]),
            "takes at least 3 to get there",
            "operations[1]",
        ),
        (lambda: shop(replace(STEP, size=6), machines=[OVEN]), "'M', holds 5", "operations[0]"),
        (
            lambda: shop(replace(STEP, max_duration=1), machines=[OVEN]),
            "longer than its longest time in a batch",
            "operations[0]",
        ),
        (lambda: shop(machines=[replace(OVEN, batch_capacity=0)]), "above 0", "machines[0]"),
        (lambda: shop(machines=[replace(OVEN, unlimited=True)]), "unlimited", "machines[0]"),
        (lambda: shop(machines=[Machine("M", rate=1 / 7)]), "too many decimals", "machines[0]"),
        (
            lambda: shop(machines=[Machine("M", rate=1e15)], job={"late_rate": 1e-6}),
            "costs add up",
            "jobs",
        ),
        (lambda: shop(job={"late_penalty": -1}), "late penalty", "jobs[0]"),
        (lambda: shop(setups=[Setup("", "A", 0, cost="3")]), "its cost", "setups[0]"),
        (lambda: shop(transports=[("M", "N", 1)]), "no machine 'N'", "transports[0]"),
        (lambda: shop(transports=[("", "M", 1)] * 2), "given twice", "transports[1]"),
        (lambda: shop(replace(STEP, consumes=["X"])), "no such material", "operations[0]"),
        (lambda: shop(materials=[Material("X")] * 2), "two materials", "materials[1]"),
        (lambda: shop(materials=[Material("X", -1)]), "stock is negative", "materials[0]"),
        (lambda: shop(materials=[Material("X", 1e15, [(0, 0.5)])]), "add up", "materials"),
        (lambda: shop(left_out=[(None, "X")]), "no job", "left_out[0]"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(make, words, field):
    with pytest.raises(InputError, match=words) as caught:
        make()
    assert caught.value.field.endswith(field)


def test_pins_may_share_a_batch_that_holds_them():
    def pinned(size):
        step = replace(STEP, pinned_start=3, size=size)
        return Shop([Job(name, [step], family="F") for name in "AB"], [OVEN])

    assert format_version(pinned(2.5)) == 3
    with pytest.raises(InputError, match="its pin overlaps that of job 'A'"):
        pinned(3)
