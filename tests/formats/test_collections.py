"""The examples, and the public files that the readers are held to."""

import json

import pytest

from paretoshop.errors import InputError
from paretoshop.formats import read, read_with_report, summarize, write
from paretoshop.formats.examples import EXAMPLES as OFFERED
from tests.formats.samples import EXAMPLES


def test_files_from_the_wild(data):
    folder = data / "wild"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        if isinstance(expected, str):
            with pytest.raises(InputError, match=rf"{name}, line \d"):
                read(folder / name)
        else:
            summary = summarize(read_with_report(folder / name))
            assert {key: summary[key] for key in expected} == expected, name


def test_every_benchmark_loads(data):
    paths = [path for path in (data / "instances").glob("*/**/*") if path.is_file()]
    assert {read_with_report(path).format for path in paths} == {"fjs"}


def test_benchmarks_with_setups_load_without_filler_and_are_written_back(data, tmp_path):
    paths = list((data / "setups").glob("*.fjs"))
    assert len(paths) == 20
    for path in paths:
        shop = read(path)
        assert 0 < max(setup.duration for setup in shop.setups) < 1_000_000
        write(shop, tmp_path / path.name)
        assert read(tmp_path / path.name) == shop


def test_the_two_workshops_are_one_shop(tmp_path):
    write(read(EXAMPLES / "workshop.csv"), tmp_path / "workshop.fjs")
    assert read(tmp_path / "workshop.fjs") == read(EXAMPLES / "workshop.fjs")


def test_tuesday_is_the_week_with_one_order_more_and_one_less():
    week = OFFERED["week"]
    options = {**week.options, "downtime": EXAMPLES / "week" / "breakdown.csv"}
    before = {job.name: job for job in week.read().shop.jobs}
    after = {job.name: job for job in read(EXAMPLES / "week/orders_tuesday.csv", **options).jobs}
    assert before.keys() ^ after.keys() == {"A111 Bearing blocks", "R201 Rush shaft"}
    assert all(before[name] == after[name] for name in before.keys() & after.keys())
