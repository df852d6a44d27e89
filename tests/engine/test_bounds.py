import json

import pytest

import paretoshop
from paretoshop import InputError
from paretoshop.settings import OBJECTIVES
from paretoshop_services.orchestrator.bounds import lower_bounds
from paretoshop_services.packing import pack_shop
from tests.paper.shops import arrays_of
from tests.planning.enumeration import true_front
from tests.planning.tiny import sketch


def test_a_bottleneck_waits_for_its_first_operation_and_leaves_a_last_one():
    shop = arrays_of([{0: 1}, {1: 5}, {2: 3}], [{0: 2}, {1: 5}, {2: 2}])
    assert lower_bounds(shop)[:3].tolist() == [1 + 10 + 2, 10, 18]


def test_a_slow_machine_counts_for_less_than_a_fast_one():
    # Nine jobs on the fast machine and three on the slow one take 9, not 12 / 2.
    assert lower_bounds(arrays_of(*[[{0: 1, 1: 3}]] * 12))[:3].tolist() == [9, 9, 12]


@pytest.mark.parametrize("first_seed", [0, 40])
def test_no_schedule_of_a_tiny_shop_beats_a_bound(first_seed):
    for seed in range(first_seed, first_seed + 40):
        try:
            shop = pack_shop(sketch(seed).shop())
        except InputError:
            continue
        bounds = shop.named(lower_bounds(shop.arrays), list(range(len(OBJECTIVES)))).values()
        for point in true_front(sketch(seed), OBJECTIVES):
            assert all(bound <= value for bound, value in zip(bounds, point, strict=True)), seed


def test_no_known_schedule_beats_a_bound(shared):
    for name, known in json.loads((shared / "data/reference.json").read_text()).items():
        shop = paretoshop.read(shared / "data/instances" / known["path"])
        assert (lower_bounds(pack_shop(shop).arrays)[:3] <= known["front"]).all(), name
