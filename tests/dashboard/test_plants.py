"""Plants, retries, dates and plans that a search has beaten, over HTTP and on the page."""

import json
import re
import uuid
from dataclasses import replace
from datetime import datetime

import pytest
from playwright.sync_api import expect

from paretoshop import MachineDown
from tests.dashboard.hosting import call, start_example, updates
from tests.dashboard.pages import plan_on_show, press
from tests.dashboard.samples import SAW, chosen
from tests.dashboard.test_live import start, upload
from tests.dashboard.test_planning_routes import get, path_of
from tests.support.shops import ENDLESS


@pytest.fixture(scope="module")
def dated(client):
    shop = replace(SAW, unit="hours", start=datetime(2027, 3, 1, 6))
    return chosen(client, client.create_plan(shop, generations=1).id)


def test_a_plant_has_one_plan_in_force_and_an_adoption_can_expect_it(dashboard, client):
    plant = uuid.uuid4().hex
    form = {"example": "workshop", "generations": 1, "plant": plant}
    first, second = (
        chosen(client, json.load(call(dashboard, f"/api/v1/{route}", form))["id"])
        for route in ("plans", "runs")
    )

    def adopt(plan, expected):
        return call(dashboard, f"{path_of(plan)}/adopt?expected={expected}", {}).status

    assert [adopt(first, "none"), adopt(second, "none")] == [200, 409]
    assert [adopt(second, bad) for bad in ("1", "/1", f"{first[0]}/x")] == [400] * 3
    assert adopt(second, "{}/{}".format(*first)) == 200
    adoptions = get(dashboard, f"/api/v1/adoptions?plant={plant}")["adoptions"]
    assert [(a["run_id"], a["in_force"]) for a in adoptions] == [
        (second[0], True),
        (first[0], False),
    ]
    runs = get(dashboard, f"/api/v1/runs?plant={plant}")["runs"]
    assert [(run["id"], run["plant"]) for run in runs] == [(second[0], plant), (first[0], plant)]


@pytest.mark.parametrize(
    ("route", "form", "other"),
    [
        ("/api/v1/runs", {"example": "workshop", "generations": 1}, {"seed": 2}),
        ("/api/v1/plans", {"example": "week", "generations": 1}, {"seed": 2}),
        ("{}/replan", {"generations": 1}, {"seed": 2}),
        ("{}/edit", {"job": "Long", "operation": "O1"}, {"job": "Short"}),
    ],
)
def test_a_repeated_post_with_a_key_makes_one_run(dashboard, dated, route, form, other):
    path, key = route.format(path_of(dated)), uuid.uuid4().hex
    first, again = (call(dashboard, path, form, Idempotency_Key=k) for k in (key, f'"{key}"'))
    assert json.load(first)["id"] == json.load(again)["id"]
    assert call(dashboard, path, form | other, Idempotency_Key=key).status == 400


def test_times_may_be_dates(dashboard, client, dated):
    down = {"machine": "Saw", "start_date": "2027-03-01T12:00", "end_date": "2027-03-01T13:30"}
    form = {"now": "2027-03-01T07:00", "changes": json.dumps([{"machine_down": down}])}
    run = json.load(call(dashboard, f"{path_of(dated)}/replan", form | {"generations": 1}))
    assert client.get_shop(run["id"]).now == 1
    assert [each.change for each in client.list_changes(run["id"])] == [MachineDown("Saw", 6, 7.5)]

    form = {"job": "Short", "operation": "O1", "machine": "Saw", "start": "2027-03-01T16:00"}
    plan = chosen(client, json.load(call(dashboard, f"{path_of(dated)}/edit", form))["id"])
    assert [r.start for r in client.get_solution(*plan).schedule if r.job == "Short"] == [10]

    for field, text in (
        ("now", "2027-03-01"),
        ("now", "2027-03-01T07:00Z"),
        ("changes", json.dumps([{"machine_down": down | {"end_date": "soon"}}])),
    ):
        error = json.load(call(dashboard, f"{path_of(dated)}/replan", {field: text}))["error"]
        assert error["field"] == field
        assert "as in 2027-03-05T14:00" in error["message"]


@pytest.mark.slow
def test_a_plan_on_show_outlasts_its_place_on_the_front(dashboard, client):
    run_id, shown = start_example(dashboard, "plant", generations=ENDLESS), set()
    try:
        for update in updates(dashboard, run_id):
            if beaten := shown.intersection(update["removed"]):
                break
            for added in update["added"][:5]:
                if call(dashboard, f"/page/runs/{run_id}/charts/{added['id']}").status == 200:
                    shown.add(added["id"])
        plan = run_id, beaten.pop()
        assert call(dashboard, "/page/runs/{}/hold/{}".format(*plan), {}).status == 200
        for part in ("/explanation", "/dispatch-lists", ".xlsx"):
            assert call(dashboard, path_of(plan) + part).status == 200
    finally:
        client.stop(run_id)

    assert call(dashboard, f"{path_of(plan)}.csv").status == 200
    assert json.load(call(dashboard, f"{path_of(plan)}/adopt", {}))["solution_id"] == plan[1]


def test_files_join_the_plant_with_their_machines_whatever_they_are_called(page, dashboard, client):
    name = uuid.uuid4().hex

    def drop(file, machine, plant, hint):
        page.goto(dashboard)
        upload(page, f"{file}.csv", f"job,operation,machine,duration\nA,1,{machine} {name},4\n")
        expect(page.get_by_role("combobox", name="Plant", exact=True)).to_have_value(plant)
        expect(page.locator(".of-plant")).to_contain_text(hint)

    for file, hint in ((name, "is a new plant"), ("tuesday", "will replace the one in force")):
        drop(file, "Saw", name, hint)
        run_id = start(page, generations=1)
        plan_on_show(page)
        press(page, "Adopt this plan")
        expect(page.locator(".tabs .badge")).to_contain_text("In force")

    assert [a.run_id for a in client.list_adoptions(plant=name) if a.in_force] == [run_id]
    drop(name, "Oven", f"{name} 2", "is a new plant")
    row = page.locator(f".runs a[href$='{run_id}']")
    expect(row).to_contain_text(re.compile(f"In force.*Plant {name}.*Adopted"))
