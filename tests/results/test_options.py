import copy
import csv
import json
import pickle
from dataclasses import replace

import openpyxl
import pytest

from paretoshop import InputError, Machine, Option, Result, Solution, check
from paretoshop import ScheduledOperation as Row
from paretoshop.charts.chart import chart_of
from paretoshop.explaining import dispatch_lists
from paretoshop.explaining.messages import fields_of, finding_from
from paretoshop.rpc import run_messages
from paretoshop.runs.solutions import solution_later
from paretoshop.v1 import explanation_pb2
from tests.results.mill import BY_HAND, IN_JIG, MILL, MILLED, ON_ROUTER, PLAN, WAYS, with_cut
from tests.results.samples import result_of

ROW = PLAN[0]
ROUTED = Row("B", "Cut", "Router", 3, 7)


def test_a_row_with_an_option_is_still_seven_long():
    assert tuple(ROW) == ("A", "Cut", "Mill", 1, 3, 1, 0)
    assert isinstance(ROW, Row)
    assert (ROW.option, ROUTED.option) == (IN_JIG, None)
    assert repr(ROW).startswith("ScheduledOperation(job='A'")
    assert repr(ROW).endswith("setup_start=0, option=2)")
    assert list(ROUTED._asdict()) == list(Row._fields)


def test_rows_differ_by_their_option():
    bare = Row(*ROW)

    assert len({ROW, bare, Row(*ROW, option=0), Row(*ROW, option=IN_JIG)}) == 3
    assert bare != ROW
    assert bare == tuple(ROW)


def test_replace_keeps_sets_and_drops_the_option():
    assert ROW._replace(start=2) == Row("A", "Cut", "Mill", 2, 3, 1, 0, option=IN_JIG)
    assert ROW._replace(option=None) == tuple(ROW)
    assert ROUTED._replace(option=0).option == 0


@pytest.mark.parametrize("row", [ROW, ROUTED])
def test_a_row_cannot_be_changed(row):
    with pytest.raises(AttributeError):
        row.option = 1


@pytest.mark.parametrize("row", [ROW, ROUTED, ROW._replace(option=0)])
def test_a_row_comes_back_whole(row):
    solution = Solution(1, {}, [row])

    assert copy.copy(row) == copy.deepcopy(row) == pickle.loads(pickle.dumps(row)) == row
    assert run_messages.row_from_proto(run_messages.row_to_proto(row)) == row
    assert run_messages.solution_from_proto(run_messages.solution_to_proto(solution)) == solution
    assert solution_later(solution_later(solution, 5), -5) == solution


def saved(tmp_path):
    rows = [Row("A", "Cut", "Mill", 0, 6, option=BY_HAND), ROUTED]
    result = result_of(Solution(1, {"makespan": 7}, rows), shop=MILL)
    result.save(path := tmp_path / "result.json")
    return result, path, json.loads(path.read_text())


def test_a_result_has_the_option_only_in_the_rows_that_need_it(tmp_path):
    result, path, document = saved(tmp_path)

    assert document["format_version"] == 3
    assert [row.get("option", "-") for row in document["solutions"][0]["schedule"]] == [0, "-"]
    assert Result.load(path).solutions == result.solutions


@pytest.mark.parametrize("option", [-1, 0.5, "first", 2**40])
def test_a_result_with_an_impossible_option_is_refused(option, tmp_path):
    _, path, document = saved(tmp_path)
    document["solutions"][0]["schedule"][0]["option"] = option
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"solutions\[0\].schedule\[0\].option"):
        Result.load(path)


def faults_of(*rows, shop=MILL):
    result = result_of(Solution(1, {"makespan": max(row.end for row in rows)}, rows), shop=shop)
    return [(fault.kind, fault.message) for fault in check(shop, result)]


def test_the_checker_accepts_each_way():
    assert check(MILL, MILLED) == []
    assert faults_of(ROW, ROUTED) == faults_of(ROW, ROUTED._replace(option=ON_ROUTER)) == []
    assert faults_of(Row("A", "Cut", "Mill", 0, 6, option=BY_HAND), ROUTED) == []


