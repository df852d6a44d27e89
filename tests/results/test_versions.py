"""The files in stored/ were written by the first release of each format, and never change."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from paretoshop import InputError, Result, Solution, read, write
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.shop.migration import migrated
from tests.results.forge import FORGE, FORGED
from tests.results.gear_cutters import CUT, CUTTERS
from tests.results.plant import PLANNED, PLANT, WORKS, WORKS_PLANNED
from tests.results.samples import OBJECTIVES, RESULT, SCHEDULE, SHOP, result_of
from tests.results.turnery import TURNED, TURNERY

STORED = Path(__file__).with_name("stored")
GEAR, AXLE = SHOP.jobs
LABELLED = replace(
    SHOP,
    jobs=[
        replace(GEAR, labels={"Part": "G-1", "operation": "x", "start": "y"}),
        replace(AXLE, operations=[replace(o, labels={"Tool": o.name}) for o in AXLE.operations]),
    ],
    machines=[replace(machine, work_centre="Hall") for machine in SHOP.machines],
)


def saved(result, folder):
    result.save(folder / "result.json")
    return json.loads((folder / "result.json").read_text())


@pytest.mark.parametrize(
    ("version", "shop", "result"),
    [
        (1, SHOP, RESULT),
        (3, WORKS, WORKS_PLANNED),
        ("3-flow", FORGE, FORGED),
        ("3-people", TURNERY, TURNED),
        ("3-money", CUTTERS, CUT),
    ],
)
def test_each_format_opens_whole_and_is_still_written(tmp_path, version, shop, result):
    shop_file, result_file = STORED / f"shop-{version}.json", STORED / f"result-{version}.json"
    assert read(shop_file) == shop
    assert Result.load(result_file) == replace(result, chosen=1)

    write(shop, tmp_path / "shop.json")
    assert json.loads((tmp_path / "shop.json").read_text()) == json.loads(shop_file.read_text())
    assert saved(result, tmp_path).items() >= json.loads(result_file.read_text()).items()


def test_version_2_opens_with_its_labels_in_fields_too():
    shop = read(STORED / "shop-2.json")
    assert [(job.part, job.quantity) for job in shop.jobs] == [
        ("SH-1", 40),
        ("", None),
        ("PU-7", 40),
    ]
    assert replace(shop, jobs=[replace(j, part="", quantity=None) for j in shop.jobs]) == PLANT
    assert Result.load(STORED / "result-2.json") == replace(PLANNED, shop=shop, chosen=1)


def test_version_2_is_still_written_if_no_label_would_pass_for_a_field(tmp_path):
    for name in ("shop-2.json", "result-2.json"):
        text = (STORED / name).read_text()
        (tmp_path / name).write_text(
            text.replace('"Part"', '"Code"').replace('"Quantity"', '"Bay"')
        )
    shop_file, result_file = tmp_path / "shop-2.json", tmp_path / "result-2.json"

    write(read(shop_file), tmp_path / "shop.json")
    assert json.loads((tmp_path / "shop.json").read_text()) == json.loads(shop_file.read_text())
    document = saved(Result.load(result_file), tmp_path)
    assert document.items() >= json.loads(result_file.read_text()).items()


def test_labels_alone_leave_a_result_readable_as_version_1(tmp_path):
    document = saved(replace(RESULT, shop=LABELLED), tmp_path)

    assert document["format_version"] == 1
    assert document["shop"] == json.loads((STORED / "shop-1.json").read_text())
    assert Result.load(tmp_path / "result.json").shop == LABELLED


def test_labels_raise_a_shop_file_since_version_1_refuses_unknown_fields(tmp_path):
    write(replace(LABELLED, jobs=LABELLED.jobs[1:], setups=()), tmp_path / "shop.json")
    assert json.loads((tmp_path / "shop.json").read_text())["format_version"] == 2


def test_a_new_objective_raises_a_result(tmp_path):
    solution = Solution(1, OBJECTIVES | {"late_jobs": 1}, SCHEDULE)
    assert saved(result_of(solution, shop=SHOP), tmp_path)["format_version"] == 2


def test_the_total_cost_raises_a_result_to_version_3(tmp_path):
    solution = Solution(1, OBJECTIVES | {"total_cost": 0}, SCHEDULE)
    assert saved(result_of(solution, shop=SHOP), tmp_path)["format_version"] == 3


def test_overtime_raises_a_result_to_version_3(tmp_path):
    solution = Solution(1, OBJECTIVES, SCHEDULE, [("Mill", 8, 12, 50)])
    assert saved(result_of(solution), tmp_path)["format_version"] == 3


def test_an_old_server_is_told_of_new_rules_and_not_troubled_with_labels():
    shops = SHOP, LABELLED, PLANT, WORKS
    assert [shop_to_proto(shop).format_version for shop in shops] == [1, 1, 2, 3]
    assert shop_from_proto(shop_to_proto(LABELLED)) == LABELLED


def test_new_fields_are_read_whatever_older_version_a_file_states(tmp_path):
    document = json.loads((STORED / "shop-2.json").read_text()) | {"format_version": 1}
    (tmp_path / "shop.json").write_text(json.dumps(document))
    assert read(tmp_path / "shop.json") == migrated(PLANT)


def test_a_label_that_is_not_text_is_refused(tmp_path):
    document = saved(RESULT, tmp_path) | {"labels": {"jobs": {"Gear": {"labels": {"Part": 7}}}}}
    (tmp_path / "result.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="shop: the label 'Part' must be text"):
        Result.load(tmp_path / "result.json")
