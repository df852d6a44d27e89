"""The Rust and C++ programs, built from the protos and run against a real server."""

import json
import os
import re
import subprocess

import pytest

import paretoshop
from tests.languages.building import build_cpp, build_rust
from tests.support import ROOT, run_cli

pytestmark = pytest.mark.slow

GENERATIONS = 3


@pytest.fixture(scope="module", params=[build_rust, build_cpp], ids=["rust", "cpp"])
def solve(request, guarded_server):
    program = request.param() / "paretoshop-client"
    address, right_token = guarded_server

    def run(path, token=right_token):
        command = [program, address, path, str(GENERATIONS)]
        environment = os.environ | {"PARETOSHOP_TOKEN": token}
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)

    return run


@pytest.fixture
def shop_file(tmp_path):
    path = tmp_path / "shop.json"
    paretoshop.write(paretoshop.read(ROOT / "examples" / "workshop.csv"), path)
    return path


def last_front(printed):
    rows = re.findall(r"#(\d+) (.+)", printed.rpartition("generation")[2])
    return {
        int(id_): {name: float(value) for name, value in re.findall(r"(\w+)=(\S+)", values)}
        for id_, values in rows
    }


def assert_passes_check(shop_file, solved):
    assert solved.returncode == 0, solved.stderr
    result_file = shop_file.with_name("result.json")
    result_file.write_text(solved.stdout)
    checked = run_cli("check", shop_file, result_file)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_the_schedule_passes_check(solve, shop_file):
    assert_passes_check(shop_file, solve(shop_file))


def test_a_schedule_with_setups_and_shifts_passes_check(solve, tmp_path):
    week = ROOT / "examples" / "week"
    tables = {"setups": week / "setups.csv", "shifts": week / "shifts.csv"}
    shop = paretoshop.read(
        week / "orders.csv", start="2027-01-04 06:00", unit="minutes", breaks="pause", **tables
    )
    paretoshop.write(shop, tmp_path / "week.json")
    assert_passes_check(tmp_path / "week.json", solve(tmp_path / "week.json"))


def test_the_printed_front_is_the_servers(solve, shop_file, guarded_server):
    solved = solve(shop_file)
    address, token = guarded_server
    with paretoshop.Client(address, token=token) as client:
        expected = client.solve(paretoshop.read(shop_file), generations=GENERATIONS).solutions
    (fetched,) = json.loads(solved.stdout)["solutions"]
    assert solved.stderr.startswith("generation 1\n")
    assert last_front(solved.stderr) == {solution.id: solution.objectives for solution in expected}
    assert fetched["objectives"]["makespan"] == min(s.objectives["makespan"] for s in expected)


def test_a_wrong_token_is_refused(solve, shop_file):
    solved = solve(shop_file, token="wrong")
    assert (solved.returncode, solved.stdout) == (1, "")
    assert "the token is missing or wrong" in solved.stderr


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("job,machine", "cannot read a shop from"), ('{"jobs": [{"name": "Idle"}]}', "operation")],
)
def test_a_bad_shop_gets_one_error(solve, tmp_path, text, complaint):
    (tmp_path / "bad.json").write_text(text)
    solved = solve(tmp_path / "bad.json")
    assert (solved.returncode, solved.stdout) == (1, "")
    assert solved.stderr.startswith("error: ")
    assert complaint in solved.stderr
