"""A planner's routine from files to workbooks: the Rust program, and the page's curl commands."""

import os
import re
import shutil
import subprocess
from datetime import datetime
from types import SimpleNamespace

import grpc
import openpyxl
import pytest

from paretoshop.v1.files_pb2 import ExportSolutionRequest
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub
from paretoshop.v1.planning_pb2 import ListAdoptionsRequest
from tests.dashboard.hosting import hosting
from tests.deploy.tools import tool
from tests.languages.building import build_rust
from tests.support import DEADLINE, ROOT, run_cli

pytestmark = pytest.mark.slow

WEDNESDAY = [
    *("--routings", "routings.csv", "--work-centres", "work_centres.csv", "--crews", "crews.csv"),
    *("--shifts", "shifts.csv", "--downtime", "holidays.csv", "--downtime", "breakdown.csv"),
    *("--progress", "progress_wednesday.csv"),
    *("--start", "2027-03-01 06:00", "--as-of", "2027-03-03 09:30"),
]


def printed_by(command, folder, token):
    environment = os.environ | {"PARETOSHOP_TOKEN": token}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=DEADLINE
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def in_rust(folder, address, token):
    command = [build_rust() / "paretoshop-routine", address, "Rust works", ".", "1"]
    return "Rust works", printed_by(command, folder, token)


def with_curl(folder, address, token):
    tool("curl")
    tool("jq")
    page = (ROOT / "docs" / "clients.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"```bash\n(.+?)```", page, re.DOTALL))
    with hosting("--server", address, env={"PARETOSHOP_TOKEN": token}) as url:
        script = script.replace("http://127.0.0.1:8050", url)
        return "Works", printed_by(["bash", "-euo", "pipefail", "-c", script], folder, token)


@pytest.fixture(scope="module", params=[in_rust, with_curl], ids=["rust", "curl"])
def routine(request, guarded_server, tmp_path_factory):
    """What one way of doing the routine printed, wrote and left on the server."""
    address, token = guarded_server
    folder = shutil.copytree(ROOT / "examples" / "plant", tmp_path_factory.mktemp("day") / "plant")
    plant, printed = request.param(folder, address, token)
    with grpc.insecure_channel(address) as channel:
        stub, metadata = OrchestratorServiceStub(channel), [("authorization", f"Bearer {token}")]
        listed = stub.ListAdoptions(ListAdoptionsRequest(plant=plant), metadata=metadata)
        export = ExportSolutionRequest(plant=plant, format="json")
        in_force = stub.ExportSolution(export, metadata=metadata).file.content
    (folder / "in_force.json").write_bytes(in_force)
    return SimpleNamespace(folder=folder, printed=printed, adoptions=listed.adoptions)


def test_wednesdays_plan_takes_the_place_of_mondays(routine):
    wednesday, monday = routine.adoptions
    assert (wednesday.in_force, monday.in_force) == (True, False)
    assert wednesday.run_id != monday.run_id


def test_the_plan_in_force_passes_check_against_wednesdays_files(routine):
    checked = run_cli(
        "check", "orders_wednesday.csv", "in_force.json", *WEDNESDAY, cwd=routine.folder
    )
    assert checked.returncode == 0, checked.stdout + checked.stderr


def rows(workbook, sheet):
    header, *body = openpyxl.load_workbook(workbook)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in body]


def test_each_workbook_has_the_plan_that_was_adopted(routine):
    for day, adoption in zip(["wednesday", "monday"], routine.adoptions, strict=True):
        plans = rows(routine.folder / f"{day}.xlsx", "Plans")
        assert [int(plan["Plan"]) for plan in plans if plan["Chosen"]] == [adoption.solution_id]


def test_mondays_workbook_hands_out_every_order(routine):
    lines = (routine.folder / "orders.csv").read_text().splitlines()[1:]
    dispatched = {row["Job"] for row in rows(routine.folder / "monday.xlsx", "Dispatch")}
    assert dispatched == {line.partition(",")[0] for line in lines}


def test_wednesdays_workbook_has_the_new_orders_the_progress_and_the_breakdown(routine):
    schedule = rows(routine.folder / "wednesday.xlsx", "By job")
    jobs = {row["Job"] for row in schedule}
    assert "WO-140" in jobs
    assert "WO-118" not in jobs
    running = [(row["Machine"], row["Start"]) for row in schedule if row["Job"] == "WO-101"]
    assert running == [("BENCH-1", datetime(2027, 3, 3, 9, 30))]
    first_on_mill = min(row["Start"] for row in schedule if row["Machine"] == "MILL-2")
    assert first_on_mill >= datetime(2027, 3, 4, 12)


@pytest.mark.parametrize(
    "answer",
    [
        pytest.param(r"WO-109.+Its material comes too late", id="explanation"),
        pytest.param(r"WO-109 cannot be on time", id="remedies"),
        pytest.param(r"WO-102.+(trials|chance).+2027-03-\d\dT", id="risk"),
        pytest.param(r"WO-140.+2027-03-\d\dT.+delayed", id="promise"),
        pytest.param(r'All are valid|"fault_count":0', id="check"),
    ],
)
def test_it_prints_each_answer(routine, answer):
    assert re.search(answer, routine.printed)
