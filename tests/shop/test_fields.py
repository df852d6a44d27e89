import inspect
from dataclasses import replace
from typing import get_args, get_type_hints

import pytest

from paretoshop import Job, Operation, Shop
from paretoshop.formats.writers.writing import render
from paretoshop.rpc.dates import plain_fields
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.shop import model
from paretoshop.shop.fields import FIELDS, Kind, columns, counts, format_version
from paretoshop.shop.ticks import amount_scale, ticks_per_unit
from paretoshop.v1 import shop_pb2
from tests.results.forge import FORGE
from tests.results.gear_cutters import CUTTERS
from tests.results.mill import PINNED_MILL
from tests.results.plant import PLANT, WORKS
from tests.results.turnery import TURNERY

NUMBERS = (Kind.TIME, Kind.AMOUNT, Kind.QUANTITY, Kind.WEIGHT, Kind.MONEY, Kind.NUMBER)
PLAIN = Shop([Job("A", [Operation({"M": 1})]), Job("B", [Operation({"M": 2})])])


@pytest.mark.parametrize("owner", FIELDS)
def test_the_table_has_every_field_of_the_model_and_of_the_messages(owner):
    part = getattr(model, owner)
    names = [field.name for field in FIELDS[owner]]
    own = list(inspect.signature(part).parameters)
    described = [field.name for field in plain_fields(getattr(shop_pb2, owner).DESCRIPTOR)]

    assert sorted(names) == sorted(own)
    assert names == [
        name for name in described if name not in ("format_version", "labels_are_text")
    ]
    assert {field.part for field in FIELDS[owner]} <= {"", *FIELDS}


@pytest.mark.parametrize("owner", FIELDS)
def test_every_number_is_counted_exactly_and_every_blank_is_the_default(owner):
    part = getattr(model, owner)
    hints, parameters = get_type_hints(part), inspect.signature(part).parameters
    hints = {name: each.annotation for name, each in parameters.items()} | hints
    for field in FIELDS[owner]:
        is_number = hints[field.name] in (float, float | None, int | None)
        assert is_number == (field.kind in NUMBERS), field.name
        if field.part and field.kind is not Kind.OPTIONS:
            assert getattr(model, field.part) in (hints[field.name], *get_args(hints[field.name]))
        default = parameters[field.name].default
        is_always_stored = field.kind is Kind.AMOUNT or owner == "MaterialAmount"
        if not (
            default is inspect.Parameter.empty or is_always_stored or field.kind is Kind.LABELS
        ):
            assert field.blank == default, field.name


def test_a_loss_can_be_named_for_every_field():
    for owner in ("Shop", "Job", "Operation", "Option", "Machine"):
        unnamed = {field.name for field in FIELDS[owner] if not field.words}
        assert unnamed <= {"jobs", "machines", "operations", "name", "machine", "duration"}


@pytest.mark.parametrize("shop", [PLANT, WORKS, PINNED_MILL, FORGE, TURNERY, CUTTERS])
def test_a_plant_comes_back_whole_from_its_message(shop):
    assert shop_from_proto(shop_to_proto(shop)) == shop


@pytest.mark.parametrize(
    ("version", "shops"), [(2, [PLANT]), (3, [WORKS, PINNED_MILL, FORGE, TURNERY, CUTTERS])]
)
def test_the_sample_plants_use_every_field_of_their_version(version, shops):
    own = [column for shop in shops for column in columns(shop) if column.field.since == version]
    used = {(column.owner, column.field.name) for column in own if column.is_used()}
    assert used == {(column.owner, column.field.name) for column in own}


@pytest.mark.parametrize("field", ["wait", "setup", "planned_start"])
def test_a_new_time_is_not_rounded_and_raises_the_version(field):
    shop = Shop([Job("A", [Operation({"M": 1}, **{field: 0.125})])])
    assert (ticks_per_unit(shop), format_version(shop), format_version(PLAIN)) == (8, 2, 1)


def test_times_and_amounts_of_a_resource_have_scales_of_their_own():
    crew = model.Resource("Crew", 0.5, period=10.5, shifts=[(0, 0.2, 0.25)], overrides=[(0, 1, 3)])
    shop = replace(PLAIN, resources=[crew])
    assert (ticks_per_unit(shop), amount_scale(shop)) == (10, 4)


def test_a_format_says_which_new_fields_it_loses(tmp_path):
    _, losses = render(replace(PLANT, unit="", start=None), tmp_path / "plant.fjs", None)
    assert set(losses) >= {
        *("resources", "labels", "precedence between jobs", "waits", "operations' own setups"),
        *("operations' needs", "machines' needs", "unlimited machines", "work centres"),
    }
    assert render(PLANT, tmp_path / "plant.json", None)[1] == []


def test_the_summary_counts_the_new_fields():
    wanted = {"linked_operations": 1, "waits": 2, "resources": 2, "machines_with_needs": 3}
    assert counts(PLANT).items() >= wanted.items()
