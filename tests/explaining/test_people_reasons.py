"""Reasons, loads and the critical path in shops with people, which can be followed on paper."""

import pytest

from paretoshop import Machine, Resource, Shifts, Shop, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.charts.chart import chart_of
from paretoshop.explaining import explanation_of
from tests.explaining.staffed import DAYS, PLAN, SETTER, SHOP, TURNER, person
from tests.explaining.test_reasons import job


def row(name, machine, *times, staff=()):
    return Row(name, "O1", machine, *times, staff=staff)


def order_a(shop, *rows):
    [order] = explanation_of(shop, Solution(1, {}, rows), "A").orders
    assert sum(share.duration for share in order.shares) == order.completion - order.release
    return order


def shares(order):
    return {" ".join(filter(None, (s.cause, s.subject, s.phase))): s.duration for s in order.shares}


def in_hours(jobs, people, machines=(), **fields):
    fields = {"pause_over_breaks": True, **fields}
    return Shop(jobs, machines, resources=people, unit="hours", **fields)


def critical(shop, *rows):
    chart = chart_of(shop, Solution(1, {}, rows))
    return {chart.jobs[bar.job].name for bar in chart.bars if bar.critical}


def test_a_setup_waits_for_a_busy_setter_and_its_run_goes_through_the_night():
    [order] = explanation_of(SHOP, PLAN, "B").orders
    assert shares(order) == {
        "work Hob": 19,
        "break": 6,
        "skill_busy Setting setup": 2,
        "setup Hob": 1,
    }
    assert order.reason == (
        "It waits 2 h of working time for somebody with the skill Setting to set up (all busy)."
    )


def test_nobody_at_work_is_told_from_everybody_busy():
    jobs = [job("A", 2, needs=TURNER), job("B", 3, "N", needs=TURNER)]
    order = order_a(
        in_hours(jobs, [person("Ann", "Turning", (6, 14))]),
        row("B", "N", 6, 9, staff=[("Ann", "Turning", 6, 9)]),
        row("A", "M", 9, 11, staff=[("Ann", "Turning", 9, 11)]),
    )
    assert order.reason == (
        "It waits 6 h for somebody with the skill Turning to run it (nobody at work),"
        " and 3 h for somebody with the skill Turning to run it (all busy)."
    )


def test_a_run_pauses_for_the_lunch_of_its_own_crew():
    shop = in_hours([job("A", 6, needs=TURNER)], [person("Ann", "Turning", (0, 4), (5, 9))])
    lunch = row("A", "M", 0, 7, staff=[("Ann", "Turning", 0, 4), ("Ann", "Turning", 5, 7)])
    assert shares(order_a(shop, lunch)) == {"work M": 6, "skill_away Turning run": 1}
    [bar] = chart_of(shop, Solution(1, {}, [lunch])).bars
    assert bar.parts == [(0, 4), (5, 7)]
    assert explanation_of(shop, Solution(1, {}, [lunch])).loads[0].load == (6,)


def test_a_setup_pauses_for_its_setter_and_then_waits_for_what_the_run_lacks():
    jobs = [job("A", 1, setup=3, setup_needs=SETTER, needs=TURNER), job("B", 7, "N", needs=TURNER)]
    shop = in_hours(
        jobs, [person("Sam", "Setting", (0, 2), (3, 4)), Resource("Ann", skills="Turning")]
    )
    staff = [("Sam", "Setting", 0, 2), ("Sam", "Setting", 3, 4), ("Ann", "Turning", 7, 8)]
    # The start of its setup follows from its setter's hours.
    rows = (
        row("A", "M", 7, 8, 3, staff=staff),
        row("B", "N", 0, 7, staff=[("Ann", "Turning", 0, 7)]),
    )
    assert shares(order_a(shop, *rows)) == {
        "setup M": 3,
        "skill_away Setting setup": 1,
        "skill_busy Turning run": 3,
        "work M": 1,
    }
    assert chart_of(shop, Solution(1, {}, rows)).bars[0].setup_parts == [(0, 2), (3, 4)]


def test_whoever_sets_it_up_is_not_in_the_way_of_its_own_run():
    jobs = [job("A", 5, setup=2, setup_needs=TURNER, needs=TURNER)]
    staff = [("Ann", "Turning", 1, 3), ("Ann", "Turning", 3, 8)]
    shop = in_hours(jobs, [Resource("Ann", skills="Turning")])
    assert order_a(shop, row("A", "M", 3, 8, 2, 1, staff=staff)).reason == (
        "It waits 1 h though it could run."
    )


