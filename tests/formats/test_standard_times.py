"""Standard times give what the reader would, and one table what orders and routings give."""

import random

import pytest

from paretoshop import StandardTime
from paretoshop.shop.standard_times import durations_for
from tests.formats.plants import one_step, plant
from tests.formats.samples import shop_of

CENTRES = "Work centre,Machine,Speed\nSAW,S1,1\nLATHE,L1,1\nLATHE,L2,0.7\nLATHE,L3,1\nMILL,M1,1.3\n"
RUNS = [
    ["Run (min/pc)"],
    ["Run (s/pc)"],
    ["Run (h/100 pcs)"],
    ["Rate (pcs/h)"],
    ["Run time (min)", "Base quantity"],
    ["Time per batch (min)", "Batch size"],
]
OTHERS = ["Setup (min)", "Fixed time (min)", "Teardown (s)", "Alt work centre", "Subcontract"]


def both(order, routing, **options):
    """The shops of orders beside routings, and of the two joined, for one order of part P."""
    header, *rows = (",".join(map(str, row)) for row in routing)
    titles, cells = ",".join(order), ",".join(map(str, order.values()))
    options = {"work_centres": CENTRES, "unit": "minutes"} | options
    apart = plant(
        orders=f"Order,Part,{titles}\nA,P,{cells}\n",
        routings=f"Part,{header}\n" + "".join(f"P,{row}\n" for row in rows),
        **options,
    )
    table = f"Order,Part,{titles},{header}\n" + "".join(f"A,P,{cells},{row}\n" for row in rows)
    return apart, plant(orders=table, routings=None, **options)


def drawn_routing(chance):
    def number():
        return chance.choice([3, 7, 40, 0.25, 1.7, round(chance.uniform(1, 900), 4)])

    titles = chance.choice(RUNS) + [title for title in OTHERS if chance.random() < 0.5]
    if "Alt work centre" in titles:
        titles += ["Alt setup (min)"] * chance.randint(0, 1)
        titles += ["Alt run (min/pc)"] * (titles[0] == "Run (min/pc)")
    if "Subcontract" in titles:
        titles.append("Lead time (days)")
    rows = []
    for step in (10, 20, 30):
        cells = {title: number() for title in titles}
        is_sent = "Subcontract" in titles and chance.random() < 0.4
        cells["Subcontract"], cells["Lead time (days)"] = ("yes", 3) if is_sent else ("no", "")
        cells["Alt work centre"] = chance.choice(["MILL", "MILL", ""]) if step > 10 else "MILL"
        centre = "PLATER" if is_sent else chance.choice(["SAW", "LATHE"])
        rows.append([step, centre, *map(cells.get, titles)])
    return [["Op no", "Work centre", *titles], *rows]


def work_of(shop):
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    [job] = shop.jobs
    return (job.part, job.quantity, job.operations_done), [
        (o.name, o.options, o.setup, o.wait, o.standard_times, outside & o.options.keys())
        for o in job.operations
    ]


@pytest.mark.parametrize("seed", range(40))
def test_standard_times_give_the_durations_of_any_other_order(seed):
    chance = random.Random(seed)
    routing, unit = drawn_routing(chance), chance.choice(["minutes", "seconds"])
    other = chance.choice([1, 3, 21, 120, 2.5, chance.randint(1, 5000)])
    shops, others = (both({"Quantity": count}, routing, unit=unit) for count in (70, other))

    assert work_of(shops[0]) == work_of(shops[1])
    for shop, wanted in zip(shops, others, strict=True):
        steps = shop.jobs[0].operations
        assert [durations_for(o.standard_times, o.options, other, unit) for o in steps] == [
            o.options for o in wanted.jobs[0].operations
        ]


