"""The flags that edit a plan's standing changes, and the files that show them."""

from dataclasses import replace
from datetime import datetime

import pytest
from openpyxl import load_workbook

import paretoshop
from paretoshop import (
    Absence,
    CancelledOrder,
    ExtraShift,
    MachineDown,
    Material,
    NewDueDate,
    NewOrder,
    Resource,
    Result,
)
from paretoshop.runs.shop_changes import LateDelivery
from paretoshop.shop.rebasing import rebased
from tests.cli.press import SHOP

DOWN = "machine_down machine=Press start='2027-01-04 11:00' end=30"
RUSH = 'new_order job="Rush job" like=C due=2027-01-05 weight=2.5'


@pytest.fixture
def replan(monday, run):
    def replan(*flags, shop="shop.json", source="monday.json", now=1, **more):
        earlier = ("--from", source, "--now", now, "--generations", 2)
        return run("replan", shop, *earlier, "--output", "next.json", *flags, **more)

    return replan


@pytest.fixture
def listed(tmp_path):
    return lambda: {
        entry.number: entry.change for entry in Result.load(tmp_path / "next.json").standing_changes
    }


def test_changes_are_added_corrected_ended_and_dropped(replan, run, listed):
    printed = replan("--change", DOWN, "--change", RUSH, "--change", "cancelled_order job=C")

    # A due date with no time of day is the end of that day.
    rush = NewOrder("Rush job", "C", due=42, weight=2.5)
    assert listed() == {1: MachineDown("Press", 5, 30), 2: rush, 3: CancelledOrder("C")}
    assert "Tue 5 Jan 12:00 2 Rush job added 3 C cancelled To edit, replan with --end" in printed
    assert "Valid" in run("check", "shop.json", "next.json")

    replan("--end", 1, "--correct", "2 due= weight=3", "--drop", 3, source="next.json", now=7)

    assert listed() == {1: MachineDown("Press", 5, 7), 2: NewOrder("Rush job", "C", weight=3)}
    assert "Valid" in run("check", "shop.json", "next.json")


def test_a_correction_keeps_its_other_times_when_the_export_starts_later(replan, listed, tmp_path):
    replan("--change", "machine_down machine=Press start=25 end=30")
    paretoshop.write(rebased(SHOP, datetime(2027, 1, 4, 8)), tmp_path / "later.json")

    printed = replan("--correct", "1 end=29", shop="later.json", source="next.json")

    assert "1 Press down from Tue 5 Jan 07:00 to Tue 5 Jan 13:00" in printed


def test_an_absence_has_a_flag_of_its_own(replan, run, listed, tmp_path):
    people = [Resource(name, skills="press") for name in ("Ann", "Bob", "A=B")]
    paretoshop.write(replace(SHOP, resources=people), tmp_path / "people.json")
    flags = ("--absent", "Ann=..2027-01-05", "--absent", "Bob=2027-01-04 09:00", "--absent", "A=B")

    printed = replan(*flags, shop="people.json")

    assert listed() == {
        1: Absence("Ann", 1, 42),
        2: Absence("Bob", 3, 18),
        3: Absence("A=B", 1, 18),
    }
    assert "1 Ann absent from Mon 4 Jan 07:00 to Wed 6 Jan 00:00" in printed
    assert "Valid" in run("check", "people.json", "next.json")
    refused = replan("--absent", "Anne", shop="people.json", status=2)
    assert "--absent 'Anne': the shop has no person 'Anne' (did you mean 'Ann'?)" in refused


def test_a_late_delivery_has_a_flag_of_its_own(replan, run, listed, tmp_path):
    steel = Material("Steel", receipts=[(3, 5, "PO=7")])
    paretoshop.write(replace(SHOP, materials=[steel]), tmp_path / "stock.json")

    printed = replan("--late-delivery", "PO=7=2027-01-04 15:00", shop="stock.json")

    assert listed() == {1: LateDelivery("PO=7", 9, 3)}
    assert "1 PO=7 arrives Mon 4 Jan 15:00, not Mon 4 Jan 09:00" in printed
    assert "Valid" in run("check", "stock.json", "next.json")
    for text, cause in (("PO-8=9", "no purchase order 'PO-8'"), ("Steel", "write it as NAME=TIME")):
        refusal = replan("--late-delivery", text, shop="stock.json", status=2)
        assert f"--late-delivery {text!r}: " in refusal
        assert cause in refusal


def test_a_variable_has_a_change_on_each_line(replan, listed):
    lines = "extra_shift start=8 end=10 machines=Press\n\nnew_due_date job=B due=12\n"
    replan(PARETOSHOP_CHANGE=lines)
    assert listed() == {1: ExtraShift(8, 10, ("Press",)), 2: NewDueDate("B", 12)}

    replan(source="next.json", PARETOSHOP_DROP="1 2")
    assert listed() == {}


def test_a_mistake_names_its_flag_its_field_and_the_choices(replan):
    replan("--change", DOWN, "--change", RUSH)

    for flag, text, cause in (
        ("--change", "", "use one of machine_down, new_order,"),
        ("--change", "breakdown machine=Press", "no kind 'breakdown'; use one of machine_down,"),
        ("--change", "machine_down from=1", "no field 'from'; use machine, start, end"),
        ("--change", "machine_down machine=Press end=2", "start is missing; machine_down needs"),
        ("--change", "machine_down start=2027-01-04 11:00", "write '11:00' as FIELD=VALUE"),
        ("--change", "machine_down start=soon", "start: 'soon' is not a date"),
        ("--change", "machine_down machine=Saw start=2 end=3", "'Saw'"),
        ("--change", "extra_capacity amount=nan", "amount: 'nan' is not a number"),
        ("--change", "cancelled_order job=A job=B", "job: it is given twice"),
        ("--change", "cancelled_order job=", "job: it cannot be empty"),
        ("--change", "cancelled_order job=O'Neil", "no closing quotation"),
        ("--correct", "1", "any of machine, start, end"),
        ("--correct", "1 end=2", "end: it must be later"),
        ("--correct", "end=2", "there is no change 'end=2'"),
        ("--end", "2", "has no end; drop it instead"),
        ("--drop", "3", "the plan has 1 (Press down from"),
    ):
        other = ("--change", "new_due_date job=B due=40")
        printed = replan(*other, flag, text, source="next.json", status=2)
        assert f"Error: {flag} {text!r}: " in printed
        assert cause in printed

    twice = ("--correct", "1 start=6", "--correct", "1 end=9")
    assert "corrected twice" in replan(*twice, source="next.json", status=2)


def test_explain_and_the_workbook_say_what_a_replan_does_to_customers(replan, run, tmp_path):
    replan("--change", DOWN, "--output", "next.xlsx")

    said = " ".join(Result.load(tmp_path / "next.json").assess().sentences)
    assert "orders late: " in said
    assert said in run("explain", "next.json")
    book = load_workbook(tmp_path / "next.xlsx")
    headings, chosen, *_ = book["Plans"].values
    assert chosen[headings.index("Effect on customers")] == said
    assert list(book["Standing changes"].values) == [
        ("Number", "Change"),
        (1, "Press down from Mon 4 Jan 11:00 to Tue 5 Jan 12:00"),
    ]

    run("export", "monday.json", "--output", "monday.xlsx")
    first = load_workbook(tmp_path / "monday.xlsx")
    assert "Standing changes" not in first
    assert "Effect on customers" not in next(first["Plans"].values)
