"""Each person's list, and people in the tables, the chart and the differences."""

import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from paretoshop import InputError, Machine, Need, Resource, Shop, Solution, check
from paretoshop.charts.chart import chart_of
from paretoshop.explaining import dispatch_lists, explanation_of, person_lists
from paretoshop.schedule.differences import changes_in, compare, describe
from tests.dashboard.samples import chosen
from tests.explaining.staffed import PLAN, RESULT, SHOP, TURNER, person
from tests.explaining.test_people_reasons import in_hours, row
from tests.explaining.test_reasons import job
from tests.support import run_cli


def lines(lists):
    return [
        (each.person, r.start, r.end, r.job, r.phase, r.skill, r.taken_over_from, r.handed_over_to)
        for each in lists
        for r in each.rows
    ]


def cells(path, sheet):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_each_person_has_their_setups_runs_and_hand_overs():
    assert not check(SHOP, RESULT)
    assert lines(person_lists(SHOP, PLAN)) == [
        ("Ann", 6, 8, "C", "run", "Sawing", "", ""),
        ("Ann", 8, 14, "A", "run", "Turning", "", "Bob"),
        ("Bob", 14, 16, "A", "run", "Turning", "Ann", ""),
        ("Sam", 6, 8, "A", "setup", "Setting", "", ""),
        ("Sam", 8, 9, "B", "setup", "Setting", "", ""),
    ]
    assert lines(person_lists(None, PLAN, "Bob")) == lines(person_lists(SHOP, PLAN, "Bob"))
    assert [each.person for each in person_lists(replace(SHOP, now=14), PLAN)] == ["Bob"]


def test_work_is_handed_over_across_a_pause_and_only_by_whoever_leaves():
    people = [
        person("Ann", "Turning", (0, 2), (3, 9)),
        person("Bob", "Turning", (0, 2)),
        person("Cy", "Turning", (3, 9)),
    ]
    shop = in_hours([job("A", 4, needs=[Need(skill="Turning", amount=2)])], people)
    seats = ("Ann", 0, 2), ("Bob", 0, 2), ("Cy", 3, 5), ("Ann", 3, 5)
    staff = [(name, "Turning", *span) for name, *span in seats]
    found = lines(person_lists(shop, Solution(1, {}, [row("A", "M", 0, 5, staff=staff)])))
    assert [(name, *hand_over) for name, _, _, _, _, _, *hand_over in found] == [
        ("Ann", "", ""),
        ("Ann", "", ""),
        ("Bob", "", "Cy"),
        ("Cy", "Bob", ""),
    ]


def test_a_need_by_name_is_on_the_list_and_a_group_has_lanes():
    jobs = [job("A", 2, needs="Pool"), job("B", 3, "N", needs=TURNER)]
    shop = in_hours(jobs, [Resource("Pool", 2, skills="Turning")])
    rows = [row("A", "M", 0, 2), row("B", "N", 0, 3, staff=[("Pool", "Turning", 0, 3)])]
    plan = Solution(1, {}, rows)
    assert [line[3:6] for line in lines(person_lists(shop, plan))] == [
        ("A", "run", ""),
        ("B", "run", "Turning"),
    ]
    assert chart_of(shop, plan).people[0].lanes == 2


def test_a_machine_lists_its_people_and_the_days_of_an_unattended_run():
    lathe, monday, tuesday, _ = dispatch_lists(SHOP, PLAN)
    assert (lathe.rows[0].setup_staff, lathe.rows[0].run_staff) == (("Sam",), ("Ann", "Bob"))
    assert [(e.machine, e.rows[0].setup_staff) for e in (monday, tuesday)] == [
        ("Hob", ("Sam",)),
        ("Hob", ()),
    ]


def test_an_unknown_person_is_refused():
    with pytest.raises(InputError, match=r"no person 'ann' \(did you mean 'Ann'"):
        person_lists(SHOP, PLAN, "ann")
    with pytest.raises(InputError, match="since nobody has skills"):
        person_lists(
            Shop([job("A", 1)], [Machine("M")]), Solution(1, {}, [row("A", "M", 0, 1)]), "Ann"
        )


