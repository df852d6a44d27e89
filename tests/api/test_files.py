"""Files in and out: an ERP needs no reader, writer or checker of its own."""

import io
import json

import openpyxl
import pytest

import paretoshop
from paretoshop import InputError, NotFoundError, Result
from paretoshop.formats.examples import EXAMPLES
from paretoshop.formats.options import SIDE_TABLES, ReadOptions
from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.v1 import files_pb2
from tests.api.calls import BRIEF, TABLES, files, monday, refused, tiny_shop
from tests.support import ROOT

START = {"start": "2027-03-01 06:00"}


def sheets(file):
    return openpyxl.load_workbook(io.BytesIO(file.content), read_only=True).sheetnames


def test_tables_in_any_order_give_the_shop_that_the_command_line_reads(api):
    read = api.ReadFiles(files=files(*reversed(TABLES)), reading=START)

    assert shop_from_proto(read.shop) == EXAMPLES["plant"].read().shop
    assert {table.name: table.role for table in read.tables}["holidays.csv"] == "downtime"
    assert read.summary["jobs"] == len(read.shop.jobs)
    again = api.ReadFiles(files=[*files(*TABLES), {"name": "orders.toml", "text": read.plant_file}])
    assert (again.problems, again.shop.jobs) == ([], read.shop.jobs)


def test_every_flag_for_reading_is_a_field():
    fields = set(files_pb2.ReadOptions.DESCRIPTOR.fields_by_name) - {"name", "corrections"}

    assert fields == set(ReadOptions.__annotations__) - set(SIDE_TABLES)


def test_a_problem_is_an_answer_when_reading_and_an_error_when_planning(api):
    table = [{"name": "ops.csv", "text": "Job,Machine,Duration\nA,Saw,soon\n"}]

    read = api.ReadFiles(files=table)
    error = refused(InputError, api.CreatePlan, files=table)

    assert not read.HasField("shop")
    assert read.problems == [str(error)]
    assert "ops.csv" in str(error)
    assert "soon" in str(error)


def test_a_correction_settles_a_column(api):
    table = [{"name": "t.csv", "text": "Zettel,Machine,Xq\nA,Saw,4\n"}]
    corrections = {"t.csv": {"role": "operations", "columns": {"Zettel": "job", "Xq": "duration"}}}

    read = api.ReadFiles(files=table, reading={"corrections": corrections, "name": "Mine"})

    assert (read.shop.name, read.shop.jobs[0].operations[0].options[0].duration) == ("Mine", 4)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"files": files("orders"), "shop": tiny_shop()}, "shop"),
        ({"shop": tiny_shop(), "reading": START}, "reading"),
        ({"files": files("orders", "orders")}, "files"),
        ({"files": [{"text": "Job"}]}, "files[0].name"),
    ],
)
def test_nothing_in_a_request_is_ignored(api, fields, field):
    assert refused(InputError, api.CreatePlan, **fields).field == field


def test_a_request_cannot_name_a_file_of_the_server(api):
    own = ROOT / "examples" / "plant" / "holidays.csv"
    plant_file = f'[tables.jobs]\nkind = "operations"\nfile = "{own}"\n'
    recipe = json.dumps({"options": {"downtime": str(own)}}).encode()
    sources = [{"name": "paretoshop/reading.json", "content": recipe}]

    read = api.ReadFiles(files=[{"name": "plant.toml", "text": plant_file}])
    plan = api.tiny_plan(sources=sources)
    error = refused(InputError, api.ReadFiles, run_id=plan["run_id"], files=files("orders"))

    assert "did not come with the plant file" in read.problems[0]
    assert "may name no downtime" in str(error)


def test_a_repeated_request_makes_one_run(api):
    first, second = (api.CreatePlan(**monday(), request_id="monday").run for _ in range(2))

    assert first.id == second.id


@pytest.mark.parametrize("extension", ["xlsx", "csv", "front.csv", "svg", "html", "json"])
def test_an_export_is_the_file_that_python_saves(api, planned, tmp_path, extension):
    path = tmp_path / f"plan.{extension}"
    api.client.result(planned.id).save(path)

    exported = api.ExportSolution(run_id=planned.id, format=extension)

    assert exported.file.name == f"orders-front.{extension}"
    if extension == "xlsx":
        assert sheets(exported.file) == openpyxl.load_workbook(path, read_only=True).sheetnames
    else:
        assert exported.file.content == path.read_bytes()


