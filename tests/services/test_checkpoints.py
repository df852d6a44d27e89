"""A checkpoint holds all that the default algorithm has learnt."""

import io

import numpy as np
import pytest

from benchmarks.problems.lines import generated_line
from paretoshop import Settings
from tests.support.servicers import checkpoint_after

pytestmark = pytest.mark.slow


def differing(*checkpoints):
    """The names of the arrays. Bytes will not do, since a record has padding."""
    one, other = (np.load(io.BytesIO(checkpoint)) for checkpoint in checkpoints)
    return [name for name in {*one, *other} if not np.array_equal(one.get(name), other.get(name))]


def assert_resumes_as_it_would_have_gone_on(shop, settings, generations):
    halfway = checkpoint_after(generations, shop, settings)
    resumed = checkpoint_after(generations, shop, settings, halfway)
    unbroken = checkpoint_after(2 * generations, shop, settings)
    assert differing(resumed, unbroken) == []
    assert differing(halfway, unbroken)


def test_a_line_goes_on_from_its_orders_of_the_jobs():
    settings = Settings(objectives=["makespan"])
    assert_resumes_as_it_would_have_gone_on(generated_line("30x4").shop, settings, 10)


def test_a_wide_run_in_a_large_plant_goes_on_from_its_rivals_and_prospects():
    settings = Settings(objectives=["total_tardiness"], width=64)
    assert_resumes_as_it_would_have_gone_on(generated_line("100x8").shop, settings, 3)
