"""On random shops with prices, each bill is as the search scored it, and all time has a cause."""

import pytest

from paretoshop import Client
from paretoshop.charts.chart import chart_from
from paretoshop.explaining.dispatch import dispatch_lists_from
from paretoshop.explaining.reasons import Reasons
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import timetables_of
from tests.planning.tiny_money import tiny_shop_with_money

OBJECTIVES = ["extra_cost", "total_cost", "makespan"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60, 110))
def test_bills_and_shares_add_up(server, seed):
    with Client(server) as client:
        result = client.solve(tiny_shop_with_money(seed), objectives=OBJECTIVES, generations=1)

    for table in timetables_of(result.shop, result.solutions):
        bill, scored = bill_in(table), table.solution.objectives
        assert (bill.extra, bill.total) == (scored["extra_cost"], scored["total_cost"])
        for order in map(Reasons(table).of, table.shop.jobs):
            times = [share.duration for share in order.shares]
            assert min(times, default=1) > 0
            assert sum(times) == pytest.approx(order.completion - order.release)
        marked = {r.job for own in dispatch_lists_from(table) for r in own.rows if r.in_overtime}
        bars = chart_from(table).bars
        assert marked <= {table.shop.jobs[bar.job].name for bar in bars if bar.overtime}
