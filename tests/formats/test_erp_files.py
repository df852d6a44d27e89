"""A file for each kind of fault that exports are known to have, with its right reading."""

from pathlib import Path

import pytest

from paretoshop.errors import InputError
from paretoshop.formats import read, read_with_report, summarize

ERP = Path(__file__).parent / "erp"
JANUARY = {"start": "2027-01-04 06:00"}


def operations_of(name):
    return [step for job in read(ERP / name).jobs for step in job.operations]


@pytest.mark.parametrize(
    ("name", "options", "figures"),
    [
        # Jobs, operations, machines, options, and the least total workload.
        ("per-piece-a.csv", {}, (2, 4, 3, 4, 396)),
        ("setup-column-a.csv", {}, (2, 3, 2, 3, 33)),
        ("unit-column-a.csv", {"unit": "minutes"}, (2, 4, 2, 4, 285)),
        ("machine-time-column-a.csv", {}, (2, 4, 2, 4, 200)),
        ("same-step-merged-a.csv", {}, (2, 5, 3, 5, 125)),
        ("operation-header-a.csv", {}, (2, 4, 3, 6, 38)),
        ("name-split-a.csv", {}, (3, 4, 3, 4, 105)),
        ("setup-labels-a.xlsx", {}, (3, 5, 1, 5, 25)),
        ("labour-rows-a.csv", {}, (1, 2, 2, 2, 80)),
        ("pin-before-start-a.csv", {"start": "2027-03-01 06:00"}, (2, 3, 2, 3, 10)),
        ("tied-sequence-a.csv", {}, (2, 4, 3, 4, 55)),
        ("erp-headers-a.csv", {}, (2, 3, 2, 3, 70)),
        ("wrong-job-doubt-a.csv", {}, (2, 4, 2, 4, 85)),
        ("row-per-job-a.csv", {}, (3, 9, 3, 9, 60)),
        ("start-end-a.csv", {"unit": "minutes"}, (2, 3, 2, 3, 165)),
        ("fused-label-a.csv", {}, (2, 4, 3, 6, 15)),
        ("job-setups-a.fjs", {}, (2, 3, 2, 5, 9)),
        ("merged-duration.xlsx", {}, (1, 2, 3, 3, 40)),
        ("hidden-row.xlsx", {}, (2, 2, 1, 2, 11)),
        ("carriage-return.xlsx", {}, (3, 3, 1, 3, 17)),
        ("fractions-of-seconds.xlsx", {}, (1, 4, 1, 4, 93626.4)),
        ("strict-open-xml.xlsx", {}, (2, 2, 1, 2, 11)),
        ("shift-to-midnight-1904.xlsx", JANUARY, (1, 1, 1, 1, 5)),
        (
            "dated-shifts-a.csv",
            {"start": "2027-03-01 06:00", "shifts": ERP / "dated-shifts-a.shifts.csv"},
            (1, 2, 2, 2, 600),
        ),
    ],
)
def test_figures(name, options, figures):
    summary = summarize(read_with_report(ERP / name, **options))
    keys = ("jobs", "operations", "machines", "options", "min_total_workload")
    assert tuple(summary[key] for key in keys) == figures


@pytest.mark.parametrize(
    ("name", "causes"),
    [
        ("rounded-ids-a.csv", ["rounded", "as text"]),
        ("foreign-format-a.job", ["Lekin", "not a format that paretoshop reads", "CSV"]),
        ("formula-saved-as-zero.xlsx", ["D2", "E2", "D4", "never calculated", "save it"]),
        ("error-value.xlsx", ["E2", "E3", "#N/A"]),
        ("ambiguous-clock-time.xlsx", ["D2", "'12:30' is ambiguous in minutes"]),
        ("old-excel-error.xls", ["#N/A"]),
    ],
)
def test_refusals(name, causes):
    with pytest.raises(InputError) as caught:
        read(ERP / name)
    assert [cause for cause in causes if cause not in str(caught.value)] == []


def test_a_setup_column_comes_before_each_operation():
    assert [step.setup for step in operations_of("setup-column-a.csv")] == [45, 30, 45]


def test_a_setup_that_the_processing_time_includes_counts_once():
    steps = operations_of("machine-time-column-a.csv")
    assert [(step.options, step.setup) for step in steps[:2]] == [
        ({"CUT1": 35}, 0),
        ({"BEND2": 55}, 0),
    ]


def test_setups_go_by_the_column_that_their_labels_match():
    assert [step.family for step in operations_of("setup-labels-a.xlsx")] == list("01101")


def test_labour_is_needed_beside_the_machine():
    needs = [step.needs for step in operations_of("labour-rows-a.csv")]
    assert needs == [(("Setter", 0.2),), (("Setter", 0.17),)]


def test_merged_cells_hold_for_each_row():
    assert [(job.due, job.family) for job in read(ERP / "merged-due.xlsx").jobs] == [
        (20, "Steel")
    ] * 2
    assert [setup.machine for setup in read(ERP / "merged-machine.xlsx").setups] == ["Lathe"] * 2


def test_a_hidden_row_is_named():
    assert (
        "hidden rows were read like the others: 3"
        in read_with_report(ERP / "hidden-row.xlsx").warnings[0]
    )


@pytest.mark.parametrize("name", ["cjk-date-format.xlsx", "locale-date-format.xlsx"])
def test_dates_in_the_formats_of_other_countries(name):
    assert read(ERP / name, **JANUARY).jobs[0].due == 16920


def test_a_shift_ends_at_midnight_in_a_workbook_that_counts_from_1904():
    shop = read(ERP / "shift-to-midnight-1904.xlsx", **JANUARY)
    assert (shop.machines[0].shifts.windows, shop.jobs[0].due) == (((600, 1080),), 1440)


def test_an_old_excel_workbook():
    found = read_with_report(ERP / "old-excel.xls", **JANUARY)
    jobs = {job.name: (job.due, [s.options for s in job.operations]) for job in found.shop.jobs}
    assert jobs == {"Gehäuse": (42, [{"Saw": 1.5}, {"Mill": 2.5}]), "5001": (42, [{"Saw": 4}])}
    assert found.format == "xls"
    assert "Old (hidden)" in "".join(found.warnings)
