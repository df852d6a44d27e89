"""A day and a half in a shop with people, to follow on paper. Times are hours.

Sam sets up the lathe around his lunch, and Ann and then Bob run it. He also starts the robot, which
runs through the night and a holiday. Two of the fitters pause for their own lunch.
"""

from dataclasses import replace

import pytest

from paretoshop import Job, Machine, Need, Operation, Resource, Shifts, Shop, Solution, check
from paretoshop import ScheduledOperation as Row
from paretoshop.shop.history import with_changed
from tests.results.samples import result_of
from tests.results.test_check_plants import kinds, places


def person(name, skills, *spans, count=1, **rest):
    shifts = [(*span, count) for span in spans]
    return Resource(name, 0, period=24, shifts=shifts, skills=skills, **rest)


TURN, SET, FIT = Need(skill="turn"), Need(skill="set"), Need(skill="fit")
DAY = Shifts(24, [(6, 22)])
WORKS = Shop(
    [
        Job("Shaft", [Operation({"Lathe": 6}, "Turn", setup=2, setup_needs=["Gauge"])]),
        Job("Gear", [Operation({"Robot": 20}, "Hob", setup=1)]),
        Job("Box", [Operation({"Bench": 4}, "Fit", needs=[FIT._replace(amount=2)])]),
        Job("Lid", [Operation({"Table": 1}, "Fit", needs=[FIT, "Gauge"])]),
    ],
    [
        Machine("Lathe", shifts=DAY, needs=[TURN], setup_needs=[SET]),
        Machine(
            "Robot",
            shifts=DAY,
            needs=[TURN],
            setup_needs=[SET],
            unattended=True,
            holidays=[(24, 48)],
            downtime=[(30, 31)],
        ),
        Machine("Bench"),
        Machine("Table"),
    ],
    resources=[
        person("Sam", "set", (6, 9), (10, 22)),
        person("Ann", ["turn", "fit"], (6, 10), (11, 14)),
        person("Bob", "turn", (13, 22)),
        person("Cat", "turn", (6, 22), overrides=[(12, 13, 0)]),
        person("Fitters", "fit", (6, 10), (11, 15), count=2),
        Resource("Gauge"),
    ],
    pause_over_breaks=True,
)
SETTING = [("Sam", "set", 8, 9), ("Sam", "set", 10, 11)]
TURNING = [("Ann", "turn", 11, 14), ("Bob", "turn", 14, 17)]
FITTING = [("Fitters", "fit", 8, 10), ("Fitters", "fit", 11, 13)]
PLAN = (
    Row("Shaft", "Turn", "Lathe", 11, 17, 2, 8, staff=SETTING + TURNING),
    Row("Gear", "Hob", "Robot", 22, 43, 1, 21, staff=[("Sam", "set", 21, 22)]),
    Row("Box", "Fit", "Bench", 8, 13, staff=2 * FITTING),
    Row("Lid", "Fit", "Table", 9, 10, staff=[("Ann", "fit", 9, 10)]),
)
SHAFT, GEAR, BOX, LID = range(4)


def faults(shop, rows):
    found = check(shop, result_of(Solution(1, {}, rows)))
    return [fault for fault in found if fault.kind != "objective"]


def changed(index, **fields):
    return [row._replace(**fields) if n == index else row for n, row in enumerate(PLAN)]


def turned_by(*staff):
    return changed(SHAFT, staff=[*SETTING, *((name, "turn", *span) for name, *span in staff)])


def lid_at(start, name):
    return changed(LID, start=start, end=start + 1, staff=[(name, "fit", start, start + 1)])


def gear_at(start, end):
    return changed(GEAR, start=start, end=end)


def test_a_valid_plan_has_no_faults():
    assert faults(WORKS, PLAN) == []


