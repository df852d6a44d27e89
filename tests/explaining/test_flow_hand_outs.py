"""Batches, materials, alerts and money in lists, workbooks, files and the terminal."""

import csv
import json
from dataclasses import replace

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import paretoshop
from paretoshop import Job, LeftOut, Operation, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.cli import main
from paretoshop.cli._front_table import print_front
from paretoshop.cli._outcome import deliver
from paretoshop.cli._output import Output
from paretoshop.explaining import dispatch_lists
from paretoshop.explaining.offers import offers_of
from paretoshop.schedule.differences import changes_in, compare
from paretoshop.schedule.figures import figures
from paretoshop.shop.supply import with_all_orders
from tests.results.heat_shop import AT_RISK, GOLD, HEAT_SHOP, HEATED, LEFT_OUT, RING, ROWS
from tests.results.plant import PLANNED

FIRST_BATCH = "Batch 1, recipe Carburise: 75% full (450 of 600)"


@pytest.fixture
def saved(tmp_path):
    HEATED.save(path := tmp_path / "plan.json")
    return str(path)


def sheets_of(result, folder):
    result.save(path := folder / "plan.xlsx")
    tables = {sheet.title: list(sheet.values) for sheet in load_workbook(path)}
    return {
        name: [dict(zip(header, row, strict=True)) for row in rows]
        for name, (header, *rows) in tables.items()
    }


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def rows_of(result, path):
    result.save(path)
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def with_ring_begun():
    """Ring is left out, but its first operation is under way."""
    mould = Operation({"Saw": 1}, "Mould", pinned_start=0, pin_kind="begun")
    whole = replace(RING, operations=[mould, *RING.operations])
    jobs = [*HEAT_SHOP.jobs, Job("Ring", [mould])]
    shop = replace(HEAT_SHOP, jobs=jobs, left_out=[LeftOut(whole, GOLD, 5)])
    plan = replace(HEATED.pick(), schedule=[*ROWS, Row("Ring", "Mould", "Saw", 0, 1)])
    return replace(HEATED, shop=shop, solutions=[plan])


def test_a_dispatch_list_has_each_load_and_its_setup_once():
    [today] = dispatch_lists(HEAT_SHOP, HEATED.pick(), "Oven")
    assert [(b.number, b.recipe, b.jobs, b.size, b.capacity) for b in today.batches] == [
        (1, "Carburise", ("Gear", "Shaft"), 450, 600),
        (2, "Carburise", ("Pin",), 150, 600),
    ]
    assert [(row.job, row.batch, row.size, row.setup) for row in today.rows] == [
        *[("Gear", 1, 200, 1), ("Shaft", 1, 250, 0), ("Pin", 2, 150, 1)]
    ]


def test_any_one_row_may_state_the_setup_of_its_batch():
    rows = [row._replace(setup=0, setup_start=None) if row.job == "Gear" else row for row in ROWS]
    plan = replace(HEATED.pick(), schedule=rows)
    [today] = dispatch_lists(HEAT_SHOP, plan, "Oven")
    assert [(row.job, row.setup) for row in today.rows] == [("Shaft", 1), ("Gear", 0), ("Pin", 1)]
    assert (
        figures(HEAT_SHOP, plan)["Setups"] == figures(HEAT_SHOP, HEATED.pick())["Setups"] == "2 h"
    )


def test_the_workbook_opens_on_what_needs_attention(tmp_path):
    sheets = sheets_of(HEATED, tmp_path)
    assert next(iter(sheets)) == "Attention"
    names = "Job", "Problem", "Material", "Missing in all", "Operation", "Waits too long by (hours)"
    assert columns(sheets["Attention"], *names) == [
        ("Ring", "left out", GOLD, 5, None, None),
        ("Old", "parts at risk", None, None, "Oil", 2),
    ]
    assert columns(sheets["Jobs"], "Job", "Status", "End")[-1] == ("Ring", "left out", None)
    assert not {"Attention", "Stock", "Shortages"} & sheets_of(PLANNED, tmp_path).keys()


def test_the_workbook_has_stock_shortages_and_every_cause(tmp_path):
    sheets = sheets_of(HEATED, tmp_path)
    assert columns(sheets["Shortages"], "Material", "Job", "Wait (hours)", "Waits for") == [
        (GOLD, "Ring", None, "it can never be supplied"),
        ("Gears", "Box", 12, "work order Gear"),
        ("Steel", "Pin", 9, "purchase order PO-7"),
    ]
    assert columns(sheets["Stock"], "Event", "Stock")[:5] == [
        *[("opening stock", 10), ("taken", 5), ("taken", 0), ("received", 8), ("taken", 5)]
    ]
    for row in sheets["Late orders"]:
        _, in_shop, *causes = (hours or 0 for name, hours in row.items() if "(hours)" in name)
        assert sum(causes) == in_shop


def test_the_workbook_counts_a_batch_once(tmp_path):
    sheets = sheets_of(HEATED, tmp_path)
    names = "Operations", "Batches", "Mean fill", "Workload (hours)", "Setup (hours)"
    assert columns(sheets["Machines"], *names)[1] == (3, 2, 0.5, 10, 2)
    oven = [row for row in sheets["By machine"] if row["Machine"] == "Oven"]
    assert columns(oven, "Batch", "Size", "Duration (hours)", "Setup (hours)") == [
        *[(1, 200, 6, 1), (1, 250, 6, None), (2, 150, 4, 1)]
    ]
    assert "Paused (hours)" not in oven[0]
    oven = [row for row in sheets["Dispatch"] if row["Machine"] == "Oven"]
    assert columns(oven, "Batch", "Recipe", "Full", "Job") == [
        (1, "Carburise", 0.75, "Gear"),
        (1, "Carburise", 0.75, "Shaft"),
        (2, "Carburise", 0.25, "Pin"),
    ]