@pytest.mark.parametrize(
    ("order", "titles", "cells"),
    [
        ({"Current op": 20}, [], []),
        ({"Next operation": 20}, [], []),
        ({"Last op done": 10}, [], []),
        ({"Lot size": 5}, [], []),
        ({}, ["Fixed time (min)"], [30]),
        ({}, ["Cleanup (min)"], [30]),
        ({}, ["Alt work centre"], ["MILL"]),
        ({}, ["Alternative"], ["MILL"]),
        ({}, ["Alternative machines"], ["M1"]),
        ({}, ["Alt 1", "Alt 2"], ["MILL", "S1"]),
        ({}, ["Subcontract"], ["yes"]),
        ({}, ["Outsourced"], ["x"]),
    ],
)
def test_one_table_gives_what_orders_and_routings_give(order, titles, cells):
    header = ["Op no", "Work centre", "Run (min/pc)", *titles]
    routing = [header, [10, "SAW", 2, *[""] * len(cells)], [20, "LATHE", 3, *cells]]
    if cells in (["yes"], ["x"]):
        routing[2][1] = "SAW"
    apart, joined = both({"Target qty": 100, **order}, routing)
    plain, _ = both({"Quantity": 100}, [row[:3] for row in routing])

    assert work_of(joined) == work_of(apart)
    assert (work_of(joined) == work_of(plain)) == ("Lot size" in order)


def test_one_table_has_suppliers_and_work_by_hand_too():
    routing = [
        ["Op no", "Work centre", "Run (min/pc)", "Labour (min/pc)", "Lead time (days)", "Vendor"],
        [10, "SAW", "", 2, "", ""],
        [20, "", "", "", 1, "Acme"],
    ]
    apart, joined = both({"Quantity": 100}, routing)
    assert [o.options for o in joined.jobs[0].operations] == [{"S1": 200}, {"Acme": 1440}]
    assert work_of(joined) == work_of(apart)


@pytest.mark.parametrize(
    ("title", "cells"), [("Next op", (20, "")), ("Alternative", (1, 2)), ("Fixed", ("yes", "no"))]
)
def test_a_column_that_only_sounds_like_a_routings_stays_a_label(title, cells):
    text = "Job,Step,Machine,Duration,{}\nA,10,M,1,{}\nA,20,K,2,{}\n".format(title, *cells)
    assert [o.options for o in shop_of(text).jobs[0].operations] == [{"M": 1}, {"K": 2}]


def test_machines_that_agree_share_an_entry_and_orders_share_them_all():
    shop = plant(orders="Order,Part,Quantity\nA,Hub,1\nB,Hub,9\n", work_centres=CENTRES)
    first, second = (job.operations[0].standard_times for job in shop.jobs)
    assert first == (StandardTime(6), StandardTime(60 / 7, machine="L2"))
    assert second is first


def test_a_time_for_the_whole_lot_is_fixed():
    assert one_step("Run (min)", "45", run_time="lot").standard_times == (StandardTime(fixed=45),)


def test_a_quantity_that_multiplies_nothing_gives_no_standard_times():
    [job] = shop_of("Job,Machine,Quantity,Duration,Teardown\nA,M,40,5,1\n").jobs
    assert (job.quantity, job.operations[0].standard_times) == (40, ())


@pytest.mark.parametrize(
    ("header", "cells", "wanted"),
    [
        ("Run (min/pc)", "2", StandardTime(8)),
        ("Time per batch (min),Base quantity", "45,100", StandardTime(45, lot_size=25)),
    ],
)
def test_an_operations_own_quantity_is_scaled_to_its_orders(header, cells, wanted):
    header = f"Op no,Work centre,Op qty,{header}"
    apart = plant(
        orders="Order,Order qty\nA,100\n", routings=f"Order,{header}\nA,10,SAW,400,{cells}\n"
    )
    joined = shop_of(f"Order,Order qty,{header}\nA,100,10,SAW,400,{cells}\n")
    for [job] in (apart.jobs, joined.jobs):
        assert (job.quantity, job.operations[0].standard_times) == (100, (wanted,))


def test_a_long_time_with_six_decimals_is_not_rounded():
    times = [StandardTime(fixed=4320.123457)]
    assert durations_for(times, ["M"], 1, "minutes") == {"M": 4320.123457}
