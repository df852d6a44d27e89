"""The gear works' plant file, on its own export and on others of that plant."""

import re
import shutil

import pytest

from paretoshop import read, write
from paretoshop.errors import InputError
from paretoshop.formats import read_with_report
from paretoshop.formats.proposing import propose
from paretoshop.shop.calendar import calendar_of
from tests.formats.samples import EXAMPLES

FOLDER = EXAMPLES / "gear-works"
DAY = 1440
HOLIDAY = ((28 * DAY - 360, 29 * DAY - 360),)


@pytest.fixture
def export(tmp_path):
    """Reads a copy in which each named file has more lines, or a pattern replaced."""
    folder = shutil.copytree(FOLDER, tmp_path / "export")

    def reading(**changes):
        for name, change in changes.items():
            path = folder / (name.replace("_toml", ".toml") if "toml" in name else f"{name}.csv")
            text = path.read_text()
            changed = text + change if isinstance(change, str) else re.sub(*change, text)
            assert changed != text
            path.write_text(changed)
        return read_with_report(folder / "plant.toml")

    return reading


def named(parts):
    return {part.name: part for part in parts}


def skills(needs):
    return [need.skill for need in needs]


def test_it_is_read_with_its_rules(export):
    found = export()
    shop = found.shop
    machines, people, jobs = map(named, (shop.machines, shop.resources, shop.jobs))
    assert (len(jobs), len(people), calendar_of(shop).scale) == (120, 24, 1)
    assert [skills(machines[m].needs) for m in ("TRN1", "TRN4", "CARB1")] == [["TRN"], [], []]
    assert [(machines[m].downtime, machines[m].holidays) for m in ("TRN1", "TRN4", "CARB1")] == [
        (HOLIDAY, ()),
        ((), HOLIDAY),
        ((), ()),
    ]
    assert all(machine.setup_waits_for_job or machine.unlimited for machine in shop.machines)
    assert people["W06"].overrides == ((*HOLIDAY[0], 0), (7 * DAY, 11 * DAY + 960, 0))
    assert people["W23"].skills[0] == "TRN setter"
    steps = jobs["WO1007"].operations[:4]
    assert [
        (step.name, min(step.options.values()), skills(step.setup_needs)) for step in steps
    ] == [
        ("10 Saw", 17, ["SAW"]),
        ("20 Turn", 129, ["TRN setter"]),
        ("30 Hob", 113, ["HOB setter"]),
        ("40 Deburr", 19, []),
    ]
    assert (jobs["WO1001"].weight, jobs["WO1007"].due) == (150, None)
    unused = [re.search(r"([\w.]+)'? does not change the plan", each)[1] for each in found.warnings]
    assert unused == ["max_split"]


def test_it_offers_overtime_and_subcontractors_and_prices_storage(export):
    shop = export().shop
    machines, jobs = named(shop.machines), named(shop.jobs)
    assert machines["HOB2"].overtime[0] == (5 * DAY, 5 * DAY + 480, 8 * 50)
    days = [window.start // DAY for window in machines["ASM1"].overtime]
    assert (days[:6], 28 in days, days[-1]) == ([0, 1, 2, 3, 4, 7], False, 39 + 28)
    assert machines["V01"].unlimited
    hobbing = jobs["WO1007"].operations[2]
    assert (hobbing.all_options[-1].machine, hobbing.options["V01"]) == ("V01", 4 * DAY)
    assert hobbing.all_options[-1].cost == round(12 * 24.21, 2)
    [*_, sent] = calendar_of(shop).modes(hobbing)
    assert (sent.setup, sent.running.time.end_of_work(3 * DAY, sent.duration)) == (0, 9 * DAY)
    assert (jobs["WO1001"].early_rate, jobs["WO1001"].deliver_from) == (0, None)
    assert (jobs["WO1002"].early_rate, jobs["WO1002"].deliver_from) == (20 / DAY, 0)


def test_progress_may_name_a_vendor_and_begun_work_is_not_sent_out(export):
    found = export(
        plant=("01-11 06:00", "01-18 06:00"),
        progress="WO1007,30,running,V01,2027-01-14 10:00,,0\n"
        "WO1008,30,running,V01,2027-01-15 06:00,,\n"
        "WO1011,30,done,V01,2027-01-11 06:00,2027-01-15 06:00,\n"
        "WO1012,30,running,,2027-01-15 20:00,,2\n",
    )
    jobs = named(found.shop.jobs)
    first, second, done, inside = (jobs[f"WO10{n:02}"].operations[0] for n in (7, 8, 11, 12))
    assert [(o.pinned_machine, o.pinned_start, o.options["V01"]) for o in (first, second)] == [
        ("V01", 0, 2 * DAY + 240),
        ("V01", 0, 3 * DAY),
    ]
    assert (done.name, "V01" in inside.options, found.warnings[1:]) == ("40 Deburr", False, [])


def test_tables_may_have_only_their_headers(export):
    empty = ("overtime", "subcontract", "absences", "holidays", "downtime")
    found = export(**dict.fromkeys(empty, (r"(?s)\n.*", "\n")))
    assert not any(each.overrides for each in found.shop.resources)
    assert not any(each.overtime or each.unlimited for each in found.shop.machines)
    assert len(found.warnings) == 1


def test_another_start_moves_the_shifts_and_passes_some_absences(export):
    shop = export(plant=("01-11 06:00", "01-20 10:30")).shop
    calendar = calendar_of(shop)
    assert [calendar.capacity["W01"].at(time) for time in (0, 209, 210)] == [1, 1, 0]
    assert [calendar.capacity["W06"].at(time) for time in (0, 5 * DAY)] == [0, 1]


def test_workers_may_come_and_have_no_skill_yet(export):
    found = export(
        workers="W25,operator,TWO_SHIFT\nW26,setter,ALWAYS\nW27,operator,LATE\n",
        skills="W25,CARB\nW25,WSH\nW26,TRN\n",
        absences="W27,2027-01-12 06:00,2027-01-13 06:00,Sick\n",
    )
    people = named(found.shop.resources)
    assert ("W27" in people, people["W26"].overrides) == (False, ())
    assert not named(found.shop.machines)["CARB1"].needs


def test_a_centre_may_have_no_setter_if_it_needs_none(export):
    shop = export(skills=(r"W2[34],MIL\n", ""), routings=(r"(,MIL,.*),setter", r"\1,operator")).shop
    milling = [step for job in shop.jobs for step in job.operations if "MIL1" in step.options]
    assert {skill for step in milling for skill in skills(step.setup_needs)} == {"MIL"}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"skills": (r"W2[34],MIL\n", "")},
            r"routings.csv, line \d+.*no setter has the skill for 'MIL'",
        ),
        ({"skills": (r"W\d+,WSH\n", "")}, "no operator has the skill for 'WSH1'"),
        (
            {"workers": ("W02,operator", "W02,boss")},
            "line 3, column 2.*'boss' is not among the words",
        ),
        ({"workers": ("W02,operator,EARLY", "W02,operator,NIGHT")}, "there is no calendar 'NIGHT'"),
        ({"plant_toml": (r'"ignore", unused', '"weight", unused')}, "it has a role, so it is not"),
        ({"plant_toml": ("unskilled_machines = .*", "not_for = ['X']")}, "only for downtime"),
    ],
)
def test_faults(export, changes, cause):
    with pytest.raises(InputError, match=cause):
        export(**changes)