@pytest.mark.parametrize("result", [HEATED, with_ring_begun()], ids=["not begun", "begun"])
def test_an_order_that_is_left_out_has_its_reason_and_no_finish_among_the_dates(result, tmp_path):
    [ring] = (row for row in rows_of(result, tmp_path / "a.dates.csv") if row["job"] == "Ring")
    assert ring["plan_status"].startswith(f"not planned: there can never be enough {GOLD}: 5 more")
    assert (ring["planned_finish"], ring["due"]) == ("", "2027-03-02 06:00:00")


def test_an_order_that_a_replan_leaves_out_is_neither_cancelled_nor_finished():
    now = with_ring_begun()
    rows = [*now.pick().schedule, Row("Ring", "Cast", "Bench", 2, 3)]
    before = Solution(1, {}, rows)
    assert [change.kind for change in changes_in(now.shop, before, now.pick())] == ["left out"]
    found = compare(with_all_orders(now.shop), before, now.shop, now.pick())
    assert ([(o.job, o.finish_after) for o in found.orders], found.finished) == (
        [("Ring", None)],
        (),
    )
    assert paretoshop.explain(now, "Ring").orders[0].reason.startswith("All but its begun work is")


def test_explain_and_export_print_the_alerts_once(saved, tmp_path):
    for arguments in (["explain"], ["explain", "--dispatch"], ["export", "-o", tmp_path / "a.csv"]):
        text = CliRunner().invoke(main, [*map(str, arguments), saved]).output
        assert f"Attention:\n  {LEFT_OUT}\n  {AT_RISK}\n" in text
        assert text.count("is left out") == 1


def test_explain_lists_shortages_and_shares(saved):
    words = " ".join(CliRunner().invoke(main, ["explain", saved, "Pin"]).output.split())
    assert "9 h Steel from purchase order PO-7" in words
    assert "Steel 3 Pin Mon 1 Mar 07:00 Mon 1 Mar 16:00 purchase order PO-7" in words
    found = json.loads(CliRunner().invoke(main, ["explain", saved, "--json"]).output)
    assert (found["shortages"][0]["until"], found["stocks"][0]["opening"]) == (None, 10)


def test_explain_prints_the_dispatch_lists(saved):
    lines = CliRunner().invoke(main, ["explain", saved, "--dispatch"]).output.splitlines()
    members = lines[lines.index(f"  {FIRST_BATCH}") + 1 :][:2]
    assert [line.split()[8:11] for line in members] == [
        *[["Gear", "Harden", "200"], ["Shaft", "Harden", "250"]]
    ]
    found = json.loads(CliRunner().invoke(main, ["explain", saved, "--dispatch", "--json"]).output)
    assert found["lists"][1]["batches"][0]["text"] == FIRST_BATCH
    assert CliRunner().invoke(main, ["explain", saved, "Pin", "--dispatch"]).exit_code == 2


@pytest.mark.slow
def test_the_end_of_a_plan_and_of_a_replan_names_what_is_left_out_and_at_risk(client, capsys):
    def printed(run):
        *_, last = client.watch(run.id)
        deliver(client, last.run, Output((), None), with_all_orders(HEAT_SHOP))
        return capsys.readouterr().out

    first = client.create_plan(HEAT_SHOP, generations=2)
    texts = [printed(first)]
    plan = client.result(first.id).pick()
    texts.append(printed(client.replan_solution(first.id, plan.id, now=0, generations=2)))
    for text in texts:
        assert "6 orders, 1 of them left out" in text
        assert f"Attention:\n  {LEFT_OUT}\n  {AT_RISK}\n" in text


def test_no_plan_is_called_all_on_time_while_orders_are_left_out():
    plan = replace(HEATED.pick(), objectives={"total_tardiness": 0})
    result = replace(HEATED, solutions=[plan], objectives=("total_tardiness",))
    assert [offer.name for offer in offers_of(result, plan)] == ["Planned orders on time"]


def test_cost_is_money_in_offers():
    cheap = replace(HEATED.pick(), id=2, objectives={"total_tardiness": 30, "total_cost": 800})
    dear = replace(HEATED.pick(), objectives={"total_tardiness": 12, "total_cost": 1002.5})
    result = replace(HEATED, solutions=[dear, cheap], objectives=tuple(dear.objectives))
    assert [offer.name for offer in offers_of(result, dear)] == ["Least lateness", "Cheapest"]
    assert figures(HEAT_SHOP, dear)["Cost"] == "1,002.50 EUR"


def test_cost_is_money_in_tables_and_files(saved, tmp_path, capsys):
    print_front(HEATED, HEATED.pick(), saved=True)
    assert "1,002.50 EUR" in capsys.readouterr().out
    assert "1,002.50 EUR" in CliRunner().invoke(main, ["compare", saved, saved]).output
    assert sheets_of(HEATED, tmp_path)["Front"][0]["Total cost (EUR)"] == 1002.5
    [point] = rows_of(HEATED, tmp_path / "a.front.csv")
    assert (point["total_cost"], point["currency"]) == ("1002.5", "EUR")
