"""`paretoshop risk`, and a promise with a confidence."""

import json
from dataclasses import replace

import openpyxl
import pytest

from paretoshop import Job, Machine, Operation, Result, Shop, write

# With Long first, Short has no slack at all. The other way round, both have plenty.
TIGHT = Shop(
    [
        Job("Long", [Operation({"Press": 10})], due=24),
        Job("Short", [Operation({"Press": 2})], due=12),
    ],
    [Machine("Press")],
    unit="hours",
)


@pytest.fixture
def risk(run):
    return lambda *arguments, **more: run("risk", *arguments, PARETOSHOP_GENERATIONS="2", **more)


@pytest.fixture
def tight(client, tmp_path):
    """A result of plain `solve`, with Long first."""
    write(TIGHT, tmp_path / "shop.json")
    result = client.solve(TIGHT, generations=1)
    plan = result.pick()
    times = {"Long": {"start": 0, "end": 10}, "Short": {"start": 10, "end": 12}}
    rows = [row._replace(**times[row.job]) for row in plan.schedule]
    replace(result, solutions=[replace(plan, schedule=rows)]).save(tmp_path / "plan.json")


def test_with_nothing_varying_every_date_holds(tight, risk):
    printed = risk("plan.json", "--variation=0", "--mtbf=0", "--confidence=95%", "--no-robust")

    assert printed.startswith("Order Due Planned 95% sure by Chance on time")
    assert "Short 12 h 12 h 12 h 100%" in printed
    assert "only as good as" in printed
    assert "robust" not in printed


def test_the_robust_plan_is_shown_and_saved(tight, risk, run, tmp_path):
    files = ("--output=robust.json", "--report=risk.json", "--report=risk.xlsx")

    printed = risk("plan.json", "--trials=400", "--variation=20%", "--mttr=30min", *files)

    assert "Chance on time In the robust plan Short" in printed
    assert "As it stands 0 0 0 12 h 6 h Robust plan 0 0 0 12 h 6 h" in printed
    assert "In 400 trials" in printed
    assert printed.endswith("--from robust.json")
    document = json.loads((tmp_path / "risk.json").read_text())
    short = document["outlook"]["orders"][0]
    assert 0.4 < short["chance"] < 0.6
    assert document["robust"]["mean_late_orders"] < document["outlook"]["mean_late_orders"]

    book = openpyxl.load_workbook(tmp_path / "risk.xlsx")
    assert book.sheetnames == ["Risks", "Risks of the robust plan", "Summary", "Assumptions"]
    assert list(book["Risks"].values)[1] == ("Short", short["chance"], 12, 12, short["safe_finish"])

    rows = Result.load(tmp_path / "robust.json").pick().schedule
    assert min(rows, key=lambda row: row.start).job == "Short"
    assert "Valid" in run("check", "shop.json", "robust.json")


def test_a_promise_with_a_confidence_is_later_than_planned(tight, run, tmp_path):
    flags = ("--from=plan.json", "--generations=2", "--confidence=90%", "--output=promised.json")

    printed = run("promise", "shop.json", "Long", *flags)

    assert "Long is 90% sure to be complete by" in printed
    assert "Complete by If nothing varies" in printed
    assert "only as good as the assumed variation" in printed
    assert Result.load(tmp_path / "promised.json").shop.jobs[0].promised > 11


def test_bad_input_is_named(tight, risk, run):
    for flags, cause in [
        (["--confidence=90"], "as 0.9 or 90%"),
        (["--confidence=nan"], "as 0.9 or 90%"),
        (["--variation=much"], "as 0.15 or 15%"),
        (["--variation=1500"], "--variation: "),
        (["--mtbf=often"], "as a length of time"),
        (["--trials=0"], "--trials: "),
        (["--trials=-1"], "--trials: "),
        (["--no-robust", "--generations=2"], "--generations: "),
        (["--no-robust", "--output=a.json"], "use --report"),
    ]:
        assert cause in risk("plan.json", *flags, status=2)
    assert "need --confidence" in run(
        "promise", "shop.json", "--from=plan.json", "--mtbf=9h", status=2
    )
