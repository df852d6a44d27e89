"""Ovens: their capacities, the recipes and sizes of their work, and the loads that are running."""

import pytest

from tests.formats.plants import machine, plant, reading, refusal, warnings

CENTRES = "Work centre,Machine,{}\nSAW,S1,\nOVEN,O1,{}\nOVEN,O2,{}\n"
OVENS = {
    "routings": """\
Part,Op no,Work centre,Run (min/pc),Recipe
Shaft,10,SAW,1,
Shaft,20,OVEN,0,Hot
Hub,10,OVEN,,hot
""",
    "orders": "Order,Part,Quantity\nA,Shaft,100\nB,Hub,10\n",
    "work_centres": CENTRES.format("max_load_kg", 600, 400),
    "recipes": "Recipe,Work centre,Cycle (h)\nHot,OVEN,8\nWarm,OVEN,3\n",
    "items": "Item,weight_kg\nShaft,1.5\nHub,4\n",
}
RUNNING = """\
Order,Op no,Status,Machine,Started,Qty done
A,20,Running,O1,2027-03-01 04:00,0
B,10,Running,O1,2027-03-01 04:00,0
"""


def oven_steps(**given):
    return [job.operations[-1] for job in plant(**OVENS | given).jobs]


def test_a_recipe_gives_the_family_and_the_time_and_a_weight_the_size():
    found = reading(**OVENS)
    shaft, hub = (job.operations[-1] for job in found.shop.jobs)
    assert (shaft.family, shaft.options, shaft.size) == ("Hot", {"O1": 480, "O2": 480}, 150)
    assert (hub.family, hub.size, hub.labels) == ("Hot", 40, {"Recipe": "hot"})
    assert found.warnings == []


def test_an_oven_is_unbroken_unless_its_row_says_otherwise():
    centres = (
        "Work centre,Machine,Batch capacity (kg),Unbroken\nSAW,S1,,x\nOVEN,O1,600,\nOVEN,O2,400,no"
    )
    found = reading(**OVENS | {"work_centres": centres})
    assert [each.unbroken for each in found.shop.machines] == [True, True, False]
    assert "cannot pause over a break on 'O1'." in "\n".join(found.details)


@pytest.mark.parametrize(
    ("header", "cell", "sizes"),
    [
        ("Batch capacity (t)", "0.6", [0.15, 0.04]),
        ("Batch capacity (pcs)", "200", [100, 10]),
        ("Batch capacity", "200 pcs", [100, 10]),
        ("Batch capacity (orders)", "3", [1, 1]),
        ("Capacity (kg)", "600", [150, 40]),
        ("Batch capacity", "600", [150, 40]),
    ],
)
def test_a_size_is_in_what_the_oven_counts(header, cell, sizes):
    steps = oven_steps(work_centres=CENTRES.format(header, cell, cell))
    assert [step.size for step in steps] == sizes


def test_a_size_counts_the_pieces_that_go_in():
    routings = "Part,Op no,Work centre,Run (min/pc),Recipe,Scrap %,Weight (g/pc)\n"
    routings += "Shaft,10,OVEN,0,Hot,20,500\nHub,10,OVEN,0,Hot,,\n"
    assert [step.size for step in oven_steps(routings=routings)] == [62.5, 40]


def test_an_order_may_give_its_whole_weight():
    orders = "Order,Part,Quantity,Total weight (kg)\nA,Shaft,100,77\nB,Hub,10,\n"
    assert [step.size for step in oven_steps(orders=orders)] == [77, 40]


def test_a_recipe_may_be_for_some_machines_and_limit_the_stay():
    recipes = "Recipe,Machine,Cycle (min),Max duration (h)\nHot,O2,500,9\n"
    step = oven_steps(recipes=recipes)[0]
    assert (step.options, step.max_duration) == ({"O2": 500}, 540)


def test_a_limit_that_may_be_for_one_piece_is_only_proposed():
    tables = {"work_centres": "Work centre,Machine,Max load (kg)\nSAW,S1,\nLATHE,L1,500\n"}
    assert machine(plant(**tables), "L1").batch_capacity is None
    assert "--column batch_capacity='Max load (kg)'" in warnings(**tables)


def test_without_ovens_a_recipe_is_only_a_label():
    routings = "Part,Op no,Work centre,Run (min/pc),Recipe\nShaft,1,SAW,1,Hot\nHub,1,SAW,1,Hot\n"
    step = plant(routings=routings).jobs[0].operations[0]
    assert (step.family, step.labels) == ("", {"Recipe": "Hot"})


@pytest.mark.parametrize("by", ["Part", "Colour"])
def test_recipes_and_changeovers_keep_their_own_names(by):
    orders = "Order,Part,Quantity,Colour\nA,Shaft,100,Red\nB,Hub,10,Blue\n"
    before, after = {"Part": ("Hub", "Shaft"), "Colour": ("Blue", "Red")}[by]
    setups = f"Machine,From,To,Time\nS1,{before},{after},5\nOVEN,Warm,Hot,30\n"
    shop = plant(**OVENS | {"orders": orders}, setups=setups)
    job = shop.jobs[0]
    assert [job.family_of(step) for step in job.operations] == [after, "Hot"]
    assert {(s.after, s.machine) for s in shop.setups} == {
        (after, "S1"),
        ("Hot", "O1"),
        ("Hot", "O2"),
    }


def test_a_changeover_that_a_recipe_displaces_is_reported():
    said = warnings(**OVENS, setups="Machine,From,To,Time\nO1,Hub,Shaft,5\n")
    assert "has the setups of its recipe 'Hot', and not those of 'Shaft'" in said


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (
            {"items": "Item,Weight (kg)\nShaft,1\n"},
            "line 4: a load of 'O1' is counted in kg, but 'Hub' has no weight",
        ),
        ({"items": "Item,Weight (kg)\nShaft,9\nHub,1\n"}, "its size is 900"),
        ({"items": OVENS["items"] + "Hub,5\n"}, "'Hub' has two weights"),
        ({"recipes": "Recipe,Cycle (h)\nHott,8\n"}, "no recipe 'Hot' (did you mean 'Hott'?)"),
        (
            {"recipes": "Recipe,Machine,Cycle (h)\nHot,S1,8\n"},
            "has this recipe, but not for 'OVEN'",
        ),
        ({"recipes": "Recipe,Cycle (h)\nHot,8\nHot,9\n"}, "'Hot' has two times"),
        ({"work_centres": CENTRES.format("Batch capacity", "9 kg", "9 pcs")}, "not in one unit"),
    ],
)
def test_faults(given, cause):
    assert cause in refusal(**OVENS | given)


@pytest.mark.parametrize("progress", [RUNNING, RUNNING.replace("O1", "")])
def test_orders_that_began_together_are_one_load_until_its_cycle_ends(progress):
    steps = oven_steps(progress=progress)
    pins = [(s.pinned_machine, s.pinned_start, s.pin_kind, s.options["O1"]) for s in steps]
    assert pins == [("O1", 0, "begun", 360)] * 2


def test_another_start_is_another_load():
    progress = RUNNING.replace("04:00", "03:00", 1)
    assert "other work is running on 'O1'" in warnings(**OVENS, progress=progress)


def test_the_rest_of_an_order_takes_a_whole_cycle_and_less_room():
    step = oven_steps(progress="Order,Op no,Qty done\nA,20,60\n")[0]
    assert (step.options["O1"], step.size) == (480, 60)
