"""In random shops with people, all that is shown adds up."""

import pytest

from paretoshop import InputError, RunError
from paretoshop.charts.chart import chart_of
from paretoshop.explaining import explanation_of
from tests.planning.tiny_people import tiny_flow_with_people, tiny_shop_with_people
from tests.support import seeds


def plans(client, first):
    for seed in range(20 * first, 20 * first + 20):
        drawn, _ = (tiny_flow_with_people if seed % 2 else tiny_shop_with_people)(seed)
        try:
            result = client.solve(drawn.shop(), objectives=["makespan"], generations=1)
        except (InputError, RunError):
            continue
        yield from ((result.shop, plan) for plan in result.solutions)


def length(parts):
    return pytest.approx(sum(end - start for start, end in parts))


@pytest.mark.parametrize("first", seeds(10, quick=1, ci=6))
def test_shares_loads_and_bars_add_up(client, first):
    found = list(plans(client, first))
    assert len(found) >= 5
    for shop, plan in found:
        for job in shop.jobs:
            explanation = explanation_of(shop, plan, job.name)
            [order] = explanation.orders
            times = [share.duration for share in order.shares]
            assert all(time > 0 for time in times)
            if all(step.pinned_start is None for step in job.operations):
                assert sum(times) == pytest.approx(order.completion - order.release)
        for load in explanation.loads:
            other = load.other_work or [0] * len(load.load)
            days = zip(load.load, other, load.capacity, strict=False)
            assert all(own + other <= there + 1e-9 for own, other, there in days)
        for bar in chart_of(shop, plan).bars:
            assert bar.work == length(bar.parts)
            assert bar.setup == length(bar.setup_parts)