@pytest.mark.parametrize(
    ("changes", "kind", "message"),
    [
        ({"option": None}, "option", "it does not say which of its options on 'Mill' it has: 0, 2"),
        ({"option": 3}, "option", "it has option 3, but they are numbered 0 to 2"),
        ({"option": -1}, "option", "it has option -1, but they are numbered 0 to 2"),
        ({"option": ON_ROUTER}, "option", "it is on 'Mill', but its option 1 is on 'Router'"),
        (
            {"option": BY_HAND, "setup": 0, "setup_start": None},
            "duration",
            "it takes 6 on 'Mill', so from 1 it ends at 7, not at 3",
        ),
        (
            {"start": 0, "end": 2, "setup": 0, "setup_start": None},
            "setup",
            "its setup on 'Mill' takes 1, but there is time for only 0",
        ),
    ],
)
def test_the_checker_holds_a_row_to_its_option(changes, kind, message):
    assert faults_of(ROW._replace(**changes), ROUTED) == [(kind, message)]


def test_the_checker_counts_the_needs_of_options():
    assert faults_of(ROW, ROUTED._replace(start=2, end=6)) == [
        ("resource", "with it 2 of 'Jig' is in use at 2, but there is 1")
    ]


def test_the_checker_adds_an_option_to_the_operations_own_setup_and_needs():
    options = [*WAYS[:2], Option("Mill", 2, setup=0.25, needs={"Jig": 0.25})]
    shop = with_cut(options=options, setup=0.75, needs={"Jig": 0.5})

    assert faults_of(ROW, ROUTED, shop=shop) == []
    assert faults_of(ROW, ROUTED._replace(start=2, end=6), shop=shop) == [
        ("resource", "with it 1.75 of 'Jig' is in use at 2, but there is 1")
    ]


def test_the_checker_finds_a_pinned_option_that_is_not_kept():
    assert faults_of(ROW, ROUTED, shop=with_cut(pinned_option=IN_JIG)) == []
    assert faults_of(ROW, ROUTED, shop=with_cut(pinned_option=BY_HAND)) == [
        ("pin", "it has option 2, but is pinned to option 0")
    ]


def test_an_option_has_no_setup_on_an_unlimited_machine():
    shop = replace(MILL, machines=[Machine("Mill", unlimited=True), Machine("Router")])

    assert faults_of(Row("A", "Cut", "Mill", 0, 2, option=IN_JIG), ROUTED, shop=shop) == []
    assert [kind for kind, _ in faults_of(ROW, ROUTED, shop=shop)] == ["setup"]


def test_exported_tables_have_the_option_with_its_duration_and_needs(tmp_path):
    result, *_ = saved(tmp_path)
    result.save(tmp_path / "plan.csv")
    result.save(tmp_path / "plan.xlsx")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")

    def column(sheet, title):
        return next(
            cells[1:] for cells in book[sheet].iter_cols(values_only=True) if title in cells
        )

    assert [(r["option"], r["duration"], r["needs"]) for r in rows] == [
        ("0", "6", ""),
        ("", "4", "Jig"),
    ]
    assert column("By job", "Option") == (BY_HAND, None)
    assert column("Dispatch", "How") == ("option 0", "with Jig")


def test_a_dispatch_list_says_how_to_run_the_work():
    [day] = dispatch_lists(MILL, MILLED.pick())

    assert {(row.option, row.option_text) for row in day.rows} == {(IN_JIG, "option 2 with Jig")}
    assert finding_from(explanation_pb2.DispatchList(**fields_of(day))) == day


def test_a_chart_shows_the_option(tmp_path):
    result, *_ = saved(tmp_path)
    result.save(tmp_path / "plan.svg")
    bars = chart_of(MILL, result.pick()).bars

    assert [(bar.option, bar.work, bar.needs) for bar in bars] == [
        (0, 6, {}),
        (None, 4, {"Jig": 1}),
    ]
    assert (tmp_path / "plan.svg").read_text().count("\nOption 0") == 1
