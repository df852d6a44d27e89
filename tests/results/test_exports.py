import csv
from dataclasses import replace
from datetime import datetime

import pytest
from openpyxl import load_workbook

from paretoshop import InputError, Result, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.cli._output import Output
from tests.results.samples import RESULT, front_of, result_of
from tests.support import run_cli

TWO = result_of(
    Solution(4, {"makespan": 3, "total_workload": 3}, [Row("J1", "O1", "M1", 0, 3)]),
    Solution(7, {"makespan": 4, "total_workload": 2}, [Row("J1", "O1", "M2", 2, 4)]),
)


def sheets(result, folder):
    result.save(folder / "result.xlsx")
    return {sheet.title: list(sheet.values) for sheet in load_workbook(folder / "result.xlsx")}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def test_a_plain_shop_gets_a_plain_table(tmp_path):
    TWO.save(tmp_path / "schedule.CSV", pick=7)
    TWO.save(tmp_path / "all.front.csv", pick=7)

    assert (tmp_path / "schedule.CSV").read_text().split() == [
        "job,operation,machine,start,end,duration",
        "J1,O1,M2,2,4,2",
    ]
    assert (tmp_path / "all.front.csv").read_text().split() == [
        "id,makespan,total_workload,chosen",
        "4,3,3,",
        "7,4,2,yes",
    ]


def test_the_table_has_dates_pauses_setups_and_lateness(tmp_path):
    RESULT.save(tmp_path / "schedule.csv")

    *_, last = csv.DictReader((tmp_path / "schedule.csv").read_text().splitlines())

    assert last == {
        "job": "Axle",
        "operation": "Mill",
        "machine": "Mill",
        "start": "2027-01-04 11:30:00",
        "end": "2027-01-05 07:30:00",
        "duration": "4",
        "paused": "16",
        "setup": "1",
        "setup_start": "2027-01-04 10:30:00",
        "pinned": "",
        "due": "2027-01-05 02:00:00",
        "tardiness": "5.5",
    }


def test_the_workbook_shows_the_solution_by_machine_and_by_job(tmp_path):
    book = sheets(RESULT, tmp_path)

    assert list(book)[:6] == ["Front", "By machine", "By job", "Jobs", "Machines", "Run"]
    assert [row[:2] for row in book["By machine"][1:]] == [
        *[("Saw", "Gear"), ("Saw", "Axle"), ("Mill", "Gear"), ("Mill", "Axle")]
    ]
    assert [row[:2] for row in book["By job"][1:]] == [
        *[("Gear", "Cut"), ("Gear", "Mill"), ("Axle", "Cut"), ("Axle", "Mill")]
    ]
    assert records(book["Front"])[0]["Makespan (hours)"] == 25.5
    assert ("Chosen solution", 1) in book["Run"]


def test_the_workbook_sums_up_jobs_and_machines(tmp_path):
    book = sheets(RESULT, tmp_path)

    gear, axle = records(book["Jobs"])
    saw, mill = records(book["Machines"])
    assert (gear["Status"], axle["Status"], axle["Tardiness (hours)"]) == ("on time", "late", 5.5)
    assert axle["End"] == datetime(2027, 1, 5, 7, 30)
    assert (saw["Workload (hours)"], mill["Workload (hours)"]) == (3.5, 6.5)
    assert mill["Setup (hours)"] == 1.5


def test_names_never_become_formulas(tmp_path):
    row = Row("=1+1", "@O", "-M", 0, 1)
    result = result_of(Solution(1, {"makespan": 1}, [row]))

    result.save(tmp_path / "schedule.csv")

    assert "'=1+1,'@O,'-M," in (tmp_path / "schedule.csv").read_text()
    assert sheets(result, tmp_path)["By job"][1][:3] == row[:3]
    book = load_workbook(tmp_path / "result.xlsx")
    assert "f" not in {cell.data_type for sheet in book for cells in sheet for cell in cells}


@pytest.mark.parametrize(
    ("result", "name", "message"),
    [
        (TWO, "result.pdf", "end its name with one of .json"),
        (TWO, "nowhere/result.csv", "there is no folder"),
        (front_of((1, 2)), "result.xlsx", "has no schedule"),
        (result_of(), "result.csv", "the front is empty"),
    ],
)
def test_what_cannot_be_saved_leaves_no_file(tmp_path, result, name, message):
    with pytest.raises(InputError, match=message):
        result.save(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_search_is_not_lost_to_a_wrong_id_or_to_one_bad_path(tmp_path):
    output = Output([str(tmp_path / "gone" / "a.json"), str(tmp_path / "b.json")], "99")

    with pytest.raises(InputError):
        output.write(TWO)

    assert Result.load(tmp_path / "b.json") == replace(TWO, chosen=4)


def test_export_writes_every_format_about_the_recorded_choice(tmp_path):
    TWO.save(tmp_path / "result.json", pick=7)
    names = ["a.csv", "a.xlsx", "a.html", "a.svg", "a.json"]

    done = run_cli("export", "result.json", *(f"--output={name}" for name in names), cwd=tmp_path)

    assert done.stderr.splitlines() == [f"Wrote {name}" for name in names]
    assert "M2" in (tmp_path / "a.csv").read_text()
    assert "M2" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    "flags", [[], ["-o", "a.csv", "--pick", "5"], ["-o", "a.csv", "-o", "a.txt"]], ids=str
)
def test_export_refuses_bad_flags_before_it_writes(tmp_path, flags):
    TWO.save(tmp_path / "result.json")

    done = run_cli("export", "result.json", *flags, cwd=tmp_path)

    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert not (tmp_path / "a.csv").exists()
