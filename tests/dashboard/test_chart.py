"""What the charts show of a solution, on shops small enough to check on paper."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

from paretoshop.dashboard import render_svg
from paretoshop.dashboard._breaks import breaks_within
from paretoshop.dashboard._chart import chart_of
from paretoshop.model import Job, Machine, Operation, Shifts, Shop, Window
from paretoshop.result import ScheduledOperation, Solution
from tests.dashboard.samples import MARKUP, dated_result, result_of

SVG = {"": "http://www.w3.org/2000/svg"}


def critical_path(shop, *rows):
    chart = chart_of(shop, Solution(1, {}, [ScheduledOperation(*row) for row in rows]))
    return [f"{chart.jobs[bar.job].name}.{bar.name}" for bar in chart.bars if bar.critical]


def drawn(result):
    return ElementTree.fromstring(render_svg(result, result.solutions[0]))


def test_breaks_join_downtime_to_a_shift_that_runs_over_midnight():
    machine = Machine("M", downtime=[(5, 7), (24, 25)], shifts=Shifts(24, [(22, 30)]))
    assert breaks_within(machine, Window(0, 48)) == [(5, 22), (24, 25), (30, 46)]


def test_a_chart_has_pauses_setups_pins_lateness_and_loads():
    result = dated_result()
    chart = chart_of(result.shop, result.solutions[0])
    assert (chart.bars[3].parts, chart.bars[3].setup_parts) == ([(6, 8), (24, 26)], [(5, 6)])
    assert [bar.pin for bar in chart.bars] == ["start", "", "", ""]
    assert [job.late for job in chart.jobs] == [0, 6]
    assert [(m.work, m.setup, m.available) for m in chart.machines] == [(5, 0, 24), (7, 1, 10)]


def test_the_critical_path_follows_jobs_and_machines_and_leaves_out_slack():
    first = Job("A", [Operation({"M1": 3}), Operation({"M2": 2})])
    second = Job("B", [Operation({"M3": 1}), Operation({"M2": 4})])
    rows = [
        ("A", "O1", "M1", 0, 3),
        ("A", "O2", "M2", 3, 5),
        ("B", "O1", "M3", 0, 1),
        ("B", "O2", "M2", 5, 9),
    ]
    assert critical_path(Shop([first, second]), *rows) == ["A.O1", "A.O2", "B.O2"]


def test_the_critical_path_starts_at_a_release_that_holds_a_job_back():
    shop = Shop([Job("A", [Operation({"M": 2})]), Job("B", [Operation({"M": 2})], release=5)])
    assert critical_path(shop, ("A", "O1", "M", 0, 2), ("B", "O1", "M", 5, 7)) == ["B.O1"]


def test_the_critical_path_goes_through_a_setup_that_waited_for_a_break():
    jobs = [
        Job("A", [Operation({"M1": 10})]),
        Job("B", [Operation({"M2": 15}), Operation({"M1": 1})]),
    ]
    shop = Shop(jobs, [Machine("M1", downtime=[(10, 20)]), Machine("M2")])
    rows = [("A", "O1", "M1", 0, 10), ("B", "O1", "M2", 0, 15), ("B", "O2", "M1", 22, 23, 2, 20)]
    assert critical_path(shop, *rows) == ["A.O1", "B.O2"]


def test_the_svg_draws_each_operation_to_scale_with_dates_and_names_as_typed():
    root = drawn(dated_result())
    groups = root.findall("g[@class='operation']", SVG)
    assert groups[3].findtext("title", namespaces=SVG) == (
        f"{MARKUP}, Mill on Mill: Mon 04 Jan 2027 12:00 to Tue 05 Jan 2027 08:00"
    )
    two_hours, three_hours = (group.find("rect", SVG) for group in groups[:2])
    hour = float(two_hours.get("width")) / 2
    assert float(three_hours.get("width")) == pytest.approx(3 * hour, abs=0.1)
    assert float(three_hours.get("x")) - float(two_hours.get("x")) == pytest.approx(
        2 * hour, abs=0.1
    )
    assert {"05 Jan 00:00", "now", "Setup", "Break", "Pinned", "Ends late"} <= set(root.itertext())


def test_a_result_without_its_shop_is_still_drawn():
    assert len(drawn(replace(dated_result(), shop=None)).findall("g", SVG)) == 4


def test_a_schedule_of_no_length_is_drawn():
    solution = Solution(1, {"makespan": 0}, [ScheduledOperation("A", "O1", "M", 0, 0)])
    result = result_of(Shop([Job("A", [Operation({"M": 0})])]), [solution])
    assert len(drawn(result).findall("g", SVG)) == 1