def test_work_that_runs_at_night_goes_on_only_if_it_needs_nobody(export):
    found = export(
        plant=("01-11 06:00", "01-13 02:00"),
        progress="WO1007,20,running,TRN4,2027-01-12 21:30,,6\n"
        "WO1008,30,running,HOB1,2027-01-12 21:00,,2\n"
        "WO1011,60,running,CARB1,2027-01-12 20:00,,\n"
        "WO1012,60,running,CARB2,2027-01-13 01:00,,0\n",
    )
    jobs, calendar = named(found.shop.jobs), calendar_of(found.shop)

    def end_of(order):
        step = jobs[order].operations[0]
        [mode] = calendar.usable_modes(step)
        assert (step.progress, step.setup) == ("running", 0)
        return mode.running.time.end_of_work(step.pinned_start, mode.duration), mode.duration

    end, left = end_of("WO1007")
    assert end == left == 70
    end, left = end_of("WO1008")
    assert end == 240 + left
    assert end_of("WO1011")[0] == 480 - 360
    assert len(found.warnings) == 1


def test_a_least_level_and_words_for_a_grid(export, tmp_path):
    shop = export().shop
    names = [each.name for each in shop.resources]
    centres = dict.fromkeys(each.work_centre for each in shop.machines)
    rows = [",".join(["centre", *names])]
    for centre in centres:
        able = ({centre, f"{centre} setter"} & {*each.skills} for each in shop.resources)
        rows.append(",".join([centre, *("U" if own else "1" for own in able)]))
    (tmp_path / "export" / "skills.csv").write_text("\n".join(rows))
    entry = 'grid = "workers"\nleast_level = 2\ncolumns.centre = "skill"\nwords.level.U = "yes"\n'
    other = export(plant_toml=(r"(?s)\[tables.skills.columns\].*?\n\n", entry)).shop
    assert [{*each.skills} for each in other.resources] == [{*e.skills} for e in shop.resources]


def test_its_people_are_guessed_as_its_plant_file_says(tmp_path):
    text, problems = propose(FOLDER, tmp_path / "plant.toml", {})
    (tmp_path / "plant.toml").write_text(text)
    guessed, stated = read(tmp_path / "plant.toml"), read(FOLDER / "plant.toml")

    def needs(shop):
        steps = (step for job in shop.jobs for step in job.operations)
        return [(each.needs, each.setup_needs) for each in (*shop.machines, *steps)]

    assert (problems, guessed.resources, needs(guessed)) == ([], stated.resources, needs(stated))


def test_a_workbook_holds_all_of_it(tmp_path, caplog):
    write(read(FOLDER / "plant.toml"), tmp_path / "works.xlsx")
    assert "does not hold" not in caplog.text
