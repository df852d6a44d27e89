"""Bills, bought overtime, work that is sent out and storage, in all that looks at a schedule."""

from dataclasses import asdict, replace

import pytest
from click.testing import CliRunner

import paretoshop
from paretoshop import Bill, InputError, Need, Resource
from paretoshop.charts.chart import chart_of
from paretoshop.charts.svg import render_svg
from paretoshop.cli import main
from paretoshop.cli._offers_table import print_offers
from paretoshop.explaining import dispatch_lists, explanation_of, person_lists
from paretoshop.explaining.messages import fields_of, finding_from
from paretoshop.rpc.planning_messages import comparison_from_proto, comparison_to_proto
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.differences import compare, describe
from paretoshop.schedule.figures import figures
from paretoshop.schedule.purchases import purchases_of
from paretoshop.schedule.timetable import timetables_of
from paretoshop.v1 import explanation_pb2
from tests.explaining import staffed
from tests.explaining.test_flow_hand_outs import columns, sheets_of
from tests.explaining.weekend import PLAN, RESULT, ROWS, SATURDAY, SHOP, THRIFTY

BILL = Bill(lateness=50.2, overtime=200.1, outside_work=120.2, storage=3, machine_time=135)


def shares_of(order, shop=SHOP, plan=PLAN):
    [found] = explanation_of(shop, plan, order).orders
    assert sum(share.duration for share in found.shares) == found.completion - found.release
    return {(share.cause, share.subject): share.duration for share in found.shares}


def with_need_of_a(resource, **changes):
    first, *others = SHOP.jobs
    [step] = first.operations
    step = replace(step, needs=[*step.needs, Need(resource.name)])
    jobs = [replace(first, operations=[step]), *others]
    return replace(SHOP, jobs=jobs, resources=[*SHOP.resources, resource], **changes)


def test_a_bill_has_five_exact_parts_and_the_checker_agrees():
    assert RESULT.bill() == BILL
    assert (BILL.extra, BILL.total) == (373.5, 508.5)
    assert RESULT.bill(2).extra == THRIFTY.objectives["extra_cost"]
    assert not paretoshop.check(SHOP, RESULT)


def test_a_bill_takes_a_shop():
    with pytest.raises(InputError, match="holds its shop"):
        replace(RESULT, shop=None).bill()


def test_bare_rows_show_their_overtime():
    assert bill_of(SHOP, replace(PLAN, overtime=())) == BILL


def test_a_setup_that_is_over_before_a_window_does_not_buy_it():
    saw = replace(SHOP.machines[1], overtime=[(76, 78, 40)])
    cut = replace(SHOP.jobs[2].operations[0], setup=1)
    jobs = [*SHOP.jobs[:2], replace(SHOP.jobs[2], operations=[cut])]
    shop = replace(SHOP, jobs=jobs, machines=[SHOP.machines[0], saw, SHOP.machines[2]])
    rows = [*ROWS[:2], ROWS[2]._replace(start=78, end=80, setup=1, setup_start=13)]
    assert purchases_of(shop, rows) == [SATURDAY]


def test_one_plans_overtime_is_not_in_anothers_calendar():
    tables = timetables_of(SHOP, [THRIFTY, PLAN, THRIFTY])
    assert [t.calendar.working_time["Lathe"].work_between(24, 48) for t in tables] == [0, 6, 0]


def test_work_in_overtime_is_work_and_waits_for_nobody():
    assert shares_of("A") == {("break", ""): 22, ("work", "Lathe"): 11, ("setup", "Lathe"): 1}
    [late] = paretoshop.explain(RESULT).orders
    assert late.reason.endswith("before Sat 6 Mar 09:00 without more overtime.")


def test_a_pause_in_overtime_is_put_down_to_the_tool_that_it_lacks():
    shop = with_need_of_a(Resource("Chuck", overrides=[(30, 31, 0)]))
    plan = replace(PLAN, schedule=[ROWS[0]._replace(end=35), *ROWS[1:]])
    assert shares_of("A", shop, plan)["resource", "Chuck"] == 1


def test_reasons_name_storage_and_the_subcontractor():
    stored, sent = (paretoshop.explain(RESULT, job).orders[0].reason for job in "CB")
    assert stored == "It is held back on purpose for 10 h of working time, to avoid storage."
    assert sent == "It is sent out for 2 days at Acme (Turn)."
    assert shares_of("C")["storage", ""] == 10


def test_storage_is_no_excuse_for_being_late():
    plan = replace(PLAN, schedule=[*ROWS[:2], ROWS[2]._replace(start=83, end=85)])
    assert shares_of("C", plan=plan)["held", ""] == 13


