"""Standing changes, assessments and promises, as another program meets them."""

import json
from dataclasses import asdict, replace
from datetime import datetime

import pytest

from paretoshop import Job, Machine, MachineDown, Operation, Result, Shop, check
from paretoshop.formats import Upload
from tests.dashboard.hosting import call, updates
from tests.dashboard.samples import SAW, SAW_DOWN, chosen, replanned
from tests.dashboard.test_refusals import post

ORDERS = "Order,Part,Quantity,Due date\nA,P,60,2027-03-02\nB,P,60,2027-03-02\n"
ROUTINGS = "Part,Op no,Work centre,Run (min/pc)\nP,10,Mill,1\n"


def get(dashboard, path):
    response = call(dashboard, path)
    assert response.status == 200, response.read()
    return json.load(response)


def path_of(plan):
    return "/api/v1/runs/{}/solutions/{}".format(*plan)


@pytest.fixture
def start(dashboard, client):
    """Posts a form, and gives the plan that its run chooses."""

    def start(path, *pairs, **fields):
        status, run = post(dashboard, path, *pairs, **fields, generations=1)
        assert status == 201, run
        return chosen(client, run["id"])

    return start


@pytest.fixture(scope="module")
def first(client):
    return chosen(client, client.create_plan(SAW, generations=1).id)


def test_a_listed_change_can_be_sent_back_corrected(dashboard, client, first, start):
    assert get(dashboard, f"/api/v1/runs/{first[0]}/changes") == {"changes": []}
    plan = replanned(client, first, shop_changes=[MachineDown("Saw", 0, 3)])

    [entry] = get(dashboard, f"/api/v1/runs/{plan[0]}/changes")["changes"]

    change = {"machine_down": {"machine": "Saw", "start": 0, "end": 3}}
    assert entry == {"number": 1, "summary": "Saw down from 0 to 3", "change": change}
    entry["change"]["machine_down"]["end"] = 1
    correction = {"corrected_change": {"number": 1, "change": entry["change"]}}
    run_id, _ = start(f"{path_of(plan)}/replan", changes=json.dumps([correction]))
    assert [each.change for each in client.list_changes(run_id)] == [MachineDown("Saw", 0, 1)]
    assert call(dashboard, "/api/v1/runs/nothing/changes").status == 404


def test_a_dropped_export_leaves_the_standing_changes_alone(client, start):
    files = {"orders.csv": ORDERS, "routings.csv": ROUTINGS}
    uploads = [("files", Upload(name, text.encode())) for name, text in files.items()]
    plan = start("/api/v1/plans", *uploads, start="2027-03-01 06:00")
    changes = [{"new_order": {"job": "Rush", "like": "A"}}, {"cancelled_order": {"job": "B"}}]
    plan = start(f"{path_of(plan)}/replan", now=0, changes=json.dumps(changes))

    down = Upload("breakdown.csv", b"Machine,From,To\nMill,2027-03-01 12:00,2027-03-01 13:00\n")
    for export in (("files", down), uploads[0]):
        plan = start(f"{path_of(plan)}/replan", export, now=0)
        assert {row.job for row in client.get_solution(*plan).schedule} == {"A", "Rush"}
        listed = [entry.summary for entry in client.list_changes(plan[0])]
        assert listed == ["Rush added", "B cancelled"]


def test_an_assessment_and_a_download_of_one_solution_agree(dashboard, client, first, tmp_path):
    plan = replanned(client, first, shop_changes=[SAW_DOWN])
    plan = plan[0], client.result(plan[0]).pick("reshuffled_operations").id

    found = get(dashboard, f"{path_of(plan)}/assessment")

    assert found == json.loads(json.dumps(asdict(client.assess_solution(*plan))))
    assert found["made_late"]
    assert found["sparing_solution_id"]
    (tmp_path / "one.json").write_bytes(call(dashboard, f"{path_of(plan)}.json").read())
    one = Result.load(tmp_path / "one.json")
    assert [entry.change for entry in one.standing_changes] == [SAW_DOWN]
    assert check(SAW, one) == []
    # The file lacks the sparing plan, and must not say that there is none.
    assert list(one.assess().sentences) == found["sentences"][:1]


def test_a_promise_gives_plans_to_adopt(dashboard, client, first):
    rush = json.dumps([{"new_order": {"job": "Rush", "like": "Short", "due": 3}}])

    status, found = post(dashboard, f"{path_of(first)}/promise", changes=rush, generations=2)

    assert (status, found["order"], found["due"]) == (200, "Rush", 3)
    calm, *_, earliest = found["options"]
    assert (calm["delayed"], calm["moved_operations"], calm["finish"]) == ([], 0, found["finish"])
    assert (earliest["finish"], bool(earliest["delayed"])) == (1, True)
    plan = earliest["run_id"], earliest["solution_id"]
    assert post(dashboard, f"{path_of(plan)}/adopt")[1]["in_force"]
    assert client.list_changes(plan[0])[-1].summary == "Rush promised for 1"

    _, planned = post(dashboard, f"{path_of(first)}/promise", order="Long", generations=1)
    assert planned["order"] == "Long"


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({}, "order"),
        ({"order": "Nobody"}, "order"),
        ({"order": "Long", "what_if": "true"}, "what_if"),
        ({"order": "Long", "objectives": "makespan"}, "objectives"),
        ({"order": "Long", "time_limit": 301}, "time_limit"),
        ({"order": "Long", "corrections": {"a.csv": {}}}, "corrections"),
    ],
)
def test_a_promise_refuses_what_it_cannot_use(dashboard, first, fields, field):
    status, error = post(dashboard, f"{path_of(first)}/promise", **fields)
    assert (status, error["field"]) == (400, field)


def test_after_an_export_with_a_later_start_all_is_on_its_clock(dashboard, client, tmp_path):
    jobs = [Job(name, [Operation({"Saw": 2})], release=at) for name, at in (("A", 0), ("B", 5))]
    shop = Shop([*jobs, replace(jobs[1], name="C", release=9)], [Machine("Saw")], unit="hours")
    shop = replace(shop, start=datetime(2027, 1, 4, 6))
    before = chosen(client, client.create_plan(shop, generations=1).id)
    later = replace(shop, jobs=[replace(jobs[1], release=2)], start=datetime(2027, 1, 4, 9))
    after = replanned(client, before, shop=later)

    found = get(dashboard, f"{path_of(after)}/comparison?run={before[0]}")

    gone = {order["job"] for order in found["orders"] if order["finish_after"] is None}
    assert (gone, found["finished"]) == ({"A", "C"}, ["A"])
    for path in (f"{path_of(after)}.json", f"/api/v1/runs/{after[0]}/result.json"):
        (tmp_path / "after.json").write_bytes(call(dashboard, path).read())
        previous = Result.load(tmp_path / "after.json").previous
        assert {row.job: row.start for row in previous.schedule}["B"] == 2


def test_a_run_that_came_from_a_saved_result_downloads(dashboard, from_a_file):
    *_, last = updates(dashboard, from_a_file[0])

    assert last["run"]["origin"]["run_id"] == ""
    assert call(dashboard, f"{path_of(from_a_file)}.xlsx").status == 200
    assert call(dashboard, f"/api/v1/runs/{from_a_file[0]}/result.html").status == 200


def test_a_new_run_is_offered_no_objective_that_needs_an_earlier_plan(dashboard):
    offered = {row["name"] for row in get(dashboard, "/page/choices")["objectives"]}

    assert "late_jobs" in offered
    assert offered.isdisjoint({"moved_operations", "reshuffled_operations", "newly_late_jobs"})
