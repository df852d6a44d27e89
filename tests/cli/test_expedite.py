"""`paretoshop expedite`: the remedies in words, their files, and the plans that it saves."""

import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from paretoshop import (
    Job,
    LateDelivery,
    Machine,
    Material,
    Operation,
    Option,
    Overtime,
    Receipt,
    Result,
    write,
)
from tests.cli.press import SHOP, A

# B is 14 hours late, unless the press works on, a jobber does it, or A slips.
WAYS = [Option("Press", 6), Option("Jobber", 10, cost=250)]
PRICED = replace(
    SHOP,
    jobs=[replace(A, late_rate=20), Job("B", [Operation(WAYS, "Press")], due=12, late_rate=1)],
    machines=[
        replace(SHOP.machines[0], overtime=[Overtime(8, 12, 100)]),
        Machine("Jobber", unlimited=True),
    ],
    currency="EUR",
)
# A can be on time only if its steel comes at the start.
WAITING = replace(
    SHOP,
    jobs=[Job("A", [Operation({"Press": 4}, "Press", consumes={"Steel": 1})], due=4)],
    materials=[Material("Steel", receipts=[Receipt(2, 1, "PO-7")])],
)


@pytest.fixture
def planned(run, tmp_path):
    def planned(shop):
        write(shop, tmp_path / "shop.json")
        run("plan", "shop.json", "--generations", 2, "--output", "plan.json")

    return planned


@pytest.fixture
def expedite(run):
    return lambda *arguments, **more: run("expedite", *arguments, "--generations", 2, **more)


@pytest.mark.slow
def test_remedies_say_what_to_do_and_what_it_costs(planned, expedite, run, tmp_path):
    planned(PRICED)
    files = ("--report=all.json", "--report=all.xlsx", "--remedy=all", "--output=next.json")

    printed = expedite("plan.json", "B", *files)

    assert "B is late. As it stands, the plan pays for lateness 14.00 EUR. 1. " in printed
    for words in (
        "Nothing to buy; net cost 426.00 EUR.",
        "Let slip: A complete Tue 5 Jan 08:00 22 h late was on time",
        "Price 100.00 EUR; net cost 86.00 EUR.",
        "Work overtime: Mon 4 Jan 14:00 to Mon 4 Jan 18:00 100.00 EUR Press",
        "Send out: B Press to Jobber 250.00 EUR",
        "On time: B complete Mon 4 Jan 16:00 was 14 h late",
        "One more machine like Press: 14.00 EUR less cost",
    ):
        assert words in printed

    document = json.loads((tmp_path / "all.json").read_text())
    assert (document["format_version"], document["unit"], document["orders"]) == (1, "hours", ["B"])
    assert [each["price"] for each in document["remedies"]] == [100, 250, 0]
    window = {"machine": "Press", "start": 8, "end": 12, "cost": 100}
    assert document["remedies"][0]["overtime"] == [window]

    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert book.sheetnames == ["Remedies", "Overtime", "Outside work", "Orders", "Gains"]
    assert list(book["Overtime"].values) == [
        ("Remedy", "Machine", "From", "Until", "Cost (EUR)"),
        (1, "Press", datetime(2027, 1, 4, 14), datetime(2027, 1, 4, 18), 100),
    ]
    for number in (1, 2, 3):
        assert "Valid" in run("check", "shop.json", f"{number}-next.json")


def test_a_chased_delivery_corrects_the_report_of_its_delay(planned, expedite, run, tmp_path):
    planned(WAITING)
    changes = ("--change", "extra_machine like=Press", "--late-delivery", "PO-7=3")
    run(
        "replan",
        "shop.json",
        "--from=plan.json",
        "--now=0",
        *changes,
        "--generations=1",
        "-o",
        "late.json",
    )

    printed = expedite("late.json", "--no-gains", "--output", "chased.json")

    assert "Chase: PO-7 needed by Mon 4 Jan 06:00 expected Mon 4 Jan 09:00" in printed
    assert "capacity" not in printed
    assert printed.endswith("replan from now on with: --from chased.json")
    chased = Result.load(tmp_path / "chased.json")
    assert len(chased.shop.machines) == 2
    assert [entry.number for entry in chased.standing_changes] == [1, 2, 3]
    assert chased.standing_changes[1].change == LateDelivery("PO-7", arrives=0, expected=2)
    assert "Valid" in run("check", "shop.json", "chased.json")
    later = run("replan", "shop.json", "--from=chased.json", "--now=0", "--generations=1")
    assert "every order is on time" in later


def test_without_a_late_order_there_is_no_plan_to_save(monday, expedite, tmp_path):
    assert json.loads(expedite("monday.json", "--no-gains", "--json"))["remedies"] == []
    assert "no plan was saved" in expedite("monday.json", "--no-gains", "-o", "a.json", status=1)
    assert not (tmp_path / "a.json").exists()


def test_the_remedies_are_printed_though_the_one_to_save_is_not_among_them(planned, expedite):
    planned(WAITING)

    printed = expedite("plan.json", "--no-gains", "--remedy=9", "--output=next.json", status=2)

    assert "1. Chase PO-7" in printed
    assert "there is no remedy 9" in printed


def test_bad_input_is_named(monday, expedite, tmp_path):
    replace(Result.load(tmp_path / "monday.json"), shop=None).save(tmp_path / "bare.json")

    for arguments, cause in [
        (["monday.json", "Z"], "'Z'"),
        (["bare.json"], "does not hold its shop"),
        (["monday.json", "--pick=99"], "cannot pick '99'"),
        (["monday.json", "--now=soon"], "--now: "),
        (["monday.json", "--time-limit=301"], "--time-limit: "),
        (["monday.json", "--remedy=0"], "give the number of a remedy"),
        (["monday.json", "--remedy=1"], "add --output"),
        (["monday.json", "--report=all.csv"], "end its name with .json or .xlsx"),
        (["monday.json", "--report=monday.json"], "the plan is read from it"),
        (["monday.json", "--report=a.json", "--output=a.json"], "both --output and --report"),
    ]:
        assert cause in expedite(*arguments, status=2)
