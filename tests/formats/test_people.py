"""Workers, their skills, hours and absences, from a plant's tables."""

import pytest

from paretoshop.formats import summarize, survey
from paretoshop.shop.calendar import calendar_of
from tests.formats.plants import DAY, MONDAY, TABLES, machine, plant, reading, refusal, warnings
from tests.formats.samples import shop_of, upload, workbook

CALENDARS = "Calendar,Days,From,To\nEarly,Mon-Fri,06:00,14:00\nLate,Mon-Fri,14:00,22:00\n"
PEOPLE = {
    "people": "Worker,Role,Calendar\nAnn,Operator,Early\nBob,Operator,Late\nCy,Setter,Early\n",
    "skills": "Worker,Work centre\nAnn,SAW\nAnn,LATHE\nBob,LATHE\nCy,LATHE\n",
    "shifts": CALENDARS,
}
MATRIX = {"Ann": {"SAW", "LATHE"}, "Bob": {"LATHE"}}


def skills_in(shop):
    return {each.name: set(each.skills) for each in shop.resources}


def at_work(shop, name, *times):
    calendar = calendar_of(shop)
    return [calendar.capacity[name].at(calendar.ticks(time)) for time in times]


@pytest.mark.parametrize(
    "table",
    [
        "Worker,Skill\nAnn,SAW\nAnn,LATHE\nBob,LATHE\n",
        "Employee,Work centre\nAnn,saw\n,Lathe\nBob,LATHE\nbob,LATHE\n",
        "Work centre,Operator,Level\nSAW,Ann,2\nLATHE,Ann,\nLATHE,Bob,expert\nSAW,Bob,0\n",
        'Name,Skills\nAnn,"SAW, LATHE"\nBob,LATHE\n',
        "Mitarbeiter;Qualifikation\nAnn;SAW | LATHE\nBob;LATHE\n",
        "Worker,SAW,LATHE\nAnn,x,X\nBob,,x\n",
        "Name,Phone,SAW,LATHE,Total\nAnn,ext 12,3,1,4\nBob,ext 13,0,4,4\nTotal,,3,5,8\n",
        "Skills\n,SAW,LATHE\nAnn,yes,✓\nBob,no,●\n",
        "Who,SAW,LATHE\nAnn,trained,L2\nBob,in training,100%\n",
        "SAW,LATHE,Worker\n1,2,Ann\n0,1,Bob\n",
        "Skill,Ann,Bob\nSAW,x,-\nLATHE,x,x\n",
        ",Ann,Bob\nSAW,1,0\nLATHE,1,1\n",
        "Name,Ann,Bob\nSAW,1,0\nLATHE,1,1\n",
    ],
)
def test_a_skills_matrix_in_any_shape(table):
    assert skills_in(plant(skills=table)) == MATRIX
    found = survey(
        [upload(text, f"{kind}.csv") for kind, text in (TABLES | {"skills": table}).items()]
    )
    assert skills_in(found.reading.shop) == MATRIX


@pytest.mark.parametrize(
    "table",
    [
        'Worker,Shift,Skills\nAnn,Early,"SAW, LATHE"\nBob,Late,LATHE\n',
        "Worker,Shift,Skill\nAnn,Early,SAW\nAnn,Early,LATHE\nBob,Late,LATHE\n",
        "Name,Age,Shift,SAW,LATHE\nAnn,41,Mon-Fri 06:00-14:00,x,x\nBob,29,Mon-Fri 14:00-22:00,,x\n",
        "Worker,Skills,Days,From,To\nAnn,SAW;LATHE,Mon-Fri,06:00,12:00\nAnn,,Mon-Fri,10:00,14:00\n"
        "Bob,LATHE,Mon-Fri,14:00,22:00\n",
        "Worker,Skills,Mon,Tue\nAnn,SAW;LATHE,Early,Early\nBob,LATHE,Late,off\n",
    ],
)
def test_one_table_may_have_both_skills_and_hours(table):
    shop = plant(people=table, shifts=CALENDARS if "Early" in table else None)
    assert skills_in(shop) == MATRIX
    assert at_work(shop, "Ann", 0, 300, 480, 5 * DAY) == [1, 1, 0, 0]
    assert at_work(shop, "Bob", 0, 480, 960) == [0, 1, 0]


def test_people_may_name_the_shifts_in_which_all_machines_work():
    shop = plant(**PEOPLE | {"shifts": CALENDARS.replace("Calendar", "Shift")})
    assert at_work(shop, "Bob", 0, 480) == [0, 1]
    assert machine(shop, "S1").shifts.windows[:2] == ((0, 480), (480, 960))


def test_a_setter_has_another_skill_than_an_operator():
    people = PEOPLE["people"].replace("Bob,Operator", "Bob,Setter/operator")
    assert skills_in(plant(**PEOPLE | {"people": people})) == {
        "Ann": {"SAW", "LATHE"},
        "Bob": {"LATHE", "LATHE setter"},
        "Cy": {"LATHE setter"},
    }


