"""What the charts show of a solution, on shops small enough to check on paper."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

from paretoshop.charts.chart import chart_of
from paretoshop.charts.svg import render_svg
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.model import Job, Machine, Operation, Resource, Shifts, Shop
from tests.dashboard.samples import MARKUP, dated_result, result_of
from tests.results.plant import PLANNED, PLANT, WORKS, WORKS_PLANNED

SVG = {"": "http://www.w3.org/2000/svg"}


def critical_path(shop, *rows):
    chart = chart_of(shop, Solution(1, {}, [ScheduledOperation(*row) for row in rows]))
    return [f"{chart.jobs[bar.job].name}.{bar.name}" for bar in chart.bars if bar.critical]


def drawn(result):
    return ElementTree.fromstring(render_svg(result, result.solutions[0]))


def test_breaks_join_downtime_to_a_shift_that_runs_over_midnight():
    machine = Machine("M", downtime=[(5, 7), (24, 25)], shifts=Shifts(24, [(22, 30)]))
    shop = Shop([Job("A", [Operation({"M": 2})])], [machine])
    chart = chart_of(shop, Solution(1, {}, [ScheduledOperation("A", "O1", "M", 46, 48)]))
    assert chart.machines[0].breaks == [(5, 22), (24, 25), (30, 46)]


def test_an_extra_shift_is_no_break():
    machine = Machine("M", shifts=Shifts(24, [(0, 8)]), extra_shifts=[(8, 10), (20, 24)])
    shop = Shop([Job("A", [Operation({"M": 6})])], [machine], pause_over_breaks=True)
    chart = chart_of(shop, Solution(1, {}, [ScheduledOperation("A", "O1", "M", 9, 25)]))
    assert (chart.machines[0].breaks, chart.machines[0].available) == ([(10, 20)], 15)
    assert chart.bars[0].parts == [(9, 10), (20, 25)]


@pytest.mark.parametrize(
    ("kind", "pin"), [("", "machine and start"), ("begun", ""), ("frozen", "")]
)
def test_only_a_planners_pin_is_marked_even_at_its_planned_place(kind, pin):
    place = {"pinned_machine": "M", "pinned_start": 1, "planned_machine": "M", "planned_start": 1}
    shop = Shop([Job("A", [Operation({"M": 2}, pin_kind=kind, **place)])])
    chart = chart_of(shop, Solution(1, {}, [ScheduledOperation("A", "O1", "M", 1, 3)]))
    assert chart.bars[0].pin == pin


def test_a_chart_has_the_part_the_quantity_and_the_promised_date():
    pump = chart_of(WORKS, WORKS_PLANNED.pick()).jobs[2]
    assert (pump.part, pump.quantity, pump.promised_text) == ("PU-7", "2.5", "Wed 17 Mar")
    svg = render_svg(WORKS_PLANNED, WORKS_PLANNED.pick())
    assert "Part: PU-7\nQuantity: 2.5" in svg
    assert "Due Tue 16 Mar\nPromised Wed 17 Mar" in svg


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
    assert groups[3].findtext("title", namespaces=SVG).splitlines()[0] == (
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


def test_a_plant_has_one_row_for_outside_work_and_shows_its_links_waits_and_needs():
    chart = chart_of(PLANT, PLANNED.pick())
    coater, (shaft, _, pump) = chart.machines[2], chart.jobs
    assert (len(chart.machines), coater.unlimited, coater.lanes) == (4, True, 2)
    assert (shaft.feeds, shaft.labels["Part"]) == ([2], "SH-1")
    assert (pump.end, pump.late, pump.due_text) == (50, 8, "Tue 16 Mar")
    assert chart.bars[4].needs == {"Fitters": 0.5, "Jig": 1}
    assert chart.bars[4].parts == [(24, 32), (48, 49)]
    assert [bar.critical for bar in chart.bars] == [True, True, False, False, True]


def test_the_critical_path_goes_through_whoever_held_the_tool():
    jobs = [Job(name, [Operation({name: 2}, needs="Tool")]) for name in "AB"]
    shop = Shop(jobs, resources=[Resource("Tool")])
    assert critical_path(shop, ("A", "O1", "A", 0, 2), ("B", "O1", "B", 2, 4)) == ["A.O1", "B.O1"]


def test_the_svg_of_a_plant_has_labels_waits_and_resources():
    root = drawn(PLANNED)
    titles = [group.findtext("title", namespaces=SVG) for group in root.findall("g", SVG)]
    assert titles[:2] == ["Fitters: up to 1", "Jig: up to 1"]
    assert titles[2].splitlines()[1:] == [
        *("Part: SH-1", "Quantity: 40", "Customer: =Acme", "Needs 0.5 of Fitters"),
        "Then waits until Mon 15 Mar 2027 12:00",
    ]
    assert {"Wait", "Resource in use"} <= set(root.itertext())


def test_a_short_bar_has_its_orders_number_and_long_numbers_have_room_on_the_axis():
    end = 10**14
    jobs = [Job("Work order 5001", [Operation({"M": end // 25})]), Job("B", [Operation({"M": 0})])]
    rows = [(jobs[0].name, "O1", "M", 0, end // 25), ("B", "O1", "M", end, end)]
    solution = Solution(1, {"makespan": end}, [ScheduledOperation(*row) for row in rows])
    root = drawn(result_of(Shop(jobs), [solution]))
    assert "5001" in root.itertext()
    *_, before, last = (text for text in root.findall("text", SVG) if text.get("y") == "86")
    assert float(last.get("x")) - float(before.get("x")) > 7.2 * len(last.text)
