"""Whom machines, operations and setups need."""

import json

import pytest

from paretoshop import Job, Machine, Need, Operation, Resource, Shop, read, write
from paretoshop.formats.writers.writing import render
from tests.formats import samples
from tests.formats.plants import TABLES, machine, one_step, plant, reading, refusal, warnings
from tests.formats.samples import upload

SKILLS = """\
Worker,Skill,Role
Ann,SAW,operator
Ann,LATHE,operator
Bob,SAW,operator
Bob,Crane,operator
Cy,LATHE,setter
"""
ON_SAW = "Setup (min),Run (min/pc)"


def skills(needs):
    return {need.skill or f"[{need.resource}]": need.amount for need in needs}


def of_machines(shop, field="needs"):
    return {each.name: skills(getattr(each, field)) for each in shop.machines}


def of_setups(shop):
    return [skills(step.setup_needs) for job in shop.jobs for step in job.operations]


def routings(column, *cells):
    rows = TABLES["routings"].splitlines()
    return "".join(f"{row},{cell}\n" for row, cell in zip(rows, [column, *cells], strict=True))


def test_a_machine_needs_the_skill_of_its_centre_and_a_setup_its_setter_if_it_has_one():
    shop = plant(skills=SKILLS)
    assert of_machines(shop) == {"S1": {"SAW": 1}, "L1": {"LATHE": 1}, "L2": {"LATHE": 1}}
    assert of_setups(shop) == [{"SAW": 1}, {"LATHE setter": 1}, {"LATHE setter": 1}]


@pytest.mark.parametrize(
    ("header", "cell", "needs"),
    [
        ("Unattended", "yes", {}),
        ("Batch capacity (pcs)", "500", {}),
        ("Unlimited", "yes", {}),
        ("Operators", "0", {}),
        ("Operators", "2", {"SAW": 2}),
        ("Skill", "crane", {"Crane": 1}),
        ("Required skills", '"SAW, Crane"', {"SAW": 1, "Crane": 1}),
        ("Skill,Operators", "SAW,2", {"SAW": 2}),
        ("Batch capacity (pcs),Operators", "500,1", {"SAW": 1}),
    ],
)
def test_a_machines_row_comes_first(header, cell, needs):
    blanks = "," * header.count(",")
    centres = f"Work centre,Machine,{header}\nSAW,S1,{cell}\nLATHE,L1,{blanks}\n"
    assert skills(machine(plant(skills=SKILLS, work_centres=centres), "S1").needs) == needs


@pytest.mark.parametrize(
    ("header", "cell", "needs"),
    [
        ("Skill", "Crane", {"Crane": 1}),
        ("Skill", "SAW", {}),
        ("Skill,People", "saw,2", {"SAW": 1}),
        ("Operators", "2", {"SAW": 1}),
        ("Operators", "1", {}),
        ("Needs", '"Bob, Crane: 0"', {"[Bob]": 1}),
    ],
)
def test_an_operations_people_include_its_machines_operator(header, cell, needs):
    assert skills(one_step(f"{ON_SAW},{header}", f"5,1,{cell}", skills=SKILLS).needs) == needs


def test_an_operations_people_may_differ_by_machine():
    centres = "Work centre,Machine,Unattended\nSAW,S1,\nSAW,S2,yes\n"
    step = one_step(f"{ON_SAW},Skill", "5,1,SAW", skills=SKILLS, work_centres=centres)
    assert [skills(option.needs) for option in step.all_options] == [{}, {"SAW": 1}]


def test_the_routing_says_who_sets_up_and_then_the_machine():
    centres = "Work centre,Machine,Setup by\nSAW,S1,nobody\nLATHE,L1,operator\n"
    table = routings("Setup by", "", "Einrichter", "")
    shop = plant(skills=SKILLS, routings=table, work_centres=centres)
    assert of_setups(shop) == [{}, {"LATHE setter": 1}, {"LATHE": 1}]


def test_a_setup_may_name_its_skill_or_its_crew():
    shop = plant(skills=SKILLS, routings=routings("Setup skill", "Crane", "lathe setter", ""))
    assert of_setups(shop) == [{"Crane": 1}, {"LATHE setter": 1}, {"LATHE setter": 1}]
    table = routings("Setup crew", "", "Toolroom: 2", "")
    shop = plant(crews="Crew,People\nToolroom,2\n", routings=table)
    assert of_setups(shop) == [{}, {"[Toolroom]": 2}, {}]


def test_a_role_is_a_skill_where_work_asks_for_it():
    people = "Name,Job title\nAnn,Welder\nBob,Painter\n"
    shop = plant(people=people, routings=routings("Skill", "welder", "", ""))
    assert shop.resources == (Resource("Ann", skills=["Welder"]),)
    assert skills(shop.jobs[0].operations[0].needs) == {"Welder": 1}


