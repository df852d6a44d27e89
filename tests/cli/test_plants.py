"""The commands for a server's plants."""

import json
import secrets

import pytest
from click.testing import CliRunner

from paretoshop import Job, Operation, Result, Shop, write
from paretoshop.cli import main
from tests.cli.press import SHOP
from tests.services.harness import random_shop

# Faster, or with less work in all: a front of two.
TRADE_OFF = Shop([Job(name, [Operation({"Fast": 2, "Slow": 3})]) for name in "AB"])


@pytest.fixture
def plant():
    """A name that no other test of the shared server has."""
    return f"Works-{secrets.token_hex(4)}"


@pytest.fixture
def start(run, client, tmp_path):
    write(SHOP, tmp_path / "shop.json")
    write(TRADE_OFF, tmp_path / "two.json")

    def start(*words):
        run_id = run(*words, "--generations", 1, "--width", 2, "--detach").split()[-1]
        list(client.watch(run_id))
        return run_id

    return start


def test_a_plant_is_planned_adopted_fetched_and_replanned(run, start, client, plant, tmp_path):
    monday = start("plan", "shop.json", "--plant", plant)
    assert f"{plant} 1 none" in run("plants")
    assert "no plan is in force" in run("result", "--plant", plant, status=2)

    chosen = f"{monday}:{client.result(monday).pick().id}"
    assert run("adopt", monday, "--expect", "none") == f"Plan {chosen} is in force in {plant}."
    assert f"{plant} 1 {chosen}" in run("plants")
    run("result", "--plant", plant, "-o", "plan.json", "-o", "plan.xlsx")
    assert (tmp_path / "plan.xlsx").exists()
    tuesday = start("replan", "shop.json", "--from", "plan.json", "--now", 1, "--plant", plant)
    listed = json.loads(run("runs", "--json", PARETOSHOP_PLANT=plant))["runs"]
    assert [(each["id"], each["plant"]) for each in listed] == [(tuesday, plant), (monday, plant)]
    assert run("runs", "--plant", plant).count(plant) == 2

    for stale in ("none", tuesday, f"{monday}:999"):
        run("adopt", tuesday, "--expect", stale, status=1)
    run("adopt", tuesday, "--expect", monday)
    run("adopt", monday, "--expect", monday, status=1)
    run("delete", monday)
    run("rename", plant, new := f"New-{plant}")

    events = json.loads(run("events", "--plant", new, "--json"))["events"]
    assert [each["kind"] for each in events] == ["renamed", "deleted", "adopted", "adopted"]
    assert f"adopted {new} {chosen}" in run("events", "--plant", new)
    plants = {each["name"]: each for each in json.loads(run("plants", "--json"))["plants"]}
    assert plants[new]["in_force"]["run_id"] == tuesday
    run("result", "--plant", plant, status=2)


def test_the_files_are_about_the_plan_that_was_adopted(run, start, client, plant, tmp_path):
    run_id = start("solve", "two.json")
    result = client.result(run_id)
    other = next(each for each in result.solutions if each != result.pick())

    run("adopt", run_id, other.id, "--plant", plant)
    run("result", "-o", "plan.json", PARETOSHOP_PLANT=plant, PARETOSHOP_PICK=str(result.pick().id))

    assert Result.load(tmp_path / "plan.json").pick() == other
    run("result", run_id, PARETOSHOP_PLANT="another")
    assert f"{run_id}:{result.pick().id} " in run("adopt", run_id)


def test_a_plan_in_force_that_the_search_has_beaten_is_fetched(run, client, plant, tmp_path):
    run_id = client.create_run(random_shop(8), generations=5, width=2, plant=plant).id
    beaten, *_ = [each for update in client.watch(run_id, replay=True) for each in update.removed]

    run("adopt", run_id, beaten)
    run("result", "--plant", plant, "-o", "plan.json")

    assert Result.load(tmp_path / "plan.json").pick() == client.get_solution(run_id, beaten)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["result"], "--plant NAME"),
        (["result", "feed", "--plant", "A"], "not both"),
        (["result", "--plant", "A", "--pick", "1"], "--pick"),
        (["runs", "--plant", ""], "empty"),
        (["adopt", "feed"], "no run"),
        (["adopt", "feed", "--expect", "feed:x"], "RUN:SOLUTION"),
        (["rename", "no such plant", "B"], "no such plant"),
    ],
)
def test_a_mistake_is_named(run, words, said):
    assert said in run(*words, status=2)


def test_a_plant_needs_a_server(two_jobs):
    done = CliRunner().invoke(main, ["plan", str(two_jobs), "--plant", "Leeds"])

    assert done.exit_code == 2
    assert "--plant needs --server" in done.output
