"""Newer files and reports of progress, from a plant's plan in force."""

import csv
import math

import pytest

from paretoshop import InputError, read
from paretoshop.formats.examples import EXAMPLES
from paretoshop.rpc.shop_messages import shop_to_proto
from tests.api.calls import BRIEF, PLANT, TABLES, files, refused

WEDNESDAY = {"now_date": "2027-03-03T09:30", "settings": BRIEF}
THURSDAY = {"now_date": "2027-03-04T09:30", "settings": BRIEF}


def reports():
    """The example's table of progress, as messages."""
    return [
        {
            "job": row["Order"],
            "operation": row["Op no"],
            "status": "PROGRESS_STATUS_" + row["Status"].upper().replace(" ", "_"),
            "quantity_done": float(row["Quantity done"]),
            "machine": row["Machine"],
        }
        for row in csv.DictReader((PLANT / "progress_wednesday.csv").read_text().splitlines())
    ]


def own_warnings(response):
    return [each for each in response.warnings if not each.startswith("orders.csv")]


def work_left(api, run):
    shop = api.GetShop(run_id=run.id).shop
    return {
        (job.name, step.name): (step.progress, [option.duration for option in step.options])
        for job in shop.jobs
        for step in job.operations
    }


@pytest.fixture(scope="module")
def from_the_table(api, planned):
    replan = api.ReplanSolution(plant=planned.plant, files=files("progress_wednesday"), **WEDNESDAY)
    return api.finished(replan.run)


@pytest.fixture(scope="module")
def reported(api, planned):
    response = api.ReportProgress(
        replan={"plant": planned.plant, **WEDNESDAY}, operations=reports()
    )
    assert not own_warnings(response)
    return api.finished(response.run)


def test_a_report_gives_the_plan_that_a_table_of_progress_does(api, from_the_table, reported):
    left = work_left(api, reported)

    assert left == work_left(api, from_the_table)
    assert "running" in {progress for progress, _ in left.values()}
    assert reported.progress.best == from_the_table.progress.best
    assert reported.origin.summary.endswith("a report of progress")
    assert reported.plant == from_the_table.plant == "Planned once"
    assert api.CheckSolutions(run_id=reported.id).fault_count == 0


def test_a_table_of_progress_must_say_when_it_was_taken(api, planned):
    table = files("progress_wednesday")

    error = refused(InputError, api.ReplanSolution, plant=planned.plant, files=table)

    assert error.field == "now"


def test_a_plan_that_came_as_a_shop_takes_reports_too(api):
    shop = shop_to_proto(EXAMPLES["plant"].read().shop)
    plan = api.chosen(api.finished(api.CreatePlan(shop=shop, settings=BRIEF).run))
    names = {job.name: [step.name for step in job.operations] for job in shop.jobs}
    done = {"job": "WO-103", "operation": names["WO-103"][1], "status": "PROGRESS_STATUS_DONE"}

    run = api.ReportProgress(replan=plan | WEDNESDAY, operations=[done]).run

    left = [name for job, name in work_left(api, run) if job == "WO-103"]
    assert left == names["WO-103"][2:]


def test_newer_files_take_the_place_of_their_kind_and_a_report_stays(api, reported):
    newer = files("orders_wednesday", "breakdown")

    run = api.ReplanSolution(**api.chosen(reported), files=newer, **THURSDAY).run

    expected = read(PLANT / "orders_wednesday.csv", **EXAMPLES["plant"].options)
    shop = api.GetShop(run_id=run.id).shop
    assert {job.name for job in shop.jobs} <= {job.name for job in expected.jobs}
    assert {job.name for job in shop.jobs} - {job for job, _ in work_left(api, reported)}
    assert not work_left(api, run).keys() & {("WO-102", name) for name in done_of(api, reported)}
    kept = {source.name for source in api.GetSources(run_id=run.id).sources}
    assert {"holidays.csv", "breakdown.csv"} <= kept
    assert "orders.csv" not in kept


def done_of(api, run):
    whole = next(job for job in EXAMPLES["plant"].read().shop.jobs if job.name == "WO-102")
    done = [
        step.name for step in whole.operations if ("WO-102", step.name) not in work_left(api, run)
    ]
    assert done
    return done


def test_a_report_and_a_table_replace_each_other(api, from_the_table, reported):
    table_then_report = api.ReportProgress(
        replan=api.chosen(from_the_table) | WEDNESDAY, operations=reports()
    )
    report_then_table = api.ReplanSolution(
        **api.chosen(reported), files=files("progress_wednesday"), **WEDNESDAY
    )

    for response in (table_then_report, report_then_table):
        assert not own_warnings(response)
        assert work_left(api, response.run) == work_left(api, reported)


def test_a_lone_table_replaces_its_kind_under_any_name(api, from_the_table):
    (table,) = files("progress_wednesday")
    plan = api.chosen(from_the_table)

    run = api.ReplanSolution(**plan, files=[table | {"name": "later.csv"}], **WEDNESDAY).run

    kept = {source.name for source in api.GetSources(run_id=run.id).sources}
    assert "progress_wednesday.csv" not in kept
    assert work_left(api, run) == work_left(api, from_the_table)