def test_skills_may_go_by_machine():
    table = "Worker,Skill,Role\nAnn,LATHE,\nBob,L2,\nBob,S1,\nCy,L1,setter\n"
    shop = plant(skills=table)
    assert of_machines(shop) == {"S1": {"S1": 1}, "L1": {"LATHE": 1}, "L2": {"L2": 1}}
    assert shop.resources[0].skills == ("LATHE", "L2")
    assert of_machines(shop, "setup_needs") == {"S1": {}, "L1": {"L1 setter": 1}, "L2": {"L2": 1}}
    assert of_setups(shop) == [{"S1": 1}, {}, {}]


def test_a_table_of_operations_takes_people_too():
    table = "job,operation,machine,duration,skill\nAxle,1,Saw,3,\nAxle,2,Mill,2,Crane\n"
    shop = samples.shop_of(table, skills=upload("Worker,Saw,Crane\nAnn,x,x\n", "skills.csv"))
    assert of_machines(shop) == {"Saw": {"Saw": 1}, "Mill": {}}
    assert skills(shop.jobs[0].operations[1].needs) == {"Crane": 1}


@pytest.mark.parametrize("progress", ["A,10,Done,", "A,10,Running,20"])
def test_a_setup_that_is_past_needs_no_setter(progress):
    table = routings("Setup by", "setter", "", "")
    shop = plant(
        skills=SKILLS, routings=table, progress=f"Order,Op no,Status,Qty done\n{progress}\n"
    )
    assert {"SAW setter": 1} not in of_setups(shop)


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("Setup by", "setter", "('Setup by'): no setter has the skill for 'SAW' in skills.csv"),
        ("Skill", "Cranes", "('Skill'): nobody has the skill 'Cranes' (did you mean 'Crane'?)"),
        ("Setup skill", "SAW setter", "nobody has the skill 'SAW setter'"),
        ("Skill", "Crane: 0.5", "('Skill'): 0.5 people with a skill is no whole number"),
        ("Operators", "1.5", "('Operators'): 1.5 people with a skill is no whole number"),
        ("Operators", "3", "'SAW'"),
    ],
)
def test_faults(column, cell, cause):
    assert cause in refusal(skills=SKILLS, routings=routings(column, cell, "", ""))


def test_an_order_that_nobody_can_set_up_may_be_left_out():
    table = routings("Setup by", "setter", "", "")
    found = reading(skills=SKILLS, routings=table, skip_bad_orders=True)
    assert [job.name for job in found.shop.jobs] == ["B"]


def test_what_is_not_heeded_gets_a_word():
    table = routings("Setup by", "setter", "", "")
    assert "'Setup by' is only a label" in warnings(routings=table)
    table = routings("Operators", "0", "", "")
    assert "this number of people was not used" in warnings(skills=SKILLS, routings=table)


def staffed_shop():
    steps = [
        Operation({"Mill": 4, "Robot": 5}, setup=1, setup_needs=[Need(skill="Setting, fine")]),
        Operation({"Mill": 2}, needs=[Need(amount=2, skill="Lifting"), Need("Jig")]),
    ]
    machines = [
        Machine("Mill", needs=[Need(skill="Mill")], setup_needs=[Need("Jig")]),
        Machine("Robot", unattended=True, holidays=[(24, 48)]),
    ]
    people = [
        Resource("Ann", skills=["Mill", "Robot", "Setting, fine"], overrides=[(8, 16, 0)]),
        Resource("Porters", 2, skills=["Lifting"]),
        Resource("Jig"),
    ]
    return Shop([Job("A", steps)], machines, resources=people, pause_over_breaks=True, name="shop")


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_people_survive_writing(tmp_path, suffix):
    write(staffed_shop(), path := tmp_path / f"shop.{suffix}")
    assert read(path) == staffed_shop()


@pytest.mark.parametrize("suffix", ["csv", "fjs"])
def test_other_formats_name_what_they_lose(tmp_path, suffix):
    _, losses = render(staffed_shop(), tmp_path / f"shop.{suffix}", None)
    assert {"skills", "needs of setups", "unattended machines", "holidays"} <= set(losses)


def test_absences_may_be_added_to_a_whole_shop(tmp_path):
    write(staffed_shop(), path := tmp_path / "shop.json")
    shop = read(path, absences=[{"worker": "Ann", "from": 20, "to": 30}])
    assert shop.resources[0].overrides == ((8, 16, 0), (20, 30, 0))


@pytest.mark.parametrize(
    ("key", "part", "cause"),
    [
        ("resources", {"name": "Ann", "skills": [1]}, 'resources[0]: "skills" must be a list'),
        ("resources", {"name": "Ann", "skills": "Saw"}, 'resources[0]: "skills" must be a list'),
        (
            "machines",
            {"name": "M", "setup_needs": ["Saw"]},
            'a list such as [{"skill": "Setting"}]',
        ),
    ],
)
def test_json_names_the_form_of_a_list(key, part, cause):
    job = {"name": "A", "operations": [{"options": [{"machine": "M", "duration": 1}]}]}
    document = {"format_version": 3, "jobs": [job], key: [part]}
    assert cause in samples.refusal(json.dumps(document), "shop.json")
