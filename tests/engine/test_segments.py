"""Where the parts of a task work in a large schedule."""

import numpy as np
import pytest

from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import (
    ZONES,
    Prospects,
    draw_segments,
    tally_of,
)

OPERATIONS = 5_000


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_generation_covers_the_plan_first_and_then_tries_larger_segments(seed):
    segments = draw_segments(np.random.default_rng(seed), OPERATIONS, 128, np.ones(ZONES))
    sizes = np.array([stop - first for first, stop in segments])
    covering = np.searchsorted(sizes.cumsum(), OPERATIONS) + 1
    covered = [rank for segment in sorted(segments[:covering]) for rank in range(*segment)]
    assert len(segments) == 128
    assert covered == list(range(OPERATIONS))
    assert sizes[covering:].max() > 750 > sizes[:covering].max()


@pytest.mark.parametrize("seed", range(5))
def test_spare_parts_go_mostly_where_others_have_gained(seed):
    prospects, tried = Prospects(), [(0, 4_000), (4_000, OPERATIONS)]
    prospects.learn(tally_of(tried, np.array([-5, 90]), OPERATIONS)[None])
    segments = draw_segments(np.random.default_rng(seed), OPERATIONS, 128, prospects.chances)
    ranks = [rank for segment in segments for rank in range(*segment)]
    assert set(ranks) == set(range(OPERATIONS))
    assert sum(stop > 4_000 for _, stop in segments) > 64