def test_a_plant_file_takes_reports_in_place_of_its_table(api, reported):
    tables = files(*TABLES, "progress_wednesday")
    reading = {"start": "2027-03-01 06:00", "as_of": "2027-03-03 09:30"}
    plant_file = {
        "name": "plant.toml",
        "text": api.ReadFiles(files=tables, reading=reading).plant_file,
    }
    plan = api.chosen(api.finished(api.CreatePlan(files=[plant_file, *tables], settings=BRIEF).run))

    response = api.ReportProgress(replan=plan | WEDNESDAY, operations=reports())

    assert not own_warnings(response)
    assert work_left(api, response.run) == work_left(api, reported)


def test_a_report_of_only_the_news_is_warned_of(api, reported):
    response = api.ReportProgress(replan=api.chosen(reported) | THURSDAY, operations=reports()[:1])

    assert "'WO-102'" in response.warnings[0]
    assert "not only what is new" in response.warnings[0]


def test_a_retry_gets_the_warnings_too(api, reported):
    replan = api.chosen(reported) | THURSDAY | {"request_id": "only the news"}

    first, again = (api.ReportProgress(replan=replan, operations=reports()[:1]) for _ in range(2))

    assert (again.run.id, again.warnings) == (first.run.id, first.warnings)
    assert first.warnings


def breakdown(name, machine):
    header = (PLANT / "breakdown.csv").read_text().splitlines()[0]
    return {"name": name, "text": f"{header}\n{machine},2027-03-03 10:00,2027-03-03 18:00\n"}


def down_on_wednesday(api, run):
    noon, shop = 54 * 60, api.GetShop(run_id=run.id).shop
    return {m.name for m in shop.machines if any(w.start < noon < w.end for w in m.downtime)}


@pytest.mark.parametrize("has_plant_file", [False, True])
def test_a_breakdown_adds_up_unless_it_has_the_name_of_another(api, has_plant_file):
    tables, reading = files(*TABLES, "breakdown"), {"start": "2027-03-01 06:00"}
    if has_plant_file:
        text = api.ReadFiles(files=tables, reading=reading).plant_file
        tables.append({"name": "plant.toml", "text": text})
    plan = api.chosen(
        api.finished(api.CreatePlan(files=tables, reading=reading, settings=BRIEF).run)
    )

    added, replaced = (
        api.ReplanSolution(**plan, files=[breakdown(name, "LATHE-2")], **WEDNESDAY)
        for name in ("second.csv", "breakdown.csv")
    )

    assert down_on_wednesday(api, added.run) == {"MILL-2", "LATHE-2"}
    assert not own_warnings(added)
    assert down_on_wednesday(api, replaced.run) == {"LATHE-2"}
    assert "'MILL-2' that is not over no longer counts" in replaced.warnings[0]
    if has_plant_file:
        error = refused(
            InputError, api.ReplanSolution, **plan, files=files("progress_wednesday"), **WEDNESDAY
        )
        assert "names no such file" in str(error)


def test_a_plan_that_came_as_a_shop_takes_all_tables_but_not_its_orders_alone(api):
    shop = shop_to_proto(EXAMPLES["plant"].read().shop)
    plan = api.chosen(api.finished(api.CreatePlan(shop=shop, settings=BRIEF).run)) | WEDNESDAY
    broken = api.finished(api.ReplanSolution(**plan, files=files("breakdown")).run)

    for earlier in (plan, api.chosen(broken) | WEDNESDAY):
        error = refused(InputError, api.ReplanSolution, **earlier, files=files("orders"))
        assert "Send all of the plant's files" in str(error)
    run = api.ReplanSolution(**plan, files=files("orders_wednesday", *TABLES[1:])).run

    assert "WO-140" in {job for job, _ in work_left(api, run)}


def test_files_of_another_day_never_replace_a_newer_shop(api, planned):
    newer = shop_to_proto(read(PLANT / "orders_wednesday.csv", **EXAMPLES["plant"].options))
    replan = api.finished(api.ReplanSolution(plant=planned.plant, shop=newer, **WEDNESDAY).run)

    run = api.ReplanSolution(**api.chosen(replan), files=files("breakdown"), **WEDNESDAY).run

    assert {job for job, _ in work_left(api, run)} == {job for job, _ in work_left(api, replan)}


@pytest.mark.parametrize(
    ("replan", "operations", "words"),
    [
        (WEDNESDAY, [], "report at least one"),
        ({}, reports(), "say when this was so"),
        (WEDNESDAY, [reports()[0] | {"job": "WO-999"}], "there is no order 'WO-999'"),
        (WEDNESDAY, [reports()[0] | {"operation": "95"}], "has no operation '95'"),
        (WEDNESDAY, [reports()[0] | {"quantity_done": math.nan}], "must be a finite number"),
        (WEDNESDAY | {"reading": {"unit": "hours"}}, reports(), "counts time as its plan does"),
    ],
)
def test_a_bad_report_is_refused_with_its_cause(api, planned, replan, operations, words):
    replan = replan | {"plant": planned.plant}

    assert words in str(
        refused(InputError, api.ReportProgress, replan=replan, operations=operations)
    )