def test_a_row_of_skills_may_have_a_role_of_its_own():
    shop = plant(skills="Worker,Skill,Role\nAnn,SAW,operator\nAnn,LATHE,setter\nBob,LATHE,\n")
    assert skills_in(shop) == {"Ann": {"SAW", "LATHE setter"}, "Bob": {"LATHE"}}


def test_a_head_count_is_so_many_like_people():
    table = "Name,Head count,Shift,Skills\nTurners,3,Early,LATHE;SAW\nTurners,2,Late,\n"
    shop = plant(people=f"{table}Ann,,Late,SAW\n", shifts=CALENDARS)
    assert at_work(shop, "Turners", 0, 480, 960) == [3, 2, 0]
    assert at_work(shop, "Ann", 480) == [1]


def test_tables_go_by_the_column_that_they_share():
    people = "Employee ID,Name,Shift\n7,Ann,Early\n8,Bob,Late\n"
    skills = "Name,SAW,LATHE\nAnn,x,x\nBob,,x\n"
    assert skills_in(plant(people=people, skills=skills, shifts=CALENDARS)) == MATRIX


def test_the_rows_of_a_date_replace_a_workers_hours():
    rows = "Ann,Early,\nAnn,Late,2027-03-02\nAnn,off,2027-03-03\nBob,Late,\nCy,Late,\n"
    shop = plant(**PEOPLE | {"people": f"Worker,Shift,Date\n{rows}"})
    assert at_work(shop, "Ann", DAY, DAY + 480, 2 * DAY, 3 * DAY) == [0, 1, 0, 1]


def test_a_worker_keeps_the_dated_rows_of_a_calendar():
    shifts = "Calendar,Days,Date,From,To\nEarly,Mon-Fri,,06:00,14:00\nLate,Mon-Fri,,14:00,22:00\n"
    shifts += "Early,,2027-03-06,06:00,12:00\nEarly,,2027-03-02,06:00,10:00\n"
    shop = plant(**PEOPLE | {"shifts": shifts})
    assert at_work(shop, "Ann", DAY, DAY + 300, 5 * DAY, 12 * DAY) == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("absences", "Worker,From,To,Reason\nann,2027-03-02,2027-03-03,Sick\n"),
        ("absences", "Name,Date\nAnn,2027-03-02\nAnn,2027-03-03\nLeft since,2026-01-05\n"),
        ("downtime", "Employee,Start,End\nAnn,2027-03-02 06:00,2027-03-03 22:00\n"),
        ("downtime", "Name,From,To\nAnn,2027-03-02,2027-03-03\n"),
    ],
)
def test_an_absence_stops_the_worker_and_no_machine(kind, table):
    shop = plant(**PEOPLE, **{kind: table})
    assert at_work(shop, "Ann", 0, DAY, 2 * DAY, 3 * DAY) == [1, 0, 0, 1]
    assert at_work(shop, "Cy", DAY) == [1]
    assert not any(each.downtime for each in shop.machines)


@pytest.mark.parametrize("header", ["Worker", "Name"])
@pytest.mark.parametrize("kind", ["absences", "downtime"])
def test_without_workers_an_absence_stops_nothing(kind, header):
    table = upload(f"{header},From,To\nAnn,2027-03-02,2027-03-03\n", "absences.csv")
    found = reading(**{kind: table})
    assert found.shop == plant()
    assert "the absence of a person stops no machine" in "".join(found.warnings)


@pytest.mark.parametrize(
    "table", ["Date,Name\n2027-03-02,Carnival\n", "From,To\n2027-03-02,2027-03-02\n"]
)
def test_on_a_holiday_people_are_off_and_an_unattended_run_goes_on(table):
    centres = "Work centre,Machine,Lights out\nSAW,S1,no\nLATHE,L1,\nLATHE,L2,yes\n"
    shop = plant(**PEOPLE, work_centres=centres, downtime=upload(table, "holidays.csv"))
    day = ((DAY - 360, 2 * DAY - 360),)
    assert [(m.downtime, m.holidays) for m in shop.machines] == [(day, ()), (day, ()), ((), day)]
    assert at_work(shop, "Ann", 0, DAY) == [1, 0]


def test_downtime_for_all_stops_an_unattended_machine():
    centres = "Work centre,Machine,Unattended\nSAW,S1,\nLATHE,L1,yes\n"
    shop = plant(**PEOPLE, work_centres=centres, downtime="Machine,From,To\nall,60,120\n")
    assert (machine(shop, "L1").downtime, machine(shop, "L1").holidays) == (((60, 120),), ())


