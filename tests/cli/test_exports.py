"""A folder for each way in which an export is easily misread, with its right reading."""

import json
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from paretoshop import Result, read
from paretoshop.formats import read_with_report, summarize

EXPORTS = Path(__file__).parent / "exports"
CASES = tomllib.loads((EXPORTS / "cases.toml").read_text())
WITH_PLANT_FILE = sorted(path.parent.name for path in EXPORTS.glob("*/plant.toml"))


def figures(run, command, folder):
    """With all that the command printed."""
    if command[0] == "inspect":
        said = run(*command, "--json")
        return json.JSONDecoder().raw_decode(said, said.index("{"))[0], said
    said = run(*command, "--output", "out.json")
    result = Result.load(folder / "out.json")
    return {
        name: min(s.objectives[name] for s in result.solutions) for name in result.objectives
    }, said


@pytest.mark.parametrize("name", sorted(CASES.keys() - WITH_PLANT_FILE))
def test_an_export_is_read_rightly_or_refused_with_its_cause(name, run, tmp_path):
    shutil.copytree(EXPORTS / name, tmp_path, dirs_exist_ok=True)
    case = CASES[name]
    command, right = shlex.split(case["command"]), case["right"]
    if "refusal" in right:
        assert right["refusal"] in run(*command, status=2)
    else:
        found, said = figures(run, command, tmp_path)
        assert {key: found[key] for key in right} == pytest.approx(right)
        assert case.get("warning", "") in said


@pytest.mark.parametrize("name", WITH_PLANT_FILE)
def test_an_odd_shape_is_refused_and_the_query_that_the_refusal_asks_for_reads_it(
    name, run, tmp_path
):
    shutil.copytree(EXPORTS / name, tmp_path, dirs_exist_ok=True)
    right = CASES[name]["right"]
    command = shlex.split(CASES[name]["command"])
    assert "`paretoshop init`, and give it a query" in run(*command, status=2)
    assert "cannot be read until these are settled" in run("init", command[1], "-o", "first.toml")
    summary = summarize(read_with_report(tmp_path / "plant.toml"))
    assert {key: summary[key] for key in right} == right


READ_AT_ONCE = [
    name
    for name, case in CASES.items()
    if "inspect" in case["command"] and "refusal" not in case["right"]
    if name not in WITH_PLANT_FILE
]


@pytest.mark.parametrize("name", READ_AT_ONCE)
def test_init_writes_down_all_that_was_guessed(name, run, tmp_path):
    shutil.copytree(EXPORTS / name, tmp_path, dirs_exist_ok=True)
    file, *flags = shlex.split(CASES[name]["command"])[1:]
    run("convert", file, "guessed.json", *flags)
    run("init", file, *flags)
    assert read(tmp_path / "plant.toml") == read(tmp_path / "guessed.json")