PLANTED = {
    "'Zoe' works on it, and the shop has no such person": (
        ("person", "Shaft"),
        turned_by(("Zoe", 11, 17)),
    ),
    "'Sam' serves its need of 'turn', and lacks that skill": (
        ("skill", "Shaft"),
        turned_by(("Sam", 11, 17)),
    ),
    "'Ann' works on it at 14, but is off shift or absent then": (
        ("absent", "Shaft"),
        turned_by(("Ann", 11, 17)),
    ),
    "'Cat' works on it at 12, but is off shift or absent then": (
        ("absent", "Shaft"),
        turned_by(("Cat", 11, 17)),
    ),
    "at 12 'Ann' works on it, and also on job 'Shaft', operation 'Turn'": (
        ("double_booked", "Lid"),
        lid_at(12, "Ann"),
    ),
    "with it 3 of 'Fitters' is in use at 9, but there is 2": (
        ("double_booked", "Lid"),
        lid_at(9, "Fitters"),
    ),
    "from 14 to 14.5 its run needs 1 with the skill 'turn', and has nobody": (
        ("unstaffed", "Shaft"),
        turned_by(("Ann", 11, 14), ("Bob", 14.5, 17)),
    ),
    "from 10 to 11 its setup needs 1 with the skill 'set', and has nobody": (
        ("unstaffed", "Shaft"),
        changed(SHAFT, staff=SETTING[:1] + TURNING),
    ),
    "from 8 to 10 its run needs 2 with the skill 'fit', and has 1": (
        ("unstaffed", "Box"),
        changed(BOX, staff=FITTING),
    ),
    "from 13 to 14 its run needs 1 with the skill 'turn', and has 2": (
        ("overstaffed", "Shaft"),
        turned_by(("Ann", 11, 14), ("Bob", 13, 17)),
    ),
    "'Bob' works on it from 17 to 1000000000000000, when it has no need of the skill 'turn'": (
        ("overstaffed", "Shaft"),
        turned_by(("Ann", 11, 14), ("Bob", 14, 10**15)),
    ),
    "'Cat' works on it from 30 to 32, when it has no need of the skill 'turn'": (
        ("overstaffed", "Gear"),
        changed(GEAR, staff=[*PLAN[GEAR].staff, ("Cat", "turn", 30, 32)]),
    ),
    "'Bob' works on it from 17 to 14, which is no time": (
        ("staff", "Shaft"),
        turned_by(("Ann", 11, 14), ("Bob", 14, 17), ("Bob", 17, 14)),
    ),
    "it starts at 22.5, but 'Robot' runs unattended, and can be started only in its working time": (
        ("unattended", "Gear"),
        gear_at(22.5, 43.5),
    ),
    "it takes 20 on 'Robot', so from 22 it ends at 43, not at 42": (
        ("duration", "Gear"),
        gear_at(22, 42),
    ),
    "it takes 4 on 'Bench', so from 8 it ends at 13, not at 14": (
        ("duration", "Box"),
        changed(BOX, end=14),
    ),
    "its setup on 'Lathe' takes 2 while its needs can be met, so its latest start is not 7": (
        ("setup", "Shaft"),
        changed(SHAFT, setup_start=7),
    ),
    "'Sam' works on it at 9, but is off shift or absent then": (
        ("absent", "Shaft"),
        changed(SHAFT, setup_start=9, staff=[("Sam", "set", 9, 11), *TURNING])[:LID]
        + lid_at(6, "Ann")[LID:],
    ),
    "'Fitters' works on it at 10, but is off shift or absent then": (
        ("absent", "Box"),
        changed(BOX, end=12, staff=2 * [("Fitters", "fit", 8, 12)]),
    ),
    "with it 2 of 'Gauge' is in use at 8.5, but there is 1": (
        ("resource", "Lid"),
        lid_at(8.5, "Ann"),
    ),
}


@pytest.mark.parametrize("message", PLANTED)
def test_a_planted_fault_is_found_at_its_place_and_nowhere_else(message):
    place, rows = PLANTED[message]
    assert [(f.kind, f.job, f.message) for f in faults(WORKS, rows)] == [(*place, message)]


def test_a_schedule_that_names_nobody_has_one_fault():
    [fault] = faults(WORKS, [row._replace(staff=()) for row in PLAN])
    assert (fault.kind, fault.job) == ("staff", "")
    assert "no row has `staff`" in fault.message


def test_staff_in_a_shop_without_people_are_unknown():
    shop = Shop([Job("A", [Operation({"Saw": 1})])])
    row = Row("A", "O1", "Saw", 0, 1, staff=[("Ann", "saw", 0, 1)])
    assert kinds(shop, row) == {"person", "overstaffed"}


def test_setups_that_are_not_stated_need_their_people_as_late_as_possible():
    rows = [row._replace(setup=0, setup_start=None) for row in PLAN]
    assert faults(WORKS, rows) == []
    rows[SHAFT] = rows[SHAFT]._replace(staff=[("Sam", "set", 7, 9), *TURNING])
    assert kinds(WORKS, *rows) == {"unstaffed", "overstaffed"}