def test_one_free_person_with_both_skills_is_no_team_of_two():
    people = [Resource(name, skills=["Setting", "Turning"]) for name in ("Ann", "Bob")]
    jobs = [job("A", 1, needs=SETTER + TURNER), job("B", 4, "N", needs=TURNER)]
    order = order_a(
        in_hours(jobs, people),
        row("B", "N", 0, 4, staff=[("Ann", "Turning", 0, 4)]),
        row("A", "M", 4, 5, staff=[("Ann", "Turning", 4, 5), ("Bob", "Setting", 4, 5)]),
    )
    assert shares(order) == {"skill_busy Setting run": 4, "work M": 1}


def test_a_machine_that_nobody_can_run_names_the_skill():
    people = [person("Ann", "Turning", (6, 22), absent=[(6, 10)])]
    shop = in_hours([job("A", 1)], people, [Machine("M", shifts=DAYS, needs=TURNER)])
    order = order_a(shop, row("A", "M", 10, 11, staff=[("Ann", "Turning", 10, 11)]))
    assert shares(order) == {"break": 6, "skill_away Turning run": 4, "work M": 1}


def test_an_unattended_run_stops_for_downtime_alone():
    machine = Machine("M", shifts=DAYS, unattended=True, downtime=[(24, 26)], holidays=[(24, 48)])
    shop = in_hours([job("A", 20)], [], [machine, Machine("Other")])
    assert shares(order_a(shop, row("A", "M", 6, 28))) == {"work M": 20, "break": 6, "break M": 2}


def test_a_tool_for_setups_is_loaded_short_and_on_the_critical_path():
    jobs = [job(*each, setup=2, setup_needs="Crane") for each in (("A", 3, "M"), ("B", 1, "N"))]
    shop = in_hours(jobs, [Resource("Crane")])
    rows = row("B", "N", 2, 3, 2, 0), row("A", "M", 4, 7, 2, 2)
    assert shares(order_a(shop, *rows))["resource Crane"] == 2
    assert explanation_of(shop, Solution(1, {}, rows)).loads[-1].load == (4,)
    assert critical(shop, *rows) == {"A", "B"}


def test_the_critical_path_follows_the_person_and_not_whatever_ends_then():
    jobs = [
        job("A", 2, needs=TURNER),
        job("B", 3, "N", needs=TURNER),
        job("C", 3, "O", needs=SETTER),
    ]
    shop = in_hours(jobs, [Resource("Ann", skills="Turning"), Resource("Sam", skills="Setting")])
    assert critical(
        shop,
        row("A", "M", 3, 5, staff=[("Ann", "Turning", 3, 5)]),
        row("B", "N", 0, 3, staff=[("Ann", "Turning", 0, 3)]),
        row("C", "O", 0, 3, staff=[("Sam", "Setting", 0, 3)]),
    ) == {"A", "B"}


def test_a_skill_shows_what_else_its_people_do_and_a_machine_its_night():
    loads = {load.name: load for load in explanation_of(SHOP, PLAN).loads}
    turning, hob = loads["Turning"], loads["Hob"]
    assert (turning.kind, turning.people) == ("skill", ("Ann", "Bob"))
    assert (turning.load, turning.other_work, turning.capacity) == ((8, 0), (2, 0), (16, 8))
    assert (loads["Ann"].kind, loads["Ann"].load, loads["Ann"].capacity) == (
        "person",
        (8, 0),
        (8, 0),
    )
    assert (hob.load, hob.unattended, hob.capacity) == ((16, 4), (2, 4), (18, 20))


def test_the_bottleneck_may_be_a_skill_but_no_person():
    assert explanation_of(SHOP, PLAN).summary.endswith(
        "The bottleneck is the skill Sawing, which is full on Mon 1 Mar."
    )


def test_of_the_skills_of_the_same_people_the_one_needed_most_is_the_bottleneck():
    jobs = [job("A", 20, needs=TURNER), job("B", 4, "N", needs=SETTER)]
    shop = in_hours(jobs, [Resource("Ann", skills=["Setting", "Turning"])])
    rows = [
        row("A", "M", 0, 20, staff=[("Ann", "Turning", 0, 20)]),
        row("B", "N", 20, 24, staff=[("Ann", "Setting", 20, 24)]),
    ]
    assert explanation_of(shop, Solution(1, {}, rows)).bottleneck == "Turning"


@pytest.mark.parametrize("end", [26, 72])
def test_a_day_without_a_shift_is_not_full(end):
    machine = Machine("M", shifts=Shifts(168, [(0, 8)]), unattended=True)
    shop = in_hours([job("A", end)], [], [machine])
    [load] = explanation_of(shop, Solution(1, {}, [row("A", "M", 0, end)])).loads
    assert (load.load, load.full_days) == (load.capacity, 1)
    [drawn] = chart_of(shop, Solution(1, {}, [row("A", "M", 0, end)])).machines
    assert (drawn.work, drawn.available, drawn.unattended) == (end, end, end - 8)
