import numpy as np
import pytest

from paretoshop_services.engine.paper.population import (
    distinct,
    inferior,
    mutant_count,
    population_size,
)
from paretoshop_services.engine.paper.selection import (
    crowding_distances,
    non_dominated_ranks,
    partition,
    select,
)


def test_ranks_peel_off_fronts_and_equal_points_share_one():
    points = np.array([[3, 3], [1, 4], [2, 2], [4, 4], [2, 2], [4, 1]])
    assert non_dominated_ranks(points, np.zeros(6)).tolist() == [1, 0, 0, 2, 0, 0]


def test_a_smaller_violation_dominates():
    points = np.array([[1, 1], [5, 5], [6, 6], [0, 2], [0, 0]])
    assert non_dominated_ranks(points, np.array([1.0, 0, 0, 1, 2])).tolist() == [2, 0, 1, 2, 3]


@pytest.mark.parametrize("seed", range(10))
def test_a_rank_is_one_more_than_the_deepest_that_dominates(seed):
    points = np.random.default_rng(seed).integers(5, size=(60, 3))
    ranks = non_dominated_ranks(points, np.zeros(60))
    for point, rank in zip(points, ranks, strict=True):
        better = (points <= point).all(axis=1) & (points < point).any(axis=1)
        assert rank == ranks[better].max(initial=-1) + 1


def test_partition_takes_the_first_of_each_part_and_the_last_part_is_longest():
    points = np.array([[value, 12 - value] for value in range(13)])
    assert partition(points, np.array([0, 1]), 5).tolist() == [0, 2, 4, 6, 8]
    assert partition(points, np.array([1, 0]), 5).tolist() == [12, 10, 8, 6, 4]


def test_partition_breaks_ties_by_its_second_objective():
    points = np.array([[1, 9, 0], [1, 2, 7], [2, 1, 1], [2, 0, 5]])
    assert partition(points, np.array([0, 1]), 2).tolist() == [1, 3]


def test_whole_ranks_survive_and_the_next_is_partitioned():
    points = np.array([[1, 4], [2, 3], [3, 2], [4, 1], [0, 0], [9, 9]])
    outcomes = [select(points, np.zeros(6), 3, False, seed) for seed in range(20)]
    assert {tuple(rows.tolist()) for rows, _ in outcomes} == {(4, 0, 2), (4, 3, 1)}
    assert outcomes[0][1].tolist() == [0, 1, 1]


def test_crowding_keeps_the_ends_and_then_the_loneliest():
    points = np.array([[0, 10], [1, 9], [4, 6], [10, 0]])
    assert crowding_distances(points).tolist() == [np.inf, 0.8, 1.8, np.inf]
    assert select(points, np.zeros(4), 3, True, 0)[0].tolist() == [0, 3, 2]


def test_the_rank_that_reaches_70_percent_is_the_last_excellent_one():
    assert inferior(np.array([0] * 7 + [1] * 3)).sum() == 3
    assert inferior(np.array([0] * 6 + [1] * 3 + [2])).sum() == 1
    assert not inferior(np.array([0])).any()


def test_equations_15_and_16():
    assert [population_size(jobs) for jobs in (1, 10, 11, 500)] == [100, 100, 165, 7500]
    assert [mutant_count(iteration, 100) for iteration in (1, 100, 10_000)] == [51, 113, 150]


def test_duplicates_have_equal_scores():
    assert distinct(np.array([[2, 1], [1, 2], [2, 1], [2, 2], [1, 2]])).tolist() == [0, 1, 3]