def test_the_plan_in_force_is_exported_by_the_name_of_its_plant(api, planned):
    exported = api.ExportSolution(plant=planned.plant, format="dates.csv")

    assert exported.media_type == "text/csv"
    assert b"WO-101" in exported.file.content
    saved = json.loads(api.ExportSolution(plant=planned.plant, format="json").file.content)
    assert len(saved["solutions"]) == planned.progress.front_size
    assert saved["chosen"] == api.GetPlant(plant=planned.plant).plant.in_force.solution_id
    assert refused(InputError, api.ExportSolution, plant=planned.plant).field == "format"
    refused(NotFoundError, api.ExportSolution, plant="Nowhere", format="csv")


def test_a_remedy_that_names_a_flag_says_which_field_that_is(api):
    error = refused(InputError, api.CreatePlan, files=files(*TABLES))

    assert "--start" in str(error)
    assert "a field of `reading`" in str(error)


def test_a_saved_result_is_checked_explained_exported_and_compared(api, planned, tmp_path):
    saved = api.ExportSolution(run_id=planned.id, format="json").file
    (tmp_path / "saved.json").write_bytes(saved.content)
    result = Result.load(tmp_path / "saved.json")

    checked = api.CheckSolutions(result=saved, files=files(*TABLES), reading=START)
    explained = api.ExplainSolution(result=saved).explanation
    compared = api.CompareFronts(run_ids=[planned.id], results=[saved])

    assert (checked.fault_count, checked.solution_count) == (0, len(result.solutions))
    assert explained == api.ExplainSolution(**api.chosen(planned)).explanation
    assert [(score.q, score.r) for score in compared.scores] == [(1, 1), (1, 1)]
    assert sheets(api.ExportSolution(result=saved, format="xlsx", pick="makespan").file)
    assert "not valid JSON" in str(refused(InputError, api.CheckSolutions, result={"text": "{"}))


def test_a_schedule_from_anywhere_is_checked(api):
    def faults(start_of_b, **fields):
        schedule = [
            {"job": "A", "operation": "O1", "machine": "Saw", "start": 0, "end": 2},
            {"job": "B", "operation": "O1", "machine": "Saw", "start": start_of_b},
        ]
        schedule[1]["end"] = start_of_b + 3
        checked = api.CheckSolutions(shop=tiny_shop(), solutions=[{"schedule": schedule, **fields}])
        return [fault.kind for fault in checked.faults]

    assert faults(2) == faults(2, objectives={"makespan": 5}) == []
    assert faults(1) == ["overlap"]
    assert faults(2, objectives={"makespan": 4}) == ["objective"]
    assert refused(InputError, faults, start_of_b=float("nan")).field == "solutions[0]"


def test_a_run_is_checked_against_other_files(api, planned):
    shorter = [*files(*TABLES[:-1]), {"name": "d.csv", "text": "Machine,From,To\n"}]
    shorter[-1]["text"] += "LATHE-1,2027-03-01 06:00,2027-03-20 06:00\n"

    assert api.CheckSolutions(run_id=planned.id).fault_count == 0
    assert api.CheckSolutions(run_id=planned.id, files=shorter, reading=START).fault_count


def test_shops_and_the_template_come_as_files(api, planned):
    as_json = api.ExportShop(run_id=planned.id, format="json")
    as_fjs = api.ExportShop(shop=tiny_shop(), format="fjs")
    template = api.GetTemplate().file

    assert not as_json.losses
    assert api.ReadFiles(files=[as_json.file]).shop == api.GetShop(run_id=planned.id).shop
    assert "job names" in as_fjs.losses
    assert api.ReadFiles(files=[template]).shop.jobs


def test_advice_comes_with_its_workbook(api, planned):
    plan = {"plant": planned.plant}

    risk = api.AssessRisk(replan=plan, trials=100, skip_robust_plan=True, with_workbook=True)
    remedies = api.ExpediteOrders(
        replan=plan | {"settings": BRIEF}, skip_gains=True, with_workbook=True
    )

    assert "Risks" in sheets(risk.workbook)
    assert "Remedies" in sheets(remedies.workbook)


def test_every_objective_is_listed_and_named_in_the_protos(api):
    objectives = api.ListObjectives().objectives
    comments = (ROOT / "protos/paretoshop/v1/run.proto").read_text()

    assert [each.name for each in objectives] == list(OBJECTIVE_TABLE)
    assert all(f'"{each.name}"' in comments for each in objectives)
    defaults = tuple(each.name for each in objectives if each.is_default)
    assert defaults == tuple(paretoshop.Settings().objectives)
