import json

import pytest

from paretoshop import InputError, metrics
from tests.results.samples import front_of
from tests.support import run_cli

# The paper's tables, by Kacem shop. The columns are Li and Pan, Li, Wang (who has no 10x7), Xing,
# and the proposed algorithm.
TABLE_3 = {
    "4x5": [
        [(11, 10, 32), (12, 8, 32), (13, 7, 33)],
        [(11, 10, 32), (12, 8, 32)],
        [(11, 10, 32), (11, 9, 34), (12, 8, 32)],
        [(11, 10, 32), (11, 9, 34), (12, 8, 32)],
        [(11, 10, 32), (11, 9, 34), (12, 8, 32), (13, 7, 33)],
    ],
    "8x8": [
        [(14, 12, 77), (15, 12, 75), (16, 13, 73)],
        [(14, 12, 77), (15, 12, 75)],
        [(15, 11, 81), (15, 12, 75), (16, 13, 73)],
        [(14, 12, 77), (15, 12, 75), (16, 11, 77), (17, 13, 73)],
        [(14, 12, 77), (15, 12, 75), (16, 11, 77), (16, 13, 73)],
    ],
    "10x7": [
        [(12, 11, 61), (11, 11, 63), (12, 12, 60)],
        [(11, 11, 61), (11, 10, 62)],
        [(11, 11, 61), (11, 10, 62), (12, 12, 60)],
        [(11, 10, 62), (11, 11, 61), (12, 12, 60)],
    ],
    "10x10": [
        [(8, 7, 41), (7, 5, 43), (8, 5, 42)],
        [(7, 5, 43), (7, 6, 42), (8, 5, 42)],
        [(8, 5, 42), (7, 6, 42), (8, 7, 41), (7, 5, 45)],
        [(7, 6, 42), (8, 7, 41), (8, 5, 42)],
        [(7, 6, 42), (7, 5, 43), (8, 7, 41), (8, 5, 42)],
    ],
    "15x10": [
        [(12, 11, 91), (11, 11, 93)],
        [(11, 11, 91), (11, 10, 93)],
        [(11, 11, 91), (12, 10, 95), (11, 10, 98)],
        [(11, 11, 91)],
        [(11, 11, 91), (11, 10, 93)],
    ],
}
# N, M, Q and R.
TABLE_4 = {
    "4x5": [(3, 3, 100, 75), (2, 2, 100, 50), (3, 3, 100, 75), (3, 3, 100, 75), (4, 4, 100, 100)],
    "8x8": [(3, 3, 100, 75), (2, 2, 100, 40), (3, 3, 100, 60), (4, 3, 75, 60), (4, 4, 100, 80)],
    "10x7": [(3, 1, 33.3, 33.3), (2, 2, 100, 66.7), (3, 3, 100, 100), (3, 3, 100, 100)],
    "10x10": [(3, 3, 100, 75), (3, 3, 100, 75), (4, 3, 75, 75), (3, 3, 100, 75), (4, 4, 100, 100)],
    "15x10": [(2, 0, 0, 0), (2, 2, 100, 100), (3, 1, 33.3, 50), (1, 1, 100, 50), (2, 2, 100, 100)],
}
# C(proposed, other). C(other, proposed) is 0 throughout.
TABLE_5 = {
    "4x5": [0, 0, 0, 0],
    "8x8": [0, 0, 0, 0.25],
    "10x7": [0.666667, 0, 0],
    "10x10": [0, 0, 0.25, 0],
    "15x10": [1, 0, 0.666667, 0],
}
TABLE_6 = {
    "4x5": [0.263523, 0.458957, 0.195434, 0.195434, 0],
    "8x8": [0.286518, 0.416689, 0.203518, 0.186852, 0.120185],
    "10x7": [0.422531, 0.388889, 0, 0],
    "10x10": [0.139754, 0.257694, 0.125, 0.139754, 0],
    "15x10": [0.642857, 0, 0.357143, 0.520008, 0],
}


def test_table_4_follows_from_table_3_but_for_one_misprint():
    differences = []
    for shop, fronts in TABLE_3.items():
        for score, printed in zip(metrics.compare(*fronts), TABLE_4[shop], strict=True):
            shares = round(100 * score.q, 1), round(100 * score.r, 1)
            if (ours := (score.front_size, score.on_joint_front, *shares)) != printed:
                differences.append((shop, printed, ours))

    # Li and Pan have 3 of the 5 points of the joint front.
    assert differences == [("8x8", (3, 3, 100, 75), (3, 3, 100, 60))]


@pytest.mark.parametrize("shop", TABLE_3)
def test_table_5_follows_from_table_3(shop):
    *others, proposed = TABLE_3[shop]

    assert [round(metrics.coverage(proposed, other), 6) for other in others] == TABLE_5[shop]
    assert {metrics.coverage(other, proposed) for other in others} == {0}


@pytest.mark.parametrize("shop", TABLE_3)
def test_table_6_follows_from_table_3(shop):
    assert [round(score.igd, 6) for score in metrics.compare(*TABLE_3[shop])] == TABLE_6[shop]


def test_hypervolume_is_the_dominated_area():
    assert metrics.hypervolume([(1, 3), (2, 1), (9, 0)], reference=(4, 4)) == 7


def test_scores_scale_each_objective_and_bear_one_that_never_varies():
    near, far = metrics.compare([(10, 5)], [(30, 5)])

    assert (near.hypervolume, far.hypervolume) == pytest.approx((1.1 * 1.1, 0.1 * 1.1))
    assert (near.igd, far.igd) == (0, 1)


def test_one_objective_is_enough():
    assert [score.q for score in metrics.compare([[4]], [[5]])] == [1, 0]


def test_results_are_matched_by_the_names_of_their_objectives():
    swapped = front_of((9, 2), names=("total_workload", "makespan"))

    assert metrics.coverage(front_of((1, 9)), swapped) == 1


@pytest.mark.parametrize(
    "other",
    [[], [(1,)], [(1, 2), (3,)], [(1, float("nan"))], "ab", front_of((1,), names=["makespan"])],
)
def test_fronts_that_cannot_be_compared_are_refused(other):
    with pytest.raises(InputError):
        metrics.compare(front_of((1, 2)), other)


def test_the_command_prints_tables_or_json(tmp_path):
    front_of((1, 4), (3, 2)).save(tmp_path / "a.json")
    front_of((2, 4), (3, 2), (5, 1)).save(tmp_path / "b.json")

    text = run_cli("compare", "a.json", "b.json", cwd=tmp_path).stdout
    as_json = run_cli("compare", "a.json", "b.json", "--json", cwd=tmp_path).stdout
    a, b = json.loads(as_json)["results"]

    first_row = " ".join(text.splitlines()[1].split())
    assert first_row.startswith("1 a.json tabu 1.5 2 100.0% 66.7%")
    assert (a["coverage"], b["coverage"]) == ([0, 1 / 3], [0, 0])
    assert b["best"] == {"makespan": 2, "total_workload": 1}


def test_the_command_names_files_with_other_objectives(tmp_path):
    front_of((1, 4)).save(tmp_path / "a.json")
    front_of((1,), names=["makespan"]).save(tmp_path / "b.json")

    done = run_cli("compare", "a.json", "b.json", cwd=tmp_path)

    assert done.returncode == 2
    assert "b.json has makespan" in done.stderr
