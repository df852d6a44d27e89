"""Where the parts of a task work in a large schedule."""

import numpy as np
import pytest

from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import draw_segments

OPERATIONS = 5_000


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_generation_covers_the_plan_first_and_then_tries_larger_segments(seed):
    segments = draw_segments(np.random.default_rng(seed), OPERATIONS, 128)
    sizes = np.array([stop - first for first, stop in segments])
    covering = np.searchsorted(sizes.cumsum(), OPERATIONS) + 1
    covered = [rank for segment in sorted(segments[:covering]) for rank in range(*segment)]
    assert len(segments) == 128
    assert covered == list(range(OPERATIONS))
    assert sizes[covering:].max() > 750 > sizes[:covering].max()