def test_the_command_prints_all_lists_or_one_persons(tmp_path):
    RESULT.save(path := tmp_path / "plan.json")
    everything = run_cli("explain", path, "--dispatch").stdout
    assert "Lathe, Mon 1 Mar" in everything
    assert "Sam, Mon 1 Mar" in everything
    printed = run_cli("explain", path, "--person", "Bob").stdout
    assert [" ".join(line.split()) for line in printed.splitlines()[2:]] == [
        "Bob, Mon 1 Mar",
        "Start End Machine Order Operation Part Quantity Work Skill Takes over from",
        "Mon 1 Mar 14:00 Mon 1 Mar 16:00 Lathe A Turn Hub 40 run Turning Ann",
    ]
    found = json.loads(run_cli("explain", path, "--person", "Bob", "--json").stdout)
    assert [each["person"] for each in found.pop("person_lists")] == ["Bob"]
    assert not found
    loads = [" ".join(line.split()) for line in run_cli("explain", path).stdout.splitlines()]
    assert {"Turning (skill) 50+12 0", "Sawing (skill) 25+75* -", "unattended 2 h 4 h"} <= {*loads}


def test_the_tables_name_the_staff(tmp_path):
    RESULT.save(tmp_path / "plan.csv")
    first = next(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    columns = "setup_staff", "run_staff", "setup_needs", "needs"
    assert [first[name] for name in columns] == [
        "Sam",
        "Ann, Bob",
        "skill Setting",
        "skill Turning",
    ]
    RESULT.save(path := tmp_path / "plan.xlsx")
    bob = cells(path, "Dispatch by person")[2]
    assert (bob["Person"], bob["Start"].hour, bob["Taken over from"]) == ("Bob", 14, "Ann")
    assert len(openpyxl.load_workbook(path)["Dispatch by person"].row_breaks) == 2
    turning = {r["Figure"]: r["Mon 1 Mar"] for r in cells(path, "Load") if r["Name"] == "Turning"}
    assert list(turning.values()) == [8, 2, 16, 0.625]
    assert [order["People busy (hours)"] for order in cells(path, "Late orders")] == [None, 2]


def test_the_chart_has_a_row_for_each_person(tmp_path):
    ann, bob, _ = chart_of(SHOP, PLAN).people
    assert (ann.breaks, ann.outages, bob.outages) == ([(0, 6), (14, 28)], [(24, 48)], [])
    RESULT.save(tmp_path / "plan.svg")
    drawing = ElementTree.parse(tmp_path / "plan.svg")
    texts = {each.text for each in drawing.iterfind(".//{*}text")}
    assert {"Ann", "Bob", "Sam", "Skill Turning", "Absent"} <= texts
    stints = [each.text for each in drawing.iterfind(".//{*}g[@class='stint']/{*}title")]
    assert len(stints) == 5
    assert stints[2].startswith("Bob: run of A, Turn on Lathe: Mon 01 Mar 2027 14:00")


def test_differences_say_who_has_other_work():
    shop = replace(SHOP, resources=[*SHOP.resources, person("Cy", "Turning", (6, 14))])
    turn, *others = PLAN.schedule
    staff = [e._replace(resource="Cy") if e.resource == "Ann" else e for e in turn.staff]
    after = replace(PLAN, schedule=[turn._replace(staff=staff), *others])
    assert [change[:2] for change in changes_in(shop, PLAN, after)] == [("reassigned", "A")]
    assert compare(shop, PLAN, shop, after).people == (("Ann", 0, 1, 8), ("Cy", 1, 0, 8))
    assert "Cy   gains 1 and loses 0  from Mon 1 Mar 08:00" in describe(shop, PLAN, after)
    assert not changes_in(replace(shop, now=14), PLAN, after)


def test_a_server_gives_the_same_lists_and_explanation(client):
    run_id, plan_id = chosen(client, client.create_plan(SHOP, generations=1).id)
    plan = client.get_solution(run_id, plan_id)
    assert client.person_lists(run_id, plan_id) == person_lists(SHOP, plan) != []
    assert client.person_lists(run_id, plan_id, "Sam") == person_lists(SHOP, plan, "Sam")
    assert client.dispatch_lists(run_id, plan_id) == dispatch_lists(SHOP, plan)
    assert client.explain(run_id, plan_id, "B") == explanation_of(SHOP, plan, "B")
    with pytest.raises(InputError, match="no person 'Zoe'"):
        client.person_lists(run_id, plan_id, "Zoe")