def test_overtime_is_capacity_of_the_machine_and_no_load_on_people():
    loads = {load.name: load for load in paretoshop.explain(RESULT).loads}
    assert (loads["Lathe"].load[:3], loads["Lathe"].capacity[:3]) == ((8, 4, 0), (8, 6, 0))
    assert (loads["Turning"].load[:2], loads["Turning"].capacity[:2]) == ((7, 0), (8, 0))


def test_lists_mark_the_work_in_overtime():
    friday, saturday = (each.rows[0] for each in dispatch_lists(SHOP, PLAN, "Lathe"))
    assert (friday.in_overtime, friday.run_staff) == (False, ("Ann",))
    assert (saturday.in_overtime, saturday.run_staff) == (True, ())

    shop = with_need_of_a(Resource("Max", skills=["Checking"]))
    lists = person_lists(shop, PLAN)
    marked = [(each.person, row.in_overtime) for each in lists for row in each.rows]
    assert marked == [("Ann", False), ("Max", False), ("Max", True)]


def test_an_explanation_lists_what_to_order_and_survives_its_message():
    found = paretoshop.explain(RESULT)
    assert found.summary.endswith("The plan buys 1 window of overtime and sends 1 operation out.")
    assert [(o.machine, o.start, o.jobs) for o in found.overtime] == [("Lathe", 30, ("A",))]
    assert [(o.job, o.subcontractor, o.part) for o in found.sent_out] == [("B", "Acme", "Shaft")]
    assert asdict(found)["bill"]["storage"] == 3
    assert finding_from(explanation_pb2.Explanation(**fields_of(found))) == found
    assert paretoshop.explain(staffed.RESULT).bill is None


def test_differences_name_the_windows_that_are_bought_and_dropped():
    found = compare(SHOP, THRIFTY, SHOP, PLAN)
    assert (found.overtime_bought, found.overtime_dropped) == ((SATURDAY,), ())
    assert comparison_from_proto(comparison_to_proto(found)) == found
    line = "dropped  Lathe  Sat 6 Mar 06:00 to Sat 6 Mar 12:00  200.10 EUR"
    assert line in describe(SHOP, PLAN, THRIFTY)


def test_a_chart_marks_bought_windows_and_draws_the_others_as_breaks():
    chart = chart_of(SHOP, PLAN)
    lathe, bar = chart.machines[0], chart.bars[0]
    assert (lathe.overtime, lathe.breaks) == ([(30, 36)], [(0, 6), (14, 30), (36, 78)])
    assert (bar.parts, bar.overtime) == ([(7, 14), (30, 34)], 4)
    assert render_svg(RESULT, PLAN).count('class="overtime"') == 1
    assert "Overtime" not in render_svg(RESULT, THRIFTY)


def test_the_workbook_has_the_bills_and_what_to_order(tmp_path):
    sheets = sheets_of(replace(RESULT, previous=THRIFTY), tmp_path)
    bills = columns(sheets["Bill"], "Plan", "Overtime (EUR)", "Extra cost (EUR)")
    assert bills == [(1, 200.1, 373.5), (2, 0, 58)]
    assert columns(sheets["Overtime to order"], "Machine", "Jobs") == [("Lathe", "A")]
    assert columns(sheets["Work to send out"], "Subcontractor", "Cost (EUR)") == [("Acme", 120.2)]
    assert columns(sheets["Overtime changes"], "Change", "Machine") == [("bought", "Lathe")]
    assert "continued, overtime" in [row["Note"] for row in sheets["Dispatch"]]
    assert "Bill" not in sheets_of(staffed.RESULT, tmp_path)


def test_the_terminal_shows_each_offers_bill(capsys, tmp_path):
    print_offers(RESULT, SHOP, PLAN, None)
    text = " ".join(capsys.readouterr().out.split())
    assert "Bill plan 1 plan 2 Lateness 50.20 EUR 55.00 EUR Overtime 200.10 EUR 0.00 EUR" in text
    assert "Overtime to order: Lathe Sat 6 Mar 06:00 to Sat 6 Mar 12:00 A 200.10 EUR" in text

    RESULT.save(path := tmp_path / "plan.json")
    assert "Work to send out:\n  Acme" in CliRunner().invoke(main, ["explain", str(path)]).output


def test_lateness_that_has_a_price_is_not_shown_as_weighted_time():
    shop = replace(SHOP, jobs=[replace(SHOP.jobs[0], weight=5), *SHOP.jobs[1:]])
    assert "Weighted" not in figures(shop, PLAN)
