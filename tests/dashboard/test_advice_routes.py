"""Remedies, gains and risk, as another program meets them."""

import asyncio
import io
import json
from dataclasses import asdict

import pytest
from openpyxl import load_workbook
from starlette.requests import Request

from paretoshop.dashboard._cancelling import while_wanted
from paretoshop.errors import UnavailableError
from tests.dashboard.hosting import call
from tests.dashboard.priced import PRICED, SAW
from tests.dashboard.samples import MARKUP, chosen
from tests.dashboard.test_planning_routes import get, path_of
from tests.dashboard.test_refusals import post

ONE_MORE_SAW = [{"extra_machine": {"like": SAW}}]


@pytest.fixture(scope="module")
def plan(client):
    return path_of(chosen(client, client.create_plan(PRICED, generations=2).id))


def ask(dashboard, path, **fields):
    status, found = post(dashboard, path, **fields)
    assert status == 200, found
    return found


def cells(dashboard, address):
    sheets = load_workbook(io.BytesIO(call(dashboard, address).read()))
    return {value for sheet in sheets for row in sheet.values for value in row}


def test_a_remedy_has_its_price_a_plan_and_a_workbook(dashboard, client, plan):
    found = ask(dashboard, f"{plan}/remedies", order=MARKUP, generations=2, skip_gains="true")

    assert (found["orders"], found["bill"]["lateness"], found["gains"]) == ([MARKUP], 15, [])
    cheapest = found["remedies"][0]
    assert (cheapest["price"], cheapest["added_cost"]) == (100, 85)
    assert cheapest["overtime"] == [{"machine": SAW, "start": 8, "end": 12, "cost": 100}]
    assert get(dashboard, f"/api/v1/runs/{cheapest['run_id']}")["origin"]["kind"] == "remedy"
    runs = len(client.list_runs())
    assert {100, 85} <= cells(dashboard, found["workbook"])
    assert len(client.list_runs()) == runs


def test_a_gain_is_measured_and_its_changes_can_be_tried(dashboard, plan):
    gain = ask(dashboard, f"{plan}/gain", changes=json.dumps(ONE_MORE_SAW), generations=1)

    assert (gain["objective"], gain["baseline"], gain["gain"]) == ("extra_cost", 15, 15)
    assert not gain["is_within_noise"]
    changes = json.dumps(gain["changes"])
    status, run = post(dashboard, f"{plan}/replan", changes=changes, what_if="true", generations=1)
    assert (status, run["origin"]["summary"]) == (201, f"one more machine like {SAW}")


def test_without_variation_every_chance_is_certain(dashboard, plan):
    certain = {"variation": 0, "mtbf": 0, "skip_robust_plan": "true"}

    found = ask(dashboard, f"{plan}/risk", trials=10, confidence=0.8, **certain)

    orders = [(o["job"], o["chance"], o["safe_finish"]) for o in found["outlook"]["orders"]]
    assert orders == [(MARKUP, 0, 28), ("Gear", 1, 8)]
    assert (found["trials"], found["confidence"], found["robust"]) == (10, 0.8, None)
    assert {MARKUP, *found["assumptions"]} <= cells(dashboard, found["workbook"])


def test_a_robust_plan_comes_with_its_bill(dashboard, client, plan):
    found = ask(dashboard, f"{plan}/risk", trials=100, generations=2)

    outlook, robust = found["outlook"], found["robust"]
    assert robust["mean_late_orders"] < outlook["mean_late_orders"]
    assert outlook["bill"]["lateness"] == 15
    assert robust["bill"] == asdict(client.result(robust["run_id"]).bill(robust["solution_id"]))


def test_a_promise_with_a_confidence_is_later_than_planned(dashboard, plan):
    found = ask(dashboard, f"{plan}/promise", order="Gear", confidence=0.9, generations=1)

    assert all(option["finish"] > option["planned_finish"] for option in found["options"])
    assert found["options"][0]["bill"]["lateness"] == 15


@pytest.mark.parametrize(
    ("route", "fields", "field"),
    [
        ("remedies", {"order": "Nobody"}, "order"),
        ("remedies", {"time_limit": 301}, "time_limit"),
        ("remedies", {"confidence": 0.9}, "confidence"),
        ("gain", {}, "changes"),
        ("risk", {"confidence": 90}, "confidence"),
        ("risk", {"trials": "many"}, "trials"),
        ("risk", {"trials": -1}, "trials"),
        ("risk", {"variation": -1}, "variation"),
        ("promise", {"order": "Gear", "variation": 0.1}, "variation"),
    ],
)
def test_what_cannot_be_used_is_refused(dashboard, plan, route, fields, field):
    status, error = post(dashboard, f"{plan}/{route}", **fields)
    assert (status, error["field"].partition(".")[0]) == (400, field)


def test_a_forgotten_answer_has_no_workbook(dashboard):
    response = call(dashboard, "/api/v1/workbooks/forgotten.xlsx")

    assert response.status == 404
    assert "ask for it again" in json.load(response)["error"]["message"]


@pytest.mark.parametrize("has_left", [True, False])
def test_a_call_ends_when_its_caller_leaves_or_the_dashboard_closes(has_left):
    async def scene():
        messages, closing, ended = asyncio.Queue(), asyncio.Event(), asyncio.Event()

        async def endless():
            if has_left:
                messages.put_nowait({"type": "http.disconnect"})
            else:
                closing.set()
            try:
                await asyncio.Future()
            finally:
                ended.set()

        with pytest.raises(UnavailableError):
            await while_wanted(endless(), Request({"type": "http"}, messages.get), closing)
        await asyncio.wait_for(ended.wait(), 10)

    asyncio.run(scene())
