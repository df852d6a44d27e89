import json
import random
import tracemalloc
from contextlib import suppress
from dataclasses import replace

import pytest

from paretoshop import InputError, Progress, Result, Solution, check, write
from paretoshop import ScheduledOperation as Row
from tests.results.samples import RESULT, SHOP, front_of, result_of

FULL = replace(
    RESULT,
    evaluations=99,
    lower_bounds={"makespan": 8.5},
    history=[Progress(1, 0.25, 50, 1, {"makespan": 30})],
)
ROW = {"job": "J1", "operation": "O1", "machine": "M3", "start": 0, "end": 4}
SOLUTION = {"objectives": {"makespan": 4}, "schedule": [ROW]}
MINIMAL = {"format_version": 1, "solutions": [SOLUTION]}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "result.json"


def test_everything_survives_saving_and_loading(path):
    FULL.save(path)

    assert Result.load(path) == replace(FULL, chosen=1)


def test_an_empty_front_survives_too(path):
    result_of().save(path)

    assert Result.load(path) == result_of()


def test_the_choice_is_recorded_and_becomes_the_default(path):
    front_of((1, 9), (4, 4), (9, 1)).save(path, pick="total_workload")

    loaded = Result.load(path)

    assert (loaded.chosen, loaded.pick().id, loaded.pick("balanced").id) == (3, 3, 2)


def test_dates_stand_beside_the_numbers(path):
    FULL.save(path)

    assert json.loads(path.read_text())["solutions"][0]["schedule"][3] == {
        "job": "Axle",
        "operation": "Mill",
        "machine": "Mill",
        "start": 5.5,
        "end": 25.5,
        "setup": 1,
        "setup_start": 4.5,
        "start_date": "2027-01-04T11:30:00",
        "end_date": "2027-01-05T07:30:00",
        "setup_start_date": "2027-01-04T10:30:00",
    }


def test_whole_numbers_have_no_decimal_point(path):
    result_of(Solution(1, {"makespan": 4.0}, [Row("J", "O", "M", 1.0, 4.0, 1.0, 0.0)])).save(path)

    assert ".0" not in path.read_text()


def test_any_name_comes_back_as_it_was(path):
    row = Row('"\\\n\x00', "歯車 🙂", "1.10", 0, 1)
    result_of(Solution(1, {"makespan": 1}, [row])).save(path)

    assert Result.load(path).pick().schedule == (row,)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_minimal_file_loads_and_unknown_fields_are_skipped(path, encoding):
    path.write_text(json.dumps(MINIMAL | {"comment": "from elsewhere"}), encoding=encoding)

    loaded = Result.load(path)

    assert loaded.objectives == ("makespan",)
    assert loaded.pick() == Solution(1, {"makespan": 4}, (Row("J1", "O1", "M3", 0, 4),))


def with_solutions(*solutions):
    return json.dumps(MINIMAL | {"solutions": solutions})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1, column 1: this is not valid JSON"),
        (json.dumps(MINIMAL)[:-9], "not valid JSON"),
        ("[" * 100_000, "not a result"),
        ("[1]", "not a result"),
        ('{"format_version": 99, "front": []}', "format_version is 99.*upgrade"),
        ('{"solutions": []}', "format_version is missing"),
        (json.dumps(MINIMAL | {"chosen": 5}), "no solution has that id"),
        (json.dumps(MINIMAL | {"shop": {"jobs": []}}), "shop: the shop has no jobs"),
        (with_solutions(SOLUTION, SOLUTION | {"id": 1}), "the id 1 twice"),
        (with_solutions(SOLUTION, {"objectives": {}}), r"solutions\[1\].objectives must give"),
        (with_solutions(SOLUTION | {"schedule": [ROW, 3]}), r"schedule\[1\] must be an object"),
        (with_solutions(SOLUTION | {"schedule": [ROW | {"end": "4"}]}), r"\[0\].end must be a n"),
        (with_solutions(SOLUTION | {"schedule": [ROW | {"job": "\ud800"}]}), "Unicode"),
        (with_solutions({"objectives": {"makespan": float("nan")}}), "makespan must be a number"),
    ],
    ids=lambda value: value[:30],
)
def test_a_newer_or_damaged_file_gets_a_clear_error(path, text, message):
    path.write_text(text)

    with pytest.raises(InputError, match=f"result.json.*{message}"):
        Result.load(path)


def test_other_files_are_recognised(path, tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        Result.load(path)
    write(SHOP, path)
    with pytest.raises(InputError, match="a shop, not a result"):
        Result.load(path)
    FULL.save(tmp_path / "result.xlsx")
    with pytest.raises(InputError, match=r"give a whole result|not a result"):
        Result.load(tmp_path / "result.xlsx")


def slots(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from slots(value[key])


def test_a_damaged_value_anywhere_raises_only_our_own_error(path, tmp_path):
    rng = random.Random(1)
    FULL.save(path)
    text, loaded = path.read_text(), 0
    for _ in range(200):
        document = json.loads(text)
        holder, key = rng.choice(list(slots(document)))
        holder[key] = rng.choice([None, True, -1, 0.123456789, 1e25, 10**400, "x", [], {}, [[]]])
        path.write_text(json.dumps(document))
        with suppress(InputError):
            result = Result.load(path)
            loaded += 1
            check(SHOP, result)
            result.save(tmp_path / rng.choice(["out.csv", "out.json", "out.xlsx"]))
    assert 0 < loaded < 200


def test_writing_never_holds_the_whole_file_in_memory(path):
    rows = [Row(f"J{n // 10}", f"O{n % 10}", f"M{n % 50}", n, n + 7) for n in range(500)]
    result = result_of(*(Solution(n, {"makespan": n}, rows) for n in range(1, 61)))

    tracemalloc.start()
    result.save(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()

    assert peak < path.stat().st_size / 4
