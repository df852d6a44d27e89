"""What machines, changeovers and lateness cost."""

import pytest

from tests.formats.plants import DAY, machine, plant, reading, refusal, warnings
from tests.formats.samples import shop_of, warnings_of


def centres(header, cells):
    return f"Work centre,Machine,{header}\nSAW,S1,{cells}\nLATHE,L1,{',' * header.count(',')}\n"


def orders(header, first, second):
    rows = f"A,Shaft,1,2027-03-05,{first}\nB,Hub,1,2027-03-05,{second}\n"
    return f"Order,Part,Quantity,Due,{header}\n{rows}"


@pytest.mark.parametrize(
    ("header", "cells", "rates"),
    [
        ("rate_per_hour", "35", (35 / 60, 35 / 60)),
        ("Rate (EUR/h)", "35 EUR", (35 / 60, 35 / 60)),
        ("Hourly rate,Setup cost per hour", "€90,30", (1.5, 0.5)),
        ("Cost per min,Setup rate (per hour)", "2,0", (2, 0)),
        ("Rate (pcs/h)", "35", (0, 0)),
        ("Cost", "35000", (0, 0)),
    ],
)
def test_a_machine_costs_by_the_shops_unit(header, cells, rates):
    saw = machine(plant(work_centres=centres(header, cells)), "S1")
    assert (saw.rate, saw.setup_rate) == rates


def test_a_price_that_cannot_be_counted_is_rounded_with_a_warning():
    tables = {"work_centres": centres("Cost per week", "1000")}
    assert machine(plant(**tables), "S1").rate == pytest.approx(1000 / 7 / DAY, rel=1e-6)
    assert "was rounded" in warnings(**tables)


def test_a_changeover_has_its_cost():
    shop = plant(setups="From,To,Time (min),Cost (EUR)\nShaft,Hub,5,12.5\nHub,Shaft,-,3\n")
    assert [(setup.duration, setup.cost) for setup in shop.setups] == [(5, 12.5), (0, 3)]


def test_weights_follow_the_late_costs():
    found = reading(orders=orders("late_cost_per_day", 150, ""))
    assert [(job.late_rate, job.weight) for job in found.shop.jobs] == [(150 / DAY, 150), (0, 0)]
    assert "each order's weight is what a day of its lateness costs" in "\n".join(found.details)
    assert "counts for nothing: 'B'" in "\n".join(found.warnings)


def test_given_weights_stay():
    shop = plant(orders=orders("Late rate (EUR/h),Weight,Late penalty", "60,2,500", "30,,"))
    costs = [(job.late_rate, job.weight, job.late_penalty) for job in shop.jobs]
    assert costs == [(1, 2, 500), (0.5, 1, 0)]


def test_a_late_penalty_alone_is_a_weight():
    tables = {"orders": orders("Late penalty", 3, 1)}
    assert [(job.weight, job.late_penalty) for job in plant(**tables).jobs] == [(3, 0), (1, 0)]
    assert "--column late_penalty='Late penalty'" in warnings(**tables)


def test_a_cost_for_a_time_is_only_proposed_in_a_shop_without_a_unit():
    text = "job,machine,time,due,late rate per day\nA,M,1,5,48\n"
    assert "'late rate per day' is not used" in warnings_of(text)
    assert shop_of(text, unit="hours").jobs[0].late_rate == 2


def test_a_negative_price_is_refused():
    assert "line 2, column 3" in refusal(work_centres=centres("Cost per hour", "-5"))