def test_those_without_a_skill_or_inactive_are_left_out_and_counted():
    people = "Worker,Shift,Active\nAnn,Early,yes\nBob,Late,no\nCy,Late,\nDi,Office,\n"
    absences = "Worker,Date\nDi,2027-03-02\n"
    found = reading(**PEOPLE | {"people": people, "absences": absences})
    assert list(skills_in(found.shop)) == ["Ann", "Cy"]
    assert "these have no skill, and get no work: 'Di'" in "".join(found.warnings)
    rows = {table["kind"]: table["used"] for table in summarize(found)["reconciliation"]["tables"]}
    assert (rows["people"], rows["absences"], rows["shifts"]) == (2, 0, 2)


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"skills": PEOPLE["skills"] + "Bob,LATE\n"}, "no work needs them: 'LATE' (did you mean"),
        ({"people": PEOPLE["people"].replace("Late", "")}, "'Bob' has no calendar"),
        (
            {"skills": PEOPLE["skills"].replace("Ann,SAW\n", "")},
            "no operator has the skill for 'S1'",
        ),
        (
            {"people": None, "shifts": None, "skills": ",P,Q\nU,x,\nV,x,x\n"},
            "If they are workers, head the first",
        ),
    ],
)
def test_doubts(tables, said):
    assert said in warnings(**PEOPLE | tables)


@pytest.mark.parametrize(
    ("kind", "table", "cause"),
    [
        ("skills", "Worker,Skill\nAnne,SAW\n", "line 2, column 1 ('Worker'): there is no worker"),
        ("skills", "Skill,Ann,Bobby\nSAW,x,x\n", "line 1, column 3: there is no worker 'Bobby'"),
        (
            "skills",
            "Worker,SAW\nAnn,x\nBob,x\nCy,maybe\n",
            "line 4, column 2 ('SAW'): 'maybe' says",
        ),
        ("skills", "Worker,SAW,LATHE\nAnn,U,x\nBob,I,x\n", "column 2 ('SAW'): 'U' says neither"),
        ("skills", "Worker,Remark\nAnn,good\n", "there is no skill column"),
        ("skills", "Worker,Skill\n,SAW\n", "the row names no worker"),
        (
            "people",
            PEOPLE["people"].replace("Late", "Lat"),
            "('Calendar'): there is no calendar 'Lat'",
        ),
        ("people", "Worker,Shift,Heads\nAnn,Early,1.5\nBob,Late,1\nCy,Late,1\n", "no whole number"),
        ("absences", "Worker,Date\nAnne,2027-03-02\n", "no worker 'Anne' (did you mean 'Ann'?)"),
        ("absences", "Worker,From,To\nAnn,2027-03-04,2027-03-02\n", "must end after it starts"),
        ("absences", "Worker,From\nAnn,2027-03-04\n", "there is no to column"),
        ("crews", "Crew,People\nAnn,2\n", "'Ann' is among the workers too"),
    ],
)
def test_faults(kind, table, cause):
    assert cause in refusal(**PEOPLE | {kind: table})


def test_the_sheets_of_a_workbook_are_told_apart():
    tables = PEOPLE | {"absences": "Name,From,To\nAnn,2027-03-02,2027-03-03\n"}
    titles = {"people": "Staff", "skills": "Skills matrix", "absences": "Sick leave"}
    book = workbook(**{titles.get(kind, kind): text for kind, text in (TABLES | tables).items()})
    assert shop_of(book, "orders.xlsx", start=MONDAY) == plant(**tables)


def test_tables_are_known_by_their_headers_alone():
    tables = TABLES | PEOPLE | {"downtime": "Worker,From,To\nAnn,2027-03-02,2027-03-03\n"}
    found = survey(
        [upload(text, f"{n}.csv") for n, text in enumerate(tables.values())], start=MONDAY
    )
    assert [table.role for table in found.tables] == list(tables)
    assert found.reading.shop.resources == plant(**tables).resources


@pytest.mark.parametrize(
    ("name", "table", "kind"),
    [
        ("staff", "Name,Crew,Shift\nAnn,Fitters,Mon 6-14\n", "crews"),
        ("staff", "Name,Skill\nAnn,Fitters\nBob,Fitters\n", "crews"),
        ("staff", "Name,Skill\nAnn,Fitting\nAnn,Welding\n", "skills"),
        ("workers", "Worker,Team\nAnn,Fitters\n", "crews"),
        ("list", "Machine,Work centre,Operator\nS1,SAW,Ann\n", "work_centres"),
        ("list", "Operator,Machine,Work centre\nAnn,S1,SAW\n", "work_centres"),
        ("absences", "Machine,Technician,From,To\nS1,Ann,0,60\n", "downtime"),
        ("absences", "Worker,From,To\nAnn,0,60\nall,60,90\n", "downtime"),
    ],
)
def test_what_only_looks_like_people(name, table, kind):
    files = [upload(TABLES[each], f"{each}.csv") for each in ("orders", "routings")]
    assert survey([*files, upload(table, f"{name}.csv")]).tables[-1].role == kind


def test_the_load_of_each_skill():
    orders = "Order,Part,Quantity,Due\nA,Shaft,100,2027-03-02\n"
    summary = summarize(reading(**PEOPLE, orders=orders))
    loads = [row for row in summary["loads"] if row["kind"] != "work_centre"]
    assert [(row["name"], row["people"], row["load"], row["capacity"]) for row in loads] == [
        ("SAW", 1, 60, 960),
        ("LATHE", 2, 200, 1920),
        ("LATHE setter", 1, 60, 960),
    ]
    assert summary["samples"][1].endswith("set up with 1 skilled in LATHE setter")