def test_with_shifts_work_may_pass_on_at_any_time():
    assert faults(WORKS, turned_by(("Cat", 11, 11.25), ("Ann", 11.25, 13), ("Bob", 13, 17))) == []


def test_work_that_may_not_pause_must_fit_between_its_crew_s_breaks():
    [fault] = faults(replace(WORKS, jobs=WORKS.jobs[BOX:], pause_over_breaks=False), PLAN[BOX:])
    assert fault.message == "from 8 it runs into a break of 'Bench' or of what it needs"


def test_a_holiday_stops_all_but_an_unattended_run():
    lathe, *others = WORKS.machines
    shop = replace(WORKS, machines=[replace(lathe, holidays=[(15, 24)]), *others])
    assert [(fault.kind, fault.job) for fault in faults(shop, PLAN)] == [("duration", "Shaft")]


def test_work_that_has_begun_needs_no_setter_and_may_have_been_started_at_night():
    pin = {"pinned_machine": "Robot", "pinned_start": 23, "pin_kind": "begun"}
    shop = with_changed(WORKS, {("Gear", "Hob"): pin})
    assert faults(shop, changed(GEAR, start=23, end=44, staff=())) == []
    assert kinds(shop, *gear_at(23, 44)) == {"overstaffed"}


def steady(*operations, **machine):
    people = [Resource(name, skills=["turn", "set"]) for name in ("Ann", "Bob", "Cat")]
    jobs = [Job(name, [step], family="F") for name, step in zip("AB", operations, strict=False)]
    return Shop(jobs, [Machine("M", **machine)], resources=people, pause_over_breaks=True)


@pytest.mark.parametrize(
    ("names", "found"),
    [("Ann Ann Ann Ann", set()), ("Bob Ann Ann Ann", set())]
    + [(names, {"handover"}) for names in ("Ann Ann Bob Bob", "Ann Ann Ann Bob")],
)
def test_without_shifts_whoever_starts_a_run_stays(names, found):
    shop = steady(Operation({"M": 3}, setup=1), needs=[TURN], setup_needs=[TURN], downtime=[(3, 4)])
    staff = [(name, "turn", t, t + 1) for name, t in zip(names.split(), (0, 1, 2, 4), strict=True)]
    assert kinds(shop, Row("A", "O1", "M", 1, 5, 1, 0, staff=staff)) == found


@pytest.mark.parametrize(
    ("needs", "staff"),
    [
        ([TURN, SET], [("Ann", "turn", 0, 1), ("Ann", "set", 0, 1)]),
        ([TURN, Need("Ann", 0.5)], [("Ann", "turn", 0, 1)]),
    ],
)
def test_one_person_covers_one_need(needs, staff):
    row = Row("A", "O1", "M", 0, 1, staff=staff)
    [fault] = faults(steady(Operation({"M": 1}, needs=needs)), [row])
    assert fault.kind == "double_booked"
    assert fault.message == "at 0 'Ann' covers two of its needs at once"


def test_work_pauses_while_each_skill_is_there_but_no_team():
    people = [
        Resource("Ann", skills=["turn", "set"]),
        Resource("Bob", skills="turn", overrides=[(1, 2, 0)]),
    ]
    shop = replace(steady(Operation({"M": 2}, needs=[TURN, SET])), resources=people)
    staff = [(*seat, t, t + 1) for seat in (("Ann", "set"), ("Bob", "turn")) for t in (0, 2)]
    assert kinds(shop, Row("A", "O1", "M", 0, 3, staff=staff)) == set()


def test_a_batch_has_its_machine_s_people_once_and_each_member_s_own():
    step = Operation({"M": 2}, setup=1, setup_needs=[SET])
    shop = steady(
        step, replace(step, needs=[SET]), batch_capacity=2, needs=[TURN], setup_needs=[SET]
    )
    common = [("Ann", "set", 0, 1), ("Bob", "set", 0, 1), ("Ann", "turn", 1, 3)]

    def found(*staff):
        rows = [Row(j, "O1", "M", 1, 3, 1, 0, staff=s) for j, s in zip("AB", staff, strict=True)]
        return places(shop, result_of(Solution(1, {}, rows)))

    own = [("Bob", "set", 1, 3)]
    assert found(common, own) == found([], common + own) == set()
    assert found(common, []) == {("unstaffed", "B", "O1")}
    assert found(common[1:], own) == {("unstaffed", "A", "O1")}
    assert found(common, [*own, ("Cat", "turn", 1, 3)]) == {("overstaffed", "B", "O1")}
