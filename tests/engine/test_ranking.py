from itertools import pairwise

import numpy as np

from paretoshop_services.engine.ranking import OBJECTIVE_IN_RANK, RANK_LENGTH, UNBOUNDED, rank
from paretoshop_services.engine.scores import MAKESPAN, SCORE_NAMES, SCORES


def row(blank, **values):
    row = np.full(SCORES, blank)
    row[[SCORE_NAMES.index(name) for name in values]] = list(values.values())
    return row


LIMITS, EPSILONS = row(UNBOUNDED, total_setup=10), row(UNBOUNDED, late_jobs=1, makespan=1)
BEST_FIRST = [
    row(0, makespan=5, late_jobs=1, total_setup=10),
    row(0, makespan=5, upheaval=1),
    row(0, makespan=900),
    row(0, late_jobs=2),
    row(0, late_jobs=50),
    row(0, broken_promises=1),
    row(0, broken_promises=50),
    row(0, total_setup=11),
    row(0, total_setup=900),
    row(0, pin_delay=1),
]


def test_pins_outrank_limits_then_promises_then_epsilons_then_the_objective_then_stability():
    ranks = [rank(scores, LIMITS, MAKESPAN, EPSILONS) for scores in BEST_FIRST]

    assert all(better < worse for better, worse in pairwise(ranks))
    assert (len(ranks[0]), ranks[0][OBJECTIVE_IN_RANK]) == (RANK_LENGTH, 5)


def test_a_population_ranks_as_its_members_do():
    together = rank(np.array(BEST_FIRST).T, LIMITS, MAKESPAN, EPSILONS)

    assert list(zip(*together, strict=True)) == [
        rank(scores, LIMITS, MAKESPAN, EPSILONS) for scores in BEST_FIRST
    ]
